//! One control for each quantity of the table of parameters.

use cvrate_study::query::{Group, Kind, PARAMETERS, Parameter, Unused};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::form::Form;
use super::values;
use crate::model::Draft;
use crate::model::Key;
use crate::model::choices;

const GROUPS: [(Group, &str); 5] = [
    (Group::Data, "Measured data"),
    (Group::Alice, "Alice"),
    (Group::Channel, "Channel"),
    (Group::Detector, "Detector"),
    (Group::PostProcessing, "Post-processing"),
];
const ADVANCED: [&str; 12] = [
    "points",
    "det_eff",
    "det_noise",
    "detector",
    "eps",
    "eps_s",
    "eps_h",
    "eps_pe",
    "eps_cor",
    "bound",
    "dim",
    "clock",
];

/// Whether a visible control shows the problems of `key`.
pub fn has_field(key: &str) -> bool {
    let fields = dom::by_id("page").all("[data-problems]");
    let shows = |field: &&Element| {
        field.get_attribute("data-problems").is_some_and(|keys| keys.split(' ').any(|own| own == key))
    };
    fields.iter().filter(shows).any(|field| field.client_width() > 0)
}

fn has_own_control(parameter: &Parameter) -> bool {
    parameter.key == parameter.quantity || parameter.kind == Kind::Points
}

fn units(parameter: Key) -> Vec<Key> {
    if parameter.numeric().is_some() { parameter.spellings().collect() } else { vec![parameter] }
}

/// All of them in groups, or those that an embedded plot asks for.
pub fn build(draft: &Draft) {
    let panel = dom::by_id("controls");
    if draft.is_embedded() {
        let wanted = draft.query.get("controls").unwrap_or_default().to_lowercase();
        let mut keys: Vec<Key> = Vec::new();
        for key in wanted.split(',').filter_map(|key| Parameter::find(key.trim())) {
            keys.extend(keys.iter().all(|other| other.quantity != key.quantity).then_some(key));
        }
        return panel.fill(keys.into_iter().map(|key| control(key, &[key])));
    }
    if panel.query_selector("fieldset").is_ok_and(|built| built.is_some()) {
        return;
    }
    panel.fill(GROUPS.into_iter().map(|(group, title)| {
        let members = PARAMETERS.iter().filter(|parameter| parameter.group == group && has_own_control(parameter));
        let (advanced, basic): (Vec<Key>, Vec<Key>) = members.partition(|parameter| ADVANCED.contains(&parameter.key));
        let controls = |keys: Vec<Key>| keys.into_iter().map(|key| control(key, &units(key)));
        let fold = (!advanced.is_empty())
            .then(|| element("details", &[], "").with([element("summary", &[], "Advanced")]).with(controls(advanced)));
        let only = match group {
            Group::Data => "for-data",
            Group::Channel => "for-figure",
            _ => "",
        };
        element("fieldset", &[("class", only)], "")
            .with([element("legend", &[], title)])
            .with(controls(basic))
            .with(fold)
    }));
}

fn control(key: Key, units: &[Key]) -> Element {
    let (field, help) = (format!("field-{}", key.key), format!("help-{}", key.key));
    let spellings = units.iter().map(|unit| unit.key).collect::<Vec<_>>().join(" ");
    let is_choice = !choices(key).is_empty();
    let class =
        format!("control{}{}", if is_choice { " choice" } else { "" }, if key.key == "n" { " for-figure" } else { "" });

    let mut head = vec![element("label", &[("for", &field)], "")];
    if !is_choice {
        let plain = [("type", "text"), ("autocomplete", "off"), ("autocapitalize", "off"), ("spellcheck", "false")];
        let own = [("id", field.as_str()), ("data-input", "text"), ("aria-describedby", &help)];
        head.push(element("input", &[&plain[..], &own].concat(), ""));
    }
    if units.len() > 1 {
        let name = format!("Unit of {}", key.label.to_lowercase());
        let options = units.iter().map(|unit| element("option", &[("value", unit.key)], unit_name(unit)));
        head.push(
            element("select", &[("class", "unit"), ("data-input", "unit"), ("aria-label", &name)], "").with(options),
        );
    } else if !key.unit.is_empty() {
        head.push(element("span", &[("class", "unit")], key.unit));
    }
    let word =
        |word: &&str| element("button", &[("type", "button"), ("data-action", "toggle"), ("data-value", word)], word);
    let name = format!("Add a curve with another {}", key.label);
    let add = element(
        "button",
        &[("type", "button"), ("class", "add"), ("data-action", "add"), ("aria-label", &name), ("title", &name)],
        "+",
    );
    let words = key.numeric().map_or(&[][..], |numeric| numeric.words);
    let buttons = words.iter().map(word).chain(values::has_rows(key).then_some(add));

    element("div", &[("class", &class), ("data-control", key.key), ("data-problems", &spellings)], "").with([
        element("div", &[("class", "head")], "").with(head),
        element("div", &[("class", "values")], ""),
        element("div", &[("class", "buttons")], "").with(buttons),
        element("p", &[("class", "help"), ("id", &help)], ""),
        element("div", &[("class", "problem")], ""),
    ])
}

fn unit_name(key: Key) -> &'static str {
    match key.key {
        "alpha" => "α",
        "va" => "V (SNU)",
        "transmittance" => "η",
        "noise" => "photons",
        "xi_in" => "ξ in (SNU)",
        "xi_out" => "ξ out (SNU)",
        "xi_det" => "ξ det (SNU)",
        _ => key.unit,
    }
}

pub fn show(form: &Form) {
    for control in dom::by_id("controls").all(".control") {
        let Some(own) = control.get_attribute("data-control").and_then(|key| Parameter::find(&key)) else { continue };
        let is_fixed = form.draft.is_embedded() || own.numeric().is_none();
        show_control(form, &control, if is_fixed { own } else { form.draft.spelling(own) });
    }
}

fn show_control(form: &Form, control: &Element, key: Key) {
    let (draft, unused) = (form.draft, form.why_unused(key));
    let spellings: Vec<&str> = units(key).iter().map(|unit| unit.key).collect();
    let (problem, is_given, is_swept) =
        (form.problem(&spellings), draft.query.get(key.key).is_some(), form.is_swept(key));
    let items = values::items(form, key);

    control.set("data-key", key.key);
    control.part("label").set_text(key.label);
    control.part(".problem").alert(problem);
    control.flag("data-unused", unused.is_some());
    let help = match unused {
        _ if is_swept && items.len() > 1 => "These values are the points along x.".into(),
        _ if is_swept => "Swept along x. This value picks the point that is explained.".into(),
        _ if form.is_mapped(key) => "Swept up the map. The nearest row is explained.".into(),
        Some(reason) if is_given => format!("No effect: {reason}."),
        _ => key.help.to_owned(),
    };
    control.part(".help").set_text(&help);
    let is_irrelevant = match key.key {
        "shaping" => !Parameter::find("modulation")
            .is_some_and(|key| values::items(form, key).concat().to_lowercase().contains("qam")),
        "db_per_km" => draft.query.get("km").is_none() && draft.swept().is_none_or(|swept| swept.key != "km"),
        _ => matches!(unused, Some(Unused::Foreign(_))) && !ADVANCED.contains(&key.key),
    };
    let is_swept = is_swept || form.is_mapped(key);
    control.flag("hidden", is_irrelevant && !is_given && !is_swept && problem.is_none() && !draft.is_embedded());

    for input in control.all("[data-input=text]") {
        input.set("name", key.key);
        input.set("placeholder", if form.is_for_data && key.quantity == "alpha" { "needed" } else { "" });
        form.write(&input, key.key, &items.join(", "));
    }
    for unit in control.all("select.unit") {
        unit.unchecked_ref::<HtmlSelectElement>().set_value(key.key);
    }
    for button in control.all(".buttons button") {
        let word = button.get_attribute("data-value");
        let is_crowded = word.is_none() && draft.mapped().is_some();
        button.flag("hidden", is_swept || is_crowded || form.is_for_data && word.as_deref() != Some("binomial"));
        word.inspect(|word| button.set("aria-pressed", &items.contains(word).to_string()));
    }
    values::show(form, control, key, &items);

    // A setting that is in use must not be out of sight, but the user may fold it away again.
    let is_in_use = is_given || is_swept;
    if problem.is_some() || is_in_use && !control.has_attribute("data-in-use") {
        control.closest("details").ok().flatten().inspect(|fold| fold.flag("open", true));
    }
    control.flag("data-in-use", is_in_use);
}
