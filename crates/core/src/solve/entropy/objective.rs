//! What is minimised: Σ Q ln(Q/ν(ρ))/θ.

use libm::{log, log1p};

/// The protocol's two free numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// t, the Rényi order less 1.
    pub renyi: f64,
    /// γ, the chance that a round is a test.
    pub test: f64,
}

impl Tuning {
    /// The parameter θ = t/(1 + t).
    pub fn theta(self) -> f64 {
        self.renyi / (1.0 + self.renyi)
    }
}

/// The parts of the objective at one state, in nats.
#[derive(Clone, Copy, Debug, Default)]
pub struct Costs {
    /// Eve's divergence from the honest records over θ, in a test round and in a key round.
    pub divergence: [f64; 2],
    /// H(Z|E) of a key round, less 3t for each that is inside.
    pub entropy: f64,
    /// The derivative in θ of a key round's two parts.
    pub drift: f64,
}

impl Costs {
    /// The objective, if a share `test` of the rounds are tests.
    pub fn total(&self, test: f64) -> f64 {
        test * self.divergence[0] + (1.0 - test) * (self.divergence[1] + self.entropy)
    }
}

/// One record's term of a relative entropy, Q ln(Q/ν) − Q + ν, for Q = `chance` and ν = `mass`.
pub fn divergence(chance: f64, mass: f64) -> f64 {
    let excess = mass - chance;
    match chance {
        0.0 => mass,
        _ if excess.abs() < chance / 2.0 => excess - chance * log1p(excess / chance),
        _ => excess - chance * log(mass.max(1e-300) / chance),
    }
}
