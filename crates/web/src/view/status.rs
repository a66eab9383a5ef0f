//! Progress, notes, and the errors that belong to no field.

use web_sys::Element;

use super::controls;
use super::dom::{self, ElementExt, element};
use crate::model::{Page, Problem};

/// Shows how the work stands, and sets the page's `data-state`. It stays `computing` while `is_drawing`.
///
/// Counting every point would keep the browser drawing frames, so the count changes only `with_count`.
pub fn show(page: &Page, is_drawing: bool, with_count: bool) {
    let (status, bar) = (page.status(), dom::by_id("progress"));
    bar.flag("hidden", status.progress.is_none());
    dom::by_id("resume").flag("hidden", !status.is_stopped);
    if let Some(progress) = status.progress.filter(|_| with_count) {
        bar.part("progress").set("value", &format!("{:.2}", progress.share));
        bar.part("span").set_text(&progress.text);
    }
    dom::by_id("notes").refill(status.notes.iter().map(|note| element("p", &[], note)).collect());

    show_errors(&page.problems, status.failure.as_deref());
    let state = if !status.is_settled || is_drawing {
        "computing"
    } else if page.problems.is_empty() && status.failure.is_none() {
        "done"
    } else {
        "error"
    };
    dom::by_id("page").set("data-state", state);
}

/// Lists the problems that no control shows, and the `failure` of valid settings.
fn show_errors(problems: &[Problem], failure: Option<&str>) {
    let (mut errors, mut first_at_field) = (Vec::new(), None);
    for problem in problems {
        if problem.key.is_some_and(controls::has_field) {
            first_at_field.get_or_insert(problem);
        } else {
            errors.push(alert(&problem.message, problem.name.as_deref()));
        }
    }
    if let Some(message) = failure {
        errors.push(alert(message, None));
    }
    // Its control may be out of view. That one is the alert, so this is none.
    if let Some(problem) = first_at_field {
        errors.push(element("p", &[("class", "error")], &problem.message));
    }
    dom::by_id("problems").refill(errors);
}

/// An error, with a button that removes the key at fault if there is one.
fn alert(message: &str, key: Option<&str>) -> Element {
    let alert = element("div", &[("class", "error")], "").with([element("p", &[("role", "alert")], message)]);
    if let Some(key) = key {
        let attributes = [("type", "button"), ("data-action", "remove-key"), ("data-value", key)];
        alert.with([element("button", &attributes, "Remove this key")]);
    }
    alert
}
