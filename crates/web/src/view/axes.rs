//! The figure's own keys: what is drawn against what.

use cvrate_formats::number::exact;
use cvrate_study::figure::Layout;
use cvrate_study::query::{Group, PARAMETERS, Parameter};
use cvrate_study::result::{FIELDS, Field};
use wasm_bindgen::JsCast;
use web_sys::HtmlSelectElement;

use super::dom::{self, ElementExt, element};
use super::form::Form;

const KEYS: [&str; 10] = ["y", "yscale", "x", "from", "to", "steps", "map", "map_from", "map_to", "map_steps"];

pub fn build() {
    let axes = dom::by_id("axes");
    let option = |key: &str, label: &str, unit: &str| {
        let name = if unit.is_empty() { label.into() } else { format!("{label} ({unit})") };
        element("option", &[("value", key)], &name)
    };
    axes.part("[name=y]").fill(FIELDS.iter().map(|field| option(field.key, field.label, field.unit)));
    for menu in ["[name=x]", "[name=map]"] {
        let sweepable =
            PARAMETERS.iter().filter(|parameter| parameter.numeric().is_some() && parameter.group != Group::Data);
        axes.part(menu).with(sweepable.map(|parameter| option(parameter.key, parameter.label, parameter.unit)));
    }
    axes.set("data-problems", &KEYS.join(" "));
}

pub fn show(form: &Form) {
    let (axes, query) = (dom::by_id("axes"), &form.draft.query);
    let span = |key: Option<&Parameter>| {
        key.and_then(Parameter::numeric).map_or([0.0, 6.0], |numeric| numeric.span).map(exact)
    };
    let ([from, to], [map_from, map_to]) = (span(form.draft.swept()), span(form.draft.mapped()));
    let field = Field::find(&query.get("y").unwrap_or("rate").to_lowercase());
    let scale = if field.is_none_or(|field| field.logarithmic) { "log" } else { "linear" };
    let listed = Layout::listed_axis(query);
    dom::by_id("x-span").flag("hidden", listed.is_some());
    dom::by_id("map-span").flag("hidden", KEYS[6..].iter().all(|key| query.get(key).is_none()));
    let x = listed.map_or("loss", |listed| listed.key);
    for (key, default) in KEYS.into_iter().zip(["rate", scale, x, &from, &to, "25", "", &map_from, &map_to, "25"]) {
        let (input, text) = (axes.part(&format!("[name={key}]")), query.get(key).unwrap_or(default));
        match input.dyn_ref::<HtmlSelectElement>() {
            Some(menu) => menu.set_value(&text.to_lowercase()),
            None => form.write(&input, key, text),
        }
    }
    for option in axes.all("[name=map] option") {
        let key = option.get_attribute("value").and_then(|key| Parameter::find(&key));
        option.flag("disabled", key.is_some_and(|key| form.is_swept(key)));
    }
    axes.part(".problem").alert(form.problem(&KEYS));
}
