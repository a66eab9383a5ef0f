//! A frame that is stated with `offset`, `phase`, `mirror` and `delay`. All data is simulated.

use std::fmt::Write;

use cvrate_study::error::Cause;
use cvrate_study::result::RemarkKind;
use cvrate_study::{Error, Report};
use nalgebra::Complex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::plans::{self, CHANNEL, TEST};
use crate::simulation::{Rounds, complex_array};
use crate::{assert_refused, cells, measure};

const SETTINGS: &str = "alpha=0.8&range=4&bins=10";
/// The file's units to a σ.
const GAIN: f64 = 3.0;

/// What a receiver with this frame saves of `run`. Its first or last values have no partner.
fn saved(run: &Rounds, is_mirrored: bool, degrees: f64, delay: isize) -> Vec<Complex<f64>> {
    let spoil = |value: Complex<f64>| {
        let mirrored = if is_mirrored { value.conj() } else { value };
        mirrored * Complex::cis(degrees.to_radians()) * GAIN + Complex::new(1.5, -20.0)
    };
    let mut values: Vec<_> = run.values().into_iter().map(spoil).collect();
    if delay > 0 {
        values.rotate_right(delay.unsigned_abs());
    } else {
        values.rotate_left(delay.unsigned_abs());
    }
    values
}

fn analyse(query: &str, run: &Rounds, values: &[Complex<f64>]) -> Result<Report, Error> {
    let files = [("--alice a", &run.symbol_array()[..]), ("--bob b", &complex_array(values))];
    Ok(measure(&format!("{SETTINGS}&shot_noise={}&{query}", GAIN * GAIN), &files)?.report())
}

#[test]
fn a_stated_frame_gives_the_counts_of_the_true_values() {
    let run = Rounds::simulate(CHANNEL, 200_000);
    for (is_mirrored, degrees, delay) in
        [(false, 23.0, 0), (true, 23.0, 5), (true, -90.0, -1), (false, 200.0, 70_000), (true, 0.0, -100_000)]
    {
        let mirror = if is_mirrored { "yes" } else { "no" };
        let query = format!("{SETTINGS}&shot_noise=9&offset=1.5:-20&phase={degrees}&mirror={mirror}&delay={delay}");
        let bob = complex_array(&saved(&run, is_mirrored, degrees, delay));
        let got = cells(&query, &[("--alice a", &run.symbol_array()), ("--bob b", &bob)]).unwrap();

        let mut paired = run.clone();
        let late = delay.unsigned_abs();
        paired.all.drain(if delay > 0 { 200_000 - late..200_000 } else { 0..late });
        assert_eq!(got, cells(SETTINGS, &[("run.csv", paired.symbols().as_bytes())]).unwrap(), "{query}");
    }
}

#[test]
fn the_keys_that_alignment_prints_state_the_same_frame() {
    let run = Rounds::simulate(CHANNEL, 100_000);
    for (is_mirrored, degrees, delay) in [(false, 37.0, 12), (true, -120.0, -700), (true, 90.0, 0)] {
        let values = saved(&run, is_mirrored, degrees, delay);
        let fitted = analyse("align=auto", &run, &values).unwrap();
        let remarks = fitted.remarks();
        let advice = &remarks.iter().find(|remark| remark.is(RemarkKind::FrameKeys)).unwrap().text;
        let keys = advice.split_once("give ").unwrap().1.split_once(" in place").unwrap().0;
        let stated = analyse(&keys.replace(' ', "&"), &run, &values).unwrap();
        assert_eq!(stated.number("n"), fitted.number("n"));
        for field in ["fit_transmittance", "fit_noise"] {
            assert!((stated.number(field).unwrap() - fitted.number(field).unwrap()).abs() < 1e-4, "{keys}: {stated:?}");
        }
        assert!(stated.remarks().has(RemarkKind::StatedFrame) && !stated.remarks().has(RemarkKind::Aligned));
    }
}

#[test]
fn a_plan_takes_a_stated_frame_and_every_refusal_leads_there() {
    let (plan, run) = (plans::plan("1e5"), Rounds::simulate(CHANNEL, 100_000));
    let under_plan = |query: &str, values: &[Complex<f64>]| {
        let (mut table, mut random) = (String::from("symbol,bob_q,bob_p,test\n"), ChaCha8Rng::seed_from_u64(2));
        for (round, value) in run.all.iter().zip(values) {
            writeln!(table, "{},{},{},{}", round.symbol, value.re, value.im, u8::from(random.random_bool(TEST)))
                .unwrap();
        }
        measure(query, &[("plan.json", plan.as_bytes()), ("run.csv", table.as_bytes())]).map(|run| run.report())
    };
    let stated = under_plan("shot_noise=9&offset=1.5:-20&phase=23", &saved(&run, false, 23.0, 0)).unwrap();
    assert_eq!(stated.number("raw_rate"), under_plan("", &run.values()).unwrap().number("raw_rate"));
    assert_eq!(stated.text("kind"), Some("bound"));

    let turned: Vec<_> = run.values().iter().map(|value| value * Complex::cis(0.4)).collect();
    assert_refused(under_plan("", &turned), &["rotated by 2", "with phase"]);
    assert_cause!(under_plan("align=auto", &turned), Cause::AlignUnderPlan, "offset, phase, mirror and delay");
}

#[test]
fn a_wrong_or_misplaced_frame_is_named() {
    let run = Rounds::simulate(CHANNEL, 50_000);
    let values = saved(&run, false, 0.0, 12);
    let reason = analyse("offset=1.5:-20&delay=10", &run, &values).unwrap().text("reason").unwrap().to_owned();
    assert!(reason.contains("delay=12"), "{reason}");
    assert_cause!(analyse("phase=3&align=auto", &run, &values), Cause::StatedAndFittedFrame, "phase");
    assert_cause!(analyse("offset=1.5", &run, &values), Cause::BadValue { .. }, "offset", "q:p");
    assert_cause!(
        measure(&format!("{SETTINGS}&mirror=yes"), &[("run.csv", run.counts().as_bytes())]),
        Cause::FrameWithCounts
    );
}
