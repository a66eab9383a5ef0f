//! Dual points: found by a solver or taken from a certificate, and checked the same way.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use super::problem::Problem;
use crate::solve::linear::Status;
use crate::{Error, Result, Solver};

/// The dual points behind a rate. Store them with serde; [`crate::Calculator::verify`] checks them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness(Vec<DualPoint>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DualPoint {
    pub program: String,
    /// The multipliers of those of v′, c′ and p′ that the program has.
    pub inequalities: Vec<f64>,
    /// The multiplier of Alice's marginal (or of the trace) as [re, im], column by column.
    pub marginal: Vec<[f64; 2]>,
    /// The lower bound that they prove.
    pub value: f64,
}

/// Where the dual points of one rate come from, and those that have passed the check so far.
pub struct Duals<'a> {
    solver: Solver,
    tolerance: f64,
    given: Option<&'a Witness>,
    checked: Witness,
    /// Whether some state is known to meet the constraints.
    pub is_known_feasible: bool,
}

impl<'a> Duals<'a> {
    /// With `given` points the solver never runs.
    pub fn new(solver: Solver, tolerance: f64, given: Option<&'a Witness>) -> Self {
        Self { solver, tolerance, given, checked: Witness::default(), is_known_feasible: false }
    }

    /// A proven lower bound on the problem's minimum, and an estimate of the minimum itself.
    pub(super) fn lower_bound(&mut self, problem: &Problem) -> Result<[f64; 2]> {
        let (point, gap) = match self.given {
            Some(Witness(points)) => {
                let point = points.iter().find(|point| point.program == problem.name).cloned();
                (point.ok_or_else(|| Error::Rejected(format!("the dual point for {} is missing", problem.name)))?, 0.0)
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
        self.checked.0.push(point);
        Ok([value, value + gap])
    }

    pub fn finish(self) -> Result<Witness> {
        if self.given.is_some_and(|given| given.0.len() != self.checked.0.len()) {
            return Err(Error::Rejected("there are dual points that these settings do not use".into()));
        }
        Ok(self.checked)
    }
}

fn infeasible(problem: &Problem) -> Error {
    let cause = if problem.name == "gamma_ab" {
        "Bob's outcomes follow Alice's more closely than any state within the photon cutoff allows"
    } else {
        "Bob's power and out-of-range share are lower than any state within the photon cutoff allows"
    };
    Error::Impossible(cause.into())
}
