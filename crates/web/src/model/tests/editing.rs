//! What typing and choosing do to the query.

use cvrate_study::query::Key;

use super::harness::{FIGURE, Harness};
use crate::model::{Action, Edit, KeptField, Notice};

/// Chooses `value` from the first menu of `key`.
fn choose(harness: &mut Harness, key: Key, value: &str) {
    harness.act(Action::Edit(Edit::Choose(key, 0, value.into())));
}

#[test]
fn half_a_number_is_an_error_only_after_a_pause_and_is_never_lost() {
    let mut harness = Harness::settled(FIGURE);
    harness.act(Action::Edit(Edit::Type { key: Key::Noise, text: "1e-".into(), finished: false }));
    harness.wait(600);
    assert!(harness.page.problems.is_empty() && !harness.page.status().is_settled);
    harness.wait(200);
    assert_eq!(harness.page.problems[0].key, Some(Key::Noise));
    assert_eq!(harness.page.draft.refused_text(Key::Noise), Some("1e-"));
    assert_eq!((harness.address().as_str(), harness.page.stale.controls), (FIGURE, Some(KeptField::Of(Key::Noise))));
}

#[test]
fn a_choice_brings_the_setting_that_it_needs() {
    let mut harness = Harness::open(FIGURE);
    harness.act(Action::Edit(Edit::Set { key: Key::Y, value: "bits_per_second".into() }));
    assert_eq!(harness.page.draft.query.get(Key::Clock), Some("1e9"));
    assert!(matches!(harness.notices()[..], [Notice::ChoiceAdjusted(_)]));
}

#[test]
fn a_setting_that_loses_its_meaning_comes_back_with_it() {
    let mut harness = Harness::open("modulation=16qam&shaping=0.1");
    choose(&mut harness, Key::Modulation, "qpsk");
    assert_eq!(harness.address(), "modulation=qpsk");
    choose(&mut harness, Key::Modulation, "64qam");
    assert_eq!(harness.address(), "modulation=64qam&shaping=0.1");
}

#[test]
fn another_unit_keeps_the_values_and_the_sweep() {
    let mut harness = Harness::open(&format!("{FIGURE}&loss=2"));
    harness.act(Action::Edit(Edit::Unit(Key::Km)));
    assert_eq!(harness.address(), "proof=gaussian&from=0&to=20&steps=9&x=km&km=10");
}

#[test]
fn a_map_gives_back_the_lists_that_it_had_no_room_for() {
    let mut harness = Harness::open(&format!("{FIGURE}&alpha=0.5,0.9"));
    harness.act(Action::Edit(Edit::Map(Some(Key::Noise))));
    assert_eq!(harness.page.draft.query.get(Key::Alpha), Some("0.5"));
    harness.act(Action::Edit(Edit::Map(None)));
    assert_eq!(harness.address(), format!("{FIGURE}&alpha=0.5,0.9"));
}

#[test]
fn a_figure_takes_only_so_many_overlays() {
    let mut harness = Harness::open(FIGURE);
    harness.act(Action::PinCurve);
    harness.settle();
    for _ in 0..25 {
        harness.act(Action::PinCurve);
    }
    assert_eq!(harness.page.overlays.len(), 24);
    assert_eq!(harness.notices(), [Notice::CurveIncomplete, Notice::TooManyOverlays(24)]);
}

#[test]
fn a_name_that_is_no_key_is_an_error_until_it_is_removed() {
    let mut harness = Harness::open(&format!("{FIGURE}&alhpa=0.9"));
    let problem = &harness.page.problems[0];
    assert_eq!((problem.key, problem.name.as_deref()), (None, Some("alhpa")));
    harness.act(Action::Edit(Edit::RemoveUnknown("alhpa".into())));
    assert_eq!((harness.address().as_str(), harness.page.problems.len()), (FIGURE, 0));
}
