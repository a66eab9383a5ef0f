//! An ideal heterodyne outcome in the first quadrant, and at least `cut` from the origin.

use alloc::vec::Vec;
use core::f64::consts::{FRAC_PI_2, PI};

use libm::{erfc, exp, sincos};

use super::loss::Adjoint;
use super::{Hermitian, Operator};
use crate::special::{ROUNDOFF, legendre_rule, sqrt};
use crate::{Complex, Matrix, Vector};

/// The nodes of the integral over the angle: enough for the narrow peak of the brightest state that is allowed.
const ANGLES: usize = 48;

/// The region of outcomes that gives one value of the key.
pub struct Sector {
    pub cut: f64,
}

impl Sector {
    /// Its POVM element on the first `states` Fock states of the mode before a trusted loss.
    pub fn operator(&self, trusted_transmittance: f64, states: usize) -> Hermitian {
        // Γ(k/2 + 1, cut²), by a recurrence whose terms are all positive.
        let mut edge = self.cut * exp(-self.cut * self.cut);
        let mut radial = Vec::from([exp(-self.cut * self.cut), sqrt(PI) / 2.0 * erfc(self.cut) + edge]);
        for k in 2..2 * states {
            edge *= self.cut;
            radial.push(k as f64 / 2.0 * radial[k - 2] + edge);
        }
        let mut roots = Vec::from([1.0]);
        (1..states).for_each(|n| roots.push(roots[n - 1] * sqrt(n as f64)));
        let matrix = Matrix::from_fn(states, states, |row, column| {
            let offset = row.abs_diff(column);
            let parts = if row > column { [0.0, 1.0, 0.0, -1.0] } else { [0.0, 1.0, 2.0, 1.0] };
            let angular = if offset == 0 { FRAC_PI_2 } else { parts[offset % 4] / offset as f64 };
            radial[row + column] * angular / (2.0 * PI * roots[row] * roots[column])
        });
        // No row sums to more than 2, and each entry has had a few roundings for each photon.
        let operator = Operator { matrix, error: Vector::repeat(states, 32.0 * (states + 8) as f64 * ROUNDOFF) };
        Hermitian(Adjoint::new(trusted_transmittance, states).apply(&operator))
    }

    /// Its chance for each of `means`, behind this much thermal `noise`.
    pub fn chances(&self, means: &[Complex], noise: f64) -> Vec<f64> {
        let (deviation, rule) = (sqrt(1.0 + noise), legendre_rule(0.0, FRAC_PI_2, ANGLES));
        let along_ray = |mean: Complex, angle: f64| {
            let (sin, cos) = sincos(angle);
            let turned = mean * Complex::new(cos, -sin) / deviation;
            let start = self.cut / deviation - turned.re;
            exp(-turned.im * turned.im) * (exp(-start * start) + sqrt(PI) * turned.re * erfc(start)) / (2.0 * PI)
        };
        let chance = |mean: &Complex| rule.iter().map(|(angle, weight)| weight * along_ray(*mean, *angle)).sum::<f64>();
        means.iter().map(|mean| chance(mean).max(0.0)).collect()
    }
}
