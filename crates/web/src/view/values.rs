//! A slider or a menu for each value of a key.

use cvrate_formats::number::{exact, round_to};
use cvrate_study::query::{Kind, Settings, Value};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::form::Form;
use crate::model::Slider;
use crate::model::{Key, choices};

/// One for each curve that a figure can have.
const MOST_ROWS: usize = 24;

/// Whether its values have sliders or menus, and not only a text field.
pub fn has_rows(key: Key) -> bool {
    !matches!(key.kind, Kind::Points | Kind::Columns | Kind::Labels)
}

/// The values that a control shows.
pub fn items(form: &Form, key: Key) -> Vec<String> {
    let on_axis = form.computation.filter(|computation| computation.figure().is_marked_by(key));
    let is_typed = match &form.data_settings {
        Some(settings) => settings.is_given(key.quantity),
        None => key.spellings().any(|other| form.draft.query.get(other.key).is_some()),
    };
    let from_files = form.in_force.filter(|settings| !is_typed && settings.is_given(key.quantity));
    let value = |settings: &Settings| settings.converted(key.key).map(|number| Value::Number(round_to(number, 12)));
    if let Some(settings) =
        from_files.filter(|settings| settings.spelling(key.quantity) != "points" || key.key == "points")
    {
        return value(settings).or_else(|| settings.get(key.key)).iter().map(Value::to_string).collect();
    }
    match (key.key, on_axis) {
        _ if form.is_for_data && key.quantity == "alpha" && !is_typed => Vec::new(),
        ("modulation", _) if form.draft.query.get("points").is_some() || from_files.is_some() => {
            vec!["custom points".into()]
        }
        (_, Some(computation)) if form.draft.query.get(key.key).is_none() => {
            vec![exact(round_to(computation.marked_x(), 6))]
        }
        _ => match &form.data_settings {
            // A run has one value of each key.
            Some(settings) => value(settings).or_else(|| settings.get(key.key)).iter().map(Value::to_string).collect(),
            None => form.draft.items(key),
        },
    }
}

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
        let name = if count > 1 { format!("{} {}", key.label, index + 1) } else { key.label.into() };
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
            show_menu(form, input.unchecked_ref(), item);
        }
    }
}

fn row(control: &Element, index: usize, count: usize, choices: &[(String, String)]) -> Element {
    let row = element("div", &[("class", "value"), ("data-index", &index.to_string())], "");
    if choices.is_empty() {
        row.with((count > 1).then(|| element("span", &[("class", "caption")], "")));
        row.with([element("input", &[("type", "range"), ("data-input", "slider")], "")]);
    } else {
        let options = choices.iter().map(|(value, name)| element("option", &[("value", value)], name));
        let menu = element("select", &[("data-input", "choice")], "").with(options);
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

fn show_menu(form: &Form, menu: &HtmlSelectElement, item: &str) {
    menu.all("[data-foreign]").iter().for_each(Element::remove);
    if menu.closest("[data-control=proof]").is_ok_and(|proof| proof.is_some()) {
        for option in menu.all("option") {
            let proof = Value::Word(option.get_attribute("value").unwrap_or_default());
            option.flag("disabled", form.is_for_data && Settings::default().with("proof", proof).is_reference());
        }
    }
    menu.set_value(item);
    // Whatever a link says stays in view, even if it is not on the menu.
    if menu.selected_index() < 0 {
        menu.with([element("option", &[("data-foreign", ""), ("value", item)], item)]);
        menu.set_value(item);
    }
}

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
