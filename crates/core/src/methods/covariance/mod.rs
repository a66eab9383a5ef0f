//! The proofs that bound Eve through a covariance matrix.

mod argument;
mod paper;
mod programs;
mod tight;

use super::method::{Method, Task};
use crate::cache::Cache;
use crate::measured::error::CALIBRATION_ADVICE;
use crate::physics::statistics::{Quadrature, Reception};
use crate::special::sqrt;
use crate::{Bound, Budget, ConfidenceLimits, Error, Result, Scenario, Solver, Statistics, Witness};
use argument::Argument;
use programs::{Constraints, Duals, Programs, choose_bound};

/// The paper's proof, with the state projected below the cutoff.
pub const PAPER: CovarianceMethod = CovarianceMethod(&paper::Paper { finite_dimensional: true });
/// The paper's proof without that projection, computed on `dim` Fock states.
pub const PAPER_INFINITE: CovarianceMethod = CovarianceMethod(&paper::Paper { finite_dimensional: false });
/// Our own proof, which is not peer reviewed.
pub const TIGHT: CovarianceMethod = CovarianceMethod(&tight::Tight);

/// The gap that the solver first aims at, in the units of the programs' objectives.
const TOLERANCE: f64 = 3e-9;
/// The gap, in bits, above which a key is solved again, more finely. With next to no noise the rate goes with the
/// square root of a program's error.
const ACCEPTED_GAP: f64 = 5e-7;
/// The gap that the second solution aims at.
const FINE_TOLERANCE: f64 = 3e-12;

/// A method made of an argument and the programs that bound the covariance matrix for it.
pub struct CovarianceMethod(&'static dyn Argument);

impl Method for CovarianceMethod {
    fn evaluate(&self, cache: &mut Cache, &Task { scenario, measured, witness, solver }: &Task) -> Result<Budget> {
        let (argument, given) = (self.0, witness.map(Witness::points).transpose()?);
        let (budget, constraints) = prepare(scenario, argument, measured)?;
        let Some(constraints) = &constraints else {
            return Ok(Budget { witness: Some(Duals::new(solver, TOLERANCE, given).finish()?), ..budget });
        };
        let source = cache.source(scenario)?;
        let bound = choose_bound(scenario, constraints.states)?;
        let operators = cache.operators(scenario, constraints.states)?;
        let programs = Programs { scenario, source: &source, operators: &operators, constraints };
        let attempt = |tolerance| -> Result<Budget> {
            let mut duals = Duals::new(solver, tolerance, given);
            duals.is_known_feasible = measured.is_none() && argument.keeps_honest_state();
            let bounds = programs.bounds(bound, &mut duals).map_err(|error| explain(error, argument, measured))?;
            let mut budget = Budget { bound: Some(bound), witness: Some(duals.finish()?), ..budget.clone() };
            budget.charge_eve(scenario, &bounds.proven);
            let estimated = bounds.estimated.holevo(scenario.trusted_transmittance());
            budget.gap = budget.holevo.filter(|_| given.is_none()).map(|holevo| (holevo - estimated).max(0.0));
            Ok(budget)
        };
        let first = attempt(TOLERANCE)?;
        if solver != Solver::Structured || first.gap.is_none_or(|gap| gap < ACCEPTED_GAP || first.raw_rate < -gap) {
            return Ok(first);
        }
        match attempt(FINE_TOLERANCE) {
            Ok(second) if second.raw_rate > first.raw_rate => Ok(second),
            Err(impossible @ Error::Impossible(_)) => Err(impossible),
            _ => Ok(first),
        }
    }

    fn admit(&self, scenario: &Scenario) -> Result<()> {
        // Only these two can be refused, and the page asks for every entry of its menus.
        if scenario.bound != Bound::Sdp && scenario.dimension.is_none() {
            return Ok(());
        }
        let Some(constraints) = prepare(scenario, self.0, None)?.1.filter(|_| scenario.bound == Bound::Sdp) else {
            return Ok(());
        };
        choose_bound(scenario, constraints.states).map(drop)
    }

    fn correlation_bound(&self, scenario: &Scenario) -> Option<Bound> {
        let states = scenario.dimension.unwrap_or(scenario.grid().photons_in_range() + 1);
        choose_bound(scenario, states).ok()
    }

    /// Holds Eve to the simulated channel's own covariance.
    fn ceiling(&self, cache: &mut Cache, scenario: &Scenario) -> Result<f64> {
        let (mut budget, constraints) = prepare(scenario, self.0, None)?;
        if constraints.is_some() {
            let gain = sqrt(scenario.untrusted_channel().transmittance);
            budget.charge_eve(scenario, &scenario.covariance(gain * cache.source(scenario)?.correlation()));
        }
        Ok(budget.raw_rate)
    }
}

/// Computes the budget but for Eve's information, and the constraints that will bound it. With half the rounds out of
/// range there are none, and the budget is final.
fn prepare(
    scenario: &Scenario,
    argument: &dyn Argument,
    measured: Option<&Statistics>,
) -> Result<(Budget, Option<Constraints>)> {
    let statistics = match measured {
        Some(statistics) => *statistics,
        None => Statistics {
            rounds: scenario.block_size,
            ..Reception::new(scenario, scenario.whole_channel()).statistics()
        },
    };
    let finite = statistics.rounds.map(|rounds| argument.finite_size(scenario, &statistics, rounds));
    let modelled = scenario.reconciliation_efficiency * statistics.mutual_information;
    let mut budget = Budget {
        mutual_information: Some(statistics.mutual_information),
        reconciled: Some(scenario.leak.map_or(modelled, |leak| statistics.entropy - leak)),
        finite_size_penalty: Some(finite.as_ref().map_or(0.0, |finite| finite.penalty)),
        limits: finite.as_ref().map(|finite| finite.limits),
        epsilon: finite.map(|finite| finite.epsilon),
        statistics: Some(statistics),
        ..Budget::default()
    };
    let exact = ConfidenceLimits { v_max: statistics.v, c_min: statistics.c, p0_max: statistics.p0 };
    let limits = budget.limits.unwrap_or(exact);
    if limits.p0_max >= 0.5 {
        budget.settle(libm::log2(scenario.grid().outcomes()));
        return Ok((budget, None));
    }
    let vacuum = Quadrature::binned(scenario.grid(), 0.0, 1.0).moments;
    let truncation = argument.truncate(scenario, &limits, vacuum[0] * vacuum[2])?;
    budget.cutoff = Some(truncation.constraints.cutoff);
    budget.cutoff_penalty = Some(truncation.penalty);
    Ok((budget, Some(truncation.constraints)))
}

/// Says what to look at when no state fits.
fn explain(error: Error, argument: &dyn Argument, measured: Option<&Statistics>) -> Error {
    let Error::Impossible(cause) = error else { return error };
    Error::Impossible(match (measured, argument.keeps_honest_state()) {
        (Some(_), _) => cause + "; " + CALIBRATION_ADVICE,
        (None, true) => cause,
        (None, false) => {
            cause
                + "; the paper's cutoff removes too much of this signal, so raise range (or dim), or choose proof=tight"
        }
    })
}
