//! `proof=general` as a user meets it: certificates, `opt`, advice, and a key from a run.

use cvrate_core::Proof;
use cvrate_study::error::Cause;
use cvrate_study::query::{Query, Settings};
use cvrate_study::result::{RemarkKind, basis_of_verdict};
use cvrate_study::search::{Question, Remedy, RemedyKind};
use cvrate_study::{Engine, Error, Report};
use serde_json::{Value, json};

use crate::figures::sweep;
use crate::simulation::{Rounds, Table};
use crate::{altered, assert_refused, certificate, field, measure, raw_rate, report, tally, times, verify};

/// A fast laboratory's source, channel and converter.
const SHAPED: &str = "proof=general&modulation=256qam&shaping=0.035&va=4&xi_in=0.01&beta=0.95&range=10&bins=256";
/// The source and the detector of the simulated runs.
const RECEIVER: &str = "proof=general&modulation=16qam&shaping=0.2&alpha=0.7&range=7&bins=24";
/// Their channel.
const CHANNEL: &str = "loss=2&noise=0.003";

fn settings(query: &str) -> Settings {
    Settings::of(&Query::parse(query).unwrap(), false).unwrap()
}

/// The counts of about so many `rounds`.
fn counts(rounds: f64) -> String {
    Table::simulate(&format!("{RECEIVER}&{CHANNEL}"), rounds, 1.0, 1).csv()
}

/// The result and the certificate of one file, under a `plan` if there is one.
fn run(query: &str, plan: Option<&Value>, text: &str) -> Result<(Report, Value), Error> {
    let plan = plan.map(Value::to_string);
    let mut files = vec![("run.csv", text.as_bytes())];
    files.extend(plan.as_ref().map(|plan| ("plan.json", plan.as_bytes())));
    let measurement = measure(query, &files)?;
    Ok((measurement.report(), serde_json::from_str(&measurement.certificate()).unwrap()))
}

#[test]
fn a_certificate_holds_the_plan_and_proves_the_same_result() {
    for link in ["km=25&n=1e7", "km=25", "km=10&n=1e9&detector=trusted&det_eff=0.6&det_noise=0.1", "km=10&n=1e20"] {
        let query = format!("{SHAPED}&{link}");
        let (result, stored) = (report(&query), certificate(&query));
        let members: Vec<&String> = stored["duals"].as_object().unwrap().keys().collect();
        assert_eq!(members, ["transmittance", "noise", "renyi", "window", "price"]);
        assert_eq!(stored["version"], 3);

        let proven = verify(&stored).unwrap();
        assert!(proven.number("rate") > Some(0.0) && proven.number("rate") == result.number("rate"), "{link}");
        assert_eq!([proven.text("kind"), proven.text("attacks")], [Some("bound"), Some("general")]);
        assert!(proven.text("note").unwrap().contains("not peer reviewed"));
        assert!(basis_of_verdict(&proven).contains("fair odds prove this"));
    }
}

#[test]
fn a_plan_outside_the_conditions_or_of_another_proof_is_rejected() {
    let stored = certificate(&format!("{SHAPED}&km=25&n=1e7"));
    assert_refused(altered(&stored, "/duals/price", times(0.98)), &["price"]);
    assert_refused(altered(&stored, "/duals/renyi", times(30.0)), &["stake"]);
    assert_refused(altered(&stored, "/duals/renyi", |_| json!(0.2)), &["renyi"]);
    assert_refused(altered(&stored, "/duals/transmittance", |_| json!(1.01)), &["transmittance"]);
    assert_refused(altered(&stored, "/duals/noise", |_| json!(0)), &["noise"]);
    assert_refused(altered(&stored, "/duals/window", |_| json!(155)), &["window"]);
    assert_cause!(altered(&stored, "/rate", times(1.0001)), Cause::OverstatedRate { .. });
    assert_refused(altered(&stored, "/duals", |_| certificate("")["duals"].clone()), &["needs a plan"]);
    assert_refused(altered(&certificate(""), "/duals", |_| stored["duals"].clone()), &["needs dual points"]);
}

#[test]
fn opt_is_not_below_a_grid_and_its_choice_gives_the_same_rate_when_typed() {
    let link = "proof=general&modulation=64qam&km=25&xi_in=0.02&beta=0.95&bins=32&n=1e8";
    let query = format!("{link}&alpha=opt&shaping=opt&range=opt");
    let best = report(&query);
    let at = |alpha: f64, shaping: f64, range: f64| {
        raw_rate(&format!("{link}&alpha={alpha}&shaping={shaping}&range={range}"))
    };
    let [rate, alpha, shaping, range] =
        ["raw_rate", "alpha", "shaping", "range"].map(|name| best.number(name).unwrap());
    assert_eq!(at(alpha, shaping, range), rate);
    assert_eq!(verify(&certificate(&query)).unwrap().number("raw_rate"), Some(rate));
    for index in 0..125 {
        let factor = |digit: u32| [0.6, 0.93, 1.0, 1.07, 1.6][index / 5_usize.pow(digit) % 5];
        assert!(at(alpha * factor(0), shaping * factor(1), range * factor(2)) < 1.001 * rate, "{index}");
    }
}

#[test]
fn opt_finds_the_key_of_any_kind_of_constellation() {
    for link in [
        "modulation=qpsk&n=1e8",
        "modulation=8psk&loss=3&bins=64",
        "points=1:0.2:2~-0.4:1:1~-0.7:-0.9:1.5~0.3:-1.1:1~-1.2:0.1:0.7&loss=0.3&bins=64&n=1e10",
        "modulation=256qam&shaping=0.035&km=100&xi_in=0.01&beta=0.95&range=10&bins=256&n=1e10",
        "modulation=16qam&shaping=0.2&bins=64&n=1e8&renyi=2e-4",
    ] {
        let at =
            |alpha: f64| Engine::default().rate(&format!("proof=general&{link}&alpha={alpha}")).ok()?.number("rate");
        let grid = (1..50).filter_map(|step| at(0.05 * f64::from(step))).fold(0.0, f64::max);
        assert!(grid > 0.0 && raw_rate(&format!("proof=general&{link}&alpha=opt")) > 0.999 * grid, "{link}");
    }
}

#[test]
fn sweeps_maps_and_limits_give_the_rates_of_single_points() {
    for shape in
        ["x=km&from=10&to=50&steps=3&n=1e8", "x=km&from=10&to=50&steps=3&map=n&map_from=1e6&map_to=1e8&map_steps=2"]
    {
        let drawn = sweep(&format!("{SHAPED}&{shape}"));
        let last = drawn.outcomes.last().cloned().flatten().unwrap().unwrap();
        assert_eq!(last.number("rate"), Some(field(&format!("{SHAPED}&km=50&n=1e8"), "rate")));
        assert!(drawn.csv(None).contains("not peer reviewed"));
    }
    assert!(sweep("proof=paper,general&steps=2").figure.curves[1].label.contains("not peer reviewed"));

    let limit = |question, name| {
        Engine::default()
            .answer(question, &settings(&format!("{SHAPED}&km=50&n=1e9")))
            .unwrap()
            .fields
            .number(name)
            .unwrap()
    };
    let (least, furthest) = (limit(Question::Block, "min_n"), limit(Question::Loss, "max_km"));
    let has_key = |km: f64, n: f64| raw_rate(&format!("{SHAPED}&km={km}&n={n}")) > 0.0;
    assert!(has_key(50.0, least) && !has_key(50.0, 0.99 * least) && least < 6e6);
    assert!(has_key(furthest, 1e9) && !has_key(1.01 * furthest, 1e9));
}

#[test]
fn remedies_and_errors_lead_to_the_proof_that_suits_the_constellation() {
    let offered = |query: &str| {
        let found =
            [RemedyKind::Entropy, RemedyKind::General].map(|kind| Engine::default().remedy(kind, &settings(query)));
        found.iter().flatten().map(Remedy::change).collect::<Vec<_>>()
    };
    assert_eq!(offered("proof=general&alpha=0.7&km=30&n=1e9"), ["proof=entropy"]);
    assert_eq!(offered(&format!("{SHAPED}&km=50&n=1e7").replace("general", "tight")), ["proof=general"]);
    assert_refused(Engine::default().rate("proof=entropy&modulation=64qam"), &["proof=general"]);
}

#[test]
fn no_key_has_its_true_reason_and_wide_bins_are_named() {
    let reason = |link: &str| report(&format!("proof=general&{link}")).text("reason").unwrap().to_owned();
    assert!(reason("loss=20").contains("Eve's information"));
    assert!(reason("n=1e5&loss=0").contains("a block of this size"));
    assert!(reason("alpha=4&range=2").contains("outside the detector's range"));

    assert!(report("proof=general&bins=8").text("note").unwrap().contains("bins=13"));
    for query in ["proof=general&bins=13", "proof=tight&bins=8"] {
        assert!(!report(query).remarks().has(RemarkKind::WideBins));
    }
}

#[test]
fn a_run_gives_a_key_with_no_thresholds_and_its_certificate_proves_it() {
    let table = counts(1e9);
    let simulated = report(&format!("{RECEIVER}&{CHANNEL}&n=1e9"));
    let (result, stored) = run(RECEIVER, None, &table).unwrap();
    let [rate, rounds] = ["rate", "n"].map(|name| result.number(name).unwrap());
    assert!((0.98..1.002).contains(&(rate / simulated.number("rate").unwrap())), "{rate}");
    assert_eq!(result.number("key_length"), Some((rate * rounds).floor()));
    assert_eq!(result.text("kind"), Some("bound"));
    assert!(result.text("warning").is_none() && !result.text("caveat").unwrap().contains("thresholds"));

    let mut proven = json!(verify(&stored).unwrap());
    proven.as_object_mut().unwrap().shift_remove("query");
    assert_eq!(proven, json!(result));
    assert_refused(altered(&stored, "/duals/noise", times(1.01)), &["not on the list"]);
    assert_refused(altered(&stored, "/duals/tally/shortfall", times(0.5)), &["sums"]);
    assert_cause!(altered(&stored, "/query", |_| json!(RECEIVER.replace("general", "tight"))), Cause::StraySummary);
    assert_cause!(altered(&stored, "/query", |_| json!(format!("{RECEIVER}&n=1e12"))), Cause::UnconfirmedKey);
    // Without its run, the plan would pass for one that was fixed beforehand.
    let mut bare = stored.clone();
    bare.as_object_mut().unwrap().remove("run");
    bare["query"] = json!(format!("{RECEIVER}&{CHANNEL}&n=1e9"));
    assert_refused(verify(&bare), &["measured run"]);
    assert_refused(run("", Some(&bare), &table), &["measured run"]);
}

#[test]
fn an_uncertain_calibration_and_a_real_leak_only_cost_key() {
    let table = counts(1e9);
    let with = |keys: &str| {
        let (result, stored) = run(&format!("{RECEIVER}&{keys}"), None, &table)?;
        assert_eq!(verify(&stored)?.number("key_length"), result.number("key_length"), "{keys}");
        Ok::<_, Error>(result)
    };
    let exact = with("beta=1").unwrap();
    let rate = exact.number("rate").unwrap();
    assert!(exact.number("key_length_low_shot_noise") < exact.number("key_length"));
    for keys in ["beta=1&shot_noise_error=0.001", "beta=1&alpha_error=0.02"] {
        assert!((0.5 * rate..0.99 * rate).contains(&with(keys).unwrap().number("rate").unwrap()), "{keys}");
    }
    let conditional = exact.number("entropy").unwrap() - exact.number("mutual_information").unwrap();
    let leaky = with(&format!("leak={}", conditional + 0.01)).unwrap();
    assert!((leaky.number("rate").unwrap() - (rate - 0.01)).abs() < 1e-9);
    assert_refused(with(&format!("leak={}", conditional - 0.001)), &["leak", "H(Y|X)"]);
}

#[test]
fn a_plan_that_was_fixed_beforehand_saves_the_cost_of_the_list() {
    let (table, plan) = (counts(1e7), certificate(&format!("{RECEIVER}&{CHANNEL}&n=1e7")));
    let (listed, of_data) = run(RECEIVER, None, &table).unwrap();
    let (planned, stored) = run("", Some(&plan), &table).unwrap();
    assert!(planned.number("rate") > listed.number("rate") && listed.number("rate") > Some(0.0));
    for (result, choice_bits) in [(&planned, 0.0), (&listed, 23.0)] {
        let [renyi, rounds, penalty] = ["renyi", "n", "finite_size_penalty"].map(|name| result.number(name).unwrap());
        let bits = (choice_bits + 1e10_f64.log2()) * (1.0 + renyi) / renyi + 34.0 + 128.0;
        assert!((penalty * rounds / bits - 1.0).abs() < 1e-12);
    }
    assert!(planned.text("caveat").unwrap().contains("the plan") && !listed.text("caveat").unwrap().contains("plan"));
    assert_eq!(verify(&stored).unwrap().number("key_length"), planned.number("key_length"));
    let (uncertain, stored) = run("shot_noise_error=0.001&alpha_error=0.01", Some(&plan), &table).unwrap();
    assert!(uncertain.number("rate") < planned.number("rate"));
    assert_eq!(verify(&stored).unwrap().number("key_length"), uncertain.number("key_length"));

    assert_cause!(run("", Some(&of_data), &table), Cause::PlanFromData);
    assert_cause!(run("alpha=0.6", Some(&plan), &table), Cause::DiffersFromPlan { .. });
    assert_refused(run("", Some(&certificate(&format!("{RECEIVER}&{CHANNEL}"))), &table), &["plan", "n = inf"]);
    assert_refused(run(&format!("{RECEIVER}&renyi=1e-4"), None, &table), &["renyi", "leave it out"]);
}

#[test]
fn a_fitted_frame_makes_the_length_an_estimate_wherever_the_counts_go() {
    let text = Rounds::simulate(&format!("{RECEIVER}&{CHANNEL}"), 20_000).symbols();
    assert_eq!(run(RECEIVER, None, &text).unwrap().0.text("kind"), Some("bound"));

    let query = format!("{RECEIVER}&align=auto");
    let exported = tally(&query, &[("run.csv", text.as_bytes())]).unwrap().csv();
    let released = exported.replace("&code=aligned", "");
    assert_ne!(released, exported);
    for (query, text) in [(query.as_str(), &text), ("proof=general", &exported), ("proof=general", &released)] {
        let (result, stored) = run(query, None, text).unwrap();
        for result in [result, verify(&stored).unwrap()] {
            assert_eq!(result.text("kind"), Some("estimate"));
            assert!(result.remarks().has(RemarkKind::FittedFrame) && result.remarks().has(RemarkKind::EstimatedLength));
        }
    }
}

#[test]
fn the_outlook_says_how_many_rounds_a_run_with_no_plan_needs() {
    let needed = {
        let measurement = measure(RECEIVER, &[("run.csv", counts(1e9).as_bytes())]).unwrap();
        let (fitted, mut result) = (measurement.fitted(), measurement.report());
        fitted.describe(&[fitted.forecast(&mut Engine::default(), Proof::General).unwrap()], &mut result);
        assert!(result.text("outlook").unwrap().contains("proof=general (not peer reviewed) needs"));
        result.number("general_rounds_needed").unwrap()
    };
    let rate = |rounds: f64| run(RECEIVER, None, &counts(rounds)).unwrap().0.number("rate").unwrap();
    assert!(rate(needed / 2.0) == 0.0 && rate(needed * 2.0) > 0.0, "{needed}");
}
