//! Dual points: found by a solver or taken from a certificate, and checked the same way.

use alloc::format;
use alloc::vec::Vec;

use super::problem::Problem;
use crate::solve::linear::Status;
use crate::witness::{DualPoint, Evidence, Target};
use crate::{Error, Result, Solver, Vector, Witness};

/// Where the dual points of one rate come from, and those that have passed the check so far.
pub struct Duals<'a> {
    solver: Solver,
    tolerance: f64,
    given: Option<&'a [DualPoint]>,
    checked: Vec<DualPoint>,
    /// Whether some state is known to meet the constraints.
    pub is_known_feasible: bool,
}

impl<'a> Duals<'a> {
    /// Starts with no checked points. With `given` points the solver never runs.
    pub fn new(solver: Solver, tolerance: f64, given: Option<&'a [DualPoint]>) -> Self {
        Self { solver, tolerance, given, checked: Vec::new(), is_known_feasible: false }
    }

    /// A proven lower bound on the problem's minimum, and an estimate of the minimum itself.
    pub(super) fn lower_bound(&mut self, problem: &Problem) -> Result<[f64; 2]> {
        let (point, gap) = if let Some(points) = self.given {
            let point = points.iter().find(|point| point.program == problem.target).cloned();
            (point.ok_or_else(|| Error::Rejected(format!("the dual point for {} is missing", problem.target)))?, 0.0)
        } else {
            let status = self.solver.solve(&problem.program, self.tolerance);
            usable(status, problem.target, self.is_known_feasible).map(|(found, gap)| (problem.store(&found), gap))?
        };
        let value = problem.prove(&point)?;
        self.checked.push(point);
        Ok([value, value + gap])
    }

    /// Returns the checked points as a witness, unless some of the given ones were never used.
    pub fn finish(self) -> Result<Witness> {
        if self.given.is_some_and(|given| given.len() != self.checked.len()) {
            return Err(Error::Rejected("there are dual points that these settings do not use".into()));
        }
        Ok(Witness(Evidence::Points(self.checked)))
    }
}

/// Takes the multipliers and their gap from a solver's status. An infeasible program would "prove" anything, so a
/// doubtful status gives none.
fn usable(status: Status, target: Target, is_known_feasible: bool) -> Result<(Vector, f64)> {
    match (status, is_known_feasible) {
        (Status::Solved { multipliers, gap } | Status::Infeasible { capped: Some((multipliers, gap)) }, true)
        | (Status::Solved { multipliers, gap }, false) => Ok((multipliers, gap)),
        (Status::Infeasible { .. }, false) => Err(infeasible(target)),
        #[cfg(feature = "clarabel")]
        (Status::Undecided { multipliers, gap }, true) => Ok((multipliers, gap)),
        #[cfg(feature = "clarabel")]
        (Status::Undecided { .. }, false) => Err(Error::Numerical("the solver could not tell whether any state fits")),
        (Status::Infeasible { capped: None } | Status::NumericalError, _) => {
            Err(Error::Numerical("the solver found no dual point"))
        }
    }
}

/// The error that says why no state meets the constraints of the program for `target`.
fn infeasible(target: Target) -> Error {
    let cause = match target {
        Target::GammaAb => "Bob's outcomes follow Alice's more closely than any state within the photon cutoff allows",
        Target::GammaB | Target::Mismatch => {
            "Bob's power and out-of-range share are lower than any state within the photon cutoff allows"
        }
    };
    Error::Impossible(cause.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_sure_verdict_on_a_program_that_may_be_infeasible_says_that_no_state_fits() {
        let outcome = |status, is_known_feasible| usable(status, Target::GammaAb, is_known_feasible);
        assert!(matches!(outcome(Status::Infeasible { capped: None }, false), Err(Error::Impossible(_))));
        assert!(matches!(outcome(Status::Infeasible { capped: None }, true), Err(Error::Numerical(_))));
        #[cfg(feature = "clarabel")]
        {
            let undecided = || Status::Undecided { multipliers: Vector::zeros(1), gap: 1.0 };
            assert!(matches!(outcome(undecided(), false), Err(Error::Numerical(_))));
            assert!(outcome(undecided(), true).is_ok());
        }
    }
}
