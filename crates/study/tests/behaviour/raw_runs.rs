//! From a receiver's raw record to a key: calibration, alignment, and faults that are named. All data
//! here is simulated.

use cvrate_core::Proof;
use cvrate_formats::FileRole;
use cvrate_study::query::Query;
use cvrate_study::run::{FittedChannel, example};
use cvrate_study::{Engine, Error, Report};
use nalgebra::Complex;

use crate::packing::npz;
use crate::simulation::{Round, Rounds, Table};
use crate::{assert_refused, field, measure};

const CHANNEL: &str = "alpha=1&transmittance=0.7&noise=0.05";

fn clean() -> Rounds {
    Rounds::simulate(CHANNEL, 100_000)
}

fn analyse(query: &str, rounds: &Rounds, records: &[(&str, &[u8])]) -> Result<Report, Error> {
    let [alice, bob] = rounds.arrays();
    let files = [&[("--alice a", &alice[..]), ("--bob b", &bob[..])], records].concat();
    Ok(measure(&format!("alpha=1&{query}"), &files)?.report())
}

/// Whatever is said of a run, in its result or in its refusal.
fn said(query: &str, rounds: &Rounds) -> String {
    analyse(query, rounds, &[]).map_or_else(|error| error.to_string(), |report| serde_json::to_string(&report).unwrap())
}

fn delayed(mut rounds: Rounds, delay: isize) -> Rounds {
    let (early, length) = (rounds.clone(), rounds.all.len() as isize);
    for (round, index) in rounds.all.iter_mut().zip(0..) {
        round.bob = early.all[(index - delay).rem_euclid(length) as usize].bob;
    }
    rounds
}

/// A record with no signal and this variance in each quadrature.
fn noise(variance: f64, samples: usize, seed: u64) -> Vec<u8> {
    let rounds = Rounds::seeded("loss=80&noise=0", samples, seed);
    rounds.distorted(|round| round.bob * variance.sqrt() + Complex::new(0.3, 0.1)).array(|round| round.bob)
}

#[test]
fn alignment_undoes_and_reports_an_offset_a_rotation_a_mirror_and_a_delay() {
    let wanted = analyse("", &clean(), &[]).unwrap();
    for (degrees, is_mirrored, delay) in [(0.0, false, 0), (37.0, false, 1000), (-120.0, true, -1000), (90.0, true, 1)]
    {
        let spoil = |round: &Round| {
            let turned = round.bob * Complex::cis(f64::to_radians(degrees));
            (if is_mirrored { turned.conj() } else { turned }) + Complex::new(40.0, -0.5)
        };
        let got = analyse("align=auto", &delayed(clean().distorted(spoil), delay), &[]).unwrap();
        for fit in ["fit_transmittance", "fit_noise"] {
            assert!((got.number(fit).unwrap() - wanted.number(fit).unwrap()).abs() < 0.003, "{degrees}°: {got:?}");
        }
        assert_eq!(got.number("n"), Some(100_000.0 - delay.abs() as f64));
        let note = got.text("note").unwrap();
        let angle: f64 = note.split("rotation of ").nth(1).unwrap().split('°').next().unwrap().parse().unwrap();
        assert!((angle - degrees).abs() < 0.6, "{note}");
        let mirror = if is_mirrored { "a mirror" } else { "no mirror" };
        for words in ["q = 40σ", mirror, &format!("delay of {delay} rounds"), "fitted to this same run"] {
            assert!(note.contains(words), "{words}: {note}");
        }
    }
}

#[test]
fn alignment_finds_no_channel_in_noise_and_says_when_the_delay_is_too_long() {
    let result = analyse("align=auto", &delayed(clean(), 1500), &[]).unwrap();
    assert!(result.text("reason").unwrap().contains("no delay of up to 1000"), "{result:?}");
    assert!(result.number("fit_transmittance") < Some(1e-3));
}

#[test]
fn without_alignment_the_fault_is_named() {
    let mut drifting = clean();
    for (round, index) in drifting.all.iter_mut().zip(0..) {
        round.bob *= Complex::cis(0.3 * (f64::from(index) / 3000.0).sin());
    }
    let cases = [
        ("", clean().distorted(|round| round.bob + 0.05), "offset of q = 0.0"),
        ("", clean().distorted(|round| round.bob + Complex::new(0.0, 3.0)), "offset"),
        ("", delayed(clean(), 12), "delay of 12 rounds"),
        ("", drifting, "phase between Alice and Bob drifts by about 12°"),
        ("shot_noise=2", clean(), "complex"),
    ];
    for (query, rounds, words) in cases {
        assert!(said(query, &rounds).contains(words), "{words}: {}", said(query, &rounds));
    }

    let mut permuted = clean();
    permuted.all.iter_mut().for_each(|round| round.symbol = [0, 2, 3, 1][round.symbol]);
    let outcome = measure("alpha=1", &[("run.csv", permuted.symbols().as_bytes())]);
    let text =
        outcome.map_or_else(|error| error.to_string(), |run| run.faults().map(|fault| fault.text.as_str()).collect());
    assert!(text.contains("labels=0~2~3~1"), "{text}");
}

#[test]
fn honest_runs_are_accused_of_nothing() {
    for seed in 0..40 {
        let alice = format!("alpha=1&modulation={}", ["qpsk", "8psk", "16qam", "bpsk"][seed as usize % 4]);
        let rounds = Rounds::seeded(&format!("{alice}&loss={}", seed / 2), 2000 + 1500 * seed as usize, seed);
        let run = measure(&alice, &[("run.csv", rounds.symbols().as_bytes())]).unwrap();
        assert_eq!(run.faults().next(), None, "seed {seed}");
    }
}

#[test]
fn the_records_give_the_calibration_and_its_error_bar() {
    let (vacuum, dark) = (noise(1.1e-4, 200_000, 2), noise(1e-5, 200_000, 3));
    let (volts, records) =
        (clean().distorted(|round| round.bob * 0.01), [("--vacuum v", &vacuum[..]), ("--dark d", &dark[..])]);
    let number = |query: &str, field: &str| analyse(query, &volts, &records).unwrap().number(field).unwrap();
    let standard_error = 1.1_f64.hypot(0.1) / 200_000_f64.sqrt();
    assert!((number("", "shot_noise") / 1e-4 - 1.0).abs() < 3.0 * standard_error);
    // A normal estimate is 6.467 standard errors off with probability 1e-10, and 3.291 with 1e-3.
    assert!((number("", "shot_noise_error") / standard_error - 6.467).abs() < 0.1);
    assert!((number("eps=1e-3", "shot_noise_error") / standard_error - 3.291).abs() < 0.05);
    assert_eq!(number("shot_noise_error=0.001", "shot_noise_error"), 0.001);
    assert!(number("", "raw_rate") < number("shot_noise_error=0", "raw_rate"));

    let noisy = Rounds::simulate("alpha=1&noise=0.15", 20_000).distorted(|round| round.bob * 0.01);
    let certificate = {
        let [alice, bob] = noisy.arrays();
        let files = [&[("--alice a", &alice[..]), ("--bob b", &bob[..])], &records[..]].concat();
        measure("alpha=1&proof=tight&detector=trusted", &files).unwrap().certificate()
    };
    assert!(["det_noise=0.099", "det_noise=0.1"].iter().any(|text| certificate.contains(text)), "{certificate}");
}

#[test]
fn a_doubtful_calibration_is_refused_or_warned_about() {
    let (vacuum, dark) = (noise(1.02, 100_000, 2), noise(0.02, 100_000, 3));
    let with = |query, records: &[(&str, &[u8])]| analyse(query, &clean(), records);
    assert!(with("", &[("--vacuum v", &vacuum)]).unwrap().text("warning").unwrap().contains("no dark record"));
    assert_refused(with("", &[("--vacuum v", &dark), ("--dark d", &vacuum)]), &["swapped"]);
    assert_refused(with("", &[("--dark d", &dark)]), &["add the vacuum record"]);
    assert_refused(with("shot_noise=2", &[("--vacuum v", &vacuum)]), &["shot_noise", "leave out one"]);
    assert_refused(with("", &[("--vacuum v", &noise(1.0, 999, 2))]), &["999 samples"]);
}

#[test]
fn a_short_run_is_told_the_rounds_that_each_proof_needs() {
    let table = Table::simulate("noise=0.004", 1e7, 1.0, 1).csv();
    let run = measure("alpha=0.5", &[("run.csv", table.as_bytes())]).unwrap();
    let (mut report, fitted, mut engine) = (run.report(), run.fitted(), Engine::default());
    assert!(run.is_short());
    let forecasts: Vec<_> =
        FittedChannel::PROOFS.into_iter().filter_map(|proof| fitted.forecast(&mut engine, proof)).collect();
    fitted.describe(&forecasts, &mut report);
    for word in FittedChannel::PROOFS.map(Proof::info).map(|record| record.word) {
        // The general proof takes one of 2^23 plans after the run.
        let eps_h = if word == "general" { 1e-10 / 2_f64.powi(23) } else { 1e-10 };
        let rate = |n: &str| {
            let asked = Query::parse(&format!("proof={word}&n={n}&eps_h={eps_h}")).unwrap();
            field(&fitted.point(&asked).unwrap().to_string(), "rate")
        };
        let needed = report.number(&format!("{word}_rounds_needed")).unwrap();
        assert!(rate(&needed.to_string()) > 0.0 && rate(&(0.7 * needed).to_string()) == 0.0, "{word}: {needed}");
        assert_eq!(report.number(&format!("{word}_asymptotic_rate")), Some(rate("inf")));
    }
}

fn measure_example(query: &str, files: &[example::ExampleFile]) -> Report {
    let flag = |given| match given {
        FileRole::Alice => "--alice",
        FileRole::Bob => "--bob",
        FileRole::Vacuum => "--vacuum",
        _ => "--dark",
    };
    let named: Vec<_> = files.iter().map(|(_, given, bytes)| (flag(*given), &bytes[..])).collect();
    measure(query, &named).unwrap().report()
}

#[test]
fn the_raw_examples_give_key_and_the_channel_that_they_were_made_with() {
    let estimate = measure_example(example::QUERY, &example::files());
    let key = measure_example(example::QAM_QUERY, &example::qam_files());
    for result in [&estimate, &key] {
        assert!(result.number("key_length") > Some(50_000.0), "{result:?}");
        assert!((result.number("fit_transmittance").unwrap() - 0.9).abs() < 0.006);
        assert!((result.number("fit_noise").unwrap() - 0.012).abs() < 0.004);
    }
    let verdict = (key.text("kind"), key.text("attacks"), key.text("warning"), key.number("n"));
    assert_eq!(verdict, (Some("bound"), Some("general"), None, Some(1e6)));
}

#[test]
fn bobs_signal_is_never_taken_for_a_record_of_the_calibration() {
    let (run, vacuum) = (Rounds::simulate("alpha=0.8&loss=20&noise=0.1", 20_000), noise(1.0, 20_000, 2));
    let [alice, bob] = run.arrays();
    let archive = |third: &str| npz(&[("alice", alice.clone()), ("bob", bob.clone()), (third, vacuum.clone())], false);
    let with = |data: &[u8], records: &[(&str, &[u8])]| measure("alpha=0.8", &[&[("run", data)], records].concat());

    let (unnamed, named) = (archive("blank"), archive("vacuum"));
    assert_refused(with(&unnamed, &[("--vacuum all.npz", &unnamed)]), &["vacuum", "\"alice\", \"bob\", \"blank\""]);
    assert_refused(with(&named, &[("--vacuum v", &named), ("--dark d", &named)]), &["dark record", "\"vacuum\""]);
    let text = run.symbols().into_bytes();
    for signal in [&bob, &text, &npz(&[("arr_0", bob.clone())], false)] {
        assert_refused(with(&text, &[("--vacuum v", signal)]), &["those of the vacuum"]);
    }

    let shot_noise = |record: &[u8]| with(&text, &[("--vacuum vacuum", record)]).unwrap().report().number("shot_noise");
    for record in [named, npz(&[("arr_0", vacuum.clone())], false), npz(&[("rx", vacuum.clone())], false)] {
        assert_eq!(shot_noise(&record), shot_noise(&vacuum));
    }
}
