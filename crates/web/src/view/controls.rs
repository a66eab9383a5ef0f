//! One control for each quantity of the table of parameters.

use cvrate_core::Proof;
use cvrate_study::query::{Group, Key, Modulation, Unused, Value, Word};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::form::{self, Form};
use super::{design_form, values};
use crate::model::{Mode, Page, choices, method_line};

/// The sections of the form, with their titles.
const GROUPS: [(Group, &str); 5] = [
    (Group::Data, "Measured data"),
    (Group::Alice, "Alice"),
    (Group::Channel, "Channel"),
    (Group::Detector, "Detector"),
    (Group::PostProcessing, "Post-processing"),
];

/// Whether a visible control shows the problems of `key`.
pub fn has_field(key: Key) -> bool {
    let fields = dom::by_id("page").all(&format!("[data-problems~={key}]"));
    fields.iter().any(|field| field.client_width() > 0)
}

/// Whether `key` has a control, and is not one of the units of another key's.
fn has_own_control(key: Key) -> bool {
    key == key.quantity() || key.numeric().is_none()
}

/// The spellings that `key`'s control can switch between.
fn units(key: Key) -> Vec<Key> {
    if key.numeric().is_some() { key.spellings().collect() } else { vec![key] }
}

/// Makes the controls: all of them in groups, those that an embedded plot asks for, or a design's short form.
pub fn build(page: &Page) {
    let (panel, draft) = (dom::by_id("controls"), &page.draft);
    if page.mode == Mode::Design {
        return design_form::build(&panel);
    }
    if draft.is_embedded() {
        let wanted = draft.query.get(Key::Controls).unwrap_or_default().to_lowercase();
        let mut keys: Vec<Key> = Vec::new();
        for key in wanted.split(',').filter_map(|name| Key::named(name.trim())) {
            if !key.is_of_figure() && keys.iter().all(|other| other.quantity() != key.quantity()) {
                keys.push(key);
            }
        }
        return panel.fill(keys.into_iter().map(|key| control(key, &[key])));
    }
    if panel.query_selector("fieldset").is_ok_and(|built| built.is_some()) {
        return;
    }
    panel.fill(GROUPS.into_iter().map(|(group, title)| fieldset(group, title)));
}

/// The controls of one group, with the advanced ones folded away.
fn fieldset(group: Group, title: &str) -> Element {
    let only = match group {
        Group::Data => "for-data",
        Group::Channel => "for-figure",
        _ => "",
    };
    let fieldset = element("fieldset", &[("class", only)], "").with([element("legend", &[], title)]);
    let fold = element("details", &[], "").with([element("summary", &[], "Advanced")]);
    for key in Key::of_point().filter(|key| key.info().group == group && has_own_control(*key)) {
        let parent = if key.info().is_advanced { &fold } else { &fieldset };
        parent.with([control(key, &units(key))]);
    }
    if fold.child_element_count() > 1 {
        fieldset.with([fold]);
    }
    fieldset
}

/// The empty control of `key`, with a menu of `units` if there are several.
fn control(key: Key, units: &[Key]) -> Element {
    let (field, help) = (format!("field-{key}"), format!("help-{key}"));
    let is_choice = !choices(key).is_empty();
    let mut class = String::from(if is_choice { "control choice" } else { "control" });
    if key.is_simulated() && key.info().group != Group::Channel {
        class += " for-figure";
    }

    let mut head = vec![element("label", &[("for", &field)], "")];
    if !is_choice {
        let plain = [("type", "text"), ("autocomplete", "off"), ("autocapitalize", "off"), ("spellcheck", "false")];
        let own = [("id", field.as_str()), ("data-input", "text"), ("aria-describedby", &help)];
        head.push(element("input", &[&plain[..], &own].concat(), ""));
    }
    if units.len() > 1 {
        let name = format!("Unit of {}", key.info().label.to_lowercase());
        let options = units.iter().map(|unit| element("option", &[("value", unit.name())], unit_name(*unit)));
        head.push(
            element("select", &[("class", "unit"), ("data-input", "unit"), ("aria-label", &name)], "").with(options),
        );
    } else if !key.info().unit.is_empty() {
        head.push(element("span", &[("class", "unit")], key.info().unit));
    }
    let word = |word: &Word| {
        element("button", &[("type", "button"), ("data-action", "toggle"), ("data-value", word.name())], word.name())
    };
    let name = format!("Add a curve with another {}", key.info().label);
    let add = element(
        "button",
        &[("type", "button"), ("class", "add"), ("data-action", "add"), ("aria-label", &name), ("title", &name)],
        "+",
    );
    let words = key.numeric().map_or(&[][..], |numeric| numeric.words);
    let buttons = words.iter().map(word).chain(values::has_rows(key).then_some(add));

    let control = element("div", &[("class", &class), ("data-control", key.name())], "");
    form::claim_problems(&control, units);
    control.with([
        element("div", &[("class", "head")], "").with(head),
        element("div", &[("class", "values")], ""),
        element("div", &[("class", "buttons")], "").with(buttons),
        element("p", &[("class", "help"), ("id", &help)], ""),
    ]);
    control.with(is_choice.then(|| element("p", &[("class", "help disabled-note")], "")));
    let guide = |parts| element("details", &[("class", "help methods")], "").with(parts);
    control.with((key == Key::Proof).then(|| guide([element("summary", &[], ""), element("div", &[], "")])));
    control.with([element("div", &[("class", "problem")], "")])
}

/// What the menu of units calls a spelling.
fn unit_name(key: Key) -> &'static str {
    match key {
        Key::Alpha => "α",
        Key::N => "rounds",
        Key::Bins => "bins",
        Key::Va => "V (SNU)",
        Key::Transmittance => "η",
        Key::XiIn => "ξ in (SNU)",
        Key::XiOut => "ξ out (SNU)",
        Key::XiDet => "ξ det (SNU)",
        _ => key.info().unit,
    }
}

/// Whether `key` describes something that no curve has, so that its control can be left out.
fn is_irrelevant(form: &Form, key: Key, unused: Option<Unused>) -> bool {
    let is_qam = |item: &String| matches!(Key::Modulation.parse(item), Ok(Value::Modulation(Modulation::Qam(_))));
    match key {
        Key::Shaping => !values::items(form, Key::Modulation).iter().any(is_qam),
        Key::DbPerKm => !form.draft.has(Key::Km) && form.draft.swept() != Some(Key::Km),
        _ => matches!(unused, Some(Unused::OtherProofs(_))) && !key.info().is_advanced,
    }
}

/// The method that the control of `key` has chosen, if that is the proof's and it has only one.
fn sole_method(key: Key, items: &[String]) -> Option<Proof> {
    if let (Key::Proof, [only]) = (key, items) { Proof::named(only) } else { None }
}

/// Brings every control up to date.
pub fn show(form: &Form) {
    for control in dom::by_id("controls").all(".control") {
        let Some(own) = form::key_in(&control, "data-control") else { continue };
        let is_fixed = form.draft.is_embedded() || own.numeric().is_none();
        show_control(form, &control, if is_fixed { own } else { form.draft.spelling(own) });
    }
}

/// Brings one control up to date. `key` is the spelling that it shows.
fn show_control(form: &Form, control: &Element, key: Key) {
    let (draft, unused) = (form.draft, form.why_unused(key));
    let (problem, is_given, is_swept) = (form.problem(&units(key)), draft.has(key), form.is_swept(key));
    let items = values::items(form, key);

    control.set("data-key", key.name());
    control.part("label").set_text(key.info().label);
    control.part(".problem").alert(problem);
    control.flag("data-unused", unused.is_some());
    let help = match unused {
        _ if is_swept && items.len() > 1 => "These values are the points along x.".into(),
        _ if is_swept => "Swept along x. This value picks the point that is explained.".into(),
        _ if form.is_mapped(key) => "Swept up the map. The nearest row is explained.".into(),
        Some(reason) if is_given => format!("No effect: {reason}."),
        _ => sole_method(key, &items).map_or_else(|| key.info().help.to_owned(), method_line),
    };
    control.part(".help").set_text(&help);
    let is_irrelevant = is_irrelevant(form, key, unused);
    let is_swept = is_swept || form.is_mapped(key);
    control.flag("hidden", is_irrelevant && !is_given && !is_swept && problem.is_none() && !draft.is_embedded());

    for input in control.all("[data-input=text]") {
        input.set("name", key.name());
        input.set("placeholder", if form.is_for_data && key.quantity() == Key::Alpha { "needed" } else { "" });
        form.write(&input, key, &items.join(", "));
    }
    for unit in control.all("select.unit") {
        unit.unchecked_ref::<HtmlSelectElement>().set_value(key.name());
    }
    for button in control.all(".buttons button") {
        let word = button.get_attribute("data-value");
        let is_crowded = word.is_none() && draft.mapped().is_some();
        button.flag(
            "hidden",
            is_swept || is_crowded || form.is_for_data && word.as_deref() != Some(Word::Binomial.name()),
        );
        word.inspect(|word| button.set_state("aria-pressed", items.contains(word)));
    }
    values::show(form, control, key, &items);

    // A setting that is in use must not be out of sight, but the user may fold it away again.
    let is_in_use = is_given || is_swept;
    if problem.is_some() || is_in_use && !control.has_attribute("data-in-use") {
        control.closest("details").ok().flatten().inspect(|fold| fold.flag("open", true));
    }
    control.flag("data-in-use", is_in_use);
}
