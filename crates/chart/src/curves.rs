//! The curves, what is drawn over them, and the points that have no value.

use plotters::prelude::Color;

use crate::pen::{Pen, Stroke};
use crate::placement::Placement;
use crate::{Chart, strokes};
use cvrate_study::figure::Sweep;

/// The most markers on one curve. More would merge into a band.
const MOST_MARKERS: usize = 40;

impl Chart<'_> {
    /// Draws the earlier sweep, the curves, and then the marks and overlays.
    pub(super) fn draw_lines(&self, pen: &mut Pen, placement: &Placement) {
        if let Some(previous) = self.previous() {
            self.draw_curves(pen, placement, previous, 0.22);
        }
        if self.sweep.figure.map.is_none() {
            self.draw_curves(pen, placement, self.sweep, 1.0);
            self.draw_lanes(pen, placement);
        }
        for (rank, overlay) in self.drawn_overlays().iter().enumerate() {
            let stroke = strokes::of_overlay(&self.sweep.figure, rank, overlay.is_line, self.theme);
            if overlay.is_line {
                self.draw_runs(pen, placement, &overlay.runs, stroke);
            }
            let points = overlay.runs.iter().flatten().filter(|_| stroke.marker.is_some());
            for position in points.filter_map(|point| placement.inside(*point)) {
                let radius = if overlay.is_line { 0.24 } else { 0.38 } * self.font();
                pen.marker(position, Stroke { colour: self.theme.background.into(), ..stroke }, radius + 1.2);
                pen.marker(position, stroke, radius);
            }
        }
    }

    /// Draws the unbroken stretches of one line, as far as they lie inside the frame.
    fn draw_runs(&self, pen: &mut Pen, placement: &Placement, runs: &[Vec<(f64, f64)>], stroke: Stroke) {
        for piece in runs.iter().flat_map(|run| placement.clipped(run)) {
            pen.curve(&piece, stroke, (self.font() / 7.5).max(1.8));
        }
    }

    /// Draws each curve of `sweep` with its markers.
    fn draw_curves(&self, pen: &mut Pen, placement: &Placement, sweep: &Sweep, opacity: f64) {
        let every = sweep.figure.xs.len().div_ceil(MOST_MARKERS);
        for (curve, stroke) in strokes::of_curves(&sweep.figure, self.theme).into_iter().enumerate() {
            let (stroke, runs) = (Stroke { colour: stroke.colour.mix(opacity), ..stroke }, sweep.line(curve));
            self.draw_runs(pen, placement, &runs, stroke);
            let steps =
                sweep.figure.xs.iter().zip(sweep.curve(curve)).step_by(every).filter(|_| stroke.marker.is_some());
            let marked = steps.filter_map(|(x, outcome)| Some((*x, sweep.value(outcome.as_ref())?)));
            let lone = runs.iter().filter(|run| run.len() == 1).map(|run| run[0]);
            for position in marked.chain(lone).filter_map(|point| placement.inside(point)) {
                pen.marker(position, stroke, 0.24 * self.font());
            }
        }
    }

    /// Marks the points without a value under the plot: a tick for no key, a cross for a failure.
    fn draw_lanes(&self, pen: &mut Pen, placement: &Placement) {
        let (sweep, reach) = (self.sweep, 0.4 * placement.lane);
        for (curve, stroke) in strokes::of_curves(&sweep.figure, self.theme).into_iter().enumerate() {
            for (x, outcome) in sweep.figure.xs.iter().zip(sweep.curve(curve)) {
                let (x, y) = placement.position(sweep, curve, *x, outcome.as_ref());
                match outcome.as_ref().filter(|outcome| sweep.value(Some(outcome)).is_none()) {
                    Some(Ok(_)) if sweep.figure.style.shows.no_key_ticks => {
                        pen.line(&[(x, y - reach), (x, y + reach)], stroke.colour, 2.0);
                    }
                    Some(Err(error)) if !error.is_stopped() => pen.cross((x, y), stroke.colour, 3.5),
                    _ => {}
                }
            }
        }
    }
}
