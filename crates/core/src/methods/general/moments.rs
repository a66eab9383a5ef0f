//! The few sums over rounds that give the mean and the spread of any plan's score.

use serde::{Deserialize, Serialize};

use super::sums::dot;
use crate::Statistics;
use crate::measured::Calibration;
use crate::special::sqrt;

/// 1, |α|², q² + p² and q·`α_q` + p·`α_p`, for Alice's parts `sent` and the centre `got` of Bob's cell.
/// Apart from −ln Q(z), a score is a sum of multiples of these.
pub fn terms(sent: [f64; 2], got: [f64; 2]) -> [f64; 4] {
    let photons = f64::midpoint(sent[0] * sent[0], sent[1] * sent[1]);
    [1.0, photons, got[0] * got[0] + got[1] * got[1], got[0] * sent[0] + got[1] * sent[1]]
}

/// Means over all rounds, for one window.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Moments {
    /// Of each product of two [`terms`], with 0 for a round outside.
    pub inside: [[f64; 4]; 4],
    /// Of the first two terms, with 0 for a round inside.
    pub outside: [f64; 2],
}

impl Moments {
    /// The mean of the sum with these `coefficients`.
    pub fn mean(&self, coefficients: &[f64; 4]) -> f64 {
        dot(&self.inside[0], coefficients)
    }

    /// The mean of its square.
    pub fn mean_square(&self, coefficients: &[f64; 4]) -> f64 {
        dot(&self.inside.each_ref().map(|row| dot(row, coefficients)), coefficients)
    }

    /// The mean |α|² of the rounds outside, or 0 if there are none.
    pub fn outside_photons(&self) -> f64 {
        if self.outside[0] > 0.0 { self.outside[1] / self.outside[0] } else { 0.0 }
    }

    /// The same rounds, if the receiver and the source really have this calibration.
    #[inline(never)]
    pub fn calibrated(mut self, calibration: Calibration) -> Self {
        let Calibration { shot_noise, alpha } = calibration;
        let scales = [1.0, alpha * alpha, 1.0 / shot_noise, alpha / sqrt(shot_noise)];
        for (row, left) in self.inside.iter_mut().zip(scales) {
            row.iter_mut().zip(scales).for_each(|(entry, right)| *entry *= left * right);
        }
        self.outside[1] *= scales[1];
        self
    }

    /// What a detector with only the window's bins would have seen, without the entropies.
    pub fn statistics(&self, rounds: f64) -> Statistics {
        let (v, c) = (self.inside[0][2] / 2.0, self.inside[0][3] / 2.0);
        Statistics {
            rounds: Some(rounds),
            v,
            c,
            p0: self.outside[0].min(1.0),
            v_variance: (self.inside[2][2] / 4.0 - v * v).max(0.0),
            c_variance: (self.inside[3][3] / 4.0 - c * c).max(0.0),
            ..Statistics::default()
        }
    }
}
