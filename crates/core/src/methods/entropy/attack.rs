//! The beam-splitter attack, in closed form. No odds can earn more than it leaves.

use alloc::vec::Vec;
use core::f64::consts::LN_2;

use libm::{exp, log1p, sincos};

use super::protocol::{Protocol, Records};
use crate::physics::gaussian_state::surprisal_term;
use crate::solve::entropy::Tuning;
use crate::special::sqrt;
use crate::{Complex, ComplexMatrix, Scenario};

/// Computes P·H(Z|E) in nats, if Eve keeps the light that is lost and adds the noise blindly. `by_turn` holds, for each
/// Z, the chance of each symbol with it.
pub fn conditional_entropy(scenario: &Scenario, by_turn: &[Vec<f64>; 4]) -> f64 {
    let gain = scenario.alpha * sqrt(1.0 - scenario.untrusted_channel().transmittance);
    let kept: Vec<Complex> =
        scenario.constellation.points().iter().map(|point| Complex::new(point.re, point.im) * gain).collect();
    let all: Vec<f64> = (0..kept.len()).map(|symbol| by_turn.iter().map(|turn| turn[symbol]).sum()).collect();
    let chance: f64 = all.iter().sum();
    // Of her states with these weights, from their Gram matrix.
    let entropy = |weights: &[f64]| {
        let gram = ComplexMatrix::from_fn(kept.len(), kept.len(), |x, y| {
            let (sin, cos) = sincos((kept[x].conj() * kept[y]).im);
            let weight = sqrt(weights[x] / chance) * sqrt(weights[y] / chance);
            Complex::new(cos, sin) * exp(-(kept[x] - kept[y]).norm_sqr() / 2.0) * weight
        });
        gram.symmetric_eigenvalues().iter().map(|value| surprisal_term(*value) * LN_2).sum::<f64>()
    };
    // The four values of Z leave her the same states, turned.
    if chance < 1e-30 { 0.0 } else { chance * (4.0 * entropy(&by_turn[0]) - entropy(&all)) }
}

/// The objective Σ Q ln(Q/ν)/θ under that attack, in nats.
pub fn ceiling(scenario: &Scenario, protocol: &Protocol, chances: &Records, tuning: Tuning) -> f64 {
    let of_class = |by_turn: &[Vec<f64>; 4]| {
        let chance = by_turn.iter().flatten().sum::<f64>().max(1e-30);
        let unknown = conditional_entropy(scenario, by_turn) / chance;
        -chance * log1p(-tuning.theta() * (unknown - 3.0 * tuning.renyi)) / tuning.theta()
    };
    (1.0 - tuning.test) * protocol.by_class(&chances.test).iter().map(of_class).sum::<f64>()
}
