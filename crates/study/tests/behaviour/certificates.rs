//! A certificate confirms its own rate, and no higher one.

use cvrate_study::Engine;
use proptest::prelude::{any, prop, prop_assert, proptest};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::{altered, assert_refused, certificate, fixture, measure, report, seeded, times, verify};

#[test]
fn every_kind_of_rate_can_be_certified() {
    let queries = [
        "n=1e11",
        "loss=20",
        "alpha=5&range=2",
        "proof=paper-infinite&dim=60",
        "proof=tight&detector=trusted&det_eff=0.7&det_noise=0.02&km=3&xi_in=0.004&n=1e10",
        "proof=tight&modulation=256qam&shaping=opt&va=opt&bins=256&range=9",
        "modulation=16qam&bound=sdp&range=opt",
        "points=0:0:1~1:0.2:2~-0.4:1:1",
        "proof=gaussian",
        "proof=gaussian-general&n=1e9",
        "proof=lin&cut=opt&noise=0.01",
        "proof=lin&noise=0",
        "proof=entropy&n=1e7",
        "proof=entropy&modulation=8psk&n=1e9&detector=trusted&det_eff=0.8&levels=2&range=5&bins=10",
        "proof=entropy&alpha=5&renyi=0.5",
    ];
    for query in queries {
        assert_eq!(
            verify(&certificate(query)).unwrap().number("raw_rate"),
            report(query).number("raw_rate"),
            "{query}"
        );
    }
}

#[test]
fn an_altered_certificate_is_rejected_with_the_reason() {
    let honest = certificate("loss=2&n=1e11");
    assert_refused(altered(&honest, "/rate", times(1.000_001)), &["rejected", "proves only"]);
    assert_refused(altered(&honest, "/duals/1/inequalities/1", times(1.001)), &["gamma_ab", "not dual feasible"]);
    assert_refused(altered(&honest, "/duals/0/inequalities/0", times(-1.0)), &["gamma_b", "negative"]);
    assert_refused(altered(&honest, "/duals/1/value", times(1.001)), &["not the recorded"]);
    assert_refused(altered(&honest, "/duals", |duals| json!([duals[0]])), &["gamma_ab is missing"]);
    assert_refused(altered(&honest, "/duals", |_| Value::Null), &["no dual points"]);
    assert_refused(altered(&honest, "/query", |_| json!("loss=3&n=1e11")), &["rejected"]);
    assert_refused(altered(&honest, "/version", |_| json!(99)), &["version 99"]);
    assert_refused(Engine::default().verify(&vec![b' '; 2 << 20]), &["larger than 1 MiB"]);
}

#[test]
fn a_certificate_of_data_carries_its_statistics() {
    let measurement =
        measure("proof=tight", &[("run.csv", fixture("reference/data/qpsk-counts.csv").as_bytes())]).unwrap();
    let honest: Value = serde_json::from_str(&measurement.certificate()).unwrap();
    assert_eq!(verify(&honest).unwrap().number("key_length"), measurement.report().number("key_length"));
    assert_refused(altered(&honest, "/statistics/c", times(0.99)), &["rejected"]);
}

#[test]
fn a_certificate_saved_as_utf16_opens() {
    let text = format!("\u{feff}{:#}", certificate("loss=2")).replace('\n', "\r\n");
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Engine::default().verify(&bytes).unwrap().number("rate"), report("loss=2").number("rate"));
}

/// Scales multipliers, with the recorded value made to match and the claim withdrawn, so that only the
/// check of the slack stands between them and more key.
#[test]
fn altered_multipliers_never_verify_more_key() {
    let query = "loss=2&n=1e11";
    let (mut honest, result, mut engine) = (certificate(query), report(query), Engine::default());
    (honest["rate"], honest["raw_rate"]) = (json!(0.0), json!(-1e9));
    let most = result.number("raw_rate").unwrap() + result.number("gap").unwrap();
    let (mut random, mut infeasible, mut accepted) = (ChaCha8Rng::seed_from_u64(5), 0, 0);
    for _ in 0..300 {
        let (mut changed, program) = (honest.clone(), random.random_range(0..2));
        let size = 10_f64.powf(random.random_range(-9.0..-2.0));
        let point = &mut changed["duals"][program];
        let mut factor = || times(1.0 + size * random.random_range(-1.0..1.0));
        point["inequalities"].as_array_mut().unwrap().iter_mut().for_each(|value| *value = factor()(value));
        let of_marginal = factor();
        let entries = point["marginal"].as_array_mut().unwrap().iter_mut();
        entries.flat_map(|entry| entry.as_array_mut().unwrap()).for_each(|value| *value = of_marginal(value));

        let mut outcome = engine.verify(changed.to_string().as_bytes());
        let message = outcome.as_ref().err().map(ToString::to_string).unwrap_or_default();
        if let Some((_, rest)) = message.split_once("give the value ") {
            changed["duals"][program]["value"] = json!(rest.split(',').next().unwrap().parse::<f64>().unwrap());
            outcome = engine.verify(changed.to_string().as_bytes());
        }
        match outcome {
            Ok(confirmed) => {
                assert!(confirmed.number("raw_rate").unwrap() <= most, "{confirmed:?}");
                accepted += 1;
            }
            Err(error) => infeasible += usize::from(error.to_string().contains("not dual feasible")),
        }
    }
    assert!(infeasible > 30 && accepted > 30, "{infeasible} and {accepted}");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn damaged_text_is_refused_or_yields_no_more_key(edits in prop::collection::vec((any::<prop::sample::Index>(), "[-0-9e.,\\[\\]{}\":]{0,3}"), 1..4)) {
        let mut text = fixture("frozen/certificate-1.json");
        let claimed = serde_json::from_str::<Value>(&text).unwrap()["rate"].as_f64().unwrap();
        // The query stays: another query is another claim.
        let start = text.find("\"rate\"").unwrap();
        for (place, replacement) in edits {
            let place = start + place.index(text.len() - start);
            text.replace_range(place..=place, &replacement);
        }
        match Engine::default().verify(text.as_bytes()) {
            Ok(result) => prop_assert!(result.number("rate").unwrap() <= claimed + 1e-9),
            Err(error) => prop_assert!(error.to_string().contains("certificate")),
        }
    }

    #[test]
    fn arbitrary_bytes_are_not_a_certificate(bytes: Vec<u8>) {
        assert_refused(Engine::default().verify(&bytes), &["not a valid certificate"]);
    }
}
