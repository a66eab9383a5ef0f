//! Shares the picture out between the plot, its title, its legend and its caption.

use crate::Chart;
use crate::axis::Axis;
use crate::legend::{self, LINE_HEIGHT, Legend, Sample, wrap};
use crate::pen::{Stroke, text_width};
use crate::placement::Placement;
use crate::strokes;
use cvrate_study::figure::Sweep;

/// The size of the title, as a multiple of the chart's font.
pub const TITLE_SIZE: f64 = 1.25;
/// The same for the caption.
pub const CAPTION_SIZE: f64 = 0.8;

/// Where each part of the picture goes.
pub struct Arrangement {
    /// The plot proper.
    pub placement: Placement,
    /// The legend above it.
    pub legend: Legend,
    /// The lines of the title.
    pub title: Vec<String>,
    /// The lines of the caption.
    pub caption: Vec<String>,
    /// Where the caption begins.
    pub caption_top: f64,
}

impl Chart<'_> {
    /// The sweep, and the earlier one if that is drawn.
    fn sweeps(&self) -> impl Iterator<Item = &Sweep> {
        [self.sweep].into_iter().chain(self.previous())
    }

    /// The scale of the result: one that holds every value along `x`, unless it is held or limited.
    fn scale(&self, x: &Axis) -> Axis {
        let figure = &self.sweep.figure;
        let drawn_overlays = self.drawn_overlays();
        let overlay_points =
            drawn_overlays.iter().filter(|_| figure.map.is_none()).flat_map(|overlay| overlay.runs.concat());
        let is_placed = |(at, y): &(f64, f64)| x.holds(*at) && (*y > 1e-200 || !figure.logarithmic);
        let values =
            self.sweeps().flat_map(|sweep| sweep.outcomes.iter().filter_map(|outcome| sweep.value(outcome.as_ref())));
        let (low, high) = values
            .chain(overlay_points.filter(is_placed).map(|(_, y)| y.clamp(-1e100, 1e100)))
            .fold(None, |ends, y| Some(ends.map_or((y, y), |(low, high): (f64, f64)| (low.min(y), high.max(y)))))
            .unwrap_or((1e-3, 0.1));
        let held = self.held.map(|held| held.scale).filter(|held| held.logarithmic == figure.logarithmic);
        held.unwrap_or_else(|| Axis::around(low, high, figure.logarithmic, self.most_ticks().1))
            .limited(figure.style.limits)
    }

    /// The legend's entries, and whether points without a value need their lanes.
    fn legend_items(&self) -> (Vec<(Sample, String)>, bool) {
        let figure = &self.sweep.figure;
        let unplotted = |failed: bool| {
            self.sweeps().any(|sweep| {
                let mut outcomes = sweep.outcomes.iter().flatten().filter(|own| Sweep::is_computed(Some(own)));
                outcomes.any(|outcome| outcome.is_err() == failed && sweep.value(Some(outcome)).is_none())
            })
        };
        let mut items: Vec<_> = if figure.map.is_some() {
            vec![(
                Sample::Curve(Stroke::plain(self.theme.ink.into(), 0)),
                format!("where key ends: {}", figure.subject()),
            )]
        } else {
            let samples = strokes::of_curves(figure, self.theme).into_iter().map(Sample::Curve);
            samples.zip(figure.curves.iter().map(|curve| curve.label.clone())).collect()
        };
        for (rank, overlay) in self.drawn_overlays().iter().enumerate() {
            let stroke = strokes::of_overlay(figure, rank, overlay.is_line, self.theme);
            items.push((
                if overlay.is_line { Sample::Curve(stroke) } else { Sample::Points(stroke) },
                overlay.name.clone(),
            ));
        }
        let (named, has_ticks) = (items.len(), figure.map.is_none() && figure.style.shows.no_key_ticks);
        let no_value = if figure.y.is_key_rate() { "no key" } else { "no value on this scale" };
        if has_ticks && unplotted(false) {
            items.push((Sample::NoKey, no_value.into()));
        }
        if unplotted(true) {
            items.push((Sample::Failed, "failed".into()));
        }
        let has_lanes = items.len() > named && figure.map.is_none();
        legend::gather_footnote(&mut items);
        (items, has_lanes)
    }

    /// The width of the widest label of a vertical axis.
    pub(super) fn labels_width(&self, axis: &Axis) -> f64 {
        let widths = axis.ticks(self.most_ticks().1).into_iter().map(|tick| text_width(&tick.label, self.font()));
        widths.fold(2.0 * self.font(), f64::max)
    }

    /// Finds the place of every part.
    pub(super) fn arrange(&self) -> Arrangement {
        let (figure, font, (width, height)) = (&self.sweep.figure, self.font(), self.size);
        let x = Axis::along(figure.x, &figure.xs);
        let scale = self.scale(&x);
        let y = figure.map.as_ref().map_or(scale, |map| Axis::along(map.key, &map.values));
        let last_tick = x.ticks(self.most_ticks().0).into_iter().rfind(|tick| !tick.label.is_empty());
        let overhang = last_tick.map_or(0.0, |tick| text_width(&tick.label, font) / 2.0 + 2.0).max(font);
        let colour_bar = figure.map.as_ref().map(|_| self.labels_width(&scale) + 5.0 * font);
        let (left, right) = (self.labels_width(&y) + 2.7 * font, width - colour_bar.unwrap_or(overhang));

        let wrapped =
            |text: Option<String>, size: f64| wrap(&text.unwrap_or_default(), width - 2.0 * font, size * font);
        let title = wrapped(figure.style.title.clone(), TITLE_SIZE);
        let caption =
            wrapped(figure.style.shows.fixed_settings.then(|| figure.fixed_settings().join(", ")), CAPTION_SIZE);
        let head =
            title.len() as f64 * LINE_HEIGHT * TITLE_SIZE * font + if title.is_empty() { 0.0 } else { 0.3 * font };
        let caption_top = height - caption.len() as f64 * LINE_HEIGHT * CAPTION_SIZE * font;

        let (items, has_lanes) = self.legend_items();
        let lanes = if has_lanes { figure.curves.len() as f64 + 0.8 } else { 0.0 };
        let lane = if has_lanes { (2.6 * font / lanes).min(0.6 * font) } else { 0.0 };
        // With many curves on a small screen, the legend shrinks before the plot does.
        let legend_font = if items.len() as f64 * font > 0.3 * height && width < 700.0 { 0.75 * font } else { font };
        let legend =
            Legend::new(items, (if width < 600.0 { 0.5 * font } else { left }, head), width - 2.0, legend_font);
        let bottom = caption_top - 3.6 * font - lanes * lane;
        let placement = Placement { x, y, scale, frame: [left, legend.bottom.min(bottom - 40.0), right, bottom], lane };
        Arrangement { placement, legend, title, caption, caption_top }
    }
}
