//! Small pictures of a run in time and of its vacuum's spectrum, which show what a warning means.

use cvrate_formats::number::pretty;
use cvrate_study::run::{Series, Trace};

use super::dom::{self, ElementExt};

/// The standard errors on each side of the mean that the band of chance spans.
const BAND_ERRORS: f64 = 3.5;
/// The width and the height of a picture, in the units of its `viewBox`.
const SIDE: f64 = 1000.0;

/// Shows each series that has points to draw, and hides the panel if none has.
pub fn show(trace: Option<&Trace>) {
    let empty = Trace::default();
    let Trace { power, noise, phase, spectrum } = trace.unwrap_or(&empty);
    let pictures =
        [("trace-power", power), ("trace-noise", noise), ("trace-phase", phase), ("trace-spectrum", spectrum)];
    let mut is_any_shown = false;
    for (id, series) in pictures {
        let is_shown = series.points.len() > 2 && series.error.is_finite();
        dom::by_id(id).flag("hidden", !is_shown);
        if is_shown {
            draw(id, series);
        }
        is_any_shown |= is_shown;
    }
    dom::by_id("trace").flag("hidden", !is_any_shown);
}

/// Draws one series over its band of chance, and labels the ends of both axes.
fn draw(id: &str, series: &Series) {
    let (figure, mean, reach) = (dom::by_id(id), series.mean(), BAND_ERRORS * series.error);
    let values = || series.points.iter().map(|(_, value)| *value);
    let (lowest, highest) = (values().fold(mean - reach, f64::min), values().fold(mean + reach, f64::max));
    let (low, high) = (lowest - 0.1 * (highest - lowest), highest + 0.1 * (highest - lowest));
    let height = |value: f64| (SIDE * (high - value) / (high - low)).round();

    let [first, last] = [0, series.points.len() - 1].map(|index| series.points[index].0);
    let place =
        |&(x, value): &(f64, f64)| format!("{},{}", (SIDE * (x - first) / (last - first)).round(), height(value));
    let line: Vec<String> = series.points.iter().map(place).collect();
    let band = format!("M0,{}H{SIDE}V{}H0Z", height(mean + reach), height(mean - reach));
    for (selector, attribute, value) in [("polyline", "points", line.join(" ")), ("path", "d", band)] {
        figure.all(selector).iter().for_each(|shape| shape.set(attribute, &value));
    }

    // Enough digits to tell the two ends apart.
    let digits = 2 + (high.abs().max(low.abs()) / (high - low)).log10().max(0.0).round() as usize;
    let labels = [pretty(high, digits), pretty(low, digits), pretty(first, 2), pretty(last, 2)];
    for (label, text) in figure.all("span").iter().zip(labels) {
        label.set_text(&text);
    }
}
