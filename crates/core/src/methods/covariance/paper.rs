//! Lupo and Ouyang's argument as published. `docs/theory.md` lists its gaps.

use alloc::format;

use libm::{log, log2};

use super::argument::{Argument, FiniteSize, Truncation, hashing_bits, smoothing_bits};
use crate::methods::covariance::programs::Constraints;
use crate::physics::gaussian_state::thermal;
use crate::special::sqrt;
use crate::{ConfidenceLimits, Error, Result, Scenario, Statistics};

/// The published argument, in either of its two forms.
pub struct Paper {
    /// Whether the programs are posed on the state that is projected below the cutoff.
    pub finite_dimensional: bool,
}

impl Argument for Paper {
    fn finite_size(&self, scenario: &Scenario, statistics: &Statistics, rounds: f64) -> FiniteSize {
        let (range, Statistics { v, c, p0, .. }) = (scenario.range, *statistics);
        let rate = log(3.0 / scenario.eps_estimation) / rounds;
        // Chernoff's upper limit on the mean of a variable in [0, 1].
        let upper = |mean: f64| mean + sqrt(2.0 * mean * rate + rate * rate) + rate;
        let limits = ConfidenceLimits {
            v_max: range * range * upper(v / (range * range)),
            c_min: c - scenario.covariance_reach() * range * sqrt(rate / 2.0),
            p0_max: upper(p0),
        };
        let equipartition = 4.0 * (1.0 + log2(scenario.bins as f64)) * sqrt(smoothing_bits(scenario) / rounds);
        FiniteSize {
            limits,
            penalty: equipartition + hashing_bits(scenario) / rounds,
            epsilon: scenario.eps_smoothing + scenario.eps_hashing + scenario.eps_estimation,
        }
    }

    fn truncate(&self, scenario: &Scenario, limits: &ConfidenceLimits, _: f64) -> Result<Truncation> {
        let ConfidenceLimits { v_max: v, c_min: c, p0_max: p0 } = *limits;
        let cutoff = scenario.grid().photons_in_range();
        let distance = 2.0 * sqrt(2.0 * p0);
        let kept = 1.0 - 2.0 * p0;
        let constraints = if self.finite_dimensional {
            let covariance = c - distance * scenario.covariance_reach() * scenario.range;
            Constraints {
                cutoff,
                states: cutoff + 1,
                power: v / kept,
                covariance,
                outside: p0 / kept,
                normalisation: 1.0,
            }
        } else {
            let states = scenario.dimension.unwrap_or(cutoff + 1);
            if states <= cutoff {
                let allowed = format!("at range {} it must be {} to 500", scenario.range, cutoff + 1);
                return Err(Error::setting("dim", format!("{states} is too small; {allowed}")));
            }
            Constraints { cutoff, states, power: v, covariance: c, outside: p0, normalisation: kept }
        };
        let penalty = distance * 2.0 * log2(scenario.bins as f64) + 2.0 * thermal(distance);
        Ok(Truncation { constraints, penalty })
    }
}
