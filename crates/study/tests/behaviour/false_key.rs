//! A mistake with measured data never gives more key in silence. All data is simulated.

use cvrate_core::internal::DataError;
use cvrate_study::error::Cause;
use cvrate_study::query::Key;
use cvrate_study::result::Level;
use cvrate_study::{Engine, Error, Report};
use nalgebra::Complex;
use proptest::prelude::{prop_assert, proptest};
use serde_json::{Value, json};

use crate::simulation::{Rounds, Table};
use crate::{fixture, measure, report, seeded, tally};

const RUN: &str = "proof=tight&alpha=0.5";

fn analyse(query: &str, texts: &[&str]) -> Result<Report, Error> {
    let names = ["a.csv", "b.csv", "c.csv"];
    let files: Vec<(&str, &[u8])> = names.into_iter().zip(texts.iter().map(|text| text.as_bytes())).collect();
    Ok(measure(query, &files)?.report())
}

fn export(query: &str, texts: &[&str]) -> String {
    let files: Vec<(&str, &[u8])> = texts.iter().map(|text| ("run.csv", text.as_bytes())).collect();
    tally(query, &files).unwrap().csv()
}

fn length(result: Result<Report, Error>) -> f64 {
    result.unwrap().number("key_length").unwrap()
}

fn table(query: &str, rounds: f64, seed: u64) -> String {
    Table::simulate(query, rounds, 1.0, seed).csv()
}

fn certificate(query: &str, text: &str) -> Value {
    serde_json::from_str(&measure(query, &[("run.csv", text.as_bytes())]).unwrap().certificate()).unwrap()
}

fn verify(certificate: &Value, changes: &[(&str, Value)]) -> Result<Report, Error> {
    let mut certificate = certificate.clone();
    for (pointer, value) in changes {
        *certificate.pointer_mut(pointer).unwrap() = value.clone();
    }
    Engine::default().verify(certificate.to_string().as_bytes())
}

#[test]
fn an_export_carries_what_the_counts_cannot_show() {
    let query = "proof=tight&modulation=16qam&shaping=0.1&va=0.98&range=6&bins=12&detector=trusted&det_eff=0.9&\
                 shot_noise_error=0.001&alpha_error=0.01&leak=4.9";
    let counts = table("modulation=16qam&shaping=0.1&va=0.98&range=6&bins=12&noise=0.003", 1e10, 1);
    let exported = export(query, &[&counts]);
    assert_eq!(analyse("proof=tight", &[&exported]), analyse(query, &[&counts]));
    assert!(analyse("proof=tight&alpha=0.7&shot_noise_error=0.002&detector=untrusted&beta=0.9", &[&exported]).is_ok());
    for key in ["alpha=0.5", "modulation=qpsk", "range=7", "bins=16", "det_eff=0.8", "alpha_error=0", "shot_noise=2"] {
        assert_cause!(
            analyse(&format!("proof=tight&{key}"), &[&exported]),
            Cause::DiffersFromTable { .. },
            "counted with",
            key
        );
    }
    let brighter = exported.replace("va=0.98", "va=1.2");
    assert_cause!(
        analyse("proof=tight", &[&exported, &brighter]),
        Cause::TablesDiffer { .. },
        "b.csv",
        "va=1.2",
        "rest of the run"
    );
    assert_cause!(
        analyse("", &[&exported.replace("counts 2", "counts 3")]),
        Cause::TableVersion { .. },
        "line 1",
        "versions 1 and 2"
    );
}

#[test]
fn an_assumed_alpha_is_a_warning_that_neither_an_export_nor_a_certificate_loses() {
    let counts = table("alpha=0.7&loss=4", 1e10, 1);
    assert_eq!(analyse(RUN, &[&counts]).unwrap().text("warning"), None);
    let stored = certificate("proof=tight", &counts);
    for result in [
        analyse("proof=tight", &[&counts]),
        analyse("proof=tight", &[&export("", &[&counts])]),
        verify(&stored, &[]),
        verify(&stored, &[("/warning", Value::Null)]),
    ] {
        assert_eq!(result.unwrap().text("warning").unwrap().matches("alpha is not given").count(), 1);
    }
}

#[test]
fn multiplied_counts_are_refused_or_distrusted() {
    let short = Table::simulate("loss=20&bins=256", 2e4, 1.0, 1);
    assert_cause!(
        analyse("alpha=0.5&bins=256", &[&short.clone().times(5e6).csv()]),
        Cause::Data(DataError::MultipliedCounts { .. }),
        "multiple of 5000000"
    );
    // No common factor gives away each symbol's frequencies times a round number.
    let sent = |symbol| short.0.iter().filter(|(cell, _)| cell[0] == symbol).map(|(_, count)| count).sum::<u64>();
    let sent = [0, 1, 2, 3].map(sent);
    let disguised =
        Table(short.0.iter().map(|(cell, count)| (*cell, count * 25_000_000_000 / sent[cell[0]])).collect());
    assert_cause!(
        analyse("alpha=0.5&bins=256&shot_noise_error=0.1", &[&disguised.csv()]),
        Cause::Data(DataError::InformationAboveEnergy { .. }),
        "energy allows"
    );
    let scaled = analyse(RUN, &[&Table::simulate("noise=0.005", 1e8, 1.0, 1).times(17.3).csv()]).unwrap();
    assert!(scaled.text("warning").unwrap().contains("scaled up"), "{scaled:?}");
}

#[test]
fn noise_below_shot_noise_is_refused_in_wide_bins_and_noiseless_runs_are_not() {
    for bins in [3, 4, 5, 6, 8, 16, 64] {
        for source in ["modulation=8psk&alpha=0.5", "modulation=16qam&alpha=1.5", "modulation=bpsk&alpha=0.2"] {
            let query = format!("{source}&bins={bins}&bound=moments");
            let quiet = Table::simulate(&format!("{query}&noise=0"), 1e8, 0.94_f64.sqrt(), 1);
            assert_cause!(
                analyse(&query, &[&quiet.csv()]),
                Cause::Data(DataError::BelowShotNoise { .. }),
                "below shot noise",
                "shot_noise"
            );
            for (seed, rounds) in (0..).zip([2e3, 1e4, 1e6, 1e8, 1e10, 1e13]) {
                let honest = analyse(&query, &[&table(&format!("{query}&noise=0"), rounds, seed)]);
                assert!(honest.as_ref().is_ok_and(|result| result.text("warning").is_none()), "{query}: {honest:?}");
            }
        }
    }
}

#[test]
fn verify_refuses_what_rate_refuses() {
    let stored = certificate(RUN, &table("loss=10", 1e11, 1));
    let statistic = |name: &str| stored["statistics"][name].as_f64().unwrap();
    assert_cause!(
        verify(&stored, &[("/statistics/c", json!(1.03 * statistic("c")))]),
        Cause::Data(DataError::BelowShotNoise { .. }),
        "below shot noise"
    );
    assert_cause!(
        verify(&stored, &[("/statistics/mutual_information", json!(2))]),
        Cause::Data(DataError::InformationAboveEnergy { .. }),
        "energy allows"
    );
    assert_cause!(
        verify(&stored, &[("/statistics/v_variance", json!(0))]),
        Cause::Data(DataError::TooLittleSpread { .. }),
        "v_variance",
        "shot noise alone"
    );

    let with_key = certificate(RUN, &table("", 1e11, 1));
    assert_cause!(
        verify(&with_key, &[("/statistics/mutual_information", json!(0.26))]),
        Cause::Data(DataError::InformationAboveFit { .. }),
        "far above"
    );
    let mut narrow = Table::simulate("range=5&noise=0.004", 1e10, 1.0, 1);
    narrow.0.retain(|cell, _| cell[1] > 0);
    assert_cause!(
        analyse("alpha=0.5&range=5", &[&narrow.csv()]),
        Cause::Data(DataError::TooFewOutOfRange { .. }),
        "out of range",
        "bins 0,0"
    );
}

#[test]
fn a_certificate_of_data_confirms_no_channel() {
    let stored = certificate(&format!("{RUN}&loss=3"), &table("", 1e11, 1));
    assert_eq!(verify(&stored, &[]).unwrap().text("query"), Some("alpha=0.5&proof=tight"));
    let released: Value = serde_json::from_str(&fixture("frozen/certificate-1-data.json")).unwrap();
    for key in ["loss=80", "n=1e20", "xi_in=1"] {
        assert_cause!(
            verify(&stored, &[("/query", json!(format!("{RUN}&{key}")))]),
            Cause::UnconfirmedKey,
            "cannot confirm"
        );
        assert_cause!(
            verify(&released, &[("/query", json!(format!("proof=tight&{key}")))]),
            Cause::UnconfirmedKey,
            "cannot confirm"
        );
    }
    let typed: Value = serde_json::from_str(&fixture("frozen/certificate-1-typed-loss.json")).unwrap();
    assert_eq!(verify(&typed, &[]).unwrap().text("query"), Some("alpha=0.5"));
}

#[test]
fn a_run_counts_once_in_whatever_forms_it_is_given() {
    let rounds = Rounds::simulate("", 20_000);
    let printed = |value: f64| (value * 1e3).round() / 1e3 + 1e-7 * value.sin();
    let rounded = rounds.clone().distorted(|round| Complex::new(printed(round.bob.re), printed(round.bob.im)));
    let (text, counts, other) = (rounds.symbols(), rounds.counts(), Rounds::seeded("", 20_000, 2).symbols());
    let n = |texts: &[&str]| analyse(RUN, texts).unwrap().number("n").unwrap();
    for copy in [&text, &counts, &rounds.amplitudes(2.0), &export(RUN, &[&text]), &rounded.counts()] {
        assert_eq!(n(&[&text, copy]), 2e4);
    }
    assert_eq!(n(&[&(counts.clone() + &counts)]), 2e4);
    assert_eq!(n(&[&text, &other]), 4e4);
    assert_eq!(n(&[&other, &export(RUN, &[&text, &other])]), 4e4);
    assert_cause!(
        analyse(RUN, &[&(text.clone() + &text)]),
        Cause::Data(DataError::MultipliedCounts { .. }),
        "multiple of 2"
    );

    let mut overlapping = Rounds::seeded("", 20_000, 3);
    overlapping.all.extend_from_slice(&rounds.all[5000..5500]);
    assert_cause!(
        analyse(RUN, &[&text, &overlapping.symbols()]),
        Cause::SharedRounds { .. },
        "b.csv",
        "shares rounds with \"a.csv\""
    );
    let (first, second) = (export(RUN, &[&text, &other]), export(RUN, &[&other, &table("", 1e6, 4)]));
    assert_cause!(analyse(RUN, &[&first, &second]), Cause::SharedRounds { .. }, "shares rounds");
}

#[test]
fn the_key_is_the_least_over_the_ends_of_the_calibration() {
    let counts = table("loss=0.2&noise=0.0025", 1e11, 1);
    let at = |shot_noise: f64, alpha: f64| {
        length(analyse(&format!("proof=tight&alpha={}&range={}", 0.5 * alpha, 7.0 / shot_noise.sqrt()), &[&counts]))
    };
    let query = format!("{RUN}&shot_noise_error=0.002&alpha_error=0.02");
    let result = analyse(&query, &[&counts]).unwrap();
    for (field, shift) in [("key_length", 1.0), ("key_length_low_shot_noise", 0.999)] {
        let ends = [(0.998, 0.98), (0.998, 1.02), (1.002, 0.98), (1.002, 1.02)];
        let least = ends.map(|(shot_noise, alpha)| at(shift * shot_noise, alpha)).into_iter().fold(f64::MAX, f64::min);
        assert!(
            least > 0.0 && (result.number(field).unwrap() - least).abs() < 2e-7 * 1e11,
            "{field}: {least}, {result:?}"
        );
    }

    let stored = certificate(&query, &counts);
    let confirmed = verify(&stored, &[]).unwrap();
    for field in ["key_length", "key_length_low_shot_noise", "fit_noise_error"] {
        assert_eq!(confirmed.number(field), result.number(field));
    }
    assert_cause!(verify(&stored, &[("/ends", json!([]))]), Cause::MissingCalibrationEnd, "end of the calibration");

    // As stated this run is below shot noise, but its error bar reaches the truth.
    let flattering = Table::simulate("noise=0.001", 1e11, 1.003_f64.sqrt().recip(), 1).csv();
    assert_cause!(analyse(RUN, &[&flattering]), Cause::Data(DataError::BelowShotNoise { .. }), "below shot noise");
    let careful = length(analyse(&format!("{RUN}&shot_noise_error=0.004"), &[&flattering]));
    assert!(0.0 < careful && careful < length(analyse(RUN, &[&table("noise=0.001", 1e11, 1)])));
}

#[test]
fn the_fits_standard_errors_are_its_scatter() {
    for query in ["bins=16", "bins=4&range=4"] {
        let fits: Vec<Report> =
            (0..100).map(|seed| analyse(query, &[&table(&format!("{query}&noise=0.1"), 1e6, seed)]).unwrap()).collect();
        let transmittance = 10_f64.powf(-0.1);
        for (field, truth) in
            [("fit_transmittance", transmittance), ("fit_noise", 0.1), ("fit_xi_in", 0.2 / transmittance)]
        {
            let score =
                |fit: &Report| (fit.number(field).unwrap() - truth) / fit.number(&format!("{field}_error")).unwrap();
            let scatter = (fits.iter().map(|fit| score(fit).powi(2)).sum::<f64>() / 100.0).sqrt();
            assert!((0.8..1.2).contains(&scatter), "{query}: {field} scatters by {scatter} standard errors");
        }
    }
}

#[test]
fn every_result_says_what_kind_it_is_and_its_verdict_follows() {
    for (proof, kind, attacks, verdict) in [
        ("paper", "bound", Some("collective"), "prove this rate"),
        ("tight", "bound", Some("collective"), "against collective attacks"),
        ("paper-infinite", "estimate", Some("collective"), "reproduce this estimate"),
        ("gaussian", "reference", Some("collective"), "reference curve"),
        ("plob", "reference", None, "reference curve"),
    ] {
        let result = report(&format!("proof={proof}"));
        assert_eq!((result.text("kind"), result.text("attacks")), (Some(kind), attacks));
        let said = cvrate_study::result::basis_of_verdict(&result);
        assert!(said.contains(verdict) && said.contains("prove") == (kind == "bound"), "{said}");
    }
}

/// Whether a corrupted run has the `warning` with this code, or is within `slack` of the honest rate.
fn is_caught(honest: &Report, corrupted: &Report, warning: Option<&str>, slack: f64) -> bool {
    // Without a key, the signed length still shows what a longer run would have gained.
    let gain = |field| corrupted.number(field).unwrap() - honest.number(field).unwrap();
    let is_warned = corrupted.remarks().at(Level::Warning).any(|own| Some(own.code.as_str()) == warning);
    is_warned || gain("raw_rate") <= slack && gain("n") <= 0.0
}

/// Whether `cause` names one of the mistakes that are made with a table below.
fn explains_table(mistake: i32, cause: &Cause) -> bool {
    matches!(
        (mistake, cause),
        (0, Cause::Data(DataError::TooCorrelated { .. }))
            | (2, Cause::DiffersFromTable { key: Key::Alpha, .. })
            | (3 | 4, Cause::Data(DataError::MultipliedCounts { .. }))
            | (4, Cause::Data(DataError::SymbolFrequency { .. }))
            | (6, Cause::Data(DataError::BelowShotNoise { .. }))
    )
}

/// Whether `cause` names one of the mistakes that are made with rounds below.
fn explains_rounds(mistake: i32, cause: &Cause) -> bool {
    use cvrate_formats::Cause::{AmbiguousMark, QuoteTakesRow};
    let Cause::Format(error) = cause else { return false };
    matches!((mistake, error.cause()), (4, QuoteTakesRow { .. }) | (5, AmbiguousMark { .. }))
}

proptest! {
    #![proptest_config(seeded(160))]

    #[test]
    fn a_corrupted_table_never_gives_more_key_in_silence(
        mistake in 0..8, seed: u64, size in 0.0..1.0_f64, alpha in 0.52..0.7_f64, loss in 0.5..3.0_f64, bins in 6..33_usize,
    ) {
        let (query, rounds) = (format!("proof=tight&alpha={alpha}&bins={bins}"), 10_f64.powf(9.0 + 2.0 * size));
        let draw = |scale: f64| Table::simulate(&format!("{query}&loss={loss}"), rounds, scale, seed);
        let (table, counts) = (draw(1.0), draw(1.0).csv());
        let honest = analyse(&query, &[&counts]).unwrap();
        prop_assert!(honest.text("warning").is_none(), "{honest:?}");
        let unnamed = format!("proof=tight&bins={bins}");
        let corrupted = match mistake {
            0 => analyse(&unnamed, &[&counts]),
            1 => analyse("proof=tight", &[&export(&query, &[&counts])]),
            2 => analyse(&format!("{unnamed}&alpha=0.5"), &[&export(&query, &[&counts])]),
            3 => analyse(&query, &[&table.times(2.0 + (100.0 * size).floor()).csv()]),
            4 => analyse(&query, &[&table.times(20.0 + 1e3 * size).csv()]),
            5 => analyse(&query, &[&counts, &export(&query, &[&counts])]),
            6 => analyse(&query, &[&draw(0.997 - 0.05 * size).csv()]),
            _ => {
                let error = 1e-3 + 5e-3 * size;
                let overstated = draw((1.0 + error).sqrt().recip());
                let result = analyse(&format!("{query}&shot_noise_error={}", 1.5 * error), &[&overstated.csv()]);
                prop_assert!(result.unwrap().number("raw_rate") <= honest.number("raw_rate"));
                return Ok(());
            }
        };
        let warning = match mistake {
            0 => Some("assumed_alpha"),
            4 => Some("empty_cells"),
            _ => None,
        };
        match corrupted {
            Ok(result) => prop_assert!(is_caught(&honest, &result, warning, 0.0), "{result:?}"),
            Err(error) => prop_assert!(explains_table(mistake, error.cause()), "{error}"),
        }
    }

    #[test]
    fn corrupted_rounds_never_give_more_key_in_silence(mistake in 0..6, seed: u64, size in 0.0..1.0_f64) {
        let rounds = Rounds::seeded("noise=0.05", 12_000, seed);
        let honest = analyse(RUN, &[&rounds.symbols()]).unwrap();
        prop_assert!(honest.text("warning").is_none(), "{honest:?}");
        let gain = 8.0 + 32.0 * size;
        let with_gain = format!("{RUN}&shot_noise={}", gain * gain);
        let each_row = |header: &str, row: &dyn Fn(usize, &crate::simulation::Round) -> String| {
            rounds.all.iter().enumerate().fold(format!("{header}\n"), |text, (index, own)| text + &row(index, own) + "\n")
        };
        let corrupted = match mistake {
            0 => analyse(&with_gain, &[&rounds.clone().coded(gain).symbols()]),
            1 => analyse(RUN, &[&rounds.clone().clipped(2.7 + 0.7 * size).symbols()]),
            2 => analyse(RUN, &[&rounds.symbols(), &rounds.amplitudes(gain)]),
            // Each of these would lose or shrink the largest values, which lowers the noise.
            3 => analyse(RUN, &[&each_row("id,symbol,bob_q,bob_p", &|index, own| {
                format!("{}{index},{},{},{}", if own.bob.norm() > 3.0 + size { "#" } else { "" }, own.symbol, own.bob.re, own.bob.im)
            })]),
            4 => analyse(RUN, &[&each_row("symbol,bob_q,bob_p,remark", &|_, own| {
                format!("{},{},{},{}", own.symbol, own.bob.re, own.bob.im, if own.bob.norm() > 3.0 + size { "\"far" } else { "" })
            })]),
            _ => analyse(&format!("{RUN}&shot_noise=9e4"), &[&each_row("symbol,bob_q,bob_p", &|_, own| {
                let grouped = |code: f64| if code.abs() < 1e3 { format!("{code}") } else { format!("\"{:.3}\"", code / 1e3).replace('.', ",") };
                format!("{},{},{}", own.symbol, grouped((own.bob.re * 300.0).round()), grouped((own.bob.im * 300.0).round()))
            })]),
        };
        let result = match corrupted {
            Ok(result) => result,
            Err(error) => {
                prop_assert!(explains_rounds(mistake, error.cause()), "{error}");
                return Ok(());
            }
        };
        // On a moved grid, the honest run is the same signal in that grid, but for half a code.
        let grid = format!("{RUN}&range={}&bins={}", result.number("range").unwrap(), result.number("bins").unwrap());
        let shift = Complex::new(0.5, 0.5) * if mistake == 0 { 1.0 / gain } else { 0.0 };
        let honest = analyse(&grid, &[&rounds.distorted(|round| round.bob + shift).symbols()]).unwrap();
        prop_assert!(mistake != 1 || result.number("range") < Some(3.4));
        prop_assert!(is_caught(&honest, &result, None, 1e-9), "{result:?}");
    }
}
