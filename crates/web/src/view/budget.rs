//! Where one point's bits go.

use cvrate_formats::number::{pretty, with_prefix};
use cvrate_study::Report;
use cvrate_study::figure::{OWN_DERIVATION, Outcome};
use cvrate_study::result::{Field, Step, TERM_DIGITS, Term, details, foremost_remark, waterfall, waterfall_caption};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlSelectElement};

use super::dom::{self, ElementExt, element};
use super::remarks;
use crate::model::Inspected;

/// What stands in the place of a point that nobody waited for.
const CANCELLED: &str = "This point was not computed, since the work was cancelled.";

/// Says which point is explained: its figure, curve and x. While it is awaited, the last one's value stays in the
/// readout, until that `is_overdue`.
pub fn show_choice(point: Option<Inspected>, is_overdue: bool) {
    let (menu, readout) = (dom::by_id("curve"), dom::by_id("readout"));
    dom::by_id("choice").flag("hidden", point.is_none());
    let Some(Inspected { sweep, curve, x, height, outcome }) = point else { return readout.set_text("") };
    let figure = &sweep.figure;
    let label = |index| figure.label_at_height(index, height.filter(|_| index == curve));
    let labels: Vec<String> = (0..figure.curves.len()).map(label).collect();
    // The menu is too narrow for the legend's whole mark.
    let names: Vec<String> = labels.iter().map(|label| label.replace(OWN_DERIVATION, "not peer reviewed")).collect();
    if menu.text_content() != Some(names.concat()) {
        menu.fill(
            names.iter().enumerate().map(|(index, name)| element("option", &[("value", &index.to_string())], name)),
        );
    }
    menu.unchecked_ref::<HtmlSelectElement>().set_selected_index(curve as i32);
    let place = format!("{} = {} {}", figure.x.info().label, pretty(x, 5), figure.x.info().unit);
    dom::by_id("place").set_text(place.trim());

    let result = match outcome.map(|outcome| outcome.as_ref().map(|report| (report.get(figure.y), report))) {
        None if is_overdue => "computing…".into(),
        None => return,
        Some(Ok((Some(0.0), report))) if report.has(Field::Reason) => "no key".into(),
        Some(Ok((Some(y), _))) if figure.y == Field::BitsPerSecond => with_prefix(y, 4, figure.y.info().unit),
        Some(Ok((Some(y), _))) => format!("{} {}", pretty(y, 4), figure.y.info().unit),
        Some(Ok((None, _))) => "no value".into(),
        Some(Err(error)) if error.is_stopped() => "cancelled".into(),
        Some(Err(_)) => "failed".into(),
    };
    readout.set_text(&format!("{}; {}: {}", labels[curve], place.trim(), result.trim()));
}

/// Shows a point's rate, its terms and its remarks, or why it failed.
pub fn show(outcome: Option<&Outcome>) {
    let report = outcome.and_then(|outcome| outcome.as_ref().ok());
    dom::by_id("budget").flag("data-empty", report.is_none());
    let number = |field| report?.get(field);
    let rate = number(Field::Rate);
    dom::by_id("rate").set_text(&rate.map(|rate| pretty(rate, 5)).unwrap_or_default());
    let deviation = number(Field::RateDeviation).filter(|_| rate > Some(0.0));
    dom::by_id("deviation")
        .set_text(&deviation.map(|deviation| format!("±\u{a0}{}", pretty(deviation, 2))).unwrap_or_default());
    dom::by_id("waterfall").fill(report.map(bars).unwrap_or_default());
    dom::by_id("waterfall-caption").set_text(report.and_then(waterfall_caption).unwrap_or_default());
    dom::describe(&dom::by_id("details"), report.map(details).unwrap_or_default());
    let failure = outcome
        .and_then(|outcome| outcome.as_ref().err())
        .map(|error| if error.is_stopped() { CANCELLED.into() } else { format!("This point failed: {error}") });
    // A run's reason and remarks stand beside its key length.
    let simulated = report.filter(|report| !report.has(Field::KeyLength));
    let reason = failure.or_else(|| foremost_remark(simulated?)).unwrap_or_default();
    dom::by_id("reason").set_text(&reason);
    dom::by_id("plot-reason").set_text(&reason);
    dom::by_id("remarks").refill(simulated.and_then(remarks::list).into_iter().collect());
}

/// The list items that draw a result's waterfall.
pub fn bars(report: &Report) -> Vec<Element> {
    let steps = waterfall(report);
    let ends = || steps.iter().flat_map(|step| [step.from, step.to]);
    let (low, high) = (ends().fold(0.0, f64::min), ends().fold(1e-300, f64::max));
    let percent = |length: f64| 100.0 * length / (high - low);
    let bar = |step: &Step| {
        let change = step.to - step.from;
        let kind = match (step.term == Term::Key, change > 0.0) {
            (true, true) => "key",
            (false, true) => "gain",
            _ => "cost",
        };
        let style =
            format!("margin-left:{:.2}%;width:{:.2}%", percent(step.from.min(step.to) - low), percent(change.abs()));
        let track = element("span", &[("class", "track"), ("style", &format!("--zero:{:.2}%", percent(-low)))], "");
        element("li", &[("class", kind)], "").with([
            element("span", &[], step.label),
            element("span", &[("class", "amount")], &pretty(change, TERM_DIGITS)),
            track.with([element("span", &[("style", &style)], "")]),
        ])
    };
    steps.iter().map(bar).collect()
}
