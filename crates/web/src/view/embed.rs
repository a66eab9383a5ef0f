//! The dialog that writes an iframe for the current figure.

use cvrate_study::query::{Group, PARAMETERS, Parameter};
use wasm_bindgen::JsCast;
use web_sys::{HtmlDialogElement, HtmlInputElement, HtmlSelectElement};

use super::address;
use super::dom::{self, ElementExt, element};
use super::notice;
use crate::model::{Draft, Topic};

const PLOT_HEIGHT: usize = 400;
const CONTROL_HEIGHT: usize = 64;

pub fn show(draft: &Draft) {
    let (dialog, list): (HtmlDialogElement, _) = (dom::by_id("embed").unchecked_into(), dom::by_id("embed-controls"));
    let theme: HtmlSelectElement = dom::by_id("embed-theme").unchecked_into();
    if !dialog.open() {
        theme.set_value(&draft.query.get("theme").unwrap_or("light").to_lowercase());
        dom::by_id("embed-beside").flag("hidden", !is_on_disk());
        let is_swept = |key: &Parameter| draft.swept().is_some_and(|swept| swept.quantity == key.quantity);
        let is_usual = |key: &Parameter| ["alpha", "loss", "noise", "range", "bins", "n", "beta"].contains(&key.key);
        let offered =
            PARAMETERS.iter().filter(|key| key.key == key.quantity && key.group != Group::Data && !is_swept(key));
        list.fill(offered.filter(|key| is_usual(key) || draft.query.get(key.key).is_some()).map(|quantity| {
            let key = if quantity.numeric().is_some() { draft.spelling(quantity) } else { quantity };
            let tick = element("input", &[("type", "checkbox"), ("data-input", "embed"), ("value", key.key)], "");
            tick.flag("checked", ["alpha", "noise"].contains(&key.quantity));
            element("label", &[], "").with([tick, element("span", &[], key.label)])
        }));
        _ = dialog.show_modal();
    }
    let keys: Vec<String> =
        list.all(":checked").iter().map(|tick| tick.unchecked_ref::<HtmlInputElement>().value()).collect();
    let mut query = draft.query.clone();
    query.set("embed", "1");
    query.set("theme", &theme.value());
    if keys.is_empty() {
        query.remove("controls");
    } else {
        query.set("controls", &keys.join(","));
    }
    let source = format!("{}?{query}", single_file()).replace('&', "&amp;").replace('"', "%22");
    let height = PLOT_HEIGHT + CONTROL_HEIGHT * keys.len().div_ceil(2);
    dom::by_id("snippet").set_text(&format!(
        "<iframe src=\"{source}\" title=\"Secret-key rate, by cvrate\" width=\"100%\" height=\"{height}\" style=\"border:0\" loading=\"lazy\"></iframe>"
    ));
}

fn is_on_disk() -> bool {
    address::page().starts_with("file:")
}

/// The single file fetches nothing, so it also runs in a sandboxed frame. On disk it will travel with
/// the slides, so its folder is left out.
fn single_file() -> String {
    let page = address::page();
    let (folder, name) = page.rsplit_once('/').unwrap_or((".", ""));
    let name = if dom::by_id("bindings").has_attribute("data-base64") { name } else { "cvrate.html" };
    if is_on_disk() { name.into() } else { format!("{folder}/{name}") }
}

/// Opens the whole calculator. A sandbox may forbid new windows, and then the address is offered.
pub fn open_full(link: &str) {
    if let Ok(Some(_)) = dom::window().open_with_url_and_target(link, "_blank") {
        return;
    }
    let here = element("a", &[("href", link), ("data-action", "follow")], "Or open it in this frame.");
    let offers = vec![element("p", &[], "").with([element("code", &[], link)]), here];
    notice::offer(Topic::NewWindow, "This frame may not open windows. The whole calculator is at:", offers);
}
