//! The address and the steps of Back, within what browsers allow.

use cvrate_study::query::Key;

use super::harness::{FIGURE, Harness};
use crate::model::Action;

/// The most writes that fell within any 30 seconds. Older Safari throws at the 100th.
fn most_writes_in_window(harness: &Harness) -> usize {
    let times = harness.browser.write_times.borrow();
    let in_window_from = |start: &f64| times.iter().filter(|time| (*start..start + 30_000.0).contains(time)).count();
    times.iter().map(in_window_from).max().unwrap()
}

#[test]
fn a_burst_of_edits_to_one_control_is_one_step() {
    let mut harness = Harness::settled(FIGURE);
    for (pause, key, text) in
        [(0, Key::Alpha, "0.6"), (1100, Key::Alpha, "0.7"), (1300, Key::Alpha, "0.8"), (0, Key::Beta, "0.9")]
    {
        harness.wait(pause);
        harness.enter(key, text);
    }
    let entries = harness.browser.entries.borrow();
    let steps: Vec<&str> = entries.iter().map(|entry| entry.query.trim_start_matches(FIGURE)).collect();
    assert_eq!(steps, ["", "&alpha=0.7", "&alpha=0.8", "&alpha=0.8&beta=0.9"]);
}

#[test]
fn no_rush_of_edits_passes_the_browser_s_limit_or_loses_the_last_one() {
    // One control makes one long burst, and two in turn make a step of each edit.
    for keys in [[Key::Alpha, Key::Alpha], [Key::Beta, Key::Alpha]] {
        let mut harness = Harness::settled(FIGURE);
        for edit in 0..1200 {
            harness.enter(keys[edit % 2], &format!("0.{}", 8000 + edit));
            harness.wait(30);
        }
        harness.settle();
        assert!((30..100).contains(&most_writes_in_window(&harness)), "{}", most_writes_in_window(&harness));
        assert!(harness.address().contains("alpha=0.9199"), "{}", harness.address());
    }
}

#[test]
fn a_refused_address_is_written_later_and_holds_nothing_up() {
    let mut harness = Harness::settled(FIGURE);
    harness.browser.refuses_history.set(true);
    harness.enter(Key::Alpha, "0.6");
    harness.run_until(|harness| harness.page.status().is_settled);
    assert_eq!(harness.address(), FIGURE);

    harness.browser.refuses_history.set(false);
    harness.wait(600);
    assert_eq!(harness.address(), format!("{FIGURE}&alpha=0.6"));
    assert_eq!(harness.browser.entries.borrow().len(), 2);
}

#[test]
fn a_browser_that_always_refuses_is_asked_for_a_while_only() {
    let mut harness = Harness::settled(FIGURE);
    harness.browser.refuses_history.set(true);
    harness.enter(Key::Alpha, "0.6");
    harness.settle();
    let times = harness.browser.write_times.borrow();
    assert!((30_000.0..60_000.0).contains(&(times[times.len() - 1] - times[0])), "{times:?}");
}

#[test]
fn back_restores_the_figure_and_drops_the_write_that_waited() {
    let mut harness = Harness::settled(FIGURE);
    let first_rates = harness.rates();
    for edit in 0..40 {
        harness.enter(Key::Alpha, &format!("0.{}", 60 + edit));
    }
    assert_ne!(harness.address(), harness.page.draft.query.to_string());
    harness.browser.entries.borrow_mut().pop();
    harness.act(Action::AddressChanged);
    harness.settle();
    assert_eq!((harness.address().as_str(), harness.rates()), (FIGURE, first_rates));
}
