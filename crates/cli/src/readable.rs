//! Results for a person at a terminal.

use std::fmt::Write;
use std::io::Write as _;

use cvrate_formats::number::{exact, round_to};
use cvrate_study::Report;
use cvrate_study::result::{basis_of_verdict, details, key_label, sensitivity, waterfall, waterfall_caption};

pub fn note(text: &str) {
    _ = writeln!(std::io::stderr(), "note: {text}");
}

pub fn warn(report: &Report) {
    if let Some(warning) = report.text("warning") {
        _ = writeln!(std::io::stderr(), "warning: {warning}");
    }
}

pub fn budget(report: &Report, asymptote: Option<&Report>) -> String {
    let mut text = String::new();
    if let Some(length) = report.number("key_length") {
        _ = writeln!(text, "{:28}{length} bits", key_label(report));
    }
    if let Some(left) = sensitivity(report, |bits| bits.to_string()) {
        _ = writeln!(text, "{:28}{left}", "");
    }
    _ = writeln!(
        text,
        "{:28}{} bit/round\n",
        "Secret-key rate",
        exact(round_to(report.number("rate").unwrap_or(0.0), 6))
    );
    for step in waterfall(report, asymptote) {
        let change = step.to - step.from;
        let amount = if change.abs() >= 1e-5 { format!("{change:+.8}") } else { format!("{change:+.3e}") };
        _ = writeln!(text, "  {:26}{amount}", step.label);
    }
    text.extend(waterfall_caption(report, asymptote).into_iter().flat_map(|caption| ["  ", caption, "\n"]));
    text.push('\n');
    for (label, value) in details(report) {
        _ = writeln!(text, "  {label:26}{value}");
    }
    text + &remarks(report, &["warning", "reason", "outlook", "caveat", "note"])
}

fn remarks(report: &Report, fields: &[&str]) -> String {
    fields.iter().filter_map(|field| report.text(field)).flat_map(|remark| ["\n", remark, "\n"]).collect()
}

pub fn verdict(report: &Report) -> String {
    let query = report.text("query").filter(|query| !query.is_empty()).unwrap_or("the default settings");
    format!("Verified: {query}\n{}\n\n{}", basis_of_verdict(report), budget(report, None))
}
