//! "How it works": the inspected point from its constellation to its key, with live numbers.

use cvrate_formats::number::pretty;
use cvrate_study::Report;
use cvrate_study::query::{Key, Settings};
use cvrate_study::result::{Field, Step, TERM_DIGITS, Term, foremost_remark, waterfall};
use wasm_bindgen::JsCast;

use super::dom::{self, ElementExt};
use super::form::{self, Form};
use super::scene::Scene;
use super::scene_canvas::SceneCanvas;
use super::{budget, values};

/// The side of each picture in CSS pixels, as in `walk.css`.
const SIDE: f64 = 220.0;

/// Fills in the five steps, with the numbers that the budget shows.
pub fn show(settings: Option<&Settings>, report: Option<&Report>, histogram: Option<&[Vec<f64>]>) {
    let (walk, scene) = (dom::by_id("walk"), settings.and_then(|settings| Scene::of(settings, report)));
    let (result, steps) = (|field| report?.get(field), report.map(waterfall).unwrap_or_default());
    let step = |term| steps.iter().find(|step| step.term == term);
    let setting = |key| settings.filter(|settings| settings.why_unused(key).is_none())?.converted(key);
    let transmittance = result(Field::FitTransmittance).or_else(|| setting(Key::Transmittance));
    // The markup names a field, a key, a bar of the budget, or a number that only this panel has.
    let number = |name: &str| match (name, Key::named(name), Field::named(name)) {
        ("points", ..) => scene.as_ref().map(|scene| scene.sent.len() as f64),
        ("shared", ..) => step(Term::Shared).map(|step| step.to),
        ("eve", ..) => step(Term::Eve).map(Step::cost),
        ("photon-cutoff", ..) => step(Term::Cutoff).map(Step::cost),
        ("converter", ..) => step(Term::Converter).map(Step::cost),
        ("block", ..) => step(Term::Block).map(Step::cost),
        ("dropped", ..) => step(Term::Dropped).map(Step::cost),
        ("own-converter", ..) => result(Field::MutualInformation).filter(|_| step(Term::Converter).is_none()),
        ("photons", ..) => result(Field::Alpha).map(|alpha| alpha * alpha),
        ("lost", ..) => transmittance.map(|share| 100.0 * (1.0 - share)),
        (_, Some(Key::Transmittance), _) => transmittance,
        (_, Some(Key::Loss), _) => transmittance.map(|share| 0.0 - 10.0 * share.log10()),
        (_, Some(Key::Noise), _) => result(Field::FitNoise).or_else(|| setting(Key::Noise)),
        (_, Some(key @ (Key::Bins | Key::Beta)), _) => setting(key),
        (_, Some(Key::N), _) => report?.get(Field::N).or_else(|| setting(Key::N)),
        (.., field) => result(field?),
    };
    // A sentence whose numbers do not apply to this method is left out.
    for sentence in walk.all("[data-needs]") {
        sentence.flag("hidden", sentence.get_attribute("data-needs").and_then(|name| number(&name)).is_none());
    }
    let proof = report.and_then(Report::proof).map_or("", |proof| proof.info().word);
    for part in walk.all("[data-proofs]") {
        let words = part.get_attribute("data-proofs").unwrap_or_default();
        part.flag("hidden", !words.split(' ').any(|word| word == proof));
    }
    for place in walk.all("[data-live]") {
        let value = place.get_attribute("data-live").and_then(|name| number(&name));
        place.set_text(&value.map_or("–".into(), |value| pretty(value, TERM_DIGITS)));
    }
    dom::by_id("walk-bars").fill(report.map(budget::bars).unwrap_or_default());
    dom::by_id("walk-reason").set_text(&report.and_then(foremost_remark).unwrap_or_default());

    walk.flag("data-empty", scene.is_none());
    let Some(scene) = scene else { return };
    let tapped = Scene { gain: (1.0 - transmittance.unwrap_or(1.0)).max(0.0).sqrt(), deviation: 1.0, ..scene.clone() };
    let half_width = 1.12 * (scene.reach() + scene.deviation.max(1.0));
    for (id, scene, has_channel) in
        [("walk-alice", &scene, false), ("walk-channel", &scene, true), ("walk-eve", &tapped, true)]
    {
        SceneCanvas::sized(id, SIDE, half_width).inspect(|picture| picture.constellation(scene, has_channel));
    }
    SceneCanvas::sized("walk-bins", SIDE, scene.detector_view()).inspect(|picture| picture.detector(&scene, histogram));
}

/// Brings the steps' sliders up to date. Each moves the value of the curve that is explained.
pub fn show_sliders(form: &Form) {
    let shown = form.computation.map(|computation| &computation.figure().curves[computation.curve].settings);
    for label in dom::by_id("walk").all("[data-walk]") {
        let Some(quantity) = form::key_in(&label, "data-walk") else { continue };
        let key = form.draft.spelling(quantity);
        let (items, own) = (values::items(form, key), shown.and_then(|shown| shown.get(key)).map(ToString::to_string));
        let index = items.iter().position(|item| Some(item) == own.as_ref()).unwrap_or(0);
        let item = items.get(index).map_or("", String::as_str);
        label.set("data-key", key.name());
        label.set("data-index", &index.to_string());
        label.flag("hidden", form.why_unused(key).is_some());
        label.part("span").set_text(format!("{}: {item} {}", key.info().label, key.info().unit).trim_end());
        values::show_slider(form, label.part("input").unchecked_ref(), key, item);
    }
}
