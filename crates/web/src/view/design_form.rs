//! The short form of "Design a link", in a laboratory's units.

use cvrate_formats::number::with_prefix;
use cvrate_study::design::Design;
use cvrate_study::query::{Key, Modulation, Value};
use cvrate_study::schedule::DesignSchedule;
use wasm_bindgen::JsCast;
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use super::form::{self, Form};
use super::values;
use crate::model::choices;

/// The fields that are always in view.
#[rustfmt::skip]
const MAIN: [Key; 13] = [
    Key::Modulation, Key::Shaping, Key::Va, Key::Clock, Key::Km, Key::XiIn, Key::DetEff, Key::DetNoise, Key::Detector,
    Key::Bits, Key::Range, Key::Beta, Key::Seconds,
];
/// Those that are folded away.
const MORE: [Key; 6] = [Key::DbPerKm, Key::PhaseNoise, Key::Fading, Key::Overhead, Key::Fer, Key::Eps];

/// Fills `panel` with the form.
pub fn build(panel: &Element) {
    let fold = element("details", &[], "").with([element("summary", &[], "More")]).with(MORE.map(row));
    let lead = element("p", &[("class", "faint")], "Leave a field blank to get the grey value, or the best one.");
    let form = element("div", &[("id", "design-form")], "").with([lead]).with(MAIN.map(row));
    panel.fill([form.with([fold, element("p", &[("id", "design-others"), ("class", "faint")], "")])]);
}

/// The empty row of one key.
fn row(key: Key) -> Element {
    let (id, info, choices) = (format!("field-{key}"), key.info(), choices(key));
    let own = [("id", id.as_str()), ("name", key.name())];
    let field = if choices.is_empty() {
        let plain = [("type", "text"), ("data-input", "text"), ("autocomplete", "off"), ("spellcheck", "false")];
        element("input", &[&own[..], &plain].concat(), "")
    } else {
        element("select", &[&own[..], &[("data-input", "option")]].concat(), "").with(values::options(&choices))
    };
    let row = element("div", &[("data-row", key.name()), ("title", info.help)], "");
    form::claim_problems(&row, &key.spellings().collect::<Vec<_>>());
    row.with([
        element("label", &[("for", &id)], info.label),
        field,
        element("span", &[("class", "faint")], if key == Key::Clock { "" } else { info.unit }),
        element("div", &[("class", "problem")], ""),
    ])
}

/// Shows what is given, and in each blank field what stands for it.
pub fn show(form: &Form, schedule: Option<&DesignSchedule>) {
    let (panel, draft) = (dom::by_id("design-form"), form.draft);
    let modulation = Key::Modulation.parse(&draft.items(Key::Modulation).concat());
    let is_qam = matches!(modulation, Ok(Value::Modulation(Modulation::Qam(_))));
    for row in panel.all("[data-row]") {
        let Some(key) = form::key_in(&row, "data-row") else { continue };
        let (field, is_given) = (form::field(&row, key), draft.given_spelling(key).is_some());
        let (text, problem) = (values::items(form, key).join(", "), form.problem(&key.spellings().collect::<Vec<_>>()));
        if let Some(menu) = field.dyn_ref() {
            values::show_menu(menu, &text);
        } else {
            form.write(&field, key, &if is_given { in_laboratory_units(key, text) } else { String::new() });
            field.set("placeholder", &placeholder(key, schedule.filter(|_| form.problems.is_empty())));
        }
        row.part(".problem").alert(problem);
        row.flag("hidden", key == Key::Shaping && !is_qam && !is_given);
        if MORE.contains(&key) && (is_given || problem.is_some()) {
            panel.part("details").flag("open", true);
        }
    }
    let has_row = |key: &Key| MAIN.iter().chain(&MORE).any(|own| own.quantity() == key.quantity());
    let others = draft.query.keys().filter(|key| !key.is_of_figure() && !has_row(key));
    let others: Vec<String> = others.map(|key| format!("{key}={}", draft.query.get(key).unwrap_or_default())).collect();
    let text = if others.is_empty() { String::new() } else { format!("The link also sets {}.", others.join(", ")) };
    dom::by_id("design-others").set_text(&text);
}

/// A clock with its prefix, unless that would lose digits. Any other `text` stays as it is.
fn in_laboratory_units(key: Key, text: String) -> String {
    let short = text.parse().ok().filter(|_| key == Key::Clock).map(|clock| with_prefix(clock, 12, "Bd"));
    short.filter(|short| key.parse(short).ok() == key.parse(&text).ok()).unwrap_or(text)
}

/// What stands for `key` while its field is blank.
fn placeholder(key: Key, schedule: Option<&DesignSchedule>) -> String {
    let chosen = || Some(schedule?.best()?.found()?.chosen(schedule?.design()));
    match key {
        _ if Design::NEEDED.contains(&key) => "needed".into(),
        _ if Design::OPTIMISED.contains(&key) => match chosen().into_iter().flatten().find(|(own, _)| *own == key) {
            Some((_, value)) => format!("best: {value}"),
            None => "best".into(),
        },
        Key::Seconds => Design::USUAL_SECONDS.to_string(),
        _ => key.info().default.as_ref().map(ToString::to_string).unwrap_or_default(),
    }
}
