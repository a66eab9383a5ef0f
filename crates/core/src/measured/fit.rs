//! The Gaussian channel whose digitised moments match a run's.

use nalgebra::{Matrix2, Vector2};

use crate::statistics::{Channel, Reception};
use crate::{Scenario, Statistics};

/// Keeps the search where the model is defined; a fit that ends there is refused later.
const LEAST_VARIANCE: f64 = 0.01;

/// From Alice to the ideal heterodyne. The noise is negative for data below shot noise.
pub fn channel(scenario: &Scenario, observed: &Statistics) -> Channel {
    let grid = scenario.grid();
    let photons = scenario.mean_photons();
    // Counting the rounds out of range at R² keeps the second moment rising with the noise.
    let moments = |s: &Statistics| Vector2::new(s.c / photons, s.v + grid.range * grid.range * s.p0);
    let channel = |at: Vector2<f64>| Channel { transmittance: at.x * at.x, noise: at.y - 1.0 };
    let model = |at: Vector2<f64>| moments(&Reception::new(scenario, channel(at)).moments());
    let confine = |at: Vector2<f64>| Vector2::new(at.x.max(0.0), at.y.max(LEAST_VARIANCE));

    // The unknowns are the amplitude gain and the variance of a quadrature.
    let target = moments(observed);
    let mut at = confine(Vector2::new(target.x, 1.0));
    for _ in 0..100 {
        let here = model(at);
        let slope = |step: Vector2<f64>| (model(at + step * 1e-6) - here) * 1e6;
        let jacobian = Matrix2::from_columns(&[slope(Vector2::x()), slope(Vector2::y())]);
        // Two wide bins say nothing about the variance; the damping then leaves it alone.
        let normal = jacobian.tr_mul(&jacobian) + Matrix2::identity() * 1e-4;
        let step = normal.try_inverse().unwrap_or_default() * jacobian.tr_mul(&(target - here));
        let next = confine(at + step.cap_magnitude(0.5 * at.y.max(1.0)));
        let settled = (next - at).norm() < 1e-11;
        at = next;
        if settled {
            break;
        }
    }
    channel(at)
}
