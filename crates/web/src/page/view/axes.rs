//! The figure's own keys: what is drawn against what.

use cvrate_study::frontend::{FIELDS, Field, Group, Layout, PARAMETERS, exact};
use wasm_bindgen::JsCast;
use web_sys::HtmlSelectElement;

use super::form::Form;
use crate::page::dom::{self, Edit, element};

const KEYS: [&str; 6] = ["y", "yscale", "x", "from", "to", "steps"];

pub fn build() {
    let axes = dom::by_id("axes");
    let option = |key: &str, label: &str, unit: &str| {
        let name = if unit.is_empty() { label.into() } else { format!("{label} ({unit})") };
        element("option", &[("value", key)], &name)
    };
    axes.part("[name=y]").fill(FIELDS.iter().map(|field| option(field.key, field.label, field.unit)));
    let sweepable =
        PARAMETERS.iter().filter(|parameter| parameter.numeric().is_some() && parameter.group != Group::Data);
    axes.part("[name=x]").fill(sweepable.map(|parameter| option(parameter.key, parameter.label, parameter.unit)));
    axes.set("data-problems", &KEYS.join(" "));
}

pub fn show(form: &Form) {
    let (axes, query) = (dom::by_id("axes"), &form.draft.query);
    let span =
        form.draft.swept().and_then(|swept| swept.numeric()).map_or([0.0, 6.0], |numeric| numeric.span).map(exact);
    let field = Field::find(&query.get("y").unwrap_or("rate").to_lowercase());
    let scale = if field.is_none_or(|field| field.logarithmic) { "log" } else { "linear" };
    let listed = Layout::listed_axis(query);
    axes.part(".span").flag("hidden", listed.is_some());
    let x = listed.map_or("loss", |listed| listed.key);
    for (key, default) in KEYS.into_iter().zip(["rate", scale, x, &span[0], &span[1], "25"]) {
        let (input, text) = (axes.part(&format!("[name={key}]")), query.get(key).unwrap_or(default));
        match input.dyn_ref::<HtmlSelectElement>() {
            Some(menu) => menu.set_value(&text.to_lowercase()),
            None => form.write(&input, key, text),
        }
    }
    axes.part(".problem").alert(form.problem(&KEYS));
}
