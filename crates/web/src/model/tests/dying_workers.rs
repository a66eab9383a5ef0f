//! Workers that throw, go silent or never start.

use cvrate_study::query::Key;

use super::harness::{FIGURE, Harness};
use crate::model::{Action, Failure, Notice};

#[test]
fn the_task_of_a_dead_worker_is_done_by_another() {
    let mut harness = Harness::open(FIGURE);
    let victim = harness.busy_workers().remove(0);
    harness.accept(&victim);
    harness.act(Action::WorkerDied(victim.id));
    harness.settle();
    assert!(victim.is_ended.get());
    assert_eq!(harness.notices(), [Notice::WorkerReplaced]);
    assert_eq!(harness.rates(), Harness::settled(FIGURE).rates());
}

#[test]
fn a_task_that_kills_two_workers_fails_and_spoils_no_other() {
    let mut harness = Harness::open(FIGURE);
    for _ in 0..2 {
        // It has the second point that was handed out, which is the sweep's first. The marked one came before it.
        let newest = harness.busy_workers().pop().unwrap();
        harness.accept(&newest);
        harness.act(Action::WorkerDied(newest.id));
    }
    harness.settle();
    let mut wanted = Harness::settled(FIGURE).rates();
    wanted[0] = Err(Failure::WorkerDiedTwice.to_string());
    assert_eq!(harness.rates(), wanted);
    assert!(harness.page.status().notes[0].starts_with("1 of 9 points failed"));
}

#[test]
fn a_task_is_not_blamed_for_workers_that_never_took_it() {
    let mut harness = Harness::open(FIGURE);
    for _ in 0..3 {
        let newest = harness.busy_workers().pop().unwrap();
        harness.act(Action::WorkerDied(newest.id));
    }
    harness.settle();
    assert_eq!(harness.rates(), Harness::settled(FIGURE).rates());
}

#[test]
fn a_silent_worker_is_replaced_but_a_slow_one_is_not() {
    let mut harness = Harness::settled(FIGURE);
    harness.enter(Key::Alpha, "0.9");
    let workers = harness.busy_workers();
    let (silent, slow) = (&workers[0], &workers[1]);
    harness.accept(slow);
    harness.wait(2900);
    assert!(!silent.is_ended.get());
    harness.wait(200);
    assert_eq!((silent.is_ended.get(), slow.is_ended.get()), (true, false));
    assert_eq!(harness.notices(), [Notice::WorkerReplaced]);
}

#[test]
fn a_sleeping_computer_does_not_look_like_a_dead_worker() {
    let mut harness = Harness::open(FIGURE);
    harness.sleep(3_600_000.0);
    harness.act(Action::Tick);
    assert_eq!((harness.workers_started(), harness.notices()), (2, vec![]));
}

#[test]
fn what_a_replaced_worker_still_says_is_ignored() {
    let mut harness = Harness::open(FIGURE);
    let victim = harness.busy_workers().remove(0);
    harness.act(Action::WorkerDied(victim.id));
    harness.answer(&victim);
    harness.act(Action::WorkerDied(victim.id));
    assert_eq!((harness.page.current().unwrap().missing(), harness.workers_started()), (9, 3));
}

#[test]
fn workers_that_never_start_end_in_an_error() {
    let mut harness = Harness::open(FIGURE);
    while let Some(worker) = harness.busy_workers().pop() {
        assert!(harness.workers_started() < 10, "the page keeps starting workers");
        harness.act(Action::WorkerDied(worker.id));
    }
    let status = harness.page.status();
    assert_eq!((status.is_settled, status.failure), (true, Some(Failure::NoWorker.to_string())));
}
