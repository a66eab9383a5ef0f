//! Work that is no longer wanted: new input, Cancel, and a change of view.

use cvrate_study::error::Cause;
use cvrate_study::query::Key;
use cvrate_study::schedule::Job;

use super::harness::{FIGURE, Harness, WITHOUT_KEY};
use crate::model::{Action, Effect, Export, FileAction, Mode, Request};

#[test]
fn a_late_reply_never_lands_in_the_next_figure() {
    let mut harness = Harness::open(FIGURE);
    let old_workers = harness.busy_workers();
    harness.enter(Key::Alpha, "0.9");
    for worker in &old_workers {
        harness.answer(worker);
    }
    assert_eq!(harness.page.current().unwrap().missing(), 9);
    harness.settle();
    assert_eq!(harness.rates(), Harness::settled(&format!("{FIGURE}&alpha=0.9")).rates());
    assert_ne!(harness.rates(), Harness::settled(FIGURE).rates());
}

#[test]
fn a_worker_is_ended_only_if_it_stays_busy_with_cancelled_work() {
    let mut harness = Harness::open(FIGURE);
    let workers = harness.busy_workers();
    let (quick, slow) = (&workers[0], &workers[1]);
    harness.accept(quick);
    harness.accept(slow);
    harness.enter(Key::Alpha, "0.9");
    harness.wait(240);
    harness.answer(quick);
    assert!(!slow.is_ended.get());

    harness.wait(30);
    assert_eq!((quick.is_ended.get(), slow.is_ended.get()), (false, true));
    assert_eq!((harness.busy_workers().len(), harness.notices()), (2, vec![]));
}

#[test]
fn a_worker_that_is_still_starting_outlives_its_cancelled_task() {
    let mut harness = Harness::open(FIGURE);
    harness.enter(Key::Alpha, "0.9");
    harness.wait(3000);
    assert_eq!(harness.workers_started(), 2);
}

#[test]
fn cancel_keeps_what_is_known_and_resume_computes_the_rest() {
    let mut harness = Harness::open(FIGURE);
    harness.run_until(|harness| harness.answered.len() == 3);
    harness.act(Action::Stop);
    assert!(!harness.page.is_computing());
    harness.settle();
    let stopped = harness.rates().into_iter().filter(|rate| *rate == Err(Cause::Stopped.to_string()));
    let status = harness.page.status();
    assert_eq!((stopped.count(), status.is_stopped, status.failure), (6, true, None));

    harness.answered.clear();
    harness.act(Action::Resume);
    harness.settle();
    assert_eq!((harness.answered.len(), harness.page.status().is_stopped), (6, false));
    assert_eq!(harness.rates(), Harness::settled(FIGURE).rates());
}

#[test]
fn an_export_waits_for_the_work_and_is_cancelled_with_it() {
    for (is_cancelled, wanted) in [(false, 1), (true, 0)] {
        let downloads = |harness: &Harness| {
            harness.page.effects.iter().filter(|effect| matches!(effect, Effect::Download(_))).count()
        };
        let mut harness = Harness::open(FIGURE);
        harness.act(Action::Export(Export::Csv));
        harness.act(Action::Export(Export::Csv));
        assert_eq!(downloads(&harness), 0);
        if is_cancelled {
            harness.act(Action::Stop);
        }
        harness.settle();
        assert_eq!(downloads(&harness), wanted);
    }
}

#[test]
fn a_bad_setting_stops_the_work() {
    let mut harness = Harness::open(FIGURE);
    harness.enter(Key::Beta, "7");
    assert!(!harness.page.is_computing() && harness.page.current().is_none());
    assert_eq!(harness.page.problems[0].key, Some(Key::Beta));
}

#[test]
fn remedies_that_a_change_of_view_cancels_start_again() {
    let mut harness = Harness::open(WITHOUT_KEY);
    harness.run_until(|harness| harness.is_running(|request| matches!(request, Request::Job(Job::Remedy(..)))));
    harness.act(Action::Files(FileAction::Show(Mode::Figure)));
    harness.settle();
    let undisturbed = Harness::settled(WITHOUT_KEY).page.remedies.unwrap();
    assert!(undisturbed.found().iter().any(Option::is_some));
    assert_eq!(harness.page.remedies.unwrap().found(), undisturbed.found());
}
