//! The figure's own keys: what is drawn against what.

use cvrate_formats::number::exact;
use cvrate_study::figure::{DEFAULT_STEPS, Layout};
use cvrate_study::query::Key;
use cvrate_study::result::Field;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::form::{self, Form};

/// The keys that describe a map.
const MAP_KEYS: [Key; 4] = [Key::Map, Key::MapFrom, Key::MapTo, Key::MapSteps];

/// A menu's entry for a quantity.
fn option(value: &str, label: &str, unit: &str) -> Element {
    let name = if unit.is_empty() { label.into() } else { format!("{label} ({unit})") };
    element("option", &[("value", value)], &name)
}

/// Fills the menus with all that can be drawn or swept.
pub fn build() {
    let axes = dom::by_id("axes");
    let fields = Field::drawable().map(|field| option(field.name(), field.info().label, field.info().unit));
    form::field(&axes, Key::Y).fill(fields);
    for menu in [Key::X, Key::Map] {
        let sweepable = Key::of_point().filter(|key| key.numeric().is_some() && !key.is_of_data());
        form::field(&axes, menu).with(sweepable.map(|key| option(key.name(), key.info().label, key.info().unit)));
    }
}

/// Shows each key's value, or what it is by default.
pub fn show(form: &Form) {
    let (axes, query) = (dom::by_id("axes"), &form.draft.query);
    let span = |key: Option<Key>| key.and_then(Key::numeric).map_or([0.0, 6.0], |numeric| numeric.span).map(exact);
    let ([from, to], [map_from, map_to]) = (span(form.draft.swept()), span(form.draft.mapped()));
    let is_logarithmic = Layout::drawn(query).is_none_or(|field| field.info().logarithmic);
    let (listed, steps) = (Layout::listed_axis(query), DEFAULT_STEPS.to_string());
    dom::by_id("x-span").flag("hidden", listed.is_some());
    dom::by_id("map-span").flag("hidden", !MAP_KEYS.iter().any(|key| form.draft.has(*key)));
    let defaults = [
        (Key::Y, Field::Rate.name()),
        (Key::YScale, if is_logarithmic { "log" } else { "linear" }),
        (Key::X, listed.unwrap_or(Key::Loss).name()),
        (Key::From, &from),
        (Key::To, &to),
        (Key::Steps, &steps),
        (Key::Map, ""),
        (Key::MapFrom, &map_from),
        (Key::MapTo, &map_to),
        (Key::MapSteps, &steps),
    ];
    for (key, default) in defaults {
        let (input, text) = (form::field(&axes, key), query.get(key).unwrap_or(default));
        match input.dyn_ref::<HtmlSelectElement>() {
            Some(menu) => menu.set_value(&text.to_lowercase()),
            None => form.write(&input, key, text),
        }
    }
    let keys = defaults.map(|(key, _)| key);
    form::claim_problems(&axes, &keys);
    axes.part(".problem").alert(form.problem(&keys));
}
