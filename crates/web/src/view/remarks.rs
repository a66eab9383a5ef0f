//! A result's remarks, each marked with its level: as a list, or for a run as a table by topic.

use cvrate_study::Report;
use cvrate_study::result::{Statement, Topic, findings};
use web_sys::Element;

use super::dom::{ElementExt, element};

/// What the table says of the checks in time if they were made, and gave no remark.
const NOTHING_FOUND: &str = "The checks of the rounds in time found no fault.";

/// A list of `remarks`.
fn items<'a>(remarks: impl Iterator<Item = &'a Statement>) -> Element {
    let item = |remark: &Statement| {
        let level = remark.level.word();
        // The level is a word, so that it does not rest on colour alone.
        let parts = [element("b", &[], &format!("{level}: ")), element("span", &[], &remark.text)];
        element("li", &[("data-level", level), ("data-code", &remark.code)], "").with(parts)
    };
    element("ul", &[("class", "remarks")], "").with(remarks.map(item))
}

/// A list of a result's remarks, the gravest first, or `None` if it has none.
pub fn list(report: &Report) -> Option<Element> {
    Some(items(report.remarks().iter().filter(|own| !own.is_in_verdict()))).filter(|list| list.has_child_nodes())
}

/// The rows of a run's findings. It `was_checked` in time unless its files hold only counts.
pub fn rows(report: &Report, was_checked: bool) -> Vec<Element> {
    let row = |topic: Topic, content: Element| {
        let cells = [element("th", &[("scope", "row")], topic.label()), element("td", &[], "").with([content])];
        element("tr", &[], "").with(cells)
    };
    let findings = findings(report);
    let mut rows: Vec<Element> = findings.iter().map(|(topic, own)| row(*topic, items(own.iter()))).collect();
    if was_checked && findings.iter().all(|(topic, _)| *topic != Topic::Checks) {
        let place = findings.iter().rposition(|(topic, own)| *topic == Topic::Proof && !own[0].is_warning());
        rows.insert(place.unwrap_or(rows.len()), row(Topic::Checks, element("p", &[], NOTHING_FOUND)));
    }
    rows
}
