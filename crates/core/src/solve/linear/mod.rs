//! Semidefinite programs with large blocks and few constraints. This module knows no physics.
//!
//! ```text
//! primal:  min ⟨C, X⟩  over X ⪰ 0,  ⟨A_i, X⟩ ≤ b_i or = b_i
//! dual:    max −b·y    over Z = C + Σ y_i A_i ⪰ 0,  y_i ≥ 0 for the inequalities
//! ```
//!
//! A solver only proposes y. [`Program::check`] alone decides whether y proves anything.

#[cfg(feature = "clarabel")]
mod clarabel;
mod elementary;
mod interior_point;
mod program;
mod repair;
mod restricted;
mod sparse;
mod subspace;

pub use super::cholesky::factorise;
use crate::Vector;
pub use program::{Block, Dense, Program, Sparse, cholesky_rounding};

/// What searches for the dual points. Every solver's points pass the same check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    /// Our interior-point method on a growing subspace.
    #[default]
    Structured,
    /// Clarabel on the whole space: an independent, much slower second opinion.
    #[cfg(feature = "clarabel")]
    Clarabel,
}

/// How a solver ended.
pub enum Status {
    /// It found a dual point. `gap` estimates how far the value of `multipliers` is below the optimum.
    Solved { multipliers: Vector, gap: f64 },
    /// The dual seems unbounded, as it is when no X meets the constraints. If one is known to,
    /// `capped` holds a point to fall back on, and its gap.
    Infeasible { capped: Option<(Vector, f64)> },
    /// The solver stopped without knowing whether any X does. This point is for a program that is known
    /// to be feasible.
    #[cfg(feature = "clarabel")]
    Undecided { multipliers: Vector, gap: f64 },
    /// It found no point at all.
    NumericalError,
}

impl Solver {
    /// Searches for a dual point. Our own solver aims at `tolerance`, in the objective's units.
    pub(crate) fn solve(self, program: &Program, tolerance: f64) -> Status {
        match self {
            Self::Structured => subspace::solve(program, tolerance),
            #[cfg(feature = "clarabel")]
            Self::Clarabel => clarabel::solve(program, clarabel::MAX_ITERATIONS),
        }
    }
}

#[cfg(test)]
mod tests;
