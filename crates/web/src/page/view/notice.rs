//! Messages that stay until they are dismissed. A new one replaces the last on its topic.

use cvrate_study::Report;
use cvrate_study::frontend::{basis_of_verdict, exact};
use web_sys::Element;

use crate::page::dom::{self, Edit, element};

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

pub fn verified(query: &str, report: &Report) {
    let length = report.number("key_length").map(|bits| format!(", a key of {bits} bits")).unwrap_or_default();
    let headline = format!("Certificate verified: {} bit/round{length}.", exact(report.number("rate").unwrap_or(0.0)));
    let remarks = [Some(basis_of_verdict(report)), report.text("caveat"), report.text("note")];
    let query = if query.is_empty() { "proof=paper" } else { query };
    let content = [
        element("strong", &[], &headline),
        element("p", &[], &remarks.into_iter().flatten().collect::<Vec<_>>().join(" ")),
        element("a", &[("href", &format!("?{query}")), ("data-action", "follow")], query),
    ];
    post("certificate", "status", content);
}
