//! What every kind of proof can do.

use crate::cache::Cache;
use crate::measured::Calibration;
use crate::{Bound, Budget, Error, Result, Scenario, Solver, Statistics, Witness};

/// One rate to compute, or to verify.
pub struct Task<'a> {
    pub scenario: &'a Scenario,
    /// Measured statistics, in place of the scenario's simulated channel.
    pub measured: Option<&'a Statistics>,
    /// A stored witness to check. With one, no solver may run.
    pub witness: Option<&'a Witness>,
    /// What searches for the dual points of a linear program.
    pub solver: Solver,
}

/// A function that forecasts a raw rate.
pub type Guide = fn(&mut Cache, &Scenario) -> Result<f64>;

/// A way to turn a scenario into a key rate.
pub trait Method {
    /// Computes the budget of `task`, from its witness if it has one.
    fn evaluate(&self, cache: &mut Cache, task: &Task) -> Result<Budget>;

    /// What `plan` is expected to pay for a run on the task's channel, if the receiver really has this `calibration`.
    /// The task's witness, if it has one, shows that the plan is fair there.
    fn forecast(&self, _: &mut Cache, _: &Task, _plan: &Witness, _calibration: Calibration) -> Result<Budget> {
        Err(Error::setting("proof", "it makes no plan"))
    }

    /// Refuses settings that the method does not take, as far as that needs no computing.
    fn admit(&self, _: &Scenario) -> Result<()> {
        Ok(())
    }

    /// How the method would bound the correlation with the paper's cutoff, if it bounds one.
    fn correlation_bound(&self, _: &Scenario) -> Option<Bound> {
        None
    }

    /// What gives a raw rate that is cheap and close to the real one, if the method has that. A search can then leave
    /// the real one for its last step.
    fn guide(&self) -> Option<Guide> {
        None
    }

    /// A raw rate that is cheap and not below the real one.
    fn ceiling(&self, cache: &mut Cache, scenario: &Scenario) -> Result<f64> {
        Ok(self.evaluate(cache, &Task { scenario, measured: None, witness: None, solver: Solver::default() })?.raw_rate)
    }
}

/// A method that is a closed formula.
pub struct Formula(pub fn(&mut Cache, &Scenario) -> Result<Budget>);

impl Method for Formula {
    fn evaluate(&self, cache: &mut Cache, task: &Task) -> Result<Budget> {
        match task.witness {
            Some(_) => Err(Error::setting("proof", "a closed formula has no dual points")),
            None => self.0(cache, task.scenario),
        }
    }
}
