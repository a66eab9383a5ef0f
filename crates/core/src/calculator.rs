//! The one way in: it hands a scenario to its method, and keeps the cache.

use crate::cache::Cache;
use crate::measured::{Calibration, DataError, possibility};
use crate::methods::{self, AnnouncedRun, ScoredRun, Task};
use crate::{Bound, Budget, Error, Proof, Result, Scenario, Solver, Statistics, Witness};

/// Computes key rates. It keeps the operators of recent scenarios, so reuse one along a sweep;
/// no result depends on what was computed before.
#[derive(Default)]
pub struct Calculator {
    cache: Cache,
    solver: Solver,
}

impl Calculator {
    /// A calculator that searches for dual points with `solver`.
    #[must_use]
    pub fn with_solver(solver: Solver) -> Self {
        Self { cache: Cache::default(), solver }
    }

    /// The key rate of the scenario's simulated channel, or of `measured` statistics from a
    /// [`crate::Run`].
    ///
    /// # Errors
    /// If a setting is not allowed, or no quantum state fits the statistics.
    pub fn rate(&mut self, scenario: &Scenario, measured: Option<&Statistics>) -> Result<Budget> {
        Ok(self.evaluate_at(scenario, measured, Calibration::EXACT, None)?)
    }

    /// The key rate that `witness` proves. This rebuilds the operators and runs no solver.
    ///
    /// # Errors
    /// As [`Self::rate`], and [`Error::Rejected`] if a dual point fails the check.
    pub fn verify(&mut self, scenario: &Scenario, measured: Option<&Statistics>, witness: &Witness) -> Result<Budget> {
        Ok(self.evaluate_at(scenario, measured, Calibration::EXACT, Some(witness))?)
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
    ) -> core::result::Result<Budget, DataError> {
        scenario.validate()?;
        let method = methods::of(scenario.proof);
        let Some(statistics) = measured else {
            if scenario.leak.is_some() && scenario.proof.info().has_real_detector() {
                return Err(Error::setting("leak", "it applies to measured data only").into());
            }
            return Ok(method.evaluate(&mut self.cache, &Task { scenario, measured, witness, solver: self.solver })?);
        };
        if !scenario.proof.info().has_real_detector() {
            return Err(Error::setting(
                "proof",
                "a reference curve takes no data; choose paper, tight, entropy or general",
            )
            .into());
        }
        let (scenario, statistics) = (calibration.scenario(scenario), calibration.statistics(statistics));
        possibility::check(&scenario, &statistics)?;
        let budget = method.evaluate(
            &mut self.cache,
            &Task { scenario: &scenario, measured: Some(&statistics), witness, solver: self.solver },
        )?;
        possibility::audit(&scenario, &statistics, &budget)?;
        Ok(budget)
    }

    /// What the odds of `plan` pay for a run, if its receiver has this calibration. With `stored`, which
    /// shows that they are fair there, no solver runs.
    #[doc(hidden)]
    pub fn apply(
        &mut self,
        run: &AnnouncedRun,
        plan: &Witness,
        calibration: Calibration,
        stored: Option<&Witness>,
    ) -> core::result::Result<Budget, DataError> {
        run.budget(&mut self.cache, plan, calibration, stored)
    }

    /// The key of a run under [`crate::Proof::General`], if its receiver has this calibration. With a `stored` plan,
    /// none is searched for.
    #[doc(hidden)]
    pub fn score(
        &mut self,
        run: &ScoredRun,
        calibration: Calibration,
        stored: Option<&Witness>,
    ) -> core::result::Result<Budget, DataError> {
        run.budget(&mut self.cache, calibration, stored)
    }

    /// What `plan` is expected to pay for a run on the scenario's channel, if the receiver really has this calibration.
    /// With `stored`, which shows that it is fair there, no solver runs.
    #[doc(hidden)]
    pub fn forecast(
        &mut self,
        scenario: &Scenario,
        plan: &Witness,
        calibration: Calibration,
        stored: Option<&Witness>,
    ) -> Result<Budget> {
        scenario.validate()?;
        let task = Task { scenario, measured: None, witness: stored, solver: self.solver };
        methods::of(scenario.proof).forecast(&mut self.cache, &task, plan, calibration)
    }

    /// Refuses settings that the proof does not take, as far as that needs no solver.
    #[doc(hidden)]
    pub fn admit(scenario: &Scenario) -> Result<()> {
        methods::of(scenario.proof).admit(scenario)
    }

    /// How the paper's proofs would bound the correlation, found with no computing. It labels a curve before its
    /// points are known.
    #[doc(hidden)]
    #[must_use]
    pub fn correlation_bound(scenario: &Scenario) -> Option<Bound> {
        methods::of(scenario.proof).correlation_bound(scenario)
    }

    /// A raw rate that is cheap and above the real one, so it can guide a search. It is not a key rate.
    #[doc(hidden)]
    pub fn ceiling(&mut self, scenario: &Scenario) -> Result<f64> {
        scenario.validate()?;
        methods::of(scenario.proof).ceiling(&mut self.cache, scenario)
    }

    /// Whether [`Self::guide`] is much cheaper than the real rate.
    #[doc(hidden)]
    #[must_use]
    pub fn has_guide(proof: Proof) -> bool {
        methods::of(proof).guide().is_some()
    }

    /// A raw rate that is close to the real one, so it can guide a search. It is not a key rate.
    #[doc(hidden)]
    pub fn guide(&mut self, scenario: &Scenario) -> Result<f64> {
        scenario.validate()?;
        match methods::of(scenario.proof).guide() {
            Some(guide) => guide(&mut self.cache, scenario),
            None => Ok(self.rate(scenario, None)?.raw_rate),
        }
    }

    /// Builds the detector's operators on `states` Fock states, for the benchmark.
    #[doc(hidden)]
    pub fn build_operators(&mut self, scenario: &Scenario, states: usize) -> Result<()> {
        self.cache.operators(scenario, states).map(drop)
    }
}
