//! Results for a person at a terminal.

use std::fmt::Write;

use cvrate_study::Report;
use cvrate_study::frontend::{details, exact, round_to, waterfall};

pub fn budget(report: &Report) -> String {
    let mut text = String::new();
    if let Some(length) = report.number("key_length") {
        _ = writeln!(text, "{:28}{length} bits", "Key length");
    }
    _ = writeln!(
        text,
        "{:28}{} bit/round\n",
        "Secret-key rate",
        exact(round_to(report.number("rate").unwrap_or(0.0), 6))
    );
    for step in waterfall(report) {
        let change = step.to - step.from;
        let amount = if change.abs() >= 1e-5 { format!("{change:+.8}") } else { format!("{change:+.3e}") };
        _ = writeln!(text, "  {:26}{amount}", step.label);
    }
    text.push('\n');
    for (label, value) in details(report) {
        _ = writeln!(text, "  {label:26}{value}");
    }
    text + &remarks(report, &["reason", "caveat", "note"])
}

pub fn remarks(report: &Report, fields: &[&str]) -> String {
    fields.iter().filter_map(|field| report.text(field)).flat_map(|remark| ["\n", remark, "\n"]).collect()
}

pub fn verdict(query: &str, report: &Report) -> String {
    let query = if query.is_empty() { "the default settings" } else { query };
    format!("Verified: {query}\n{}\n\n{}", cvrate_study::frontend::basis_of_verdict(report), budget(report))
}
