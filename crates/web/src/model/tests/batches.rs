//! Quick points, which go to a worker several at a time.

use cvrate_study::query::Key;
use cvrate_study::schedule::Job;

use super::harness::{Harness, WorkerState};
use crate::model::{Action, BATCH_MILLISECONDS, Failure, Request};

/// A closed formula at 61 points, all with key. The marked point is one of them.
const LONG_FIGURE: &str = "proof=gaussian&from=0&to=3.75&steps=61";

/// The queries of the points that a worker has.
fn points(worker: &WorkerState) -> Vec<String> {
    let query = |request: &Request| match request {
        Request::Job(Job::Point(settings)) => Some(settings.to_string()),
        _ => None,
    };
    worker.request.borrow().iter().chain(worker.followers.borrow().iter()).filter_map(query).collect()
}

#[test]
fn each_point_is_computed_once_however_far_a_worker_gets_in_its_batch() {
    let wanted = Harness::settled(LONG_FIGURE).rates();
    for (count, most_answers) in [(3, 27), (8, 20)] {
        let (mut harness, mut answers) = (Harness::open(LONG_FIGURE), 0);
        while harness.page.current().unwrap().missing() > 0 {
            let workers = harness.busy_workers();
            harness.answer_up_to(&workers[answers % workers.len()], count);
            answers += 1;
        }
        assert_eq!(harness.answered.iter().filter(|job| matches!(job, Job::Point(_))).count(), 61);
        assert!(answers <= most_answers, "{answers}");
        assert_eq!(harness.rates(), wanted);
    }
}

#[test]
fn slow_points_go_one_at_a_time_and_keep_their_order() {
    let mut harness = Harness::open(LONG_FIGURE);
    let worker = harness.busy_workers().remove(0);
    assert_eq!(points(&worker).len(), 1);
    harness.answer(&worker);
    let batch = points(&worker);
    assert_eq!(batch.len(), 16);
    harness.answer_milliseconds = 100.0;
    for next in &batch[1..] {
        harness.answer(&worker);
        assert_eq!(points(&worker), std::slice::from_ref(next));
    }
}

#[test]
fn a_batch_holds_the_points_that_fit_into_its_time() {
    let mut harness = Harness::open(LONG_FIGURE);
    let worker = harness.busy_workers().remove(0);
    harness.answer_milliseconds = BATCH_MILLISECONDS / 5.6;
    harness.answer(&worker);
    assert_eq!(points(&worker).len(), 5);
    harness.answer_up_to(&worker, 2);
    assert_eq!(points(&worker).len(), 11);
}

#[test]
fn a_cancelled_batch_leaves_nothing_in_the_next_figure() {
    let mut harness = Harness::open(LONG_FIGURE);
    let worker = harness.busy_workers().remove(0);
    harness.answer(&worker);
    harness.enter(Key::Alpha, "0.9");
    for worker in harness.busy_workers() {
        harness.answer_up_to(&worker, 4);
    }
    harness.answered.clear();
    harness.settle();
    assert_eq!(harness.answered.len(), 61);
    assert_eq!(harness.rates(), Harness::settled(&format!("{LONG_FIGURE}&alpha=0.9")).rates());
}

#[test]
fn a_point_that_kills_workers_spoils_no_other_of_its_batch() {
    let mut harness = Harness::open(LONG_FIGURE);
    let worker = harness.busy_workers().remove(0);
    harness.answer(&worker);
    let killer = points(&worker).remove(3);
    while let Some(worker) = harness.busy_workers().pop() {
        if points(&worker).contains(&killer) {
            harness.accept(&worker);
            harness.act(Action::WorkerDied(worker.id));
        } else {
            harness.answer_up_to(&worker, 8);
        }
    }
    let pairs = harness.rates().into_iter().zip(Harness::settled(LONG_FIGURE).rates());
    let changed: Vec<_> = pairs.filter(|(own, wanted)| own != wanted).map(|(own, _)| own).collect();
    assert_eq!(changed, [Err(Failure::WorkerDiedTwice.to_string())]);
}
