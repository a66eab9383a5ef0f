//! The curves, and the points that have no value.

use plotters::prelude::{Color, DrawingBackend};

use super::Chart;
use super::pen::{Pen, Position, Stroke};
use super::placement::{Placement, value};
use crate::sweep::Sweep;

/// Markers on more points than this would merge into a band.
const MOST_MARKERS: usize = 40;

impl Chart<'_> {
    pub(super) fn strokes(&self, sweep: &Sweep) -> Vec<Stroke> {
        let (mut plain, mut marked) = (0, 0);
        let stroke = |curve: &crate::figure::Curve| {
            let is_plain = curve.settings.is_reference() && plain < 4;
            let rank = if is_plain { &mut plain } else { &mut marked };
            *rank += 1;
            Stroke::new(self.theme, *rank - 1, is_plain)
        };
        sweep.figure.curves.iter().map(stroke).collect()
    }

    pub(super) fn draw_curves<B: DrawingBackend>(
        &self,
        pen: &mut Pen<B>,
        placement: &Placement,
        sweep: &Sweep,
        opacity: f64,
    ) {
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
