//! The security arguments. Each turns statistics into constraints and penalties; none knows how
//! the programs are solved.

use crate::methods::covariance::programs::Constraints;
use crate::{ConfidenceLimits, Result, Scenario, Statistics};

pub trait Argument {
    fn finite_size(&self, scenario: &Scenario, statistics: &Statistics, rounds: f64) -> FiniteSize;

    /// The step to finitely many photons, from limits with P₀ < ½. `vacuum_power` is 𝒱₀₀.
    fn truncate(&self, scenario: &Scenario, limits: &ConfidenceLimits, vacuum_power: f64) -> Result<Truncation>;

    /// Whether the truncation of every real state is proven to meet the constraints.
    fn keeps_honest_state(&self) -> bool {
        false
    }
}

pub struct FiniteSize {
    pub limits: ConfidenceLimits,
    pub penalty: f64,
    pub epsilon: f64,
}

pub struct Truncation {
    pub constraints: Constraints,
    /// δ.
    pub penalty: f64,
}

/// log(2/`ε_s`²), of the asymptotic equipartition property.
pub fn smoothing_bits(scenario: &Scenario) -> f64 {
    1.0 - 2.0 * libm::log2(scenario.eps_smoothing)
}

/// −2 log(√2 `ε_h`), the cost of privacy amplification.
pub fn hashing_bits(scenario: &Scenario) -> f64 {
    -1.0 - 2.0 * libm::log2(scenario.eps_hashing)
}
