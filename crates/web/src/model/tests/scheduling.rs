//! Which work is done, and when.

use cvrate_study::query::Key;
use cvrate_study::result::Field;
use cvrate_study::schedule::Job;

use super::harness::{FIGURE, Harness, WITHOUT_KEY};
use crate::model::{Action, Edit, GridPoint, Request};

#[test]
fn points_come_before_key_ends_and_those_before_remedies_and_limits() {
    let mut harness = Harness::open(WITHOUT_KEY);
    harness.act(Action::FindLimits);
    let rank = |job: &Job| match job {
        Job::Point(_) | Job::Explain(..) => 0,
        Job::KeyEnd(_) => 1,
        Job::Remedy(..) | Job::Limit(..) | Job::Forecast(..) | Job::Offer(_) => 2,
    };
    // Of two jobs under way, the more pressing is answered first.
    while harness.page.is_computing() {
        let workers = harness.busy_workers();
        let lowest = workers.iter().min_by_key(|worker| match &*worker.request.borrow() {
            Some(Request::Job(job)) => rank(job),
            _ => unreachable!("a figure needs only jobs"),
        });
        harness.answer(lowest.unwrap());
    }
    let ranks: Vec<u8> = harness.answered.iter().map(rank).collect();
    assert_eq!(ranks, [vec![0; 9], vec![1], vec![2; 16]].concat());
}

#[test]
fn a_point_is_computed_once() {
    let mut harness = Harness::settled(FIGURE);
    harness.answered.clear();
    harness.enter(Key::Title, "The same points");
    assert!(!harness.page.is_computing());
    harness.enter(Key::Alpha, "0.5,0.9");
    harness.settle();
    harness.act(Action::Reset);
    harness.settle();
    assert_eq!(harness.answered.len(), 9);
    harness.enter(Key::Alpha, "0.9");
    assert!(!harness.page.is_computing());
}

#[test]
fn a_marked_point_between_the_steps_is_computed_first() {
    let mut harness = Harness::open(&format!("{FIGURE}&loss=1.23"));
    let first = harness.busy_workers().remove(0);
    harness.answer(&first);
    let wanted = cvrate_study::Engine::default().rate("proof=gaussian&loss=1.23").unwrap();
    assert_eq!(harness.page.inspected().unwrap().report(), Some(&wanted));
}

#[test]
fn limits_follow_the_mark_once_they_are_asked_for() {
    let mut harness = Harness::settled(FIGURE);
    assert!(harness.page.limits.is_none());
    harness.act(Action::FindLimits);
    harness.act(Action::Mark(GridPoint { curve: 0, step: 8 }));
    harness.settle();
    let mut fresh = Harness::settled(&format!("{FIGURE}&loss=4"));
    fresh.act(Action::FindLimits);
    fresh.settle();
    assert_eq!(harness.page.limits.unwrap().answers(), fresh.page.limits.unwrap().answers());
}

#[test]
fn a_drag_starts_a_figure_only_now_and_then_and_ends_on_its_last_position() {
    let mut harness = Harness::settled(FIGURE);
    let mut figures = 0;
    for step in 0..100 {
        harness.sleep(10.0);
        let slide = Edit::Slide(Key::Beta, 0, 0.8 + f64::from(step) / 1000.0);
        harness.page.handle(Action::Edit(slide), &mut |_| figures += 1);
    }
    assert_eq!(figures, 9);
    harness.settle();
    assert_eq!(harness.rates(), Harness::settled(&format!("{FIGURE}&beta=0.899")).rates());
}

#[test]
fn quick_work_shows_no_progress() {
    let mut harness = Harness::open(FIGURE);
    harness.run_until(|harness| harness.answered.len() == 3);
    assert_eq!(harness.page.status().progress, None);
    harness.wait(210);
    assert_eq!(harness.page.status().progress.unwrap().text, "3 of 9 points");
}

#[test]
fn a_remedy_gives_the_marked_point_the_key_that_it_promised() {
    let mut harness = Harness::settled(WITHOUT_KEY);
    let found = harness.page.remedies.as_ref().unwrap().found();
    let index = found.iter().position(Option::is_some).unwrap();
    let promised = found[index].as_ref().unwrap().rate;
    harness.act(Action::ApplyRemedy(index));
    harness.settle();
    assert_eq!(harness.page.inspected().unwrap().report().unwrap().get(Field::Rate), Some(promised));
    assert!(harness.page.remedies.is_none());
}

#[test]
fn the_marked_point_is_computed_first_and_a_slow_figure_says_how_long_it_will_take() {
    let mut harness = Harness::open(&format!("{FIGURE}&loss=1.5"));
    for worker in harness.busy_workers() {
        harness.accept(&worker);
    }
    harness.sleep(20_000.0);
    assert!(harness.page.is_overdue() && harness.page.inspected().unwrap().outcome.is_none());
    harness.answer(&harness.busy_workers()[0]);
    assert!(harness.page.inspected().unwrap().outcome.is_some());
    // Two workers take 20 s for a point each, and eight points are left.
    assert_eq!(harness.page.status().progress.unwrap().text, "1 of 9 points, about 80 s left");
}

#[test]
fn a_remedy_on_a_map_marks_its_own_value_and_not_the_nearest_row() {
    let mut harness = Harness::settled("proof=gaussian&loss=16&steps=2&map=noise&map_to=0.02&map_steps=2&noise=0.02");
    let found = harness.page.remedies.as_ref().unwrap().found().to_vec();
    let place = found.iter().position(|remedy| remedy.as_ref().is_some_and(|own| own.key == Key::Noise)).unwrap();
    harness.act(Action::ApplyRemedy(place));
    harness.settle();
    let rate = harness.page.inspected().unwrap().report().unwrap().get(Field::Rate);
    assert_eq!(rate, found[place].as_ref().map(|remedy| remedy.rate));
}
