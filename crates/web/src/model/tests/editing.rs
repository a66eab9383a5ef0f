//! What typing and choosing do to the query.

use cvrate_study::query::Key;
use cvrate_study::result::Field;

use super::harness::{FIGURE, Harness};
use crate::model::{Action, Edit, Effect, KeptField, Notice};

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
fn a_method_that_does_not_apply_is_refused_and_rewrites_nothing() {
    let link = "proof=general&modulation=64qam&shaping=0.07&detector=trusted&steps=2";
    let mut harness = Harness::open(link);
    for (word, cause) in
        [("entropy", "16 points"), ("ceiling-entropy", "16 points"), ("lin", "qpsk"), ("paper", "untrusted")]
    {
        assert!(harness.page.why_not_chosen(Key::Proof, word).unwrap().to_lowercase().contains(cause), "{word}");
        choose(&mut harness, Key::Proof, word);
        assert_eq!(harness.address(), link);
    }
    assert!(matches!(harness.notices()[..], [Notice::ChoiceRefused(_), _, _, _]));
    assert_eq!(harness.page.why_not_chosen(Key::Proof, "tight"), None);
}

#[test]
fn axes_that_would_show_nothing_are_not_offered() {
    let page = Harness::settled("proof=general&n=1e9&steps=2").page;
    assert_eq!([Key::Renyi, Key::Km, Key::Seconds].map(|key| page.why_not_swept(key)), [None, None, None]);
    assert!([Key::Shaping, Key::Dim, Key::EpsPe].iter().all(|key| page.why_not_swept(*key).is_some()));
    let drawn = [Field::Renyi, Field::BlockSeconds, Field::FiniteSizeCost, Field::Cutoff, Field::Shaping];
    assert_eq!(drawn.map(|field| page.why_not_drawn(field).is_none()), [true, true, true, false, false]);
}

#[test]
fn a_notice_goes_with_the_next_edit() {
    let mut harness = Harness::open(FIGURE);
    harness.act(Action::Edit(Edit::Set { key: Key::Y, value: "bits_per_second".into() }));
    assert!(matches!(harness.page.effects.last(), Some(Effect::Notify(_))));
    harness.enter(Key::Clock, "1 GHz");
    assert!(matches!(harness.page.effects.last(), Some(Effect::Notify(_))), "that changes nothing");
    harness.enter(Key::Clock, "100 MBd");
    assert!(matches!(harness.page.effects.last(), Some(Effect::DismissNotices)));
}

#[test]
fn a_name_that_is_no_key_is_an_error_until_it_is_removed() {
    let mut harness = Harness::open(&format!("{FIGURE}&alhpa=0.9"));
    let problem = &harness.page.problems[0];
    assert_eq!((problem.key, problem.name.as_deref()), (None, Some("alhpa")));
    harness.act(Action::Edit(Edit::RemoveUnknown("alhpa".into())));
    assert_eq!((harness.address().as_str(), harness.page.problems.len()), (FIGURE, 0));
}
