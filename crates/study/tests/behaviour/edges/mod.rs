//! Seeded settings from the whole allowed range. `cargo xtask edges` runs 38,000 of them.

mod draw;

use std::collections::BTreeMap;
use std::time::Instant;

use cvrate_study::{Engine, Report};
use draw::Draw;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// Holds a result to what must be true of it, whatever the settings.
fn kind_of_result(query: &str, report: &Report, engine: &mut Engine) -> &'static str {
    let fields = serde_json::to_value(report).unwrap();
    assert!(fields.as_object().unwrap().values().all(|value| !value.is_null()), "{query}: {fields}");
    let is_formula = ["ideal", "gaussian", "plob"].iter().any(|proof| query.starts_with(&format!("proof={proof}")));
    assert_eq!(fields["certified"] != true, is_formula, "{query}");
    let (rate, gap) = (report.number("rate").unwrap(), report.number("gap").unwrap_or(0.0));
    if rate > 0.0 && !query.starts_with("proof=plob") {
        // No protocol beats PLOB, and the allowance is for rounding at 80 dB.
        let most = -(-crate::simulation::scenario(query).transmittance).ln_1p() / std::f64::consts::LN_2;
        assert!(rate <= most + 1e-12 && rate <= report.number("mutual_information").unwrap(), "{query}: {fields}");
        let certificate = engine.certify(query).unwrap();
        assert_eq!(
            engine.verify(certificate.as_bytes()).map(|proven| proven.number("rate")),
            Ok(Some(rate)),
            "{query}"
        );
    }
    match (rate > 0.0, query.starts_with("proof=entropy")) {
        (true, false) if gap > 1e-6 => "key, with a gap above 1e-6",
        (true, true) if gap > 1e-5 + 1e-3 * rate => "key, with a gap above 1e-5 and 0.1%",
        (true, _) => "key",
        (false, _) => "no key",
    }
}

/// Tallies the outcomes of so many settings for each thousand of `CVRATE_EDGE_SETTINGS`, and returns the errors with their queries.
/// The kinds whose corners take seconds get the smaller shares.
fn survey(title: &str, per_mille: usize, draw: fn(&mut Draw) -> String) -> Vec<(String, cvrate_study::Error)> {
    let settings = std::env::var("CVRATE_EDGE_SETTINGS").map_or(600, |count| count.parse().unwrap()) * per_mille / 1000;
    let (mut source, mut engine) = (Draw(ChaCha8Rng::seed_from_u64(7)), Engine::default());
    let (mut counts, mut errors, mut slowest) = (BTreeMap::<String, usize>::new(), Vec::new(), (0.0, String::new()));
    for done in 0..settings {
        if done > 0 && done % 250 == 0 {
            println!("{done} of {settings} {title} settings");
        }
        let (query, start) = (draw(&mut source), Instant::now());
        let outcome = engine.rate(&query);
        let seconds = start.elapsed().as_secs_f64();
        let kind = match outcome {
            Ok(report) => kind_of_result(&query, &report, &mut engine).into(),
            Err(error) => {
                let kind = format!("error: {}", error.to_string().split(':').next().unwrap());
                errors.push((query.clone(), error));
                kind
            }
        };
        *counts.entry(kind).or_default() += 1;
        if seconds > slowest.0 {
            slowest = (seconds, query);
        }
    }
    println!("{settings} {title} settings: {counts:#?}\nThe slowest took {:.1} s: {}", slowest.0, slowest.1);
    errors
}

#[test]
fn any_setting_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("allowed", 350, Draw::anything);
    errors.retain(|(_, error)| error.key().is_none() && !error.to_string().contains("choose proof=tight"));
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn ordinary_settings_never_fail() {
    let errors = survey("ordinary", 525, Draw::ordinary);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_setting_of_the_entropy_proof_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("allowed entropy", 25, Draw::for_entropy);
    errors.retain(|(_, error)| error.key().is_none());
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_setting_of_a_yardstick_gives_a_rate_or_names_the_key_to_change() {
    let mut errors = survey("yardstick", 275, Draw::yardstick);
    errors.retain(|(_, error)| !matches!(error.key(), Some("dim" | "detector")));
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn ordinary_settings_of_the_entropy_proof_never_fail() {
    let errors = survey("ordinary entropy", 25, Draw::ordinary_for_entropy);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_setting_of_the_general_proof_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("allowed general", 250, Draw::for_general);
    errors.retain(|(_, error)| !matches!(error.key(), Some("alpha" | "detector" | "renyi")));
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn ordinary_settings_of_the_general_proof_never_fail() {
    let errors = survey("ordinary general", 250, Draw::ordinary_for_general);
    assert!(errors.is_empty(), "{errors:#?}");
}

#[test]
fn any_link_budget_gives_a_certified_rate_or_names_the_key_to_change() {
    let mut errors = survey("link", 200, Draw::link);
    errors.retain(|(_, error)| error.key() != Some("seconds") && !error.to_string().contains("choose proof=tight"));
    assert!(errors.is_empty(), "{errors:#?}");
}

/// With nearly every outcome in the central bin, v is tiny and its multiplier huge.
#[test]
fn a_simulated_channel_is_never_called_impossible_by_the_tight_proof() {
    for link in
        ["modulation=bpsk&alpha=0.01&loss=0&noise=0.1521&n=5.936e16", "modulation=8psk&loss=80&noise=1e-7&n=1.4e13"]
    {
        let query = format!("proof=tight&range=20&bins=3&{link}");
        assert_eq!(kind_of_result(&query, &crate::report(&query), &mut Engine::default()), "no key");
    }
}
