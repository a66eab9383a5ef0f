//! What a plan is likely to earn, from the moments of its score. This guides searches, and is never a key rate.

use core::f64::consts::LN_2;

use libm::{exp, log};

use super::climb::climb;
use super::moments::Moments;
use super::odds::{Outcomes, POWER, Penalty, Place};
use super::score::{Score, Setup};
use crate::special::sqrt;

/// Below the value of every plan that the stakes allow.
const NOT_ALLOWED: f64 = -1e12;

/// A first guess at the least price over the cap, fitted to what the check finds. A trusted detector's noise carries
/// some outcomes back into the window, and those that stay outside must pay for them.
pub fn usual_markup(setup: &Setup) -> f64 {
    let (lost, width) = (1.0 - setup.transmittance, setup.grid.width().min(2.0));
    1.001 + (lost * (0.27 + 0.1 * lost)).max(0.03 * width * width)
}

/// One score on one set of rounds, as a function of θ.
pub struct Forecast {
    outcomes: Outcomes,
    penalty: Penalty,
    /// The chance of the window, and the means over all rounds of the score in it and of its square.
    inside: [f64; 3],
    /// The chance of `outside`, and its score.
    outside: [f64; 2],
    /// About the largest θ that the stakes allow.
    pub largest_theta: f64,
}

impl Forecast {
    /// For a score with this `price`, and a source whose |α|² lies in `photon_range`.
    pub fn new(score: &Score, price: f64, photon_range: [f64; 2], moments: &Moments, penalty: Penalty) -> Self {
        let (outcomes, coefficients) = (Outcomes::new(score.window), score.approximate_coefficients());
        let [dimmest, brightest] = photon_range.map(|photons| score.outside(photons, price));
        Self {
            outcomes,
            penalty,
            inside: [moments.inside[0][0], moments.mean(&coefficients), moments.mean_square(&coefficients)],
            outside: [moments.outside[0], score.outside(moments.outside_photons(), price)],
            largest_theta: outcomes.largest_theta([f64::INFINITY, dimmest.min(brightest)]),
        }
    }

    /// The mean over all rounds of the squared gain in the window, if a score of 0 gains `offset`.
    pub fn mean_square_gain(&self, offset: f64) -> f64 {
        let [chance, mean, square] = self.inside;
        (square + offset * (2.0 * mean + offset * chance)).max(0.0)
    }

    /// The earnings less the penalty, in nats a round. A θ that is too large gets a value that rises towards the
    /// allowed plans.
    pub fn value(&self, theta: f64) -> f64 {
        if theta > self.largest_theta {
            return NOT_ALLOWED * theta / self.largest_theta;
        }
        let (odds, share) = (self.outcomes.odds(theta), theta / POWER);
        let square = self.mean_square_gain(odds.gain(0.0, Place::Cell));
        // The logarithm's second order, and its third for a score with an exponential tail.
        let shortfall = share * square / 2.0 * (1.0 + 4.0 / 3.0 * share * sqrt(square));
        let inside = self.inside[1] - self.inside[0] * odds.toll - shortfall;
        let outside = self.outside[0] * odds.earnings(self.outside[1], Place::Outside);
        let value = inside + outside - self.penalty.bits(theta) * LN_2;
        if value.is_nan() { f64::NEG_INFINITY } else { value }
    }

    /// The best θ, and its value.
    pub fn best(&self) -> (f64, f64) {
        let odds = self.outcomes.odds(0.0);
        let outside = odds.gain(self.outside[1], Place::Outside);
        let square = self.mean_square_gain(odds.gain(0.0, Place::Cell)) + self.outside[0] * outside * outside;
        // The toll adds about 20θ nats.
        let start = self.penalty.balanced_theta(square / (2.0 * POWER) + 20.0);
        if start == 0.0 {
            return (0.0, self.value(0.0));
        }
        let theta = |position: f64| exp(position).min(self.largest_theta);
        let limits = [log(start.min(self.largest_theta)) - 10.0, log(self.largest_theta)];
        let (position, value) = climb(&mut |position| self.value(theta(position)), log(start), 0.1, limits);
        (theta(position), value)
    }
}
