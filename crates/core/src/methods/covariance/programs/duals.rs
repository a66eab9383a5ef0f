//! Dual points: found by a solver or taken from a certificate, and checked the same way.

use alloc::format;
use alloc::vec::Vec;

use super::problem::Problem;
use crate::solve::linear::Status;
use crate::witness::{DualPoint, Evidence, Target};
use crate::{Error, Result, Solver, Witness};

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
    /// With `given` points the solver never runs.
    pub fn new(solver: Solver, tolerance: f64, given: Option<&'a [DualPoint]>) -> Self {
        Self { solver, tolerance, given, checked: Vec::new(), is_known_feasible: false }
    }

    /// A proven lower bound on the problem's minimum, and an estimate of the minimum itself.
    pub(super) fn lower_bound(&mut self, problem: &Problem) -> Result<[f64; 2]> {
        let (point, gap) = match self.given {
            Some(points) => {
                let point = points.iter().find(|point| point.program == problem.target).cloned();
                (
                    point
                        .ok_or_else(|| Error::Rejected(format!("the dual point for {} is missing", problem.target)))?,
                    0.0,
                )
            }
            None => match self.solver.solve(&problem.program, self.tolerance) {
                Status::Solved { multipliers, gap } => (problem.store(&multipliers), gap),
                Status::Infeasible { capped: Some((multipliers, gap)) } if self.is_known_feasible => {
                    (problem.store(&multipliers), gap)
                }
                Status::Infeasible { .. } => return Err(infeasible(problem)),
                Status::NumericalError => return Err(Error::Numerical("the solver found no dual point")),
            },
        };
        let value = problem.prove(&point)?;
        self.checked.push(point);
        Ok([value, value + gap])
    }

    pub fn finish(self) -> Result<Witness> {
        if self.given.is_some_and(|given| given.len() != self.checked.len()) {
            return Err(Error::Rejected("there are dual points that these settings do not use".into()));
        }
        Ok(Witness(Evidence::Points(self.checked)))
    }
}

fn infeasible(problem: &Problem) -> Error {
    let cause = match problem.target {
        Target::GammaAb => "Bob's outcomes follow Alice's more closely than any state within the photon cutoff allows",
        Target::GammaB | Target::Mismatch => {
            "Bob's power and out-of-range share are lower than any state within the photon cutoff allows"
        }
    };
    Error::Impossible(cause.into())
}
