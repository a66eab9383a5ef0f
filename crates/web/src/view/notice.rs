//! Messages that stay until they are dismissed. A new one replaces the last on its topic.

use cvrate_formats::number::exact;
use cvrate_study::Report;
use cvrate_study::result::{Field, Level, basis_of_verdict, key_label, sensitivity};
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use super::remarks;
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
    let length = report.get(Field::KeyLength).map(|bits| format!(" {}: {bits} bits.", key_label(report)));
    let rate = exact(report.get(Field::Rate).unwrap_or(0.0));
    let headline = format!("Certificate verified: {rate} bit/round.{}", length.unwrap_or_default());
    let left = sensitivity(report, |bits| bits.to_string()).map(|left| left + ". ");
    let basis = left.unwrap_or_default() + &basis_of_verdict(report);
    let query = report.get_text(Field::Query).filter(|query| !query.is_empty()).unwrap_or("proof=paper");

    let mut content = vec![element("strong", &[], &headline)];
    content.extend(remarks::list(report, &[Level::Warning]));
    content.push(element("p", &[], &basis));
    content.extend(remarks::list(report, &[Level::Assumption, Level::Note]));
    content.push(element("a", &[("href", &format!("?{query}")), ("data-action", "follow")], query));
    post(Topic::Certificate, false, content);
}
