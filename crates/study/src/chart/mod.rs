//! A sweep as a chart, on any plotters backend: the page's canvas, its PNG, and SVG.

mod axis;
mod legend;
mod pen;
mod svg;

use plotters::coord::Shift;
use plotters::prelude::{Color, DrawingArea, DrawingBackend, FontTransform};
use plotters::style::text_anchor::HPos;

use crate::sweep::{Outcome, Sweep};
use crate::{Error, Result};
use axis::Axis;
use legend::{Legend, Sample};
pub use pen::Theme;
use pen::{Pen, Position, Stroke, polygon, text_width};

/// Markers on more points than this would merge into a band.
const MOST_MARKERS: usize = 40;

pub struct Chart<'a> {
    pub sweep: &'a Sweep,
    /// An earlier sweep, drawn faintly until this one is complete.
    pub ghost: Option<&'a Sweep>,
    /// A curve, and a point on it or beside its points, to ring.
    pub selected: Option<(usize, f64, Option<&'a Outcome>)>,
    pub theme: &'a Theme,
    /// In CSS pixels.
    pub size: (f64, f64),
}

/// Where the data landed, for finding the point under a pointer.
#[derive(Clone, Copy)]
pub struct Placement {
    x: Axis,
    y: Axis,
    /// Left, top, right and bottom of the plot proper.
    frame: [f64; 4],
    /// Below it, points without a value get one lane of this height for each curve.
    lane: f64,
}

impl Placement {
    fn across(&self, x: f64) -> f64 {
        self.frame[0] + self.x.share(x) * (self.frame[2] - self.frame[0])
    }

    fn up(&self, y: f64) -> f64 {
        self.frame[3] - self.y.share(y) * (self.frame[3] - self.frame[1])
    }

    /// In the curve's lane if the point has no value on this scale.
    pub fn position(&self, sweep: &Sweep, curve: usize, x: f64, outcome: Option<&Outcome>) -> Position {
        let in_lane = self.frame[3] + (curve as f64 + 1.0) * self.lane;
        (self.across(x), value(sweep, outcome).map_or(in_lane, |y| self.up(y).clamp(self.frame[1], self.frame[3])))
    }
}

fn value(sweep: &Sweep, outcome: Option<&Outcome>) -> Option<f64> {
    outcome?.as_ref().ok()?.number(sweep.figure.y.key).filter(|value| !sweep.figure.logarithmic || *value > 1e-200)
}

fn titled(label: &str, unit: &str) -> String {
    if unit.is_empty() { label.into() } else { format!("{label} ({unit})") }
}

impl Chart<'_> {
    fn font(&self) -> f64 {
        (self.size.0.min(1.7 * self.size.1) / 62.0).clamp(11.5, 19.0)
    }

    fn strokes(&self, sweep: &Sweep) -> Vec<Stroke> {
        let (mut plain, mut marked) = (0, 0);
        let stroke = |curve: &crate::figure::Curve| {
            let is_plain = curve.settings.is_reference() && plain < 4;
            let rank = if is_plain { &mut plain } else { &mut marked };
            *rank += 1;
            Stroke::new(self.theme, *rank - 1, is_plain)
        };
        sweep.figure.curves.iter().map(stroke).collect()
    }

    fn ghost(&self) -> Option<&Sweep> {
        let figure = &self.sweep.figure;
        self.ghost.filter(|ghost| {
            (ghost.figure.x, &ghost.figure.xs, ghost.figure.y, ghost.figure.logarithmic)
                == (figure.x, &figure.xs, figure.y, figure.logarithmic)
        })
    }

    /// Labelled ticks that fit along x and y.
    fn tick_room(&self) -> (usize, usize) {
        let font = self.font();
        (((self.size.0 / (6.0 * font)) as usize).clamp(3, 10), ((self.size.1 / (4.5 * font)) as usize).clamp(3, 9))
    }

    fn lay_out(&self) -> (Placement, Legend) {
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

    /// `scale` is backend pixels in a CSS pixel.
    pub fn draw<B: DrawingBackend>(&self, area: &DrawingArea<B, Shift>, scale: f64) -> Result<Placement> {
        self.draw_with(Pen { area, scale, font_scale: 1.0, failure: None })
    }

    fn draw_with<B: DrawingBackend>(&self, mut pen: Pen<B>) -> Result<Placement> {
        let (placement, legend) = self.lay_out();
        let (width, height) = self.size;
        pen.fill(&[(0.0, 0.0), (width, 0.0), (width, height), (0.0, height)], self.theme.background);
        self.draw_axes(&mut pen, &placement);
        legend.draw(&mut pen, self.theme);
        if let Some(ghost) = self.ghost() {
            self.draw_curves(&mut pen, &placement, ghost, 0.22);
        }
        self.draw_curves(&mut pen, &placement, self.sweep, 1.0);

        let [left, top, right, bottom] = placement.frame;
        if self.sweep.outcomes.iter().all(|outcome| outcome.is_some() && value(self.sweep, outcome.as_ref()).is_none())
        {
            let no_key = self.sweep.figure.y.key == "rate" && self.sweep.outcomes.iter().flatten().any(Outcome::is_ok);
            let message = if no_key { "No key at these settings" } else { "Nothing to draw on this scale" };
            pen.text(
                message,
                (f64::midpoint(left, right), f64::midpoint(top, bottom)),
                1.2 * self.font(),
                self.theme.faint_ink,
                HPos::Center,
            );
        }
        if let Some((curve, x, outcome)) =
            self.selected.filter(|(_, x, _)| (0.0..=1.0).contains(&placement.x.share(*x)))
        {
            let centre = placement.position(self.sweep, curve, x, outcome);
            pen.line(&[(centre.0, top), (centre.0, bottom)], self.theme.ink.mix(0.3), 1.0);
            let ring = polygon(centre, 0.62 * self.font(), 28, 0.0);
            if outcome.is_some() {
                pen.line(&[&ring[..], &ring[..2]].concat(), self.theme.ink, 2.0);
            }
        }
        pen.failure.map_or(Ok(placement), |failure| Err(Error::new(format!("the chart could not be drawn: {failure}"))))
    }

    fn draw_axes<B: DrawingBackend>(&self, pen: &mut Pen<B>, placement: &Placement) {
        let (figure, font, theme) = (&self.sweep.figure, self.font(), self.theme);
        let [left, top, right, bottom] = placement.frame;
        let grid = |label: &str| theme.grid.mix(if label.is_empty() { 0.4 } else { 1.0 });
        let length = |label: &str| if label.is_empty() { 3.0 } else { 6.0 };
        for tick in placement.x.ticks(self.tick_room().0) {
            let x = placement.across(tick.value);
            pen.line(&[(x, top), (x, bottom)], grid(&tick.label), 1.0);
            pen.line(&[(x, bottom), (x, bottom - length(&tick.label))], theme.faint_ink, 1.0);
            if !tick.label.is_empty() {
                pen.text(&tick.label, (x, self.size.1 - 2.7 * font), font, theme.ink, HPos::Center);
            }
        }
        for tick in placement.y.ticks(self.tick_room().1) {
            let y = placement.up(tick.value);
            pen.line(
                &[(left, y), (right, y)],
                if tick.value == 0.0 { theme.faint_ink.into() } else { grid(&tick.label) },
                1.0,
            );
            pen.line(&[(left, y), (left + length(&tick.label), y)], theme.faint_ink, 1.0);
            if !tick.label.is_empty() {
                pen.text(&tick.label, (left - 0.5 * font, y), font, theme.ink, HPos::Right);
            }
        }
        pen.line(&[(left, top), (left, bottom), (right, bottom), (right, top), (left, top)], theme.faint_ink, 1.0);
        pen.text(
            &titled(figure.x.label, figure.x.unit),
            (f64::midpoint(left, right), self.size.1 - 1.1 * font),
            font,
            theme.ink,
            HPos::Center,
        );
        let title = titled(figure.y.label, figure.y.unit);
        pen.turned_text(
            &title,
            (font, f64::midpoint(top, bottom)),
            font,
            theme.ink,
            HPos::Center,
            FontTransform::Rotate270,
        );
    }

    fn draw_curves<B: DrawingBackend>(&self, pen: &mut Pen<B>, placement: &Placement, sweep: &Sweep, opacity: f64) {
        let (font, every) = (self.font(), sweep.figure.xs.len().div_ceil(MOST_MARKERS));
        for (curve, stroke) in self.strokes(sweep).into_iter().enumerate() {
            let mut stroke = stroke;
            stroke.colour = stroke.colour.mix(opacity);
            let points: Vec<_> = sweep
                .figure
                .xs
                .iter()
                .zip(sweep.curve(curve))
                // A line runs across points that are still being computed.
                .filter(|(_, outcome)| outcome.is_some())
                .map(|(x, outcome)| (placement.position(sweep, curve, *x, outcome.as_ref()), outcome.as_ref()))
                .collect();
            for run in points.split(|(_, outcome)| value(sweep, *outcome).is_none()).filter(|run| !run.is_empty()) {
                let positions: Vec<Position> = run.iter().map(|(position, _)| *position).collect();
                pen.curve(&positions, stroke, (font / 7.5).max(1.8));
                if stroke.marker.is_some() || run.len() == 1 {
                    positions.iter().step_by(every).for_each(|position| pen.marker(*position, stroke, 0.24 * font));
                }
            }
            for ((x, y), outcome) in
                points.into_iter().filter(|(_, outcome)| opacity == 1.0 && value(sweep, *outcome).is_none())
            {
                match outcome {
                    Some(Ok(_)) => {
                        pen.line(&[(x, y - 0.4 * placement.lane), (x, y + 0.4 * placement.lane)], stroke.colour, 2.0);
                    }
                    Some(Err(_)) => pen.cross((x, y), stroke.colour, 3.5),
                    None => {}
                }
            }
        }
    }
}
