//! Messages that stay until they are dismissed. A new one replaces the last on its topic.

use cvrate_formats::number::exact;
use cvrate_study::Report;
use cvrate_study::result::{basis_of_verdict, key_label, sensitivity};
use web_sys::Element;

use crate::view::dom::{self, Edit, element};

fn post(topic: &str, role: &str, content: impl IntoIterator<Item = Element>) {
    let notices = dom::by_id("notices");
    notices.all(&format!("[data-topic={topic}]")).iter().for_each(Element::remove);
    let dismiss = element("button", &[("type", "button"), ("data-action", "dismiss"), ("aria-label", "Dismiss")], "×");
    let body = element("div", &[("role", role)], "").with(content);
    notices.with([element("div", &[("class", "notice"), ("data-topic", topic)], "").with([body, dismiss])]);
}

pub fn inform(topic: &str, text: &str, more: impl IntoIterator<Item = Element>) {
    post(topic, "status", [element("p", &[], text)].into_iter().chain(more));
}

pub fn warn(topic: &str, text: &str) {
    post(topic, "alert", [element("p", &[], text)]);
}

pub fn verified(report: &Report) {
    let length = report.number("key_length").map(|bits| format!(" {}: {bits} bits.", key_label(report)));
    let rate = exact(report.number("rate").unwrap_or(0.0));
    let headline = format!("Certificate verified: {rate} bit/round.{}", length.unwrap_or_default());
    let left = sensitivity(report, |bits| bits.to_string()).map(|left| left + ".");
    let basis = basis_of_verdict(report);
    let remarks = [left.as_deref(), Some(&basis), report.text("caveat"), report.text("note")];
    let query = report.text("query").filter(|query| !query.is_empty()).unwrap_or("proof=paper");
    let content = [
        element("strong", &[], &headline),
        element("p", &[("class", "warning")], report.text("warning").unwrap_or_default()),
        element("p", &[], &remarks.into_iter().flatten().collect::<Vec<_>>().join(" ")),
        element("a", &[("href", &format!("?{query}")), ("data-action", "follow")], query),
    ];
    post("certificate", "status", content);
}
