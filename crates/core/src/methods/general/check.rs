//! The whole check of a plan. A rate is computed from a [`Checked`] plan and from nothing else.

use alloc::format;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

use super::odds::{MAX_THETA, MIN_STAKE, Odds, Outcomes, Place};
use super::score::{Score, Setup};
use crate::cache::Cache;
use crate::measured::Calibration;
use crate::physics::channel::Channel;
use crate::witness::Plan;
use crate::{Error, Result};

/// A plan's η₀. Any positive value is sound, but the rounding is allowed for only within these.
pub const TRANSMITTANCE: RangeInclusive<f64> = 1e-12..=1.0;
/// A plan's u₀, likewise.
pub const NOISE: RangeInclusive<f64> = 1e-9..=1e3;

/// θ for a Rényi order of 1 + `renyi`.
pub fn theta_of(renyi: f64) -> f64 {
    renyi / (1.0 + renyi)
}

/// The inverse of [`theta_of`].
pub fn renyi_of(theta: f64) -> f64 {
    theta / (1.0 - theta)
}

/// A score whose bins and price have passed, so that its mean is below H(Z|E) for every state.
pub struct Priced {
    channel: Channel,
    pub score: Score,
    pub price: f64,
    /// −ln Q of each of the window's bins.
    pub surprisals: Vec<f64>,
    /// The least score of any symbol in a cell, and outside.
    least_scores: [f64; 2],
    /// The largest score of any symbol in a cell.
    pub largest_score: f64,
}

impl Priced {
    /// Checks the score at this `price`, or at the least one that passes.
    pub fn new(cache: &mut Cache, setup: &Setup, channel: Channel, window: usize, price: Option<f64>) -> Result<Self> {
        let bins = setup.grid.bins;
        if !TRANSMITTANCE.contains(&channel.transmittance) || !NOISE.contains(&channel.noise) {
            return Err(refusal("its transmittance must be 1e-12 to 1, and its noise 1e-9 to 1000"));
        }
        if !(1..=bins).contains(&window) || !(bins - window).is_multiple_of(2) {
            return Err(refusal(&format!("its window of {window} bins is not a central part of {bins}")));
        }
        let score = Score::new(setup, channel, window);
        let check = cache.bin_check(score.window, setup.transmittance)?;
        let price = price.unwrap_or_else(|| check.least_price(&score.demand));
        if !(score.steepness > 0.0 && check.passes(&score.demand, price)) {
            return Err(refusal("its bins and its price do not pay for every position of Bob's mode"));
        }

        let mut surprisals: Vec<f64> = (0..window.div_ceil(2)).map(|bin| score.surprisal(bin)).collect();
        for bin in (0..window / 2).rev() {
            surprisals.push(surprisals[bin]);
        }
        // The window is symmetric, so a level's sign does not change the span of its scores.
        let span_of_level = |level: &f64| {
            let scores = surprisals.iter().enumerate().map(|(bin, surprisal)| surprisal - score.cost(bin, *level));
            scores.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], own| [low.min(own), high.max(own)])
        };
        let levels: Vec<[f64; 2]> = setup.alphabet.levels.iter().map(span_of_level).collect();
        let (mut least_scores, mut total) = ([f64::INFINITY; 2], surprisals.iter().sum::<f64>());
        let mut largest_score = f64::NEG_INFINITY;
        for class in &setup.alphabet.classes {
            let [along_q, along_p] = class.levels.map(|level| levels[level]);
            let [inside, largest] = [0, 1].map(|end| score.of_symbol(class.photons) + along_q[end] + along_p[end]);
            largest_score = largest_score.max(largest);
            let outside = score.outside(class.photons, price);
            least_scores = [least_scores[0].min(inside), least_scores[1].min(outside)];
            total += inside + outside;
        }
        if !total.is_finite() {
            return Err(refusal("its score is not finite"));
        }
        Ok(Self { channel, score, price, surprisals, least_scores, largest_score })
    }

    /// Nearly the largest θ that the stakes allow.
    pub fn largest_theta(&self) -> f64 {
        Outcomes::new(self.score.window).largest_theta(self.least_scores)
    }

    /// Checks the Rényi order 1 + `renyi` and every stake at it.
    pub fn with_renyi(self, renyi: f64) -> Result<Checked> {
        let theta = theta_of(renyi);
        if !(renyi >= 0.0 && theta <= MAX_THETA) {
            return Err(refusal("its renyi must be 0 to 1/9"));
        }
        let odds = Outcomes::new(self.score.window).odds(theta);
        let stakes = [odds.stake(self.least_scores[0], Place::Cell), odds.stake(self.least_scores[1], Place::Outside)];
        if !stakes.iter().all(|stake| *stake >= MIN_STAKE) {
            return Err(refusal("its renyi is so large that a stake falls below 0.001"));
        }
        Ok(Checked { priced: self, odds, renyi })
    }
}

/// A plan that has passed the whole check, so that its odds are fair.
pub struct Checked {
    pub priced: Priced,
    pub odds: Odds,
    renyi: f64,
}

impl Checked {
    /// Checks a stored plan.
    pub fn new(cache: &mut Cache, setup: &Setup, plan: &Plan) -> Result<Self> {
        Priced::new(cache, setup, plan.channel(), plan.window, Some(plan.price))?.with_renyi(plan.renyi)
    }

    /// The numbers that rebuild it.
    pub fn plan(&self) -> Plan {
        let Priced { channel: Channel { transmittance, noise }, price, .. } = self.priced;
        Plan { transmittance, noise, renyi: self.renyi, window: self.priced.score.window.bins, price, tally: None }
    }
}

/// The error for a plan that fails for this `reason`.
pub fn refusal(reason: &str) -> Error {
    Error::Rejected(format!("the plan is not allowed: {reason}"))
}

/// Checks a plan that was fixed beforehand, for the `setup` that this `calibration` gives. Another one than the stated
/// needs another price, and may need a smaller θ. Neither depends on the data.
pub fn calibrated(cache: &mut Cache, setup: &Setup, plan: &Plan, calibration: Calibration) -> Result<Checked> {
    if calibration == Calibration::EXACT {
        return Checked::new(cache, setup, plan);
    }
    let priced = Priced::new(cache, setup, plan.channel(), plan.window, None)?;
    let renyi = plan.renyi.min(renyi_of(priced.largest_theta()));
    priced.with_renyi(renyi)
}
