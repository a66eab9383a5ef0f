//! Progress, notes, and the errors that belong to no field.

use crate::model::Problem;
use crate::view::dom::{self, Edit, element};

#[derive(Default)]
pub struct Status {
    pub is_settled: bool,
    /// The share done, and the same in words.
    pub progress: Option<(f64, String)>,
    pub is_stopped: bool,
    /// Those that no control shows.
    pub problems: Vec<Problem>,
    /// The first of those that a control shows, since it may be out of view.
    pub at_fields: Option<String>,
    /// Why valid settings gave no result at all.
    pub failure: Option<String>,
    pub notes: Vec<String>,
}

/// Counting every point would keep the browser drawing frames, so that waits for `with_count`.
pub fn show(status: &Status, with_count: bool) {
    dom::by_id("progress").flag("hidden", status.progress.is_none());
    dom::by_id("resume").flag("hidden", !status.is_stopped);
    if let Some((share, text)) = status.progress.as_ref().filter(|_| with_count) {
        dom::by_id("progress").part("progress").set("value", &format!("{share:.2}"));
        dom::by_id("progress").part("span").set_text(text);
    }
    dom::by_id("notes").set_text(&status.notes.join(" "));

    let alerts = status.problems.iter().map(|problem| (problem.key.as_deref(), &problem.message));
    let alerts: Vec<_> = alerts.chain(status.failure.iter().map(|message| (None, message))).collect();
    let summary: String =
        alerts.iter().map(|(_, message)| *message).chain(&status.at_fields).map(String::as_str).collect();
    let list = dom::by_id("problems");
    if list.get_attribute("data-summary").unwrap_or_default() != summary {
        list.set("data-summary", &summary);
        list.fill(alerts.iter().map(|(key, message)| {
            let remove = key.map(|key| {
                element(
                    "button",
                    &[("type", "button"), ("data-action", "remove-key"), ("data-value", key)],
                    "Remove this key",
                )
            });
            element("div", &[("class", "error")], "").with([element("p", &[("role", "alert")], message)]).with(remove)
        }));
        list.with(status.at_fields.iter().map(|message| element("p", &[("class", "error")], message)));
    }
    let state = match (status.is_settled, summary.is_empty()) {
        (false, _) => "computing",
        (true, true) => "done",
        (true, false) => "error",
    };
    dom::by_id("page").set("data-state", state);
}
