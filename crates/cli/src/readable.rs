//! Results for a person at a terminal.

use std::fmt::Write;

use cvrate_formats::number::{exact, round_to};
use cvrate_study::Report;
use cvrate_study::result::{
    Field, Level, basis_of_verdict, details, key_label, sensitivity, waterfall, waterfall_caption,
};

use crate::terminal::Width;

/// A result: its rate, where its bits go, its intermediate values and its remarks.
pub fn budget(report: &Report, asymptote: Option<&Report>, width: Width) -> String {
    let mut text = String::new();
    if let Some(length) = report.get(Field::KeyLength) {
        _ = writeln!(text, "{:28}{length} bits", key_label(report));
    }
    if let Some(left) = sensitivity(report, |bits| bits.to_string()) {
        _ = writeln!(text, "{:28}{left}", "");
    }
    _ = writeln!(
        text,
        "{:28}{} bit/round\n",
        "Secret-key rate",
        exact(round_to(report.get(Field::Rate).unwrap_or(0.0), 6))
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
    text + &remarks(report, width)
}

/// What is said about a result, in blocks: its warnings, why it has no key, its outlook, and its other remarks.
fn remarks(report: &Report, width: Width) -> String {
    let all = report.remarks();
    let paragraph = |field| report.get_text(field).map(|text| width.wrap(text)).unwrap_or_default();
    let blocks = [
        width.remarks(all.at(Level::Warning)),
        paragraph(Field::Reason),
        paragraph(Field::Outlook),
        width.remarks(all.iter().filter(|remark| remark.level != Level::Warning)),
    ];
    blocks
        .iter()
        .filter(|block| !block.is_empty())
        .flat_map(|block| {
            [
                "
", block,
            ]
        })
        .collect()
}

/// The result that a certificate proves, under what was checked.
pub fn verdict(report: &Report, width: Width) -> String {
    let query = report.get_text(Field::Query).filter(|query| !query.is_empty()).unwrap_or("the default settings");
    format!(
        "Verified: {query}
{}
{}",
        width.wrap(&basis_of_verdict(report)),
        budget(report, None, width)
    )
}
