//! Disables the entries of the menus that do not go with the other settings, and says why.
//!
//! That takes a check of each entry, so it waits until the sliders are at rest.

use cvrate_core::Proof;
use cvrate_study::query::Key;
use cvrate_study::result::Field;
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use super::form;
use crate::model::{Mode, Page, choices, method_line};

/// The two groups of methods, by whether they cover a real detector.
pub const METHOD_GROUPS: [(bool, &str); 2] = [(true, "Proofs for a real detector"), (false, "Reference curves")];

/// Brings every menu up to date.
pub fn show(page: &Page) {
    if page.mode == Mode::Design {
        return;
    }
    for control in dom::by_id("controls").all(".control.choice") {
        if let Some(key) = form::key_in(&control, "data-control") {
            show_control(page, &control, key);
        }
    }
    let axes = dom::by_id("axes");
    disable(&form::field(&axes, Key::Y), &|name| page.why_not_drawn(Field::named(name)?));
    disable(&form::field(&axes, Key::X), &|name| page.why_not_swept(Key::named(name)?));
    disable(&form::field(&axes, Key::Map), &|name| {
        let key = Key::named(name)?;
        let is_along_x = page.draft.swept().map(Key::quantity) == Some(key.quantity());
        if is_along_x { Some("x sweeps that already".into()) } else { page.why_not_swept(key) }
    });
}

/// Disables each entry of `menu` whose value has a `reason` against it, but never the one that is chosen.
fn disable(menu: &Element, reason: &dyn Fn(&str) -> Option<String>) {
    for option in menu.all("option") {
        let is_chosen = option.matches(":checked").unwrap_or(false);
        let reason = option.get_attribute("value").filter(|_| !is_chosen).and_then(|value| reason(&value));
        option.flag("disabled", reason.is_some());
        option.set("title", &reason.unwrap_or_default());
    }
}

/// Brings the menus of one key up to date, with the words under them on what is disabled.
fn show_control(page: &Page, control: &Element, key: Key) {
    let entries = choices(key);
    let reasons: Vec<Option<String>> = entries.iter().map(|(value, _)| page.why_not_chosen(key, value)).collect();
    let place = |value: &str| entries.iter().position(|(own, _)| own == value);
    let reason = |value: &str| reasons[place(value)?].clone();
    control.all("[data-input=choice]").iter().for_each(|menu| disable(menu, &reason));
    let disabled = control.all("option:disabled");
    let first = disabled.first().and_then(|option| option.get_attribute("title"));
    let note = first.filter(|_| key != Key::Proof).map(|reason| format!("Some entries are disabled. {reason}."));
    control.part(".disabled-note").set_text(&note.unwrap_or_default());

    for guide in control.all(".methods") {
        guide.part("summary").set_text(&match reasons.iter().flatten().count() {
            0 => "Compare the methods".into(),
            count => format!("Compare the methods, and see why {count} cannot be chosen"),
        });
        let mut lines = Vec::new();
        for (is_real, title) in METHOD_GROUPS {
            lines.push(element("h3", &[], title));
            for (value, name) in &entries {
                let Some(proof) = Proof::named(value).filter(|own| own.info().has_real_detector() == is_real) else {
                    continue;
                };
                let parts = [element("b", &[], name), element("span", &[], &method_line(proof))];
                let line = element("p", &[("data-proof", value)], "").with(parts);
                lines.push(
                    line.with(reason(value).map(|reason| element("em", &[], &format!("It does not apply. {reason}.")))),
                );
            }
        }
        guide.part("div").refill(lines);
    }
}
