//! From a run to a key length. All data here is simulated.

use cvrate_study::figure::Figure;
use cvrate_study::query::Query;
use cvrate_study::{Error, Report};
use nalgebra::Complex;

use crate::simulation::{Round, Rounds};
use crate::{assert_refused, fixture, measure, raw_rate, tally};

fn analyse(query: &str, text: &str) -> Result<Report, Error> {
    Ok(measure(query, &[("run.csv", text.as_bytes())])?.report())
}

fn long_run() -> String {
    fixture("reference/data/qpsk-counts.csv")
}

#[test]
fn the_three_formats_give_the_same_result() {
    for query in ["range=3.5&bins=9", "proof=tight&modulation=16qam&shaping=0.1&alpha=1"] {
        let rounds = Rounds::simulate(query, 30_000);
        let wanted = analyse(query, &rounds.counts()).unwrap();
        assert_eq!(analyse(query, &rounds.amplitudes(250.0)).unwrap(), wanted);
        assert_eq!(analyse(query, &rounds.symbols()).unwrap(), wanted);
        let (alice, bob) = (rounds.array(|round| round.alice), rounds.array(|round| round.bob));
        assert_eq!(measure(query, &[("first.npy", &alice), ("second.npy", &bob)]).unwrap().report(), wanted);
        assert_eq!(measure(query, &[("bob.npy", &bob), ("alice.npy", &alice)]).unwrap().report(), wanted);
    }
}

#[test]
fn files_add_up_and_the_exported_table_stands_for_them() {
    let mut rounds = Rounds::simulate("", 9000);
    let whole = analyse("", &rounds.counts()).unwrap();
    let (all, rest) = (rounds.symbols(), rounds.all.split_off(4000));
    let first = rounds.counts();
    rounds.all = rest;
    assert_eq!(
        measure("", &[("a.csv", first.as_bytes()), ("b.csv", rounds.amplitudes(1.0).as_bytes())]).unwrap().report(),
        whole
    );

    let exported = tally("", &[("run.csv", all.as_bytes())]).unwrap().csv();
    assert_eq!(analyse("", &exported).unwrap(), whole);
    assert_refused(analyse("range=7.2", &exported), &["counted with range=7"]);
}

#[test]
fn shot_noise_rescales_bobs_values() {
    let rounds = Rounds::simulate("", 5000);
    let wanted = analyse("", &rounds.symbols()).unwrap();
    let scaled = analyse("shot_noise=0.25", &rounds.distorted(|round| round.bob * 0.5).symbols()).unwrap();
    let mut wanted = serde_json::json!(wanted);
    wanted["shot_noise"] = 0.25.into();
    assert_eq!(serde_json::json!(scaled), wanted);
}

#[test]
fn the_key_length_is_the_entropy_less_the_leak_and_the_costs() {
    let result = analyse("leak=4.58", &long_run()).unwrap();
    let number = |field| result.number(field).unwrap();
    let rate = number("entropy") - 4.58 - number("holevo") - number("cutoff_penalty") - number("finite_size_penalty");
    assert!(rate > 0.0 && (number("key_length") - number("n") * rate).abs() <= 1.0, "{result:?}");
    assert!(result.text("caveat").unwrap().contains("thresholds beforehand"));
    assert_refused(analyse("leak=4", &long_run()), &["leak", "H(Y|X)"]);
}

#[test]
fn the_fit_finds_the_channel_and_its_simulation_gives_the_runs_rate() {
    let fit =
        analyse("alpha=1.5", &Rounds::simulate("alpha=1.5&transmittance=0.4&noise=0.2", 200_000).counts()).unwrap();
    assert!((fit.number("fit_transmittance").unwrap() - 0.4).abs() < 0.005, "{fit:?}");
    assert!((fit.number("fit_noise").unwrap() - 0.2).abs() < 0.015, "{fit:?}");

    let run = measure("", &[("run.csv", long_run().as_bytes())]).unwrap();
    let figure = Figure::of(&run.fitted().figure(&Query::default()).unwrap()).unwrap();
    let simulated = raw_rate(&figure.point(0, figure.marked.unwrap()).to_string());
    assert!((simulated - run.report().number("raw_rate").unwrap()).abs() < 5e-4);
}

#[test]
fn impossible_data_points_at_the_calibration_under_either_bound() {
    for keys in ["bound=sdp", "bound=moments", "bound=sdp&proof=tight", "bound=moments&proof=tight"] {
        let quiet = Rounds::simulate("", 50_000).distorted(|round| round.bob * 0.8);
        assert_refused(analyse(keys, &quiet.counts()), &["below shot noise", "calibration"]);
        let amplified = Rounds::simulate("", 50_000).distorted(|round| round.bob + round.alice);
        assert_refused(analyse(keys, &amplified.counts()), &["too correlated", "calibration"]);
        assert_refused(analyse(&format!("{keys}&range=6.98"), &long_run()), &["no quantum state", "calibration"]);
    }
}

#[test]
fn a_cut_fibre_gives_no_key_however_sparse_the_table() {
    for query in ["proof=tight&modulation=256qam&bins=256&alpha=1", "modulation=64qam&bins=4096", "bins=4"] {
        let result = analyse(query, &Rounds::simulate(&format!("{query}&loss=80"), 100_000).counts()).unwrap();
        assert_eq!(result.number("key_length"), Some(0.0));
        assert!(result.number("mutual_information").unwrap() < 1e-3, "{result:?}");
    }
}

#[test]
fn the_usual_mistakes_are_named() {
    let distorted =
        |bob: fn(&Round) -> Complex<f64>| analyse("", &Rounds::simulate("", 20_000).distorted(bob).symbols());
    assert_refused(distorted(|round| round.bob * Complex::i()), &["rotated by 89°"]);
    assert_refused(distorted(|round| round.bob.conj()), &["mirrored"]);
    assert_refused(distorted(|round| round.bob * 300.0), &["scale", "shot_noise"]);
    assert_refused(distorted(|round| round.bob * 0.002), &["scale", "shot_noise"]);
    assert_refused(
        analyse("", &Rounds::simulate("modulation=16qam", 2000).amplitudes(1.0)),
        &["do not match modulation=qpsk"],
    );
    assert_refused(analyse("modulation=16qam", &Rounds::simulate("", 2000).symbols()), &["do not match modulation"]);
    assert_refused(analyse("", &Rounds::simulate("", 999).symbols()), &["999 rounds"]);
}
