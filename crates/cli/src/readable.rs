//! Results for a person at a terminal.

use std::fmt::Write;

use cvrate_formats::number::{exact, round_to};
use cvrate_study::Report;
use cvrate_study::result::{
    Field, GAPS_INTRODUCTION, RunVerdict, basis_of_verdict, details, foremost_remark, key_label, known_gaps,
    sensitivity, waterfall, waterfall_caption,
};

use crate::terminal::Width;

/// A result: its rate, where its bits go, its intermediate values and its remarks.
pub fn budget(report: &Report, width: Width) -> String {
    // What costs most of the key comes first. Where there is none at all, the reason says it.
    let advice = foremost_remark(report).filter(|_| !report.has(Field::Reason));
    let verdict = RunVerdict::of(report).map(|verdict| verdict.to_string());
    let mut text: String = verdict.into_iter().chain(advice).map(|first| width.wrap(&first) + "\n").collect();
    if let Some(length) = report.get(Field::KeyLength) {
        _ = writeln!(text, "{:28}{length} bits", key_label(report));
    }
    if let Some(left) = sensitivity(report, |bits| bits.to_string()) {
        _ = writeln!(text, "{:28}{left}", "");
    }
    let is_ceiling = report.proof().is_some_and(|proof| proof.info().ceiling_of.is_some());
    let title = if is_ceiling { "Ceiling on the rate" } else { "Secret-key rate" };
    _ = writeln!(text, "{title:28}{} bit/round\n", exact(round_to(report.get(Field::Rate).unwrap_or(0.0), 6)));
    for step in waterfall(report) {
        let change = step.to - step.from;
        let amount = if change.abs() >= 1e-5 { format!("{change:+.8}") } else { format!("{change:+.3e}") };
        _ = writeln!(text, "  {:26}{amount}", step.label);
    }
    text.extend(waterfall_caption(report).into_iter().flat_map(|caption| ["  ", caption, "\n"]));
    text.push('\n');
    for (label, value) in details(report) {
        _ = writeln!(text, "  {label:26}{value}");
    }
    text + &remarks(report, width)
}

/// What is said about a result, in blocks: its warnings, why it has no key, its outlook, and its other remarks.
fn remarks(report: &Report, width: Width) -> String {
    let all = report.remarks();
    let listed = |is_warning| all.iter().filter(move |own| own.is_warning() == is_warning && !own.is_in_verdict());
    let paragraph = |field| report.get_text(field).map(|text| width.wrap(text)).unwrap_or_default();
    let blocks = [
        width.remarks(listed(true)),
        paragraph(Field::Reason),
        paragraph(Field::Outlook),
        width.remarks(listed(false)),
    ];
    blocks.iter().filter(|block| !block.is_empty()).flat_map(|block| ["\n", block]).collect()
}

/// The result that a certificate proves, under what was checked.
pub fn verdict(report: &Report, width: Width) -> String {
    let query = report.get_text(Field::Query).filter(|query| !query.is_empty()).unwrap_or("the default settings");
    let mut text = format!("Verified: {query}\n{}\n{}", width.wrap(&basis_of_verdict(report)), budget(report, width));
    for (gap, number) in known_gaps(report).iter().zip(1..) {
        if number == 1 {
            _ = write!(text, "\n{}", width.wrap(GAPS_INTRODUCTION));
        }
        text += &width.wrap(&format!("{number}. {gap}"));
    }
    text
}
