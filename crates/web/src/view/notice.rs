//! Messages that stay until they are dismissed, or the user moves on. A new one replaces the last on its topic.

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

/// Takes every notice down.
pub fn dismiss_all() {
    dom::by_id("notices").set_text("");
}
