//! Bob's detector: its bins, and its observables on Fock states with bounds on their error.

mod chebyshev;
mod edge_sums;
mod in_range;
mod loss;
mod outside;
mod polar;
mod sector;
mod steps;
mod window;

use crate::{Matrix, Vector};
pub use sector::Sector;
pub use steps::Hermitian;
pub use window::{Quadrant, Window, cutoff_chances};

/// Equal bins over [−R, R], the same for both quadratures.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub range: f64,
    pub bins: usize,
}

impl Grid {
    /// The position of an edge, counted from 0 at −R.
    pub fn edge(&self, index: usize) -> f64 {
        self.range * ((2 * index) as f64 - self.bins as f64) / self.bins as f64
    }

    /// The middle of a bin, counted from 0.
    pub fn centre(&self, bin: usize) -> f64 {
        self.range * ((2 * bin + 1) as f64 - self.bins as f64) / self.bins as f64
    }

    /// The width of each bin.
    pub fn width(&self) -> f64 {
        2.0 * self.range / self.bins as f64
    }

    /// The number of outcomes |Y|: every pair of bins, and the out-of-range outcome.
    pub fn outcomes(&self) -> f64 {
        (self.bins * self.bins + 1) as f64
    }

    /// The paper's photon cutoff, ⌊R²⌋.
    pub fn photons_in_range(&self) -> usize {
        (self.range * self.range) as usize
    }
}

/// A real matrix on Fock states. Its error Δ obeys |⟨φ|Δ|ψ⟩|² ≤ ⟨φ|E|φ⟩⟨ψ|E|ψ⟩ for the diagonal
/// matrix E = `error`, a form that survives tensor products and the adjoint of a channel.
pub struct Operator {
    pub matrix: Matrix,
    pub error: Vector,
}

/// The observables behind v, c and P₀.
pub struct Operators {
    /// 𝒱: the squared modulus of the bin's centre.
    pub power: Operator,
    /// ℬ: the bin's centre.
    pub amplitude: Operator,
    /// 𝒪: the out-of-range outcome.
    pub outside: Operator,
}

impl Operators {
    /// Computes them on the first `states` Fock states of the mode before the trusted loss.
    pub fn new(grid: Grid, trusted_transmittance: f64, states: usize) -> Self {
        let (power, amplitude) = in_range::operators(grid, states);
        let outside = outside::operator(grid.range, states);
        let mut operators = Self { power, amplitude, outside };
        if trusted_transmittance < 1.0 {
            let loss = loss::Adjoint::new(trusted_transmittance, states);
            for operator in [&mut operators.power, &mut operators.amplitude, &mut operators.outside] {
                *operator = loss.apply(operator);
            }
        }
        operators
    }

    /// The memory that they take, for the cache.
    pub fn bytes(&self) -> usize {
        3 * size_of_val(self.power.matrix.as_slice())
    }
}

#[cfg(test)]
mod tests;
