//! A button for each change that was computed to give key.

use cvrate_study::Report;
use cvrate_study::schedule::{RemedySchedule, Schedule};
use cvrate_study::search::Remedy;
use web_sys::Element;

use super::dom::{self, ElementExt, element};

/// Shows the best remedies of the point that is explained, which comes with its result. Only the marked point has
/// any, so for a hovered one without key, the user `needs_click` to get them.
pub fn show(point: Option<(&RemedySchedule, &Report)>, needs_click: bool) {
    let (remedies, mut buttons) = (point.map(|(remedies, _)| remedies), Vec::new());
    if let Some((remedies, report)) = point {
        for place in Remedy::best(remedies.found(), report) {
            buttons.extend(remedies.found()[place].as_ref().map(|remedy| button(remedy, place)));
        }
    }
    dom::by_id("remedy-lead").set_text(match remedies {
        _ if !buttons.is_empty() => "Each of these was computed to give key:",
        Some(remedies) if remedies.is_done() => Remedy::NONE_FOUND,
        Some(_) => "Looking for changes that give key…",
        None if needs_click => "Click the point for changes that give key.",
        None => "",
    });
    dom::by_id("remedies").refill(buttons);
}

/// The button that applies the remedy at this place in the list.
fn button(remedy: &Remedy, index: usize) -> Element {
    let attributes = [("type", "button"), ("data-action", "remedy"), ("data-value", &index.to_string())];
    element("button", &attributes, "").with([
        element("code", &[], &remedy.change()),
        element("span", &[("class", "faint")], &format!(" {}", remedy.outcome())),
    ])
}
