//! The list of pins and overlays, each with a field for its name.

use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};

use super::dom::{self, ElementExt, element};
use crate::model::{Layer, Page};

/// Brings the list up to date. Its rows stay while their number does, so that a field keeps the focus.
pub fn show(page: &Page) {
    let is_map = page.current().is_some_and(|computation| computation.figure().map.is_some());
    dom::by_id("pin-curve").flag("hidden", is_map);
    let (list, layers) = (dom::by_id("layers"), page.layers());
    if list.child_element_count() as usize != layers.len() {
        let had_focus = list.contains(dom::document().active_element().as_deref());
        list.fill((0..layers.len()).map(row));
        if had_focus {
            _ = dom::by_id("pin-curve").focus();
        }
    }
    for (row, Layer { name, description, remark }) in list.all("li").iter().zip(&layers) {
        let (field, shown) = (row.part("input"), if name.is_empty() { description } else { name });
        // A name that was refused stays in its field, so only a new one is written.
        if field.get_attribute("data-name").as_ref() != Some(name) {
            field.set("data-name", name);
            field.unchecked_ref::<HtmlInputElement>().set_value(name);
        }
        field.set("placeholder", description);
        field.set("aria-label", &format!("Name of {shown}"));
        row.part("span").set_text(remark.unwrap_or_default());
        row.part("button").set("aria-label", &format!("Remove {shown}"));
    }
}

/// The empty row at this place of the list.
fn row(index: usize) -> Element {
    let place = index.to_string();
    element("li", &[], "").with([
        element(
            "input",
            &[("type", "text"), ("data-input", "layer"), ("data-value", &place), ("maxlength", "150")],
            "",
        ),
        element("span", &[("class", "faint")], ""),
        element("button", &[("type", "button"), ("data-action", "remove-layer"), ("data-value", &place)], "×"),
    ])
}
