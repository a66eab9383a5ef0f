//! Faults that show only in the order of the samples, or in the shape of the noise. All data is simulated, and each
//! fault is a few times the least that its check can see.

use std::f64::consts::TAU;
use std::fmt::Write;

use cvrate_study::error::{Cause, Pattern};
use cvrate_study::result::{Level, RemarkKind};
use cvrate_study::{Engine, Error, Report};
use nalgebra::Complex;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::plans::{self, TEST};
use crate::simulation::{Round, Rounds, Table, complex_array, gaussian_noise};
use crate::{measure, tally};

const CHANNEL: &str = "alpha=0.8&transmittance=0.8&noise=0.005";
const SETTINGS: &str = "proof=general&alpha=0.8";
const ROUNDS: usize = 1_000_000;

type Values = Vec<Complex<f64>>;

fn honest(rounds: usize) -> Rounds {
    Rounds::simulate(CHANNEL, rounds)
}

fn analyse(query: &str, run: &Rounds, records: &[(&str, &Values)]) -> Result<Report, Error> {
    analyse_as(&format!("{SETTINGS}&{query}"), run, records)
}

fn analyse_as(query: &str, run: &Rounds, records: &[(&str, &Values)]) -> Result<Report, Error> {
    let mut files = vec![("--alice a", run.symbol_array()), ("--bob b", complex_array(&run.values()))];
    files.extend(records.iter().map(|(name, values)| (*name, complex_array(values))));
    let files: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (*name, &bytes[..])).collect();
    Ok(measure(query, &files)?.report())
}

fn warnings(report: &Report) -> Vec<String> {
    report.remarks().at(Level::Warning).map(|warning| warning.code.clone()).collect()
}

#[track_caller]
fn assert_warns(result: Result<Report, Error>, kind: RemarkKind, word: &str) -> Report {
    let report = result.unwrap();
    let remarks = report.remarks();
    let warning = remarks.at(Level::Warning).find(|warning| warning.is(kind));
    assert!(warning.is_some_and(|own| own.text.contains(word)), "expected {kind:?} in {:?}", warnings(&report));
    report
}

/// `values`, each changed with its index and the share of the record that has passed.
fn changed(values: &[Complex<f64>], change: impl Fn(Complex<f64>, usize, f64) -> Complex<f64>) -> Values {
    values.iter().enumerate().map(|(index, value)| change(*value, index, index as f64 / values.len() as f64)).collect()
}

fn spoiled(run: &Rounds, change: impl Fn(Complex<f64>, usize, f64) -> Complex<f64>) -> Rounds {
    run.clone().with_values(&changed(&run.values(), change))
}

fn tone(index: usize, pitch: f64) -> Complex<f64> {
    Complex::cis(TAU * pitch * index as f64)
}

#[test]
fn a_spoiled_vacuum_record_is_named_and_gives_no_more_key_than_the_clean_one() {
    let source = "proof=general&modulation=64qam&shaping=0.07&alpha=1.2&range=9&bins=64";
    let run = Rounds::simulate(&format!("{source}&transmittance=0.7&noise=0.01"), ROUNDS);
    let (vacuum, dark) = (gaussian_noise(1.0, ROUNDS, 2), gaussian_noise(0.0001, 50_000, 3));
    let with = |vacuum: &Values| analyse_as(source, &run, &[("--vacuum v", vacuum), ("--dark d", &dark)]);
    let (clean, signal) = (with(&vacuum).unwrap(), Rounds::seeded(CHANNEL, ROUNDS, 4).values());
    assert_eq!(warnings(&clean), [""; 0]);
    assert!(clean.number("key_length") > Some(10_000.0), "{clean:?}");

    let step = Complex::new(0.0, 0.02);
    let faults = [
        (RemarkKind::UnsteadyVariance, changed(&vacuum, |value, _, time| value * (1.0 + 0.025 * (1.0 - time)).sqrt())),
        (RemarkKind::UnsteadyVariance, changed(&vacuum, |value, _, time| value * (1.0 + 0.03 * time).sqrt())),
        (
            RemarkKind::UnsteadyVariance,
            changed(&vacuum, |value, at, time| if time < 0.004 { signal[at] } else { value }),
        ),
        (RemarkKind::UnsteadyVariance, changed(&vacuum, |value, at, _| value * (1.015 + 0.015 * tone(at, 2e-5).re))),
        (RemarkKind::UnsteadyMean, changed(&vacuum, |value, _, time| if time < 0.3 { value + step } else { value })),
        (RemarkKind::UnsteadyMean, changed(&vacuum, |value, _, time| value + 0.2 * time)),
        (RemarkKind::UnevenSpectrum, changed(&vacuum, |value, at, _| value + 0.04 * tone(at, 0.013))),
        (RemarkKind::UnevenSpectrum, changed(&vacuum, |value, at, _| value + 0.2 * tone(at, 0.4817).re)),
        (RemarkKind::UnevenSpectrum, changed(&vacuum, |value, at, _| value + 0.15 * (signal[at / 8] / 1.3))),
    ];
    for (number, (kind, record)) in faults.iter().enumerate() {
        let report = assert_warns(with(record), *kind, "vacuum");
        assert!(report.number("shot_noise_error") > clean.number("shot_noise_error"), "fault {number}");
        let [spoiled, clean] = [&report, &clean].map(|own| own.number("key_length").unwrap());
        assert!(spoiled < 1.1 * clean, "fault {number}: {spoiled} for {clean}");
    }
}

#[test]
fn a_spoiled_dark_record_is_named_and_a_given_error_is_widened_too() {
    let (run, vacuum, dark) = (honest(20_000), gaussian_noise(1.05, 200_000, 2), gaussian_noise(0.05, 200_000, 3));
    let faults = [
        (RemarkKind::UnsteadyVariance, changed(&dark, |value, _, time| value * (1.0 + 0.05 * time))),
        (RemarkKind::UnsteadyMean, changed(&dark, |value, _, time| value + 0.02 * time.round())),
        (RemarkKind::UnevenSpectrum, changed(&dark, |value, at, _| value + 0.02 * tone(at, 0.1))),
    ];
    for (kind, record) in faults {
        let result = analyse("shot_noise_error=0.001", &run, &[("--vacuum v", &vacuum), ("--dark d", &record)]);
        assert!(assert_warns(result, kind, "dark").number("shot_noise_error") > Some(0.014));
    }
}

#[test]
fn noise_below_shot_noise_is_named_from_three_standard_errors() {
    let (run, dark) = (honest(ROUNDS), gaussian_noise(0.0001, 50_000, 3));
    let vacuum = gaussian_noise(1.012, ROUNDS, 2);
    assert_warns(analyse("", &run, &[("--vacuum v", &vacuum), ("--dark d", &dark)]), RemarkKind::NegativeNoise, "shot");

    // With 1e8 rounds the fit's standard error is 1e-4, and an error bar of 0.0026 has one of 4e-4.
    for (variance, error, is_named) in
        [(0.9995, 0.0, true), (0.9999, 0.0, false), (0.9995, 0.0026, false), (0.998, 0.0026, true)]
    {
        let table = Table::simulate("alpha=0.8&noise=0", 1e8, f64::sqrt(variance), 1).csv();
        let run = measure(&format!("{SETTINGS}&shot_noise_error={error}"), &[("run.csv", table.as_bytes())]).unwrap();
        let confirmed = Engine::default().verify(run.certificate().as_bytes()).unwrap();
        for report in [run.report(), confirmed] {
            assert_eq!(report.remarks().has(RemarkKind::NegativeNoise), is_named, "{variance}, {error}: {report:?}");
        }
    }
}

#[test]
fn rounds_that_are_not_independent_are_named_and_the_phase_is_not_blamed() {
    let (run, fresh) = (honest(200_000), gaussian_noise(1.005, 200_000, 2));
    let reordered = |place: &dyn Fn(usize) -> usize| {
        let mut changed = run.clone();
        for (at, round) in changed.all.iter_mut().enumerate() {
            let Round { symbol, alice, .. } = run.all[place(at)];
            *round = Round { symbol, alice, bob: alice * 1.6_f64.sqrt() + fresh[at] };
        }
        changed
    };
    let cycle = [0, 1, 2, 3].map(|symbol| run.all.iter().position(|round| round.symbol == symbol).unwrap());
    let values = run.values();
    let faults = [
        (
            RemarkKind::CorrelatedSymbols,
            reordered(&|at| at / 2).with_values(&changed(&fresh, |own, at, _| 0.98 * values[at / 2] + 0.2 * own)),
        ),
        (RemarkKind::CorrelatedSymbols, reordered(&|at| if at % 30 == 29 { at - 1 } else { at })),
        (RemarkKind::CorrelatedSymbols, reordered(&|at| if at % 20 == 0 { at.saturating_sub(301) } else { at })),
        (RemarkKind::RepeatingSymbols, reordered(&|at| cycle[at % 4])),
        (RemarkKind::RepeatingSymbols, reordered(&|at| at % 65_536)),
        (RemarkKind::RepeatingSymbols, reordered(&|at| at % 198_000)),
        (RemarkKind::CorrelatedNoise, spoiled(&run, |value, at, _| value + 0.2 * fresh[at / 4])),
        (RemarkKind::CorrelatedNoise, spoiled(&run, |value, at, _| value + 0.25 * tone(at, 0.21))),
    ];
    for (kind, run) in faults {
        let report = assert_warns(analyse("", &run, &[]), kind, "independent");
        assert!(!report.remarks().has(RemarkKind::PhaseDrift), "{report:?}");
    }
}

#[test]
fn one_pattern_in_every_file_is_named_and_one_file_given_twice_is_not() {
    let (first, noise) = (honest(20_000), gaussian_noise(1.005, 20_000, 2));
    let second = first.clone().with_values(&changed(&noise, |own, at, _| own + first.all[at].alice * 1.6_f64.sqrt()));
    let both = |second: &Rounds| {
        let texts = [first.symbols(), second.symbols()];
        measure(SETTINGS, &[("a.csv", texts[0].as_bytes()), ("b.csv", texts[1].as_bytes())]).map(|run| run.report())
    };
    assert_warns(both(&second), RemarkKind::RepeatingSymbols, "independent");
    assert_eq!(warnings(&both(&first).unwrap()), [""; 0]);
}

#[test]
fn filled_gaps_are_named_in_real_numbers_and_in_codes() {
    for (query, run) in [("", honest(200_000)), ("shot_noise=400&range=6.4", honest(200_000).coded(20.0))] {
        let (values, zero) = (run.values(), Complex::new(0.0, 0.0));
        let is_gap = |at: usize| (98_300..98_325).contains(&at);
        let faults = [
            (RemarkKind::EqualValues, spoiled(&run, |value, at, _| if is_gap(at) { zero } else { value })),
            (RemarkKind::EqualValues, spoiled(&run, |value, at, _| if is_gap(at) { values[98_299] } else { value })),
            (RemarkKind::EqualValues, spoiled(&run, |value, at, _| if is_gap(at) { value.re.into() } else { value })),
            (RemarkKind::EqualValues, spoiled(&run, |value, at, _| if at % 400 == 7 { values[at - 1] } else { value })),
            (RemarkKind::ZeroValues, spoiled(&run, |value, at, _| if at % 500 == 7 { zero } else { value })),
        ];
        for (kind, run) in faults {
            assert_warns(analyse(query, &run, &[]), kind, "equal");
        }
    }
}

#[test]
fn a_fading_oscillator_is_named_in_one_file_and_from_file_to_file_but_a_fading_channel_is_not() {
    let run = Rounds::simulate("alpha=0.8&transmittance=0.8&noise=0.05", ROUNDS);
    let fading = spoiled(&run, |value, _, time| value * (1.0 - 0.025 * time).sqrt());
    assert_warns(analyse("", &fading, &[]), RemarkKind::NoiseDrift, "drift");
    let dropping = spoiled(&run, |value, _, time| if (0.6..0.61).contains(&time) { value * 0.93 } else { value });
    assert_warns(analyse("", &dropping, &[]), RemarkKind::NoiseDrift, "drift");

    let pairs = fading.parts(50_000);
    let files: Vec<(&str, &[u8])> = pairs.iter().map(|(name, bytes)| (*name, &bytes[..])).collect();
    assert_warns(measure(SETTINGS, &files).map(|run| run.report()), RemarkKind::NoiseDrift, "drift");

    let channel = spoiled(&run, |value, at, time| value - run.all[at].alice * 0.2 * time);
    assert_eq!(warnings(&analyse("", &channel, &[]).unwrap()), [""; 0]);
}

#[test]
fn fitting_a_frame_to_each_short_file_is_named_and_charged() {
    let run = honest(300_000);
    let aligned = |rounds: usize| {
        let pairs = run.parts(rounds);
        let files: Vec<(&str, &[u8])> = pairs.iter().map(|(name, bytes)| (*name, &bytes[..])).collect();
        measure(&format!("{SETTINGS}&align=auto"), &files).map(|run| run.report())
    };
    let (whole, pieces) = (aligned(100_000).unwrap(), assert_warns(aligned(1000), RemarkKind::NoiseFittedAway, "300"));
    assert!(!whole.remarks().has(RemarkKind::NoiseFittedAway));
    assert_eq!(pieces.number("shot_noise_error"), Some(0.0015));
    assert!(pieces.number("fit_noise") < whole.number("fit_noise"));
    assert!(pieces.number("raw_rate") < whole.number("raw_rate").map(|rate| rate + 0.001), "{pieces:?}");
    assert!(pieces.remarks().iter().count() < 40, "each file has a remark of its own");
}

#[test]
fn a_compressive_converter_is_named_in_rounds_and_in_counts_but_a_hard_limit_is_not() {
    for (modulation, range) in [("qpsk", 7), ("64qam", 4), ("bpsk", 7)] {
        let query = format!("modulation={modulation}&range={range}");
        let run = Rounds::simulate(&format!("alpha=0.8&transmittance=0.8&noise=0.05&{query}"), ROUNDS);
        let squeeze = |part: f64| 16.0 * (part / 16.0).tanh();
        let compressed = run.clone().distorted(|round| Complex::new(squeeze(round.bob.re), squeeze(round.bob.im)));
        assert_warns(analyse(&query, &compressed, &[]), RemarkKind::LightTails, "compresses");
        let table = measure(&format!("{SETTINGS}&{query}"), &[("run.csv", compressed.counts().as_bytes())]);
        assert_warns(table.map(|run| run.report()), RemarkKind::LightTails, "compresses");
        assert_eq!(warnings(&analyse(&query, &run.clipped(3.6), &[]).unwrap()), [""; 0]);
    }
}

/// A run under a plan, as a table in which `is_test` flags each round.
fn flagged(run: &Rounds, shows_key_symbols: bool, mut is_test: impl FnMut(usize) -> bool) -> String {
    let mut table = String::from("symbol,bob_q,bob_p,test\n");
    for (at, Round { symbol, bob, .. }) in run.all.iter().enumerate() {
        let is_test = is_test(at);
        let symbol = if is_test || shows_key_symbols { *symbol } else { 0 };
        writeln!(table, "{symbol},{},{},{}", bob.re, bob.im, u8::from(is_test)).unwrap();
    }
    table
}

#[test]
fn tests_that_are_not_random_are_refused() {
    const LENGTH: usize = 100_000;
    let (plan, run) = (plans::plan("1e5"), Rounds::simulate(plans::CHANNEL, LENGTH));
    let under_plan = |table: String| {
        measure("", &[("plan.json", plan.as_bytes()), ("run.csv", table.as_bytes())]).map(|run| run.report())
    };
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let chances: Vec<f64> = (0..LENGTH).map(|_| random.random()).collect();
    let patterns: [(Pattern, &dyn Fn(usize) -> bool); 7] = [
        (Pattern::Bunched, &|at| at < LENGTH / 5),
        (Pattern::Bunched, &|at| chances[at] < if at < LENGTH / 2 { 0.185 } else { 0.215 }),
        (Pattern::Spaced, &|at| at % 5 == 0),
        (Pattern::Spaced, &|at| at % 10 < 2),
        (Pattern::Spaced, &|at| at % 5 == (chances[at / 5] * 5.0) as usize),
        (Pattern::Spaced, &|at| chances[at / 2] < TEST),
        (Pattern::Repeated, &|at| chances[at % 60_000] < TEST),
    ];
    for (wanted, is_test) in patterns {
        let result = under_plan(flagged(&run, true, is_test));
        assert_cause!(result, Cause::TestsNotRandom { pattern } if *pattern == wanted, "random");
    }

    // A fixed number of tests at random places is random enough, and so is a file with one symbol for all key rounds.
    let mut mask: Vec<bool> = (0..LENGTH).map(|at| at < LENGTH / 5).collect();
    mask.shuffle(&mut random);
    for shows_key_symbols in [true, false] {
        let report = under_plan(flagged(&run, shows_key_symbols, |at| mask[at])).unwrap();
        assert_eq!((warnings(&report).len(), report.text("kind")), (0, Some("bound")));
        assert!(!report.remarks().has(RemarkKind::LengthDiffersFromPlan));
    }
}

#[test]
fn a_planned_run_is_checked_in_time_too_and_its_length_against_the_plan() {
    let (plan, run) = (plans::plan("1e6"), Rounds::simulate(&plans::CHANNEL.replace("0.01", "0.2"), 400_000));
    let under_plan = |run: &Rounds, shows_key_symbols| {
        let mut random = ChaCha8Rng::seed_from_u64(5);
        let table = flagged(run, shows_key_symbols, |_| random.random_bool(TEST));
        measure("", &[("plan.json", plan.as_bytes()), ("run.csv", table.as_bytes())]).map(|run| run.report())
    };
    let caveat = under_plan(&run, false).unwrap().text("caveat").unwrap().to_owned();
    assert!(caveat.contains("The plan is for n=1e6 rounds, but the run has 4"), "{caveat}");
    let fading = spoiled(&run, |value, _, time| value * (1.0 - 0.04 * time).sqrt());
    assert_warns(under_plan(&fading, false), RemarkKind::PowerDrift, "drift");

    let (mut looped, noise) = (run.clone(), gaussian_noise(1.05, 400_000, 2));
    for (at, round) in looped.all.iter_mut().enumerate() {
        let Round { symbol, alice, .. } = run.all[at % 65_536];
        *round = Round { symbol, alice, bob: alice * 1.1 + noise[at] };
    }
    assert_warns(under_plan(&looped, true), RemarkKind::RepeatingSymbols, "independent");
}

#[test]
fn certificates_and_exported_tables_keep_the_warnings_and_the_widened_error() {
    let run = spoiled(&honest(100_000), |value, at, _| if at % 50_000 < 30 { 0.0.into() } else { value });
    let vacuum = changed(&gaussian_noise(1.0, 100_000, 2), |value, at, _| value + 0.2 * tone(at, 0.1));
    let (alice, bob, vacuum) = (run.symbol_array(), complex_array(&run.values()), complex_array(&vacuum));
    let files = [("--alice a", &alice[..]), ("--bob b", &bob), ("--vacuum v", &vacuum)];
    let (first, table) = (measure(SETTINGS, &files).unwrap(), tally(SETTINGS, &files).unwrap().csv());
    let confirmed = Engine::default().verify(first.certificate().as_bytes()).unwrap();
    let reread = measure("proof=general", &[("counts.csv", table.as_bytes())]).unwrap().report();
    for report in [first.report(), confirmed, reread] {
        assert!(report.remarks().has(RemarkKind::EqualValues) && report.remarks().has(RemarkKind::UnevenSpectrum));
        assert!(report.number("shot_noise_error") > Some(0.035), "{report:?}");
    }
}

#[test]
fn the_trace_shows_the_run_in_time_and_the_tone_in_its_vacuum() {
    let run = spoiled(&honest(ROUNDS), |value, _, time| value * Complex::cis(0.1 * time) * (1.0 + 0.2 * time).sqrt());
    let vacuum = changed(&gaussian_noise(1.0, 100_000, 2), |value, at, _| value + 0.1 * tone(at, -0.25));
    let (alice, bob, vacuum) = (run.symbol_array(), complex_array(&run.values()), complex_array(&vacuum));
    let trace = tally(SETTINGS, &[("--alice a", &alice), ("--bob b", &bob), ("--vacuum v", &vacuum)]).unwrap().trace();
    let wanted: [(_, &dyn Fn(f64) -> f64); 3] = [
        (&trace.power, &|time| 1.517 * (1.0 + 0.2 * time) / 1.005),
        (&trace.noise, &|time| 0.2 * time),
        (&trace.phase, &|time| (0.1 * time).to_degrees()),
    ];
    for (series, value) in wanted {
        assert!((30..=48).contains(&series.points.len()));
        let misses = series.points.iter().map(|(round, own)| ((own - value(round / 1e6)) / series.error).powi(2));
        let square = misses.sum::<f64>() / series.points.len() as f64;
        assert!((0.4..2.0).contains(&square), "{square}: {series:?}");
    }
    let peak = trace.spectrum.points.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!((peak.0 + 0.25).abs() < 0.004 && peak.1 > 2.0, "{peak:?}");
}

/// `CVRATE_HONEST_RUNS` asks for more of them.
#[test]
fn honest_runs_of_all_sizes_raise_under_one_false_alarm_in_a_thousand() {
    let runs: u64 = std::env::var("CVRATE_HONEST_RUNS").map_or(2000, |runs| runs.parse().unwrap());
    let (plan, mut alarms) = (plans::plan("inf"), Vec::new());
    let sources = ["qpsk", "bpsk", "8psk", "16qam", "64qam&shaping=0.07", "256qam&shaping=0.04"];
    for seed in 0..runs {
        let mut random = ChaCha8Rng::seed_from_u64(1000 + seed);
        // From 1,000 to two million samples, most of them short.
        let [rounds, samples] = [(); 2].map(|()| (1000.0 * 2000_f64.powf(random.random::<f64>().powi(5))) as usize);
        let (is_planned, is_coded) = (seed % 10 == 9, seed % 4 == 0);
        let alice = format!("modulation={}&alpha={}", sources[seed as usize % 6], random.random_range(0.3..2.0));
        let channel =
            format!("{alice}&loss={}&noise={}", random.random_range(0.5..20.0), random.random_range(0.0..0.05));
        let (rounds, channel) = if is_planned { (rounds + 6000, plans::CHANNEL) } else { (rounds, channel.as_str()) };

        let gain = if is_coded { random.random_range(8.0..200.0) } else { 1.0 };
        let saved = |values: Values| {
            let code = |value: Complex<f64>| Complex::new((value.re * gain).round(), (value.im * gain).round());
            if is_coded { changed(&values, |value, _, _| code(value)) } else { values }
        };
        let (run, electronic) = (Rounds::seeded(channel, rounds, seed), gaussian_noise(0.02, rounds, runs + seed));
        let run = run.clone().with_values(&saved(changed(&run.values(), |value, at, _| value + electronic[at])));
        let vacuum = complex_array(&saved(gaussian_noise(1.02, samples, 2 * runs + seed)));
        let dark = complex_array(&saved(gaussian_noise(0.02, samples, 3 * runs + seed)));
        let mut files = vec![("--vacuum v", vacuum), ("--dark d", dark)];
        if is_planned {
            let table = flagged(&run, seed % 20 == 9, |_| random.random_bool(TEST));
            files.extend([("plan.json", plan.clone().into_bytes()), ("run.csv", table.into_bytes())]);
        } else {
            files.extend([("--alice a", run.symbol_array()), ("--bob b", complex_array(&run.values()))]);
        }
        let files: Vec<(&str, &[u8])> = files.iter().map(|(name, bytes)| (*name, &bytes[..])).collect();
        let query = if is_planned { String::new() } else { format!("proof=general&{alice}&range=12&bins=32") };
        // A plan's odds take a second to check for each end of the calibration, and add no warning of their own.
        let kept = |table: String| table.lines().filter(|line| line.contains("warning=")).map(String::from).collect();
        let said = if is_planned {
            tally(&query, &files).map(|tally| kept(tally.csv()))
        } else {
            measure(&query, &files).map(|run| warnings(&run.report()))
        };
        let said = said.unwrap_or_else(|error| vec![error.to_string()]);
        if !said.is_empty() {
            alarms.push(format!("seed {seed}, {rounds} rounds, {samples} samples, {channel}: {said:?}"));
        }
    }
    println!("{} false alarms in {runs} runs: {alarms:#?}", alarms.len());
    assert!(1000 * alarms.len() < runs as usize, "{alarms:#?}");
}
