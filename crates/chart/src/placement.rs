//! From values to pixels.

use crate::axis::Axis;
use crate::pen::Position;
use cvrate_study::figure::{Outcome, Sweep};

/// Where the data landed, for finding the point under a pointer.
#[derive(Clone, Copy)]
pub struct Placement {
    /// The horizontal axis.
    pub(super) x: Axis,
    /// The vertical axis.
    pub(super) y: Axis,
    /// The scale of the result: the same as `y`, or a map's colours.
    pub(super) scale: Axis,
    /// Left, top, right and bottom of the plot proper.
    pub(super) frame: [f64; 4],
    /// Below it, points without a value get one lane of this height for each curve.
    pub(super) lane: f64,
}

impl Placement {
    /// The pixels from the left at which `x` lies.
    pub(super) fn x_pixel(&self, x: f64) -> f64 {
        self.frame[0] + self.x.share(x) * (self.frame[2] - self.frame[0])
    }

    /// The pixels from the top at which `y` lies.
    pub(super) fn y_pixel(&self, y: f64) -> f64 {
        self.frame[3] - self.y.share(y) * (self.frame[3] - self.frame[1])
    }

    /// Where a point of a curve is drawn. That is in the curve's lane if it has no value on this scale.
    pub fn position(&self, sweep: &Sweep, curve: usize, x: f64, outcome: Option<&Outcome>) -> Position {
        let y = sweep.figure.map.as_ref().map_or_else(|| sweep.value(outcome), |map| Some(map.values[curve]));
        let in_lane = self.frame[3] + (curve as f64 + 1.0) * self.lane;
        (self.x_pixel(x), y.map_or(in_lane, |y| self.y_pixel(y).clamp(self.frame[1], self.frame[3])))
    }

    /// Where a pair of values is drawn, or `None` outside the frame.
    pub(super) fn inside(&self, (x, y): (f64, f64)) -> Option<Position> {
        (self.x.holds(x) && self.y.holds(y)).then(|| (self.x_pixel(x), self.y_pixel(y)))
    }

    /// The pieces of a line that lie inside the frame.
    pub(super) fn clipped(&self, run: &[(f64, f64)]) -> Vec<Vec<Position>> {
        let mut pieces: Vec<Vec<Position>> = Vec::new();
        for pair in run.windows(2) {
            let [start, end] = [pair[0], pair[1]].map(|(x, y)| [self.x_pixel(x), self.y_pixel(y)]);
            let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
            for axis in 0..2 {
                // Half a pixel keeps a line that runs along the frame.
                let edges = [self.frame[axis] - 0.5, self.frame[axis + 2] + 0.5];
                let [first, second] = edges.map(|edge| (edge - start[axis]) / (end[axis] - start[axis]));
                (enters, leaves) = (enters.max(first.min(second)), leaves.min(first.max(second)));
            }
            if enters >= leaves || !start.iter().chain(&end).all(|part| part.is_finite()) {
                continue;
            }
            let at = |share: f64| (start[0] + share * (end[0] - start[0]), start[1] + share * (end[1] - start[1]));
            let is_joined = |last: &Position| (last.0 - at(enters).0).hypot(last.1 - at(enters).1) < 1e-6;
            match pieces.last_mut().filter(|piece| piece.last().is_some_and(is_joined)) {
                Some(piece) => piece.push(at(leaves)),
                None => pieces.push(vec![at(enters), at(leaves)]),
            }
        }
        pieces
    }
}
