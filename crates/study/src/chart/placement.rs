//! From values to pixels.

use super::axis::Axis;
use super::pen::Position;
use crate::sweep::{Outcome, Sweep};

/// Where the data landed, for finding the point under a pointer.
#[derive(Clone, Copy)]
pub struct Placement {
    pub(super) x: Axis,
    pub(super) y: Axis,
    /// Left, top, right and bottom of the plot proper.
    pub(super) frame: [f64; 4],
    /// Below it, points without a value get one lane of this height for each curve.
    pub(super) lane: f64,
}

impl Placement {
    pub(super) fn across(&self, x: f64) -> f64 {
        self.frame[0] + self.x.share(x) * (self.frame[2] - self.frame[0])
    }

    pub(super) fn up(&self, y: f64) -> f64 {
        self.frame[3] - self.y.share(y) * (self.frame[3] - self.frame[1])
    }

    /// In the curve's lane if the point has no value on this scale.
    pub fn position(&self, sweep: &Sweep, curve: usize, x: f64, outcome: Option<&Outcome>) -> Position {
        let in_lane = self.frame[3] + (curve as f64 + 1.0) * self.lane;
        (self.across(x), value(sweep, outcome).map_or(in_lane, |y| self.up(y).clamp(self.frame[1], self.frame[3])))
    }
}

pub(super) fn value(sweep: &Sweep, outcome: Option<&Outcome>) -> Option<f64> {
    outcome?.as_ref().ok()?.number(sweep.figure.y.key).filter(|value| !sweep.figure.logarithmic || *value > 1e-200)
}
