use alloc::sync::Arc;

use crate::cache::Cache;
use crate::measured::{Calibration, possibility};
use crate::methods::covariance::argument::{self, Argument};
use crate::methods::covariance::programs::{Constraints, Duals, Programs, choose_bound};
use crate::methods::reference;
use crate::physics::detector::{Grid, Operators};
use crate::physics::gaussian_state::Covariance;
use crate::physics::source::Source;
use crate::physics::statistics::{Quadrature, Reception};
use crate::{Budget, ConfidenceLimits, Constellation, Error, Proof, Result, Scenario, Solver, Statistics, Witness};

/// In the units of the programs' objectives.
const TOLERANCE: f64 = 3e-9;
/// With next to no noise the rate goes with the square root of a program's error. So a key whose
/// gap is above this many bits is solved again, more finely.
const ACCEPTED_GAP: f64 = 5e-7;
const FINE_TOLERANCE: f64 = 3e-12;

/// Computes key rates. It keeps the operators of recent scenarios, so reuse one along a sweep;
/// no result depends on what was computed before.
#[derive(Default)]
pub struct Calculator {
    solver: Solver,
    operators: Cache<(Grid, f64, usize), Operators>,
    sources: Cache<(f64, Constellation), Source>,
}

impl Calculator {
    /// A calculator that searches for dual points with `solver`.
    #[must_use]
    pub fn with_solver(solver: Solver) -> Self {
        Self { solver, ..Self::default() }
    }

    /// The key rate of the scenario's simulated channel, or of `measured` statistics from a
    /// [`crate::Run`].
    ///
    /// # Errors
    /// If a setting is not allowed, or no quantum state fits the statistics.
    pub fn rate(&mut self, scenario: &Scenario, measured: Option<&Statistics>) -> Result<Budget> {
        self.evaluate_at(scenario, measured, Calibration::EXACT, None)
    }

    /// The key rate that `witness` proves. This rebuilds the operators and runs no solver.
    ///
    /// # Errors
    /// As [`Self::rate`], and [`Error::Rejected`] if a dual point fails the check.
    pub fn verify(&mut self, scenario: &Scenario, measured: Option<&Statistics>, witness: &Witness) -> Result<Budget> {
        self.evaluate_at(scenario, measured, Calibration::EXACT, Some(witness))
    }

    /// [`Self::rate`], or with a `witness` [`Self::verify`], for data whose real calibration is
    /// not the stated one.
    #[doc(hidden)]
    pub fn evaluate_at(
        &mut self,
        scenario: &Scenario,
        measured: Option<&Statistics>,
        calibration: Calibration,
        witness: Option<&Witness>,
    ) -> Result<Budget> {
        scenario.validate()?;
        let Some(statistics) = measured else { return self.evaluate(scenario, None, witness) };
        let (scenario, statistics) = (calibration.scenario(scenario), calibration.statistics(statistics));
        possibility::check(&scenario, &statistics)?;
        let budget = self.evaluate(&scenario, Some(&statistics), witness)?;
        possibility::audit(&scenario, &statistics, &budget)?;
        Ok(budget)
    }

    /// The raw rate if Eve were held to the simulated channel's own covariance. It is cheap and
    /// above the real one, so it can guide a search. It is not a key rate.
    #[doc(hidden)]
    pub fn ceiling(&mut self, scenario: &Scenario) -> Result<f64> {
        scenario.validate()?;
        let Some(argument) = argument::argument(scenario.proof) else {
            return Ok(self.rate(scenario, None)?.raw_rate);
        };
        let (mut budget, constraints) = prepare(scenario, argument, None)?;
        if constraints.is_some() {
            let gain = libm::sqrt(scenario.untrusted_channel().transmittance);
            let correlation = gain * self.source(scenario)?.correlation();
            budget.charge_eve(scenario, &Covariance { correlation, ..reference::honest_photons(scenario) });
        }
        Ok(budget.raw_rate)
    }

    /// Builds the detector's operators on `states` Fock states, for the benchmark.
    #[doc(hidden)]
    pub fn build_operators(&mut self, scenario: &Scenario, states: usize) -> Result<()> {
        self.operators(scenario, states).map(drop)
    }

    fn evaluate(
        &mut self,
        scenario: &Scenario,
        measured: Option<&Statistics>,
        given: Option<&Witness>,
    ) -> Result<Budget> {
        let Some(argument) = argument::argument(scenario.proof) else {
            return match scenario.proof {
                _ if measured.is_some() || given.is_some() => Err(Error::setting(
                    "proof",
                    "a reference curve takes no data and has no dual points; choose paper or tight",
                )),
                Proof::Ideal => reference::ideal(scenario, &*self.source(scenario)?),
                Proof::Gaussian => reference::gaussian(scenario),
                _ => reference::plob(scenario),
            };
        };
        let (budget, constraints) = prepare(scenario, argument, measured)?;
        let Some(constraints) = &constraints else {
            return Ok(Budget { witness: Some(Duals::new(self.solver, TOLERANCE, given).finish()?), ..budget });
        };
        let source = self.source(scenario)?;
        let bound = choose_bound(scenario, &source, constraints.states)?;
        let operators = self.operators(scenario, constraints.states)?;
        let programs = Programs { scenario, source: &source, operators: &operators, constraints };
        let attempt = |tolerance| -> Result<Budget> {
            let mut duals = Duals::new(self.solver, tolerance, given);
            duals.is_known_feasible = measured.is_none() && argument.keeps_honest_state();
            let bounds = programs.bounds(bound, &mut duals).map_err(|error| explain(error, scenario, measured))?;
            let mut budget = Budget { bound: Some(bound), witness: Some(duals.finish()?), ..budget.clone() };
            budget.charge_eve(scenario, &bounds.proven);
            let hoped = bounds.hoped.holevo(scenario.trusted_transmittance());
            budget.gap = budget.holevo.filter(|_| given.is_none()).map(|holevo| (holevo - hoped).max(0.0));
            Ok(budget)
        };
        let first = attempt(TOLERANCE)?;
        if self.solver != Solver::Structured || first.gap.is_none_or(|gap| gap < ACCEPTED_GAP || first.raw_rate < -gap)
        {
            return Ok(first);
        }
        match attempt(FINE_TOLERANCE) {
            Ok(second) if second.raw_rate > first.raw_rate => Ok(second),
            Err(impossible @ Error::Impossible(_)) => Err(impossible),
            _ => Ok(first),
        }
    }

    fn source(&mut self, scenario: &Scenario) -> Result<Arc<Source>> {
        self.sources.get((scenario.alpha, scenario.constellation.clone()), || {
            let source = Source::new(&scenario.constellation, scenario.alpha)?;
            let bytes = source.bytes();
            Ok((source, bytes))
        })
    }

    fn operators(&mut self, scenario: &Scenario, states: usize) -> Result<Arc<Operators>> {
        // The cutoff creeps along a sweep; rounding it up lets neighbours share.
        let key = (scenario.grid(), scenario.trusted_transmittance(), states.next_multiple_of(16));
        self.operators.get(key, || {
            let operators = Operators::new(key.0, key.1, key.2);
            let bytes = operators.bytes();
            Ok((operators, bytes))
        })
    }
}

/// The budget but for Eve's information, and the constraints that will bound it. With half the
/// rounds out of range there are none, and the budget is final.
fn prepare(
    scenario: &Scenario,
    argument: &dyn Argument,
    measured: Option<&Statistics>,
) -> Result<(Budget, Option<Constraints>)> {
    let statistics = match measured {
        Some(statistics) => *statistics,
        None if scenario.leak.is_some() => return Err(Error::setting("leak", "it applies to measured data only")),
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
fn explain(error: Error, scenario: &Scenario, measured: Option<&Statistics>) -> Error {
    let Error::Impossible(cause) = error else { return error };
    Error::Impossible(match (measured, scenario.proof) {
        (Some(_), _) => cause + "; " + possibility::CALIBRATION_ADVICE,
        (None, Proof::Tight) => cause,
        (None, _) => {
            cause
                + "; the paper's cutoff removes too much of this signal, so raise range (or dim), or choose proof=tight"
        }
    })
}
