//! The security arguments. Each turns statistics into constraints and penalties; none knows how
//! the programs are solved.

use crate::methods::covariance::programs::Constraints;
use crate::{ConfidenceLimits, Result, Scenario, Statistics};

/// A security argument: how it treats a finite block, and how it reaches finitely many photons.
pub trait Argument {
    /// The confidence limits, the penalty and the total ε for a block of `rounds` rounds.
    fn finite_size(&self, scenario: &Scenario, statistics: &Statistics, rounds: f64) -> FiniteSize;

    /// Takes the step to finitely many photons, from limits with P₀ < ½. `vacuum_power` is 𝒱₀₀.
    fn truncate(&self, scenario: &Scenario, limits: &ConfidenceLimits, vacuum_power: f64) -> Result<Truncation>;

    /// Whether the truncation of every real state is proven to meet the constraints.
    fn keeps_honest_state(&self) -> bool {
        false
    }
}

/// What a finite block costs: wider limits on the statistics, a penalty in bits a round, and a chance of failure.
pub struct FiniteSize {
    pub limits: ConfidenceLimits,
    pub penalty: f64,
    pub epsilon: f64,
}

/// The constraints on the state below the photon cutoff, and what the cutoff costs.
pub struct Truncation {
    pub constraints: Constraints,
    /// δ, in bits a round.
    pub penalty: f64,
}

/// The term log(2/`ε_s`²) of the asymptotic equipartition property.
pub fn smoothing_bits(scenario: &Scenario) -> f64 {
    1.0 - 2.0 * libm::log2(scenario.eps_smoothing)
}

/// −2 log(√2 `ε_h`), the cost of privacy amplification.
pub fn hashing_bits(scenario: &Scenario) -> f64 {
    -1.0 - 2.0 * libm::log2(scenario.eps_hashing)
}
