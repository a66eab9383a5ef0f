//! The figure's own words and limits, and the list of its overlays.

use cvrate_study::figure::Overlay;
use wasm_bindgen::JsCast;
use web_sys::{HtmlInputElement, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::form::Form;

const TYPED: [&str; 7] = ["title", "xlabel", "ylabel", "legend", "ymin", "ymax", "marks"];

pub fn show(form: &Form, overlays: &[Overlay]) {
    let (panel, query) = (dom::by_id("publish"), &form.draft.query);
    for key in TYPED {
        form.write(&panel.part(&format!("[name={key}]")), key, query.get(key).unwrap_or_default());
    }
    for tick in panel.all("[data-input=flag]") {
        let tick: &HtmlInputElement = tick.unchecked_ref();
        let given = query.get(&tick.name()).map(|flag| flag == "1" || flag.eq_ignore_ascii_case("true"));
        tick.set_checked(given.unwrap_or(tick.default_checked()));
    }
    let theme = query.get("theme").unwrap_or_default().to_lowercase();
    panel.part("[name=theme]").unchecked_ref::<HtmlSelectElement>().set_value(&theme);
    dom::document().document_element().inspect(|root| root.set("data-link-theme", &theme));
    let problem = form.problem(&TYPED);
    panel.part(".problem").alert(problem);
    panel.part(".fields").set("data-problems", &TYPED.join(" "));
    if problem.is_some() {
        panel.flag("open", true);
    }

    let figure = form.computation.map(|computation| computation.figure());
    dom::by_id("pin-curve").flag("hidden", figure.is_some_and(|figure| figure.map.is_some()));
    let entry = |(index, overlay): (usize, &Overlay)| {
        let (index, name) = (index.to_string(), format!("Remove {}", overlay.name));
        let is_hidden = figure.is_some_and(|figure| !overlay.fits(figure));
        let remove =
            [("type", "button"), ("data-action", "remove-overlay"), ("data-value", &index), ("aria-label", &name)];
        let text = format!("{}{} ×", overlay.name, if is_hidden { " (for other axes)" } else { "" });
        element("button", &remove, &text)
    };
    dom::by_id("overlays").refill(overlays.iter().enumerate().map(entry).collect());
}
