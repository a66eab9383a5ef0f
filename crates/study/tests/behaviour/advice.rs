//! What is said about a result is true: its costs, its remedies and its sources.

use cvrate_core::Proof;
use cvrate_study::Engine;
use cvrate_study::figure::{Figure, Sweep};
use cvrate_study::query::{Query, Settings};
use cvrate_study::result::{basis_of_verdict, bibtex};
use cvrate_study::search::{Remedy, RemedyKind};

use crate::figures::sweep;
use crate::{field, raw_rate, report};

fn settings(query: &str) -> Settings {
    Settings::of(&Query::parse(query).unwrap(), false).unwrap()
}

fn remedies(query: &str) -> Vec<Remedy> {
    RemedyKind::ALL.into_iter().filter_map(|kind| Engine::default().remedy(kind, &settings(query))).collect()
}

#[test]
fn only_what_gives_key_is_offered_and_at_its_mildest() {
    let changes: Vec<String> = remedies("n=1e9&km=5").iter().map(Remedy::change).collect();
    assert_eq!(changes, ["n=1e10", "proof=tight", "proof=entropy", "proof=general", "km=1.25"]);
    assert!(!report("n=1e9&km=5").text("reason").unwrap().contains("Try"));
    assert!(remedies("loss=80&noise=10").is_empty());
}

#[test]
fn the_best_three_remedies_hold_the_one_for_the_cause_and_one_other_proof() {
    let (query, mut engine) = ("n=1e9&km=5", Engine::default());
    let found = RemedyKind::ALL.map(|kind| engine.remedy(kind, &settings(query)));
    let mut result = engine.explain(&settings(query), report(query));
    let best: Vec<&Remedy> = Remedy::best(&found, &result).iter().flat_map(|place| &found[*place]).collect();
    assert_eq!(best.iter().map(|own| own.change()).collect::<Vec<_>>(), ["proof=entropy", "n=1e10", "km=1.25"]);
    assert!(best.is_sorted_by(|first, second| first.rate >= second.rate));

    Remedy::describe(&found, &mut result);
    assert_eq!(result.text("reason").unwrap().matches("bit/round").count(), 3);
    assert_eq!(serde_json::json!(result)["remedies"].as_array().unwrap().len(), 5);
}

#[test]
fn each_remedy_gives_the_rate_that_it_promises() {
    for query in [
        "range=5",
        "va=8&transmittance=0.7",
        "xi_in=0.05&beta=0.9",
        "proof=ideal&loss=10",
        "proof=gaussian-finite&n=1e5&test=0.9",
        "proof=entropy&n=1e6&km=20&renyi=0.1",
        "proof=general&n=1e8&bins=8",
    ] {
        let found = remedies(query);
        assert!(field(query, "rate") == 0.0 && !found.is_empty(), "{query}");
        for Remedy { key, value, rate } in found {
            let mut changed = Query::parse(query).unwrap();
            changed.set(key, &value);
            assert!(rate > 0.0 && field(&changed.to_string(), "rate") == rate, "{changed}");
        }
    }
}

#[test]
fn the_full_program_is_why_a_real_detector_passes_the_ideal_curve() {
    let figure = sweep("proof=paper,ideal&steps=3");
    assert_eq!([0, 1].map(|step| figure.is_above_ideal(0, step)), [true, false]);
    let (ideal, relaxed) = (raw_rate("proof=ideal&loss=0"), raw_rate("bound=moments&loss=0&range=12&bins=1024"));
    assert!(ideal - 1e-4 < relaxed && relaxed < ideal);
}

fn cited(query: &str) -> String {
    bibtex(&[Settings::of(&Query::parse(query).unwrap(), false).unwrap()])
}

#[test]
fn the_moments_bound_is_credited_to_us_wherever_the_papers_proof_uses_it() {
    let cases = [
        ("modulation=16qam", true),
        ("bound=moments", true),
        ("proof=paper-infinite&modulation=8psk&range=5", true),
        ("points=1:0:1~0:1:2~-1:0:1~0.5:-1:1&range=15", true),
        ("proof=paper", false),
        ("modulation=8psk&bound=sdp&range=4", false),
        ("proof=ideal&modulation=16qam", false),
    ];
    for (query, is_ours) in cases {
        let (mut engine, drawn) = (Engine::default(), format!("{query}&steps=2&to=1"));
        let figure = |query: &str| Figure::of(&Query::parse(query).unwrap()).unwrap();
        let result = engine.rate(query).unwrap();
        let sweep = Sweep { outcomes: vec![Some(Ok(result.clone())); 2], ..Sweep::new(figure(&drawn)) };
        let places = [
            result.text("note").unwrap_or_default().to_owned(),
            sweep.figure.curves[0].label.clone(),
            figure(&format!("{drawn}&legend=Mine")).curves[0].label.clone(),
            sweep.csv(None),
            basis_of_verdict(&result),
            cited(query),
        ];
        assert_eq!(result.text("bound") == Some("moments"), is_ours, "{query}");
        for text in places {
            assert_eq!(text.contains("not peer reviewed"), is_ours, "{query}: {text}");
        }
    }
}

#[test]
fn the_software_and_each_methods_own_sources_are_cited() {
    for &proof in Proof::ALL {
        let text = cited(&format!("proof={}", proof.info().word));
        assert!(text.starts_with("@software{") && text.contains(env!("CARGO_PKG_VERSION")), "{text}");
        assert_eq!(text.matches("\n@").count(), proof.info().sources.len(), "{text}");
        assert_eq!(text.contains("not peer reviewed"), !proof.info().is_peer_reviewed);
    }
    assert!(!cited("proof=entropy").contains("Lupo"));
}
