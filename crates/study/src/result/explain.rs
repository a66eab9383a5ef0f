//! A result in words: where its bits go, and what stands behind it.

use cvrate_core::internal::{Cost, ResultKind};

use crate::Report;
use crate::query::Settings;
use crate::query::Value;
use crate::result::field::Field;
use crate::run::key_length::SHOT_NOISE_PROBE;
use cvrate_formats::number::pretty;

/// One bar of the waterfall, from one running total to the next.
pub struct Step {
    pub label: &'static str,
    pub from: f64,
    pub to: f64,
}

/// The same protocol with no end to its block, if `report` is of a simulated finite one.
pub fn asymptote(settings: &Settings, report: &Report) -> Option<Settings> {
    report.number("epsilon").filter(|_| !settings.is_measured())?;
    let endless = settings.with("n", Value::Word("inf".into())).without("test").without("renyi");
    let fix = |all: Settings, key| Some(all.with(key, Value::Number(report.number(key)?)));
    Some(settings.optimised().into_iter().try_fold(endless, fix)?.essential())
}

/// The terms from the reconciled information down to the key, which is last. With the result at the
/// [`asymptote`], all that the finite block costs is one bar.
pub fn waterfall(report: &Report, asymptote: Option<&Report>) -> Vec<Step> {
    let (base, mut steps) = (asymptote.unwrap_or(report), Vec::new());
    if let Some(mut total) = base.number("reconciled") {
        let label = if report.number("key_length").is_some() { "After error correction" } else { "Shared bits β·I" };
        steps.push(Step { label, from: 0.0, to: total });
        for &(cost, label) in report.info().map_or(&[][..], |record| record.costs) {
            let field = match cost {
                Cost::Holevo => "holevo",
                Cost::Cutoff => "cutoff_penalty",
                Cost::FiniteSize => "finite_size_penalty",
            };
            if let Some(cost) = base.number(field).filter(|cost| *cost > 0.0 || field == "holevo") {
                let label = if asymptote.is_some() && field == "holevo" { "Eve's information" } else { label };
                steps.push(Step { label, from: total, to: total - cost });
                total -= cost;
            }
        }
        let to = report.number("raw_rate").filter(|_| asymptote.is_some());
        steps.extend(to.map(|to| Step { label: "Finite size", from: total, to }));
    }
    let to = report.number("raw_rate").unwrap_or(0.0);
    steps.push(Step { label: if to > 0.0 { "Secret key" } else { "Shortfall" }, from: 0.0, to });
    steps
}

/// Where the finite block's cost stands in the [`waterfall`].
pub fn waterfall_caption(report: &Report, asymptote: Option<&Report>) -> Option<&'static str> {
    report.number("epsilon")?;
    Some(match asymptote {
        Some(_) => "Finite size is all that is lost against n\u{a0}=\u{a0}∞.",
        None => "Each cost includes the statistical error of this block.",
    })
}

/// The intermediate values, as labels and text.
pub fn details(report: &Report) -> Vec<(&'static str, String)> {
    let shown = [
        "rate_deviation",
        "mutual_information",
        "test",
        "renyi",
        "cut",
        "v",
        "c",
        "p0",
        "gamma_b",
        "gamma_ab",
        "cutoff",
        "epsilon",
        "alpha",
        "range",
        "shaping",
        "gap",
        "bits_per_second",
    ];
    let line = |key: &str| {
        let (field, number) = (Field::find(key)?, report.number(key)?);
        let limit = [("max", "≤"), ("min", "≥")].into_iter().find_map(|(end, sign)| {
            Some(format!(" ({sign}\u{a0}{})", pretty(report.number(&format!("{key}_{end}"))?, digits(key))))
        });
        let unit = if key == "bits_per_second" { " bit/s" } else { "" };
        Some((field.label, format!("{}{unit}{}", pretty(number, digits(key)), limit.unwrap_or_default())))
    };
    let fits = [
        ("Fitted transmittance η", "fit_transmittance"),
        ("Fitted noise u", "fit_noise"),
        ("Fitted ξ at input (SNU)", "fit_xi_in"),
        ("Fitted ξ at output (SNU)", "fit_xi_out"),
    ];
    let rounds = report.number("n").map(|rounds| ("Rounds n", pretty(rounds, 12)));
    let fits = fits.into_iter().filter_map(|(label, key)| {
        let error = report.number(&format!("{key}_error")).map(|error| format!(" ±\u{a0}{}", pretty(error, 2)));
        Some((label, pretty(report.number(key)?, 4) + &error.unwrap_or_default()))
    });
    rounds.into_iter().chain(shown.into_iter().filter_map(line)).chain(fits).collect()
}

fn digits(key: &str) -> usize {
    match key {
        "gap" => 1,
        "p0" | "epsilon" | "rate_deviation" => 3,
        _ => 6,
    }
}

pub fn key_label(report: &Report) -> &'static str {
    if report.kind() == ResultKind::Bound { "Key length" } else { "Estimated key length" }
}

/// What is left of a key length with slightly less shot noise, with `bits` to spell a length.
pub fn sensitivity(report: &Report, bits: impl Fn(f64) -> String) -> Option<String> {
    let left = report.number("key_length_low_shot_noise")?;
    Some(format!("{} bits if shot noise is {}% lower", bits(left), 100.0 * SHOT_NOISE_PROBE))
}

/// What a confirmed certificate does and does not show.
pub fn basis_of_verdict(report: &Report) -> String {
    let against = report.text("attacks").map(|attacks| format!(" against {attacks} attacks")).unwrap_or_default();
    let is_measured = report.number("key_length").is_some();
    let Some(record) = report.info().filter(|_| report.0.contains_key("certified")) else {
        let kind = if report.kind() == ResultKind::Estimate { "an estimate" } else { "a reference curve" };
        return format!("This is {kind}: its closed formula was recomputed, and it has no dual points.");
    };
    let (witness, data) =
        if report.number("renyi").is_some() { ("fair odds", "records") } else { ("dual points", "statistics") };
    let given = if is_measured {
        format!(" for the {data} in the certificate, which are taken as given")
    } else {
        String::new()
    };
    let rate = if !is_measured && report.number("rate_deviation").is_some() { "mean rate" } else { "rate" };
    let credit = if record.is_peer_reviewed && report.text("bound") == Some("moments") {
        " It uses bound=moments, which is our own derivation and not peer reviewed."
    } else {
        ""
    };
    let basis = match (report.kind(), record.caveat) {
        (ResultKind::Bound, _) => {
            format!("The {witness} prove this {rate}{given}. It holds{against}. No solver was run.")
        }
        (_, Some(caveat)) => {
            format!("The {witness} reproduce this estimate{given}. The method {caveat}, so it is not a bound.")
        }
        (_, None) => format!("The {witness} reproduce this estimate{given}. It is not a bound."),
    };
    basis + credit
}
