//! A button for each change that was computed to give key.

use cvrate_study::search::Remedy;

use crate::model::Remedies;
use crate::view::dom::{self, Edit, element};

/// `remedies` are those of the point that is explained, if it is the marked one and has no key.
pub fn show(remedies: Option<&Remedies>, is_hovering: bool) {
    let found = || {
        remedies
            .into_iter()
            .flat_map(|all| all.found.iter().enumerate())
            .filter_map(|(index, own)| Some((index, own.as_ref()?)))
    };
    let has_no_key = dom::by_id("reason").text_content().is_some_and(|text| text.starts_with("No key"));
    dom::by_id("remedy-lead").set_text(match remedies {
        _ if found().next().is_some() => "Each of these was computed to give key:",
        Some(remedies) if remedies.is_waiting() => "Looking for changes that give key…",
        Some(_) => Remedy::NONE_FOUND,
        None if is_hovering && has_no_key => "Click the point for changes that give key.",
        None => "",
    });
    let button = |(index, remedy): (usize, &Remedy)| {
        let button =
            element("button", &[("type", "button"), ("data-action", "remedy"), ("data-value", &index.to_string())], "");
        button.with([
            element("code", &[], &remedy.change()),
            element("span", &[("class", "faint")], &format!(" {}", remedy.outcome())),
        ])
    };
    dom::by_id("remedies").refill(found().map(button).collect());
}
