//! The entropy proof, tested without its reference values.

use std::f64::consts::LN_2;

use cvrate_study::Engine;
use cvrate_study::figure::Figure;
use cvrate_study::query::Query;
use nalgebra::Complex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::attacks::{Attack, Cells, Round};
use crate::simulation::scenario;
use crate::{altered, assert_refused, certificate, field, raw_rate, report, times, verify};

const LINK: &str = "proof=entropy&alpha=0.8&km=10&xi_in=0.01&beta=0.95";

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

/// (Σ wν − 1)/θ, which fair odds keep at or below 0.
fn excess(odds: &Value, round: &Round) -> f64 {
    let [renyi, test] = ["renyi", "test"].map(|key| odds[key].as_f64().unwrap());
    let theta = renyi / (1.0 + renyi);
    let of_tests = round.tests.iter().enumerate().flat_map(|(symbol, chances)| {
        numbers(&odds["test_records"][symbol]).into_iter().zip(chances).map(|(odds, chance)| test * odds * chance)
    });
    let outside = 1.0 - round.classes.iter().map(|[chance, _]| chance).sum::<f64>();
    let masses = round.classes.iter().map(|[chance, entropy]| (1.0 + 3.0 * theta * renyi) * chance - theta * entropy);
    let of_keys = [outside].into_iter().chain(masses).zip(numbers(&odds["key_records"]));
    let earned = of_tests.sum::<f64>() + (1.0 - test) * of_keys.map(|(mass, odds)| mass * odds).sum::<f64>();
    let trace: f64 = (0..round.tests.len()).map(|index| odds["marginal"][index][index].as_f64().unwrap()).sum();
    (earned / (1.0 + theta * trace) - 1.0) / theta
}

#[test]
fn the_odds_are_fair_against_explicit_attacks_with_no_symmetry() {
    let settings = [("n=1e6", 16, 0.875), ("n=1e9&modulation=8psk&levels=2&range=3&bins=6", 6, 1.0)];
    for (setting, side, width) in settings {
        let query = format!("{LINK}&{setting}");
        let (scenario, odds, cells) = (scenario(&query), &certificate(&query)["duals"], Cells::new(side, width));
        let (transmittance, noise) = (scenario.transmittance, scenario.noise);
        let split = || Attack::beam_splitter(transmittance);
        let mut attacks = vec![Attack::intercept_and_resend(), Attack::beam_splitter(1.0).skewed(0.3)];
        for size in [1e-4, 1e-2] {
            attacks.extend([
                split().skewed(size),
                Attack::entangling_cloner(transmittance - size, noise + size).skewed(size),
                split().or(size, Attack::intercept_and_resend()),
                split().or(size, Attack::bright(None)).skewed(size),
                split().or(size, Attack::bright(Some(Complex::new(3.9, -1.0)))),
            ]);
        }
        let excesses: Vec<f64> =
            attacks.iter().map(|attack| excess(odds, &Round::new(&scenario, &cells, attack))).collect();
        assert!(excesses.iter().all(|excess| *excess <= 0.0), "{query}: {excesses:?}");
        // Odds that paid this much more would be caught.
        assert!(excesses.iter().any(|excess| *excess > -0.03), "{query}: {excesses:?}");
    }
}

#[test]
fn no_rate_beats_the_beam_splitter_attack_and_a_noiseless_link_comes_near_it() {
    let cells = Cells::new(16, 0.875);
    for link in
        ["alpha=0.8&loss=2", "alpha=0.4&loss=0.1&levels=1", "alpha=1.2&loss=6", "modulation=8psk&alpha=0.9&loss=10"]
    {
        let query = format!("proof=entropy&noise=0&beta=1&{link}");
        let scenario = scenario(&query);
        let round = Round::new(&scenario, &cells, &Attack::beam_splitter(scenario.transmittance));
        let eve: f64 = round.classes.iter().map(|[chance, entropy]| 2.0 * chance - entropy / LN_2).sum();
        let result = report(&query);
        let (rate, attack) = (result.number("raw_rate").unwrap(), result.number("mutual_information").unwrap() - eve);
        assert!(rate < attack && rate > 0.85 * attack, "{link}: {rate} for {attack}");
        assert!(raw_rate(&format!("{query}&n=1e8")) < rate, "{link}");
    }
}

/// Changes every number under `value` that equals `old`, so that symmetric odds stay symmetric.
fn replace(value: &mut Value, old: f64, new: f64) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| replace(item, old, new)),
        number if number.as_f64() == Some(old) => *number = json!(new),
        _ => {}
    }
}

/// The claim is withdrawn, so that only the check can refuse. No odds can beat rate + gap.
#[test]
fn altered_odds_never_verify_more_key() {
    let query = format!("{LINK}&n=1e6&renyi=0.001&test=0.25&range=4&bins=10");
    let (mut honest, mut random, mut engine) = (certificate(&query), ChaCha8Rng::seed_from_u64(3), Engine::default());
    (honest["rate"], honest["raw_rate"]) = (json!(0.0), json!(-1e9));
    let most = raw_rate(&query) + field(&query, "gap");
    let (mut unfair, mut accepted) = (0, 0);
    for trial in 0..240 {
        let mut changed = honest.clone();
        let part = ["test_records", "key_records", "marginal", "floors", "factors"][trial % 5];
        for _ in 0..random.random_range(1..4) {
            let mut chosen = &changed["duals"][part];
            while let Some(items) = chosen.as_array() {
                chosen = &items[random.random_range(0..items.len())];
            }
            let (old, size) = (chosen.as_f64().unwrap(), 10_f64.powf(random.random_range(-7.0..-0.5)));
            replace(&mut changed["duals"][part], old, old * (1.0 + if random.random() { size } else { -size }));
        }
        match engine.verify(changed.to_string().as_bytes()) {
            Ok(result) => {
                assert!(result.number("raw_rate").unwrap() <= most, "{part}: {result:?}");
                accepted += 1;
            }
            Err(error) => unfair += usize::from(error.to_string().contains("not fair")),
        }
    }
    assert!(unfair > 30 && accepted > 30, "{unfair} and {accepted}");
}

#[test]
fn odds_are_rejected_with_the_reason() {
    let honest = certificate(&format!("{LINK}&n=1e6"));
    let query = |query: &'static str| move |_: &Value| json!(query);
    assert_refused(altered(&honest, "/rate", times(1.000_001)), &["proves only"]);
    assert_refused(altered(&honest, "/duals/test_records/0/7", times(0.5)), &["equal odds"]);
    assert_refused(altered(&honest, "/duals/key_records/0", times(-1.0)), &["positive"]);
    assert_refused(altered(&honest, "/duals/key_records/0", times(1e4)), &["not fair"]);
    assert_refused(altered(&honest, "/duals/factors", |_| json!([[], [], [], []])), &["not fair"]);
    assert_refused(altered(&honest, "/duals/floors", |_| json!([1.0])), &["shape"]);
    assert_refused(altered(&honest, "/query", query("proof=entropy&alpha=0.81&km=10&n=1e6")), &["not fair"]);
    assert_refused(altered(&honest, "/query", query("proof=entropy&alpha=0.8&test=0.5")), &["another renyi or test"]);
    assert_refused(altered(&honest, "/query", query("proof=tight&alpha=0.8")), &["needs dual points"]);
}

#[test]
fn it_is_called_a_bound_against_general_attacks_that_is_not_peer_reviewed() {
    let confirmed = verify(&certificate(&format!("{LINK}&n=1e6"))).unwrap();
    assert_eq!((confirmed.text("kind"), confirmed.text("attacks")), (Some("bound"), Some("general")));
    assert!(confirmed.text("note").unwrap().contains("not peer reviewed"));
    let figure = Figure::of(&Query::parse("proof=entropy&x=bins&from=4&to=50").unwrap()).unwrap();
    assert!(figure.curves[0].label.contains("not peer reviewed"));
    assert!(figure.xs.iter().all(|bins| bins % 2.0 == 0.0), "{:?}", figure.xs);
}

#[test]
fn what_it_does_not_take_names_the_proof_to_use() {
    for (setting, key) in [
        ("modulation=bpsk", "modulation"),
        ("modulation=6psk", "modulation"),
        ("modulation=64qam", "modulation"),
        ("points=0:0:1~1:0:1~0:1:1~-1:0:1~0:-1:1", "modulation"),
        ("bins=15", "bins"),
        ("detector=trusted&det_eff=0.01", "detector"),
    ] {
        assert_refused(Engine::default().rate(&format!("proof=entropy&{setting}")), &[key, "proof=tight"]);
    }
}

#[test]
fn opt_is_not_below_a_grid_search() {
    let link = "proof=entropy&km=10&n=1e7";
    let tunings = ["renyi=1e-4&test=0.1", "renyi=2e-4&test=0.15", "renyi=4e-4&test=0.2", "renyi=2e-4&test=0.08"];
    for (optimised, candidates) in [
        ("alpha=0.5", tunings),
        ("alpha=opt", ["alpha=0.6", "alpha=0.75", "alpha=0.85", "alpha=1"]),
        ("range=opt", ["range=4", "range=5", "range=6", "range=7"]),
    ] {
        let best = raw_rate(&format!("{link}&{optimised}"));
        for candidate in candidates {
            let rate = raw_rate(&format!("{link}&{candidate}"));
            assert!(best > 0.997 * rate && rate > 0.0, "{best} is below {rate} at {candidate}");
        }
    }
}

#[test]
fn trusting_the_detector_and_announcing_more_levels_give_more_key() {
    let rate = |setting: &str| raw_rate(&format!("{LINK}&n=1e8&det_eff=0.8&det_noise=0.01&{setting}"));
    let rates = ["levels=1", "levels=3", "detector=trusted"].map(rate);
    assert!(rates.is_sorted_by(|less, more| less < more) && rates[1] > 0.0, "{rates:?}");
}
