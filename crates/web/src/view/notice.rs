//! Messages that stay until they are dismissed. A new one replaces the last on its topic.

use cvrate_formats::number::exact;
use cvrate_study::Report;
use cvrate_study::result::{basis_of_verdict, key_label, sensitivity};
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use crate::model::{Notice, Topic};

/// Puts up a notice with this content, in the place of the last on its topic.
fn post(topic: Topic, is_error: bool, content: Vec<Element>) {
    let (notices, topic) = (dom::by_id("notices"), (topic as usize).to_string());
    notices.all(&format!("[data-topic='{topic}']")).iter().for_each(Element::remove);
    let dismiss = element("button", &[("type", "button"), ("data-action", "dismiss"), ("aria-label", "Dismiss")], "×");
    let body = element("div", &[("role", if is_error { "alert" } else { "status" })], "").with(content);
    notices.with([element("div", &[("class", "notice"), ("data-topic", &topic)], "").with([body, dismiss])]);
}

/// Shows one of the model's notices.
pub fn show(notice: &Notice) {
    post(notice.topic(), notice.is_error(), vec![element("p", &[], &notice.to_string())]);
}

/// Says what the browser has refused, and offers `alternatives` to it.
pub fn offer(topic: Topic, text: &str, mut alternatives: Vec<Element>) {
    alternatives.insert(0, element("p", &[], text));
    post(topic, false, alternatives);
}

/// Shows what a certificate proves, with a link to its settings.
pub fn show_verdict(report: &Report) {
    let length = report.number("key_length").map(|bits| format!(" {}: {bits} bits.", key_label(report)));
    let rate = exact(report.number("rate").unwrap_or(0.0));
    let headline = format!("Certificate verified: {rate} bit/round.{}", length.unwrap_or_default());
    let left = sensitivity(report, |bits| bits.to_string()).map(|left| left + ".");
    let basis = basis_of_verdict(report);
    let remarks = [left.as_deref(), Some(&basis), report.text("caveat"), report.text("note")];
    let query = report.text("query").filter(|query| !query.is_empty()).unwrap_or("proof=paper");
    let content = vec![
        element("strong", &[], &headline),
        element("p", &[("class", "warning")], report.text("warning").unwrap_or_default()),
        element("p", &[], &remarks.into_iter().flatten().collect::<Vec<_>>().join(" ")),
        element("a", &[("href", &format!("?{query}")), ("data-action", "follow")], query),
    ];
    post(Topic::Certificate, false, content);
}
