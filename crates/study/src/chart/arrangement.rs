//! Shares the picture out between the plot, its labels and its legend.

use super::Chart;
use super::axis::Axis;
use super::legend::{self, Legend, Sample};
use super::pen::text_width;
use super::placement::{Placement, value};

impl Chart<'_> {
    pub(super) fn lay_out(&self) -> (Placement, Legend) {
        let (figure, font, (width, height)) = (&self.sweep.figure, self.font(), self.size);
        let sweeps = || [self.sweep].into_iter().chain(self.ghost());
        let values =
            sweeps().flat_map(|sweep| sweep.outcomes.iter().filter_map(move |outcome| value(sweep, outcome.as_ref())));
        let (low, high) = values
            .fold(None, |ends, y| Some(ends.map_or((y, y), |(low, high): (f64, f64)| (low.min(y), high.max(y)))))
            .unwrap_or((1e-3, 0.1));
        let y = Axis::around(low, high, figure.logarithmic, self.tick_room().1);
        let ends = [figure.xs[0], figure.xs[figure.xs.len() - 1]];
        let x = Axis {
            ends: [ends[0].min(ends[1]), ends[0].max(ends[1])],
            logarithmic: figure.x.numeric().is_some_and(|numeric| numeric.geometric),
            in_powers_of_two: figure.x.key == "bins",
        };

        let widest =
            y.ticks(self.tick_room().1).iter().map(|tick| text_width(&tick.label, font)).fold(2.0 * font, f64::max);
        let last_label = x
            .ticks(self.tick_room().0)
            .iter()
            .rfind(|tick| !tick.label.is_empty())
            .map_or(0.0, |tick| text_width(&tick.label, font));
        let (left, right) = (widest + 2.7 * font, width - (last_label / 2.0 + 2.0).max(font));

        let unplotted = |failed: bool| {
            sweeps().any(|sweep| {
                sweep
                    .outcomes
                    .iter()
                    .flatten()
                    .any(|outcome| outcome.is_err() == failed && value(sweep, Some(outcome)).is_none())
            })
        };
        let samples = self.strokes(self.sweep).into_iter().map(Sample::Curve);
        let mut items: Vec<_> = samples.zip(figure.curves.iter().map(|curve| curve.label.clone())).collect();
        let no_value =
            if ["rate", "bits_per_second"].contains(&figure.y.key) { "no key" } else { "no value on this scale" };
        items.extend(unplotted(false).then(|| (Sample::NoKey, no_value.into())));
        items.extend(unplotted(true).then(|| (Sample::Failed, "failed".into())));
        let lanes = if items.len() > figure.curves.len() { figure.curves.len() as f64 + 0.8 } else { 0.0 };
        let lane = (2.6 * font / lanes.max(1.0)).min(0.6 * font);

        legend::gather_footnote(&mut items);
        // With many curves on a small screen, the legend shrinks before the plot does.
        let legend_font = if items.len() as f64 * font > 0.3 * height && width < 700.0 { 0.75 * font } else { font };
        let legend = Legend::new(items, if width < 600.0 { 0.5 * font } else { left }, width - 2.0, legend_font);
        let bottom = height - 3.6 * font - lanes * lane;
        (Placement { x, y, frame: [left, legend.height.min(bottom - 40.0), right, bottom], lane }, legend)
    }
}
