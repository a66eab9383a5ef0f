//! The Gaussian channel whose digitised moments match a run's.

use nalgebra::{Matrix2, Vector2};

use crate::physics::channel::Channel;
use crate::physics::statistics::Reception;
use crate::special::sqrt;
use crate::{Scenario, Statistics};

/// Keeps the search where the model is defined; a fit that ends there is refused later.
const LEAST_VARIANCE: f64 = 0.01;
/// The step of the numerical derivatives.
const STEP: f64 = 1e-6;

/// A point is the amplitude gain and the variance of a quadrature, from Alice to the ideal heterodyne.
struct Model<'a>(&'a Scenario);

impl Model<'_> {
    /// The channel that a point stands for.
    fn channel(at: Vector2<f64>) -> Channel {
        Channel { transmittance: at.x * at.x, noise: at.y - 1.0 }
    }

    /// The two moments that are matched. Counting the rounds out of range at R² keeps the second moment rising with the noise.
    fn moments(&self, statistics: &Statistics) -> Vector2<f64> {
        let range = self.0.grid().range;
        Vector2::new(statistics.c / self.0.mean_photons(), statistics.v + range * range * statistics.p0)
    }

    /// The moments of the channel at a point.
    fn predict(&self, at: Vector2<f64>) -> Vector2<f64> {
        self.moments(&Reception::new(self.0, Self::channel(at)).moments())
    }

    /// Their derivatives there.
    fn jacobian(&self, at: Vector2<f64>) -> Matrix2<f64> {
        let here = self.predict(at);
        Matrix2::from_columns(&[Vector2::x(), Vector2::y()].map(|axis| (self.predict(at + axis * STEP) - here) / STEP))
    }

    /// Of one round's two terms in [`Self::moments`].
    fn covariance(&self, at: Vector2<f64>) -> Matrix2<f64> {
        let reception = Reception::new(self.0, Self::channel(at));
        let Statistics { v, c, p0, v_variance, c_variance, .. } = reception.moments();
        let (photons, edge) = (self.0.mean_photons(), self.0.grid().range * self.0.grid().range);
        let power = v_variance + edge * p0 * (edge * (1.0 - p0) - 2.0 * v);
        let mixed = (reception.mean_product() - c * (v + edge * p0)) / photons;
        Matrix2::new(c_variance / (photons * photons), mixed, mixed, power)
    }
}

/// The channel that fits best, with an untrusted detector included. No bound rests on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fit {
    /// η.
    pub transmittance: f64,
    /// u. Sampling error can make it negative.
    pub noise: f64,
    /// The standard errors of η, u and u/η. Those that the bins cannot show are not finite.
    pub errors: [f64; 3],
}

impl Fit {
    /// Matches c and the mean power.
    #[must_use]
    pub fn new(scenario: &Scenario, observed: &Statistics) -> Self {
        let (model, trusted) = (Model(scenario), scenario.trusted_transmittance());
        let whole = channel(scenario, observed);
        let at = Vector2::new(sqrt(whole.transmittance), 1.0 + whole.noise);
        let inverse = model.jacobian(at).try_inverse().unwrap_or(Matrix2::repeat(f64::NAN));
        let covariance = inverse * model.covariance(at) * inverse.transpose() / observed.rounds.unwrap_or(f64::NAN);
        let gradients = [
            Vector2::new(2.0 * at.x, 0.0) / trusted,
            Vector2::y() / trusted,
            Vector2::new(-2.0 * whole.noise / at.x, 1.0) / whole.transmittance,
        ];
        Self {
            transmittance: whole.transmittance / trusted,
            noise: whole.noise / trusted,
            errors: gradients.map(|gradient| sqrt(gradient.dot(&(covariance * gradient)))),
        }
    }
}

/// From Alice to the ideal heterodyne. The noise is negative for data below shot noise.
pub fn channel(scenario: &Scenario, observed: &Statistics) -> Channel {
    let model = Model(scenario);
    let confine = |at: Vector2<f64>| Vector2::new(at.x.max(0.0), at.y.max(LEAST_VARIANCE));
    let target = model.moments(observed);
    let mut at = confine(Vector2::new(target.x, 1.0));
    for _ in 0..100 {
        let jacobian = model.jacobian(at);
        // Two wide bins say nothing about the variance; the damping then leaves it alone.
        let normal = jacobian.tr_mul(&jacobian) + Matrix2::identity() * 1e-4;
        let step = normal.try_inverse().unwrap_or_default() * jacobian.tr_mul(&(target - model.predict(at)));
        let next = confine(at + step.cap_magnitude(0.5 * at.y.max(1.0)));
        let settled = (next - at).norm() < 1e-11;
        at = next;
        if settled {
            break;
        }
    }
    Model::channel(at)
}

/// The channel with no excess noise that gives the observed c.
pub struct Noiseless {
    pub channel: Channel,
    /// Bob's observed power less that channel's, in standard errors of a run through it.
    pub excess: f64,
}

impl Noiseless {
    /// Rounds out of range add nothing to c, so it falls again at gains that overflow the range.
    /// Starting from the `fitted` gain stays on the right side.
    pub fn new(scenario: &Scenario, observed: &Statistics, fitted: Channel, rounds: f64) -> Self {
        let model = Model(scenario);
        let target = model.moments(observed);
        let mut at = Vector2::new(sqrt(fitted.transmittance), 1.0);
        for _ in 0..30 {
            let slope = model.jacobian(at).m11;
            let step = slope * (target.x - model.predict(at).x) / (slope * slope + 1e-12);
            at.x = (at.x + step.clamp(-0.1, 0.1)).max(0.0);
            if step.abs() < 1e-13 || at.x == 0.0 {
                break;
            }
        }
        // The part of the residual that no change of gain explains.
        let along_gain = model.jacobian(at).column(0).into_owned();
        let across = Vector2::new(-along_gain.y, along_gain.x).normalize() * along_gain.x.signum();
        let variance = across.dot(&(model.covariance(at) * across)).max(0.0) / rounds;
        // The floor covers rounding, and the rare outcomes that make a short run far from normal.
        let error = sqrt(variance) + 1e-11 + scenario.grid().range * scenario.grid().range / rounds / 4.0;
        Self { channel: Model::channel(at), excess: across.dot(&(target - model.predict(at))) / error }
    }
}
