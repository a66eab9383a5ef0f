//! Gaussian modulation with ideal homodyne detection and n = ∞. The vacuum has variance 1 here.

use core::f64::consts::LOG2_E;

use libm::log1p;
use nalgebra::{Matrix2, Vector2};

use crate::cache::Cache;
use crate::physics::channel::Channel;
use crate::physics::gaussian_state::thermal;
use crate::special::sqrt;
use crate::{Budget, Result, Scenario};

/// The budget for homodyne detection of one quadrature.
#[expect(clippy::unnecessary_wraps, reason = "every formula has this signature")]
pub fn rate(_: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    let mut channel = Channel { transmittance: scenario.transmittance, noise: scenario.noise };
    if !scenario.trusted_detector {
        // One detector, not two, adds its electronic noise.
        channel = channel.then(scenario.detector_efficiency, scenario.electronic_noise / 2.0);
    }
    let (t, variance) = (scenario.trusted_transmittance(), 2.0 * scenario.mean_photons());
    let (signal, excess) = (channel.transmittance * variance, 2.0 * channel.noise);
    let (a, b, c) = (variance + 1.0, 1.0 + signal + excess, sqrt(signal * (variance + 2.0)));

    // Alice's mode with Bob's; then with the light lost in the detector, before and after his outcome.
    let shared = Matrix2::new(a, c, c, b);
    let lost = Matrix2::new(a, c * sqrt(1.0 - t), c * sqrt(1.0 - t), (1.0 - t) * b + t);
    let overlap = Vector2::new(c, (b - 1.0) * sqrt(1.0 - t)) * sqrt(t);
    let measured = lost - overlap * overlap.transpose() / (t * (b - 1.0) + 1.0);

    let information = log1p(t * signal / (1.0 + t * excess)) * LOG2_E / 2.0;
    let reconciled = Some(scenario.reconciliation_efficiency * information);
    let mut budget = Budget { mutual_information: Some(information), reconciled, ..Budget::default() };
    budget.settle((entropy(shared, shared) - entropy(measured, lost)).max(0.0));
    Ok(budget)
}

/// The entropy of two modes with these covariances of q, and of p with the second mode's sign flipped.
fn entropy(of_q: Matrix2<f64>, of_p: Matrix2<f64>) -> f64 {
    let flip = Matrix2::new(1.0, 0.0, 0.0, -1.0);
    let product = of_q * flip * of_p * flip;
    let half_difference = (product.m11 - product.m22) / 2.0;
    let spread = sqrt((half_difference * half_difference + product.m12 * product.m21).max(0.0));
    [spread, -spread].into_iter().map(|shift| thermal((sqrt(product.trace() / 2.0 + shift) - 1.0) / 2.0)).sum()
}
