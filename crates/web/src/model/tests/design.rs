//! The view "Design a link".

use cvrate_study::design::Design;
use cvrate_study::query::Key;

use super::harness::{FIGURE, Harness};
use crate::model::{Action, FileAction, Mode};

/// A link that leaves nothing to search for, and that only `general` and `tight` take.
const LINK: &str = "view=design&modulation=16qam&shaping=0.1&va=1&km=5&xi_in=0.01&detector=trusted&det_eff=0.9&range=7&bits=6&clock=1e8";

#[test]
fn each_view_comes_back_with_its_own_settings() {
    let mut harness = Harness::open(FIGURE);
    harness.act(Action::Files(FileAction::Show(Mode::Design)));
    assert_eq!(format!("?{}", harness.address()), Design::EXAMPLE);
    harness.enter(Key::Km, "30");
    let design = harness.address();
    harness.act(Action::Files(FileAction::Show(Mode::Figure)));
    assert_eq!((harness.address().as_str(), harness.page.design.is_none()), (FIGURE, true));
    harness.act(Action::Files(FileAction::Show(Mode::Design)));
    assert_eq!((harness.address(), harness.page.mode), (design, Mode::Design));
}

#[test]
fn a_change_drops_the_last_answer_and_a_blank_that_is_needed_is_an_error() {
    let mut harness = Harness::settled(LINK);
    assert_eq!(harness.page.current().unwrap().figure().curves.len(), 2);
    harness.enter(Key::Km, "6");
    assert!(harness.page.awaits_offer() && harness.page.current().is_none());
    harness.enter(Key::Clock, "");
    assert_eq!((harness.page.problems[0].key, harness.page.is_computing()), (Some(Key::Clock), false));
}

#[test]
fn a_cancelled_design_resumes() {
    let mut harness = Harness::open(LINK);
    harness.act(Action::Stop);
    assert!(harness.page.status().is_stopped && !harness.page.is_computing());
    harness.act(Action::Resume);
    harness.settle();
    assert!(!harness.page.status().is_stopped && harness.page.design.unwrap().best().is_some());
}
