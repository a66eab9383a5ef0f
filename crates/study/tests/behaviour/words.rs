//! Keys, suggestions and labels do not mislead.

use cvrate_study::Engine;
use cvrate_study::figure::Figure;
use cvrate_study::query::Query;

use crate::{assert_refused, raw_rate, report};

fn figure(query: &str) -> Figure {
    Figure::of(&Query::parse(query).unwrap()).unwrap()
}

#[test]
fn xi_det_is_the_noise_behind_the_detectors_loss() {
    let rate = |noise: &str| raw_rate(&format!("proof=tight&detector=trusted&det_eff=0.5&{noise}"));
    assert_eq!(rate("xi_det=0.005"), rate("xi_out=0.01"));
    assert!(rate("xi_det=0.005") < rate("xi_out=0.005"));
}

#[test]
fn suggestions_go_by_meaning_before_spelling() {
    for (query, meant) in [
        ("T=0.5", "transmittance?"),
        ("L=20", "km?"),
        ("v_el=0.01", "det_noise?"),
        ("nu=0.1", "shaping"),
        ("eta=0.6", "det_eff for the detector"),
        ("V_A=2", "va?"),
        ("xi=0.01", "xi_in, xi_out or xi_det"),
        ("adc_bits=8", "bits?"),
        ("symbol_rate=1e8", "clock?"),
        ("modulation=gaussian", "proof=gaussian"),
    ] {
        assert_refused(Engine::default().rate(query), &[meant]);
    }
}

#[test]
fn a_list_for_the_swept_key_gives_the_points() {
    let listed = figure("km=0,10,20,50&n=1e10,1e11");
    assert_eq!((listed.x.name(), listed.xs, listed.curves.len()), ("km", vec![0.0, 10.0, 20.0, 50.0], 2));
    assert_eq!(figure("x=alpha&alpha=0.7,0.2").xs, [0.2, 0.7]);
    assert_eq!(figure("x=alpha&km=0,10").curves.len(), 2);
}

#[test]
fn an_optimum_at_the_end_of_its_range_gets_a_note() {
    let note = |query| report(query).text("note").unwrap_or_default().to_owned();
    assert!(note("proof=gaussian&beta=1&alpha=opt").contains("alpha=opt chose 5, at the end of its range"));
    assert_eq!(note("proof=ideal&alpha=opt"), "");
}

#[test]
fn a_reference_curve_with_a_lossy_detector_is_not_called_ideal() {
    let label = |query| figure(query).curves.swap_remove(0).label;
    assert_eq!(label("proof=ideal"), "ideal detector");
    assert_eq!(
        [label("proof=ideal&det_eff=0.8"), label("proof=ideal&det_noise=0.1")],
        ["unlimited, unbinned detector"; 2]
    );
}
