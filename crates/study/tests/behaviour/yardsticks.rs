//! The curves that researchers compare with.

use cvrate_study::Engine;
use serde_json::json;

use crate::{altered, assert_refused, certificate, field, raw_rate, report, times, verify};

const LIN: &str = "proof=lin&alpha=0.7&beta=0.95";

#[test]
fn lin_rises_smoothly_to_its_noiseless_rate() {
    for link in ["km=0", "km=50", "km=20&cut=0.5&detector=trusted&det_eff=0.6&det_noise=0.05"] {
        let rates =
            ["1e-3", "1e-5", "1e-7", "1e-9", "0"].map(|noise| raw_rate(&format!("{LIN}&{link}&dim=17&noise={noise}")));
        assert!(rates.is_sorted_by(|noisy, quiet| noisy < quiet) && rates[4] - rates[3] < 2e-5, "{link}: {rates:?}");
    }
}

#[test]
fn lin_has_key_at_200_km_with_a_gap_far_below_it() {
    let [near, far] = [150, 200].map(|km| report(&format!("{LIN}&xi_in=0.01&km={km}")));
    let rate = far.number("rate").unwrap();
    assert!((0.08..0.1).contains(&(rate / near.number("rate").unwrap())), "{far:?}");
    assert!(far.number("gap").unwrap() < 0.02 * rate, "{far:?}");
}

#[test]
fn lin_is_above_the_covariance_bound_and_opt_is_not_below_a_grid_search() {
    let link = "proof=lin&beta=0.95&km=50&xi_in=0.03";
    let best = report(&format!("{link}&alpha=opt&cut=opt"));
    for (alpha, cut) in [0.5, 0.6, 0.7, 0.8].into_iter().flat_map(|alpha| [0.0, 0.4, 0.6, 0.8].map(|cut| (alpha, cut)))
    {
        assert!(best.number("rate").unwrap() > raw_rate(&format!("{link}&alpha={alpha}&cut={cut}")) - 1e-7, "{best:?}");
    }
    assert!(
        best.number("cut") > Some(0.2)
            && best.number("rate") > Some(raw_rate("proof=ideal&beta=0.95&km=50&xi_in=0.03&alpha=opt"))
    );
}

#[test]
fn lin_is_an_estimate_whose_tangent_is_checked() {
    let mut honest = certificate(&format!("{LIN}&km=25&xi_in=0.01"));
    let confirmed = verify(&honest).unwrap();
    assert_eq!((confirmed.text("kind"), confirmed.number("rate")), (Some("estimate"), honest["rate"].as_f64()));
    (honest["rate"], honest["raw_rate"]) = (json!(0.0), json!(-1e9));
    assert_refused(altered(&honest, "/duals/multipliers/1", times(0.99)), &["not dual feasible"]);
    assert_refused(altered(&honest, "/duals/factors/0/0/0", times(1.01)), &["not dual feasible"]);
    assert_refused(altered(&honest, "/duals/factors/0/0", |_| json!([1.0])), &["Fock states"]);
}

#[test]
fn what_a_yardstick_does_not_cover_is_refused() {
    let mut engine = Engine::default();
    assert_refused(engine.rate("proof=lin&modulation=8psk"), &["modulation", "qpsk only"]);
    assert_refused(engine.rate("proof=lin&dim=42"), &["dim", "5 to 41"]);
    assert_refused(engine.rate("proof=lin&alpha=1&dim=5&noise=0.1"), &["dim", "raise dim"]);
    assert_refused(engine.rate("proof=gaussian-general&detector=trusted"), &["detector", "not covered"]);
}

#[test]
fn the_gaussian_curves_are_in_order_and_meet_at_an_infinite_block() {
    let rate = |proof: &str, more: &str| raw_rate(&format!("proof={proof}&va=4&km=10&xi_in=0.01&beta=0.95&{more}"));
    let proofs = ["gaussian-general", "gaussian-finite", "gaussian"];
    assert!(proofs.map(|proof| rate(proof, "n=1e9")).is_sorted_by(|less, more| 0.0 < *less && less < more));
    assert_eq!(proofs.map(|proof| rate(proof, "n=inf")), [rate("gaussian", ""); 3]);
    for (proof, test) in proofs[..2].iter().flat_map(|proof| [0.003, 0.01, 0.03, 0.1].map(|test| (proof, test))) {
        assert!(rate(proof, "n=1e9") > rate(proof, &format!("n=1e9&test={test}")) - 1e-6, "{proof}, {test}");
    }
    assert!((field("proof=gaussian-finite&n=1e9&eps=1e-8&eps_pe=1e-6", "epsilon") - 2.04e-6).abs() < 1e-18);
}

#[test]
fn a_block_too_short_to_estimate_or_to_test_energy_has_no_key() {
    for query in ["proof=gaussian-finite&loss=40&n=1e3", "proof=gaussian-general&loss=0&n=5e3"] {
        assert!(raw_rate(query) < -10.0 && report(query).text("reason").is_some(), "{query}");
    }
}
