//! `renyi=opt` and `test=opt`, chosen while the solver runs.
//!
//! A key round's worth depends on the two only through s = θ(1 − γ)/γ, and each iterate gives its slope
//! in s. So a power law through that slope is maximised, again and again. Where that stops moving,
//! the true rate is stationary, whatever the power.

use core::f64::consts::LN_2;

use libm::{exp, expm1, log, pow};

use crate::solve::entropy::{Costs, Tuning};
use crate::special::tidy;
use crate::{Scenario, limits};

/// The exponent of the power law.
const POWER: f64 = 0.6;
/// The share of the rate that a smaller θ must gain for each factor of e, which leaves under 2% in all. The rate rises
/// for ever as θ and γ fall, while solving gets harder.
const MIN_GAIN_SHARE: f64 = 0.003;
/// The change in a logarithm that the power law is trusted for.
const TRUST_RADIUS: f64 = 2.0;

/// Chooses whichever of `renyi` and `test` the scenario leaves free.
pub struct Tuner<'a> {
    pub scenario: &'a Scenario,
    /// What error correction discloses in a key round, in nats.
    pub leak: f64,
}

impl Tuner<'_> {
    /// The optimum of a power law that fits usual links. `entropy` is a little above the H(Z|E) to expect,
    /// and `information` is I(X;Z|T) in bits.
    pub fn first_guess(&self, entropy: f64, information: f64) -> Tuning {
        let mut tuning = self.with(1e-4, 0.1);
        for _ in 0..8 {
            let odds_of_test = tuning.test / (1.0 - tuning.test);
            let slope = 2.0 * information * pow(tuning.theta() / odds_of_test, POWER);
            let entropy = entropy - 0.05 * information - slope - slope / POWER - 3.0 * tuning.renyi;
            let costs = Costs { divergence: [slope / odds_of_test, 0.0], entropy, drift: -2.0 };
            tuning = self.improve(tuning, &costs).unwrap_or(tuning);
        }
        tuning
    }

    /// The tuning with these values, rounded and within their limits, but for any that the scenario fixes.
    fn with(&self, renyi: f64, test: f64) -> Tuning {
        Tuning {
            renyi: self.scenario.renyi.unwrap_or_else(|| tidy(renyi, &limits::RENYI)),
            test: self.scenario.test_fraction.unwrap_or_else(|| tidy(test, &limits::TEST)),
        }
    }

    /// A better tuning, if one is worth moving to.
    pub fn improve(&self, now: Tuning, costs: &Costs) -> Option<Tuning> {
        let slope = costs.divergence[0] * now.test / (1.0 - now.test);
        let worth = slope + costs.divergence[1] + costs.entropy - self.leak;
        let hashing = self.scenario.block_size.map_or(0.0, |rounds| -log(self.scenario.eps_hashing) / rounds);
        let min_gain = MIN_GAIN_SHARE * worth.abs().max(1e-5 * LN_2);
        let log_s = |tuning: Tuning| log(tuning.theta() * (1.0 - tuning.test) / tuning.test);
        let model = |tuning: Tuning| {
            let lost = slope / POWER * expm1(POWER * (log_s(tuning) - log_s(now)))
                - costs.drift.min(0.0) * (tuning.theta() - now.theta());
            (1.0 - tuning.test) * (worth - lost) - hashing / tuning.theta() + min_gain * log(tuning.theta())
        };
        let at = |[renyi, test]: [f64; 2]| self.with(now.renyi * exp(renyi), now.test * exp(test));

        let (mut best, mut stride) = ([0.0; 2], TRUST_RADIUS / 2.0);
        while stride > 0.01 {
            let around = (0..9).map(|index| {
                [best[0] + stride * f64::from(index / 3 - 1), best[1] + stride * f64::from(index % 3 - 1)]
            });
            let trusted = around.filter(|change| change.iter().all(|part| part.abs() <= TRUST_RADIUS));
            let next =
                trusted.fold(best, |best, change| if model(at(change)) > model(at(best)) { change } else { best });
            stride /= if next == best { 2.0 } else { 1.0 };
            best = next;
        }
        let rate = (1.0 - now.test) * worth - hashing / now.theta();
        let gain = model(at(best)) - model(now);
        Some(at(best)).filter(|_| gain > (1e-3 * rate).max(-0.05 * rate).max(3e-4 * slope * (1.0 - now.test)))
    }
}
