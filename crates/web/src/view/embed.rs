//! The dialog that writes an iframe for the current figure.

use cvrate_study::query::Key;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlDialogElement, HtmlInputElement, HtmlSelectElement};

use super::address;
use super::dom::{self, ElementExt, element};
use super::notice;
use crate::model::{Draft, Topic};

/// The quantities that are offered as controls even if the link does not give them.
const USUAL: [Key; 7] = [Key::Alpha, Key::Loss, Key::Noise, Key::Range, Key::Bins, Key::N, Key::Beta];
/// Those that are ticked at first.
const TICKED: [Key; 2] = [Key::Alpha, Key::Noise];
/// The height of a frame with no controls, in CSS pixels.
const PLOT_HEIGHT: usize = 400;
/// What each row of two controls adds to it.
const CONTROL_HEIGHT: usize = 64;

/// Opens the dialog if it is closed, and writes the HTML for what is chosen in it.
pub fn show(draft: &Draft) {
    let (dialog, list): (HtmlDialogElement, _) = (dom::by_id("embed").unchecked_into(), dom::by_id("embed-controls"));
    let theme: HtmlSelectElement = dom::by_id("embed-theme").unchecked_into();
    if !dialog.open() {
        theme.set_value(&draft.query.get(Key::Theme).unwrap_or("light").to_lowercase());
        dom::by_id("embed-beside").flag("hidden", !is_on_disk());
        list.fill(Key::of_point().filter(|key| is_offered(draft, *key)).map(|quantity| checkbox(draft, quantity)));
        _ = dialog.show_modal();
    }
    let keys: Vec<String> =
        list.all(":checked").iter().map(|tick| tick.unchecked_ref::<HtmlInputElement>().value()).collect();
    let mut query = draft.query.clone();
    query.set(Key::Embed, "1");
    query.set(Key::Theme, &theme.value());
    if keys.is_empty() {
        query.remove(Key::Controls);
    } else {
        query.set(Key::Controls, &keys.join(","));
    }
    let source = format!("{}?{query}", single_file()).replace('&', "&amp;").replace('"', "%22");
    let height = PLOT_HEIGHT + CONTROL_HEIGHT * keys.len().div_ceil(2);
    dom::by_id("snippet").set_text(&format!(
        "<iframe src=\"{source}\" title=\"Secret-key rate, by cvrate\" width=\"100%\" height=\"{height}\" style=\"border:0\" loading=\"lazy\"></iframe>"
    ));
}

/// Whether the dialog offers a control for `key`.
fn is_offered(draft: &Draft, key: Key) -> bool {
    let is_swept = draft.swept().map(Key::quantity) == Some(key);
    key == key.quantity() && !key.is_of_data() && !is_swept && (USUAL.contains(&key) || draft.has(key))
}

/// The box that asks for a quantity's control, in the unit that the draft uses.
fn checkbox(draft: &Draft, quantity: Key) -> Element {
    let key = if quantity.numeric().is_some() { draft.spelling(quantity) } else { quantity };
    let tick = element("input", &[("type", "checkbox"), ("data-input", "embed"), ("value", key.name())], "");
    tick.flag("checked", TICKED.contains(&quantity));
    element("label", &[], "").with([tick, element("span", &[], key.info().label)])
}

/// Whether the page was opened from a file and not from a server.
fn is_on_disk() -> bool {
    address::page().starts_with("file:")
}

/// The address of the page as one file. That fetches nothing, so it also runs in a sandboxed frame. On disk it will
/// travel with the slides, so its folder is left out.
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
