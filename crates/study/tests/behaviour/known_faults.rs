//! Faults that key-rate calculators are known for.

use cvrate_study::Engine;
use cvrate_study::query::Key;

use crate::{assert_refused, field, raw_rate, report};

#[test]
fn a_pure_loss_channel_gives_more_key_than_a_noisy_one() {
    for proof in ["paper", "paper-infinite", "tight", "ideal", "gaussian", "gaussian-homodyne"] {
        for link in ["loss=0", "loss=3", "modulation=64qam", "range=10&bins=1024"] {
            let [pure, noisy] = [0.0, 1e-3].map(|noise| raw_rate(&format!("proof={proof}&{link}&noise={noise}")));
            assert!(pure > noisy && noisy > 0.0, "{proof}, {link}: {pure} and {noisy}");
        }
    }
}

#[test]
fn a_failure_does_not_spoil_what_follows() {
    let mut engine = Engine::default();
    let before = engine.rate("proof=tight").unwrap();
    assert!(engine.rate("proof=tight&detector=trusted&det_eff=0.001").is_err());
    assert_eq!(engine.rate("proof=tight").unwrap(), before);
}

#[test]
fn the_default_figure_is_solved_accurately_and_without_remarks() {
    for (n, step) in ["1e10", "1e11", "1e12"].into_iter().flat_map(|n| (0..25).map(move |step| (n, step))) {
        let result = report(&format!("n={n}&loss={}", f64::from(step) / 4.0));
        assert!(result.number("gap").unwrap() < 1e-6 && result.text("note").is_none(), "{result:?}");
    }
}

#[test]
fn every_key_changes_the_result_or_says_that_it_does_not() {
    let value = |key| match key {
        "modulation" => "8psk",
        "points" => "1:0:1~-1:0:2",
        "detector" => "trusted",
        "bound" => "moments",
        "n" | "clock" => "1e12",
        "bins" | "dim" => "60",
        "range" | "levels" | "bits" => "6",
        "failed" => "dropped",
        "alpha" | "va" | "beta" | "det_eff" | "transmittance" | "loss" | "km" | "db_per_km" => "0.7",
        _ => "0.004",
    };
    for base in [
        "paper",
        "paper-infinite&n=1e11",
        "tight&n=1e11&det_noise=0.01",
        "entropy&n=1e8&det_noise=0.01",
        "ideal&det_noise=0.01",
        "gaussian&det_noise=0.01",
        "lin&det_noise=0.01",
        "gaussian-homodyne&det_noise=0.01",
        "gaussian-finite&n=1e9&det_noise=0.01",
        "gaussian-general&n=1e9&det_noise=0.01",
        "plob&det_eff=0.9",
    ] {
        let base = format!("proof={base}");
        let unchanged = report(&base);
        for key in Key::of_point().filter(|key| !base.contains(&format!("{key}="))) {
            let query = format!("{base}&{key}={}", value(key.name()));
            match Engine::default().rate(&query) {
                Err(error) => assert_eq!(error.key(), Some(key.name()), "{query}"),
                Ok(result) => {
                    let is_for_plan = matches!(key, Key::ShotNoiseError | Key::AlphaError) && base.contains("entropy");
                    assert!(!key.is_of_data() || is_for_plan, "{query}");
                    let is_noted =
                        result.text("note").is_some_and(|note| note.contains(&format!("{key} has no effect")));
                    let has_effect = ["raw_rate", "bits_per_second", "epsilon"]
                        .iter()
                        .any(|name| result.number(name) != unchanged.number(name));
                    assert!(is_noted != has_effect, "{query}: {result:?}");
                }
            }
        }
    }
}

#[test]
fn input_and_output_excess_noise_are_told_apart() {
    let rate = |noise: &str| raw_rate(&format!("transmittance=0.5&{noise}"));
    assert_eq!(rate("xi_out=0.004"), rate("noise=0.002"));
    assert_eq!(rate("xi_in=0.004"), rate("noise=0.001"));
    assert_refused(Engine::default().rate("xi=0.004"), &["xi_in, xi_out or xi_det"]);
}

#[test]
fn every_spelling_of_loss_and_amplitude_gives_the_same_rate() {
    let rate = raw_rate("loss=10&alpha=0.5");
    for other in ["km=50&va=0.5", "km=40&db_per_km=0.25", "transmittance=0.1"] {
        assert!((raw_rate(other) - rate).abs() < 1e-9, "{other}");
    }
    assert_eq!(field("clock=1e9", "bits_per_second"), 1e9 * raw_rate(""));
}
