//! A link in a laboratory's units: bits, seconds, overhead, failed frames, phase noise and fading.

use std::f64::consts::LN_2;

use cvrate_study::Engine;
use cvrate_study::error::Cause;
use cvrate_study::figure::Figure;
use cvrate_study::query::{Key, Query, Settings};
use cvrate_study::result::{RemarkKind, waterfall};
use cvrate_study::search::{Question, RemedyKind};

use crate::simulation::Table;
use crate::{assert_refused, certificate, field, measure, raw_rate, report, verify};

const LINK: &str = "proof=general&modulation=64qam&shaping=0.07&va=3&km=25&xi_in=0.02&range=9&bits=8";

fn settings(query: &str) -> Settings {
    Settings::of(&Query::parse(query).unwrap(), false).unwrap()
}

#[track_caller]
fn assert_close(got: f64, wanted: f64) {
    assert!((got - wanted).abs() <= 1e-7 * wanted.abs(), "{got} for {wanted}");
}

#[test]
fn a_clock_takes_prefixes_and_units() {
    let spellings =
        [("100M", 1e8), ("100 MBd", 1e8), ("1.25GHz", 1.25e9), ("10 GBaud", 1e10), ("2.2k", 2200.0), ("5e6 Hz", 5e6)];
    for (text, hertz) in spellings {
        assert_eq!(settings(&format!("clock={text} loss=2")).number(Key::Clock), Some(hertz), "{text}");
    }
    for text in ["MHz", "100 Mbit", "1 GHz Hz"] {
        assert_cause!(Key::Clock.parse(text), Cause::BadValue { .. }, text);
    }
}

#[test]
fn bits_and_seconds_spell_bins_and_rounds() {
    let timed = report(&format!("{LINK}&seconds=20&clock=100MBd&overhead=0.25"));
    let rate = raw_rate(&format!("{}&n=1.5e9", LINK.replace("bits=8", "bins=256")));
    assert_eq!((timed.number("raw_rate"), timed.number("block_seconds")), (Some(rate), Some(20.0)));
    assert!(rate > 0.0 && timed.number("epsilon").is_some());
    assert_close(timed.number("bits_per_second").unwrap(), 7.5e7 * rate);
    assert_eq!(report("clock=1e9").number("block_seconds"), None);

    assert_eq!(raw_rate("bits=14"), raw_rate("bins=4096"));
    assert!(report("bits=14").remarks().has(RemarkKind::MergedCodes));
    assert!(!report("bits=12").remarks().has(RemarkKind::MergedCodes));
    let mut engine = Engine::default();
    assert_cause!(engine.rate("seconds=1"), Cause::SecondsWithoutClock, "seconds", "clock");
    assert_cause!(engine.rate("seconds=1e-7&clock=1G"), Cause::BlockOutOfRange { .. }, "seconds", "100 rounds");
    assert_refused(engine.rate("seconds=1&clock=1G&n=1e9"), &["same quantity"]);
}

#[test]
fn limits_and_remedies_speak_in_seconds() {
    let (mut engine, short) = (Engine::default(), settings(&format!("{LINK}&seconds=1e-3&clock=1e8&overhead=0.5")));
    let least = engine.answer(Question::Block, &short).unwrap().fields;
    assert_close(least.number("min_seconds").unwrap(), least.number("min_n").unwrap() / 5e7);
    let remedy = engine.remedy(RemedyKind::Block, &short).unwrap();
    assert_eq!(remedy.key, Key::Seconds);
    assert_eq!(field(&format!("{LINK}&clock=1e8&overhead=0.5&{}", remedy.change()), "rate"), remedy.rate);
}

#[test]
fn failed_frames_are_disclosed_unless_they_are_dropped_and_then_the_rate_is_an_estimate() {
    let link = format!("{LINK}&n=1e10&beta=0.96");
    let (disclosed, dropped) = (report(&format!("{link}&fer=0.0625")), format!("{link}&fer=0.0625&failed=dropped"));
    assert_close(disclosed.number("raw_rate").unwrap(), raw_rate(&link.replace("0.96", "0.9")));
    assert_eq!(disclosed.text("kind"), Some("bound"));
    for result in [report(&dropped), verify(&certificate(&dropped)).unwrap()] {
        assert_close(result.number("rate").unwrap(), 0.9375 * raw_rate(&link));
        assert!(result.text("kind") == Some("estimate") && result.remarks().has(RemarkKind::DroppedFrames));
    }

    let (result, own) = (report(&dropped), settings(&dropped));
    for steps in [waterfall(&result), waterfall(&Engine::default().explain(&own, result.clone()))] {
        let (key, costs) = steps.split_last().unwrap();
        assert!(costs.windows(2).all(|pair| (pair[0].to - pair[1].from).abs() < 1e-12 && pair[1].to < pair[1].from));
        assert_close(costs[costs.len() - 1].to, key.to);
    }
}

#[test]
fn a_run_discloses_its_failed_frames_whatever_is_asked() {
    let table = Table::simulate("alpha=0.5", 1e11, 1.0, 1).csv();
    let run = |query: &str| measure(&format!("alpha=0.5&{query}"), &[("run.csv", table.as_bytes())]).unwrap().report();
    let dropped = run("beta=0.96&fer=0.0625&failed=dropped");
    assert_close(dropped.number("rate").unwrap(), run("beta=0.9").number("rate").unwrap());
    assert!(dropped.text("note").unwrap().contains("failed has no effect"));
}

#[test]
fn phase_noise_and_fading_turn_signal_into_noise_so_a_weaker_source_is_best() {
    // The noise of xi_in is resolved first, on the channel that the loss gives.
    let kept = (-0.01_f64).exp() / 1.02;
    let equivalent = format!("transmittance={}&noise={}", 0.5 * kept, 0.0025 + (1.0 - kept) * 0.5 * 4.0);
    let impaired = raw_rate("proof=gaussian&alpha=2&transmittance=0.5&xi_in=0.01&phase_noise=0.01&fading=0.02");
    assert_close(impaired, raw_rate(&format!("proof=gaussian&alpha=2&{equivalent}")));
    let best = |more: &str| field(&format!("proof=gaussian&alpha=opt&km=25&beta=0.95{more}"), "alpha");
    assert!(best("&phase_noise=0.005") < 0.8 * best("") && best("&fading=0.005") < 0.8 * best(""));
    assert_eq!(raw_rate("proof=plob&fading=1"), raw_rate("proof=plob"));
}

#[test]
fn abort_gives_the_length_that_honest_runs_miss_so_often() {
    for link in [format!("{LINK}&n=1e8"), "proof=entropy&alpha=0.8&n=1e7&test=0.1&renyi=3e-4".into()] {
        let (mean, query) = (report(&link), format!("{link}&abort=0.01"));
        let wanted = mean.number("rate").unwrap() - 2.326_347_874 * mean.number("rate_deviation").unwrap();
        assert_close(field(&query, "rate"), wanted);
        assert_close(verify(&certificate(&query)).unwrap().number("rate").unwrap(), wanted);
    }
}

#[test]
fn a_beta_that_no_code_reaches_is_remarked_on() {
    let short = format!("{}&n=1e6", LINK.replace("km=25", "km=5"));
    for (more, deviations) in [("", 2.326_347_874), ("&fer=0.1&failed=dropped", 1.281_551_566)] {
        let result = report(&format!("{short}{more}"));
        let nats = result.number("mutual_information").unwrap() * LN_2;
        let wanted = 1.0 - deviations * (2.0 * (1.0 - (-nats).exp()) / 1e6).sqrt() / nats;
        assert_close(result.number("beta_limit").unwrap(), wanted);
        assert!(!result.remarks().has(RemarkKind::BetaAboveLimit));
    }
    assert!(report(&format!("{short}&beta=0.999")).remarks().has(RemarkKind::BetaAboveLimit));
    assert_eq!(report(LINK).number("beta_limit"), None);
}

#[test]
fn each_key_can_be_swept_and_changes_the_rate_in_bits_a_second() {
    let base = "proof=general&modulation=16qam&alpha=0.7&km=5&range=7&clock=1G&steps=2&y=bits_per_second";
    for key in ["bits&from=4&to=6", "seconds", "overhead", "fer", "phase_noise", "fading", "abort&n=1e8"] {
        let figure = Figure::of(&Query::parse(&format!("{base}&x={key}")).unwrap()).unwrap();
        let speeds: Vec<f64> = figure.points().map(|point| field(&point.to_string(), "bits_per_second")).collect();
        assert!(speeds[0] != speeds[1] && speeds[0].max(speeds[1]) > 0.0, "{key}: {speeds:?}");
    }
}
