//! Simulated runs of the entropy protocol, under a plan that was fixed before them.

use std::f64::consts::SQRT_2;
use std::fmt::Write;

use cvrate_study::{Engine, Error, Report};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Binomial;
use serde_json::{Value, json};

use crate::simulation::{Rounds, Table, scenario};
use crate::{altered, assert_refused, measure, report, tally, verify};

pub const CHANNEL: &str = "alpha=0.8&km=10&xi_in=0.01&range=4&bins=10";
pub const TEST: f64 = 0.2;

fn planned(rounds: &str) -> String {
    format!("proof=entropy&{CHANNEL}&beta=0.95&test={TEST}&n={rounds}")
}

pub fn plan(rounds: &str) -> String {
    Engine::default().certify(&planned(rounds)).unwrap()
}

/// The records of exactly `rounds` rounds, with Bob's values multiplied by `scale`.
pub fn records(rounds: u64, test: f64, scale: f64, seed: u64) -> String {
    let (scenario, mut random) = (scenario(CHANNEL), ChaCha8Rng::seed_from_u64(seed));
    let gain = scenario.alpha * (2.0 * scenario.transmittance).sqrt();
    let within = |part: f64, cell: i32| {
        let above = |edge: i32| {
            libm::erfc((0.8 * f64::from(edge - 5) / scale - gain * part) / (1.0 + scenario.noise).sqrt() / SQRT_2) / 2.0
        };
        above(cell - 1) - above(cell)
    };
    let mut chances = Vec::new();
    for (symbol, point) in scenario.constellation.points().iter().enumerate() {
        let mut outside = point.weight;
        for (q, p) in (1..=10).flat_map(|q| (1..=10).map(move |p| (q, p))) {
            let chance = point.weight * within(point.re, q) * within(point.im, p);
            let [i, j] = [q, p].map(|cell| (cell - 5).max(6 - cell).min(3));
            let (i, j) = if (q > 5) == (p > 5) { (i, j) } else { (j, i) };
            chances.push((format!("test,{symbol},{q},{p}"), test * chance));
            chances.push((format!("key,,{i},{j}"), (1.0 - test) * chance));
            outside -= chance;
        }
        chances.extend([(format!("test,{symbol},0,0"), test * outside), ("key,,0,0".into(), (1.0 - test) * outside)]);
    }
    let (mut table, mut left, mut share) = (String::from("round,symbol,q_cell,p_cell,count\n"), rounds, 1.0);
    for (record, chance) in chances {
        let count = random.sample(Binomial::new(left, (chance / share).clamp(0.0, 1.0)).unwrap());
        (left, share) = (left - count, share - chance);
        writeln!(table, "{record},{count}").unwrap();
    }
    table
}

fn under(plan: &str, query: &str, run: &str) -> Result<Report, Error> {
    Ok(measure(query, &[("plan.json", plan.as_bytes()), ("run.csv", run.as_bytes())])?.report())
}

#[test]
fn runs_give_lengths_with_the_predicted_mean_and_spread() {
    const RUNS: u32 = 80;
    let (plan, predicted) = (plan("1e7"), report(&planned("1e7")));
    let [rate, deviation, reconciled] =
        ["rate", "rate_deviation", "reconciled"].map(|key| predicted.number(key).unwrap());
    let inside = 1.0 - report(CHANNEL).number("p0").unwrap();
    let leak = format!("leak={}", 2.0 * (1.0 - TEST) * inside - reconciled);
    let length =
        |seed: u32| under(&plan, &leak, &records(10_000_000, TEST, 1.0, seed.into())).unwrap().number("key_length");
    let scores: Vec<f64> = (0..RUNS).map(|seed| (length(seed).unwrap() / 1e7 - rate) / deviation).collect();
    let mean = scores.iter().sum::<f64>() / f64::from(RUNS);
    let spread = (scores.iter().map(|score| (score - mean).powi(2)).sum::<f64>() / f64::from(RUNS - 1)).sqrt();
    // Three standard errors each.
    assert!(mean.abs() < 0.34 && (spread - 1.0).abs() < 0.24, "{mean} ± {spread}");
}

#[test]
fn announced_records_give_a_bound_that_verifies_and_survives_an_export() {
    let (plan, run) = (plan("1e7"), records(10_000_000, TEST, 1.0, 1));
    let files = [("plan.json", plan.as_bytes()), ("run.csv", run.as_bytes())];
    let measurement = measure("shot_noise_error=0.001&alpha_error=0.01", &files).unwrap();
    let (result, exact) = (measurement.report(), under(&plan, "", &run).unwrap());
    assert_eq!(
        (result.text("kind"), result.text("attacks"), result.text("warning")),
        (Some("bound"), Some("general"), None)
    );
    let length = |result: &Report| result.number("key_length").unwrap();
    assert!(length(&result) > 0.5 * length(&exact) && length(&result) < length(&exact), "{result:?}");
    assert!(exact.number("key_length_low_shot_noise").unwrap() < length(&exact));

    let certificate: Value = serde_json::from_str(&measurement.certificate()).unwrap();
    assert_eq!(length(&verify(&certificate).unwrap()), length(&result));
    assert_refused(altered(&certificate, "/ends", |_| json!([])), &["missing"]);
    assert_eq!(length(&under(&plan, "", &tally("", &files).unwrap().csv()).unwrap()), length(&exact));
}

#[test]
fn rounds_with_a_test_column_are_records_and_key_rounds_need_no_symbol() {
    let (plan, rounds) = (plan("1e6"), Rounds::simulate(CHANNEL, 1_000_000));
    let table = |hides: bool| {
        let mut random = ChaCha8Rng::seed_from_u64(2);
        rounds.all.iter().fold(String::from("symbol,bob_q,bob_p,test\n"), |text, round| {
            let is_test = random.random_bool(TEST);
            let symbol = if hides && !is_test { String::new() } else { round.symbol.to_string() };
            text + &format!("{symbol},{},{},{}\n", round.bob.re, round.bob.im, u8::from(is_test))
        })
    };
    let [shown, hidden] = [false, true].map(|hides| under(&plan, "", &table(hides)).unwrap());
    assert_eq!((&shown, shown.text("kind")), (&hidden, Some("bound")));
    let predicted = report(&planned("1e6"));
    let miss = shown.number("raw_rate").unwrap() - predicted.number("raw_rate").unwrap();
    assert!(miss.abs() < 4.0 * predicted.number("rate_deviation").unwrap(), "{miss}");
}

#[test]
fn any_other_run_gives_a_labelled_estimate() {
    let (counts, predicted) = (Table::simulate(CHANNEL, 1e8, 1.0, 1).csv(), report(&planned("1e8")));
    let fitted =
        measure("proof=entropy&alpha=0.8&range=4&bins=10&beta=0.95", &[("run.csv", counts.as_bytes())]).unwrap();
    for result in [fitted.report(), under(&plan("1e8"), "", &counts).unwrap()] {
        assert_eq!(result.text("kind"), Some("estimate"));
        assert!(result.text("warning").unwrap().contains("estimate") && result.number("rate_deviation") > Some(0.0));
        assert!((result.number("rate").unwrap() / predicted.number("rate").unwrap() - 1.0).abs() < 0.15, "{result:?}");
    }
    assert_eq!(verify(&serde_json::from_str(&fitted.certificate()).unwrap()).unwrap().text("kind"), Some("estimate"));
}

#[test]
fn a_run_that_did_not_follow_its_plan_is_refused() {
    let (plan, run) = (plan("1e7"), records(10_000_000, TEST, 1.0, 1));
    assert_refused(under(&plan, "alpha=0.7", &run), &["alpha", "the plan has alpha=0.8"]);
    assert_refused(under(&plan, "proof=tight", &run), &["the plan has proof=entropy"]);
    assert_refused(under(&plan, "leak=1", &run), &["leak", "no code discloses less"]);
    assert_refused(under(&plan, "", &records(10_000_000, 0.1, 1.0, 1)), &["test=0.2"]);
    assert_refused(under(&plan, "", &records(10_000_000, TEST, 0.99, 1)), &["no quantum state", "shot_noise"]);
    assert_refused(under(&plan, "", &format!("{run}key,,4,1,5\n")), &["line", "levels 4,1"]);
    assert_refused(measure("proof=entropy", &[("run.csv", run.as_bytes())]), &["--plan"]);
    assert_refused(under(&Engine::default().certify("n=1e11").unwrap(), "", &run), &["plan.json", "proof=entropy"]);
}

#[test]
fn a_plan_lists_the_edges_of_its_cells_and_no_others_pass() {
    let plan: Value = serde_json::from_str(&plan("1e7")).unwrap();
    assert_eq!(plan["cell_edges"], json!([-4.0, -3.2, -2.4, -1.6, -0.8, 0.0, 0.8, 1.6, 2.4, 3.2, 4.0]));
    assert_refused(altered(&plan, "/cell_edges/3", |_| json!(-1.5)), &["cell_edges"]);
    // Bins of 0.25 merge in threes, and the last cell takes what is left.
    let ragged = crate::certificate("proof=entropy&range=2&bins=16&n=1e9&test=0.1&renyi=1e-4");
    assert_eq!(ragged["cell_edges"], json!([-2.0, -1.5, -0.75, 0.0, 0.75, 1.5, 2.0]));
}

#[test]
fn a_plan_that_allows_for_its_calibration_forecasts_what_its_run_gives() {
    let errors = "shot_noise_error=0.002&alpha_error=0.02";
    let general = "proof=general&modulation=16qam&alpha=0.8&km=5&xi_in=0.01&range=7&bins=28&beta=0.95&n=1e10";
    let runs = [
        (planned("1e9"), records(1_000_000_000, TEST, 1.0, 1)),
        (general.into(), Table::simulate(general, 1e10, 1.0, 1).csv()),
    ];
    for (query, run) in runs {
        let plan = Engine::default().certify(&format!("{query}&{errors}")).unwrap();
        let (forecast, exact) = (Engine::default().verify(plan.as_bytes()).unwrap(), report(&query));
        let given = under(&plan, "", &run).unwrap();
        let [forecast_rate, given_rate, exact_rate] =
            [&forecast, &given, &exact].map(|own| own.number("rate").unwrap());
        let deviation = forecast.number("rate_deviation").unwrap();
        assert!((given_rate - forecast_rate).abs() < 4.0 * deviation, "{given_rate} for {forecast_rate} ± {deviation}");
        assert!(forecast_rate > 0.0 && exact_rate - forecast_rate > 20.0 * deviation, "{forecast_rate}, {exact_rate}");
        assert_eq!(given.number("shot_noise_error"), Some(0.002));

        let plan: Value = serde_json::from_str(&plan).unwrap();
        assert_refused(altered(&plan, "/rate", |_| json!(f64::midpoint(forecast_rate, exact_rate))), &["proves only"]);
    }
    assert_refused(Engine::default().rate(&format!("proof=tight&{errors}")), &["measured data", "plans"]);
}
