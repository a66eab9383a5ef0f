//! Our own derivation, not peer reviewed: the photons above the cutoff are replaced, not dropped.

use alloc::format;

use libm::{ceil, log, log1p, log2};

use super::argument::{Argument, FiniteSize, Truncation, hashing_bits, smoothing_bits};
use crate::methods::covariance::programs::Constraints;
use crate::physics::detector::cutoff_chances;
use crate::physics::gaussian_state::thermal;
use crate::special::sqrt;
use crate::{ConfidenceLimits, Error, Result, Scenario, Statistics, limits};

/// s: the largest amplitude with which the photons above the cutoff give an outcome in range.
const INTERFERENCE: f64 = 1e-9;

/// The argument of `proof=tight`.
pub struct Tight;

impl Argument for Tight {
    fn keeps_honest_state(&self) -> bool {
        true
    }

    fn finite_size(&self, scenario: &Scenario, statistics: &Statistics, rounds: f64) -> FiniteSize {
        let (range, outcomes) = (scenario.grid().range, scenario.grid().outcomes());
        let rate = log(8.0 / scenario.eps_estimation) / (rounds - 1.0);
        let bernstein = |variance: f64, span: f64| sqrt(2.0 * variance * rate) + 7.0 * span * rate / 3.0;
        let limits = ConfidenceLimits {
            v_max: statistics.v + bernstein(statistics.v_variance, range * range),
            c_min: statistics.c - bernstein(statistics.c_variance, 2.0 * scenario.covariance_reach() * range),
            p0_max: largest_probability(statistics.p0, log(4.0 / scenario.eps_estimation) / rounds),
        };
        // Equipartition needs n ≥ (8/5) log(2/ε_s²), which is at most 427 within the limits.
        let equipartition = 4.0 * log2(sqrt(outcomes) + 2.0) * sqrt(smoothing_bits(scenario) / rounds);
        let entropy_estimate = log2(outcomes + 3.0) * sqrt(2.0 * log2(4.0 / scenario.eps_estimation) / rounds);
        let hashes = (ceil(-log2(scenario.eps_correctness)) + hashing_bits(scenario)) / rounds;
        FiniteSize {
            limits,
            penalty: equipartition + entropy_estimate + hashes,
            epsilon: 2.0 * scenario.eps_smoothing
                + scenario.eps_hashing
                + scenario.eps_estimation
                + scenario.eps_correctness,
        }
    }

    fn truncate(&self, scenario: &Scenario, limits: &ConfidenceLimits, vacuum_power: f64) -> Result<Truncation> {
        let ConfidenceLimits { v_max: v, c_min: c, p0_max: p0 } = *limits;
        let (grid, s) = (scenario.grid(), INTERFERENCE);
        let (cutoff, in_range) = cutoff(scenario, p0)?;
        let amplitude = sqrt(v) + grid.range * s;
        let outside = p0 + 2.0 * s;
        let constraints = Constraints {
            cutoff,
            states: cutoff + 1,
            power: amplitude * amplitude + vacuum_power * p0 / (1.0 - in_range),
            covariance: c - scenario.covariance_reach() * grid.range * (2.0 * s + s * s),
            outside,
            normalisation: 1.0,
        };
        Ok(Truncation { constraints, penalty: 2.0 * outside * log2(grid.outcomes()) + 2.0 * thermal(outside) })
    }
}

/// Finds the photon cutoff N, and μ: the largest chance that more than N photons give an outcome in range.
fn cutoff(scenario: &Scenario, p0: f64) -> Result<(usize, f64)> {
    let (grid, transmittance) = (scenario.grid(), scenario.trusted_transmittance());
    let mut chances = cutoff_chances(grid.range, transmittance).enumerate().skip(grid.photons_in_range());
    chances.find(|&(_, mu)| mu <= 0.5 && mu * p0 / (1.0 - mu) <= INTERFERENCE * INTERFERENCE).ok_or_else(|| {
        let cause = format!(
            "a trusted detector that passes {transmittance:.3} of the light needs a cutoff above {} photons at range {}; \
             raise det_eff, or lower det_noise or range",
            limits::PHOTONS,
            scenario.range
        );
        Error::setting("detector", cause)
    })
}

/// The largest p with KL(`observed` ‖ p) ≤ `divergence`, rounded up.
fn largest_probability(observed: f64, divergence: f64) -> f64 {
    // p ln(p/(p+x)) + x, which keeps its digits when x is small.
    let part = |p: f64, x: f64| if p > 1e-290 { x - p * log1p(x / p) } else { x };
    let (mut low, mut high) = (0.0, 1.0 - observed);
    for _ in 0..128 {
        let excess = f64::midpoint(low, high);
        if part(observed, excess) + part(1.0 - observed, -excess) <= divergence {
            low = excess;
        } else {
            high = excess;
        }
    }
    observed + high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn with_no_round_out_of_range_the_limit_is_that_of_a_run_of_successes() {
        assert!((largest_probability(0.0, 1e-3) / -libm::expm1(-1e-3) - 1.0).abs() < 1e-12);
        assert_eq!(largest_probability(1.0, 1e-3), 1.0);
    }
}
