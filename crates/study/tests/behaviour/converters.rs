//! Bob's values as a converter gives them: whole codes, between two limits. All data is simulated.

use cvrate_study::{Error, Report};
use nalgebra::Complex;

use crate::simulation::Rounds;
use crate::{assert_refused, measure, tally};

fn analyse(query: &str, rounds: &Rounds) -> Result<Report, Error> {
    let [alice, bob] = rounds.arrays();
    Ok(measure(&format!("alpha=0.5&{query}"), &[("alice.npy", &alice), ("bob.npy", &bob)])?.report())
}

fn number(report: &Report, field: &str) -> f64 {
    report.number(field).unwrap()
}

/// The counts must be those that the same signal gives, with no converter, in the reported grid.
/// That grid may sit half a code off centre.
#[test]
fn at_every_gain_the_counts_are_those_of_an_exact_detector() {
    let clean = Rounds::simulate("", 3000);
    let small_steps = (80..=400).map(|tenths| f64::from(tenths) / 10.0);
    for gain in small_steps.chain([16.37, 57.3, 100.0, 333.3, 1000.0, 2047.5, 4681.1, 5000.0]) {
        let coded = analyse(&format!("shot_noise={}", gain * gain), &clean.clone().coded(gain)).unwrap();
        let (range, bins) = (number(&coded, "range"), number(&coded, "bins"));
        let in_bin = 2.0 * range / bins * gain;
        assert!((in_bin - in_bin.round()).abs() < 2e-6 * in_bin && (range - 7.0).abs() < 0.9, "{gain}: {coded:?}");
        assert_eq!(coded.text("note").unwrap().contains("converter codes"), range != 7.0, "{gain}");
        let shifted = clean.clone().distorted(|round| round.bob + Complex::new(0.5, 0.5) / gain);
        let exact = analyse(&format!("range={range}&bins={bins}"), &shifted).unwrap();
        for field in ["v", "c", "p0"] {
            assert!((number(&coded, field) - number(&exact, field)).abs() < 1e-9, "{gain}: {field}");
        }
    }
}

#[test]
fn codes_are_found_behind_an_offset_a_scale_and_printing() {
    let coded = Rounds::simulate("", 70_000).coded(16.4);
    let wanted = analyse("shot_noise=268.96", &coded).unwrap();
    let printed = |value: f64| (value / 16.4 * 1e4).round() / 1e4;
    let in_sigmas = coded.clone().distorted(|round| Complex::new(printed(round.bob.re), printed(round.bob.im)));
    let volts = coded.distorted(|round| (round.bob + Complex::new(0.3, 0.1)) * 1e-3);
    for result in [analyse("", &in_sigmas).unwrap(), analyse("shot_noise=268.96e-6", &volts).unwrap()] {
        assert!((number(&result, "v") / number(&wanted, "v") - 1.0).abs() < 1e-5, "{result:?}");
    }
    assert!(wanted.text("note").unwrap().contains("would be centred"));
    let fine = analyse("shot_noise=100&bins=256", &Rounds::simulate("", 5000).coded(10.0)).unwrap();
    assert_eq!((number(&fine, "range"), number(&fine, "bins")), (7.0, 140.0));
}

#[test]
fn where_no_grid_of_whole_codes_can_be_used_the_run_is_refused() {
    let clean = Rounds::simulate("", 400_000);
    let coded = clean.clone().coded(16.4);
    assert_refused(analyse("shot_noise=268.96&leak=4.7", &coded), &["range=6.829268 bins=16 would fit", "leak"]);
    let code = |value: f64, gain: f64| (value * gain).round() / gain;
    let unequal = clean.clone().distorted(|round| Complex::new(code(round.bob.re, 16.4), code(round.bob.im, 17.0)));
    assert_refused(analyse("", &unequal), &["no range and bins fit both", "16.4", "17"]);
    let digits = |value: f64| format!("{value:.1e}").parse().unwrap();
    let rounded = clean.distorted(|round| Complex::new(digits(round.bob.re), digits(round.bob.im)));
    assert_refused(analyse("", &rounded), &["unequal shares", "save more digits"]);
}

#[test]
fn values_piled_up_at_a_limit_are_out_of_range() {
    let clean = Rounds::simulate("", 100_000);
    let wanted = analyse("range=3.5&bins=8", &clean).unwrap();
    let one_sided = clean.clone().distorted(|round| Complex::new(round.bob.re.min(3.6), round.bob.im));
    for (query, rounds) in
        [("", clean.clone().clipped(4.0)), ("", one_sided), ("range=3.5&bins=8", clean.clone().clipped(3.5))]
    {
        let result = analyse(query, &rounds).unwrap();
        for field in ["range", "bins", "p0", "v", "raw_rate"] {
            assert_eq!(number(&result, field), number(&wanted, field), "{field}");
        }
    }
    let coded = analyse("shot_noise=1024", &clean.clone().coded(32.0).clipped(127.0)).unwrap();
    assert!(number(&coded, "range") == 3.5 && coded.text("note").unwrap().contains("piled up"), "{coded:?}");
    assert_refused(analyse("leak=4.7", &clean.clone().clipped(4.0)), &["piled up", "range must be below"]);
    assert_refused(analyse("", &clean.clipped(2.2)), &["piled up", "range"]);
}

#[test]
fn the_export_of_a_moved_grid_answers_the_query_that_made_it() {
    let (query, text) =
        ("alpha=0.5&range=7&bins=16&shot_noise=268.96", Rounds::simulate("", 5000).coded(16.4).symbols());
    let exported = tally(query, &[("run.csv", text.as_bytes())]).unwrap().csv();
    let result = |query, text: &str| measure(query, &[("run.csv", text.as_bytes())]).unwrap().report();
    assert_eq!(result(query, &exported), result(query, &text));
    assert_eq!(result("", &exported), result(query, &text));
}
