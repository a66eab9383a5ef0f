//! A slider or a menu for each value of a key.

use cvrate_core::Proof;
use cvrate_formats::number::{exact, round_to};
use cvrate_study::query::{Key, Kind, Settings, Value};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::form::Form;
use super::menus::METHOD_GROUPS;
use crate::model::{Slider, choices};

/// The most sliders or menus of one control: one for each curve that a figure can have.
const MOST_ROWS: usize = 24;
/// What the menu of modulations shows while `points` gives the constellation.
const CUSTOM_POINTS: &str = "custom points";

/// Whether its values have sliders or menus, and not only a text field.
pub fn has_rows(key: Key) -> bool {
    !matches!(key.info().kind, Kind::Points | Kind::Columns | Kind::Labels)
}

/// The values that a control shows.
pub fn items(form: &Form, key: Key) -> Vec<String> {
    let is_typed = match &form.data_settings {
        Some(settings) => settings.is_given(key),
        None => form.draft.given_spelling(key).is_some(),
    };
    if let Some(from_files) = form.in_force.filter(|settings| !is_typed && settings.is_given(key)) {
        let has_custom_points = key == Key::Modulation && from_files.spelling(key) == Key::Points;
        return if has_custom_points { vec![CUSTOM_POINTS.into()] } else { value_in(from_files, key) };
    }
    let on_axis = form.computation.filter(|computation| computation.figure().is_marked_by(key));
    match (on_axis, &form.data_settings) {
        _ if form.is_for_data && key.quantity() == Key::Alpha && !is_typed => Vec::new(),
        _ if key == Key::Modulation && form.draft.has(Key::Points) => vec![CUSTOM_POINTS.into()],
        (Some(computation), _) if !form.draft.has(key) => vec![exact(round_to(computation.marked_x(), 6))],
        (_, Some(settings)) => value_in(settings, key),
        (_, None) => form.draft.items(key),
    }
}

/// The one value that a run's `settings` have of `key`, or none.
fn value_in(settings: &Settings, key: Key) -> Vec<String> {
    match settings.converted(key) {
        Some(number) => vec![exact(round_to(number, 12))],
        None => settings.get(key).map(Value::to_string).into_iter().collect(),
    }
}

/// Gives a control one row for each of `items`, and shows the item in it.
pub fn show(form: &Form, control: &Element, key: Key, items: &[String]) {
    let (list, choices) = (control.part(".values"), choices(key));
    let count = if has_rows(key) { items.len().clamp(1, MOST_ROWS) } else { 0 };
    let mut rows = list.all(".value");
    if rows.len() != count {
        let had_focus = list.contains(dom::document().active_element().as_deref());
        rows = (0..count).map(|index| row(control, index, count, &choices)).collect();
        list.fill(rows.clone());
        if had_focus {
            _ = list.part("input, select").focus();
        }
    }
    for (index, row) in rows.iter().enumerate() {
        let (input, item) = (row.part("input, select"), items.get(index).map_or("", String::as_str));
        let name = if count > 1 { format!("{} {}", key.info().label, index + 1) } else { key.info().label.into() };
        input.set("aria-label", &if choices.is_empty() { format!("{name} slider") } else { name.clone() });
        for button in row.all("button") {
            button.set("aria-label", &format!("Remove {name}: {item}"));
        }
        for caption in row.all(".caption") {
            caption.set_text(item);
        }
        if choices.is_empty() {
            show_slider(form, input.unchecked_ref(), key, item);
        } else {
            show_menu(input.unchecked_ref(), item);
        }
    }
}

/// The empty row at `index` of `count`: a menu of `choices`, or a slider if there are none.
fn row(control: &Element, index: usize, count: usize, choices: &[(String, String)]) -> Element {
    let row = element("div", &[("class", "value"), ("data-index", &index.to_string())], "");
    if choices.is_empty() {
        row.with((count > 1).then(|| element("span", &[("class", "caption")], "")));
        row.with([element("input", &[("type", "range"), ("data-input", "slider")], "")]);
    } else {
        let menu = element("select", &[("data-input", "choice")], "").with(options(choices));
        if let Some(key) = control.get_attribute("data-control").filter(|_| index == 0) {
            menu.set("name", &key);
            menu.set("id", &format!("field-{key}"));
            menu.set("aria-describedby", &format!("help-{key}"));
        }
        row.with([menu]);
    }
    row.with(
        (count > 1)
            .then(|| element("button", &[("type", "button"), ("data-action", "remove"), ("title", "Remove")], "×")),
    )
}

/// The entries of a menu of `choices`. Methods stand in their groups.
pub fn options(choices: &[(String, String)]) -> Vec<Element> {
    let in_group = |group: Option<bool>| {
        let is_own = move |value: &str| Proof::named(value).map(|proof| proof.info().has_real_detector()) == group;
        let own = choices.iter().filter(move |(value, _)| is_own(value));
        own.map(|(value, name)| element("option", &[("value", value)], name))
    };
    let group = |(is_real, title)| element("optgroup", &[("label", title)], "").with(in_group(Some(is_real)));
    in_group(None).chain(METHOD_GROUPS.into_iter().map(group).filter(|group| group.has_child_nodes())).collect()
}

/// Selects `item` in a menu.
pub fn show_menu(menu: &HtmlSelectElement, item: &str) {
    menu.all("[data-foreign]").iter().for_each(Element::remove);
    menu.set_value(item);
    // Whatever a link says stays in view, even if it is not on the menu.
    if menu.selected_index() < 0 {
        menu.with([element("option", &[("data-foreign", ""), ("value", item)], item)]);
        menu.set_value(item);
    }
}

/// Gives a slider the scale of `key`, and moves it to `item`.
pub fn show_slider(form: &Form, input: &HtmlInputElement, key: Key, item: &str) {
    let Some(scale) = key.numeric().map(Slider::of) else { return };
    let value = item.parse::<f64>().ok();
    let marked =
        form.computation.and_then(|computation| Some((computation, computation.figure().values_marked_by(key)?)));
    let (ends, step, position) = match marked {
        Some((computation, values)) => {
            let own = if computation.figure().x == key { computation.marked_step() } else { computation.curve };
            let step = values.iter().position(|x| Some(*x) == value).unwrap_or(own);
            ([0.0, values.len() as f64 - 1.0], 1.0, Some(step as f64))
        }
        // Several positions round to one value; moving the thumb would trap the arrow keys.
        None if input.min() == scale.ends[0].to_string() && value == Some(scale.value(input.value_as_number())) => {
            (scale.ends, scale.step, None)
        }
        None => (
            scale.ends,
            scale.step,
            Some(value.map_or(f64::midpoint(scale.ends[0], scale.ends[1]), |value| scale.position(value))),
        ),
    };
    for (name, number) in [("min", ends[0]), ("max", ends[1]), ("step", step)] {
        input.set(name, &number.to_string());
    }
    position.inspect(|position| input.set_value_as_number(*position));
    input.set("aria-valuetext", if item.is_empty() { "not set" } else { item });
    input.flag("data-idle", !value.is_some_and(f64::is_finite));
}
