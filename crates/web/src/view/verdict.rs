//! The verdict on a certificate. It takes the place of the page's own results, which have nothing to do with it.

use cvrate_formats::number::{exact, with_commas};
use cvrate_study::Report;
use cvrate_study::figure::Outcome;
use cvrate_study::result::{
    Field, GAPS_INTRODUCTION, RunVerdict, basis_of_verdict, details, foremost_remark, known_gaps, sensitivity,
    waterfall_caption,
};
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use super::{budget, remarks};

/// Shows what a certificate proves or why it was rejected, or else the page itself again.
pub fn show(verdict: Option<&Outcome>) {
    let (panel, was_shown) = (dom::by_id("verdict"), dom::by_id("page").has_attribute("data-verdict"));
    dom::by_id("page").flag("data-verdict", verdict.is_some());
    panel.flag("data-rejected", verdict.is_some_and(Result::is_err));
    dom::by_id("verdict-body").refill(match verdict {
        Some(Ok(report)) => confirmation(report),
        Some(Err(error)) => vec![
            element("h2", &[], "This certificate was not confirmed"),
            element("p", &[("role", "alert"), ("class", "error")], &error.to_string()),
        ],
        None => Vec::new(),
    });
    if verdict.is_some() && !was_shown {
        _ = panel.focus();
    }
}

/// All that the command's report says of a confirmed certificate.
fn confirmation(report: &Report) -> Vec<Element> {
    let paragraph = |class, text: String| element("p", &[("class", class)], &text);
    let rate = exact(report.get(Field::Rate).unwrap_or(0.0));
    let mut parts = vec![element("h2", &[], &format!("Certificate verified: {rate} bit/round"))];
    parts.extend(RunVerdict::of(report).map(|verdict| paragraph("lead", verdict.to_string())));
    parts.extend(sensitivity(report, with_commas).map(|left| paragraph("", format!("That becomes {left}."))));
    parts.push(paragraph("", basis_of_verdict(report)));
    parts.extend(foremost_remark(report).map(|reason| paragraph("reason", reason)));
    parts.extend(remarks::list(report));

    let gaps: Vec<Element> = known_gaps(report).iter().map(|gap| element("li", &[], gap)).collect();
    if !gaps.is_empty() {
        let list = element("ol", &[], "").with(gaps);
        parts.push(element("div", &[("class", "gaps")], "").with([paragraph("", GAPS_INTRODUCTION.into()), list]));
    }
    let bars = element("div", &[], "").with([element("ol", &[("class", "bars")], "").with(budget::bars(report))]);
    bars.with(waterfall_caption(report).map(|caption| paragraph("faint", caption.into())));
    let figures = element("dl", &[("class", "figures")], "");
    dom::describe(&figures, details(report));
    parts.push(element("div", &[("class", "terms")], "").with([bars, figures]));

    let query = report.get_text(Field::Query).filter(|query| !query.is_empty()).unwrap_or("proof=paper");
    let link = element("a", &[("href", &format!("?{query}")), ("data-action", "follow")], query);
    parts.push(element("p", &[], "Its settings: ").with([link]));
    parts
}
