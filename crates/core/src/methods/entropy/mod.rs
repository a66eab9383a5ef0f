//! `proof=entropy`: our own derivation, not peer reviewed. `docs/entropy.md`
//! gives the protocol, the proof and the check.

mod attack;
mod calibrated;
mod check;
mod class_term;
mod lin;
mod odds;
mod planner;
mod protocol;
mod run;
mod score;
mod search;
mod slack;
mod space;
mod start;
mod tuning;

use core::f64::consts::LOG2_E;

use super::method::{Method, Task};
use crate::cache::Cache;
use crate::measured::Calibration;
use crate::solve::entropy::Tuning;
use crate::{Budget, Error, Result, Scenario, Witness, limits};
use check::confirm;
pub use lin::Lin;
use planner::{Plan, Planner};
use protocol::OUTSIDE;
pub use protocol::{Protocol, Records};
pub use run::AnnouncedRun;

/// The method of `proof=entropy`.
pub struct Entropy;

impl Method for Entropy {
    fn evaluate(&self, cache: &mut Cache, &Task { scenario, measured, witness, .. }: &Task) -> Result<Budget> {
        if measured.is_some() {
            return Err(Error::setting("proof", "entropy needs a run's counts, not only its statistics"));
        }
        let (protocol, source) = (Protocol::new(scenario)?, cache.source(scenario)?);
        let chances = protocol.chances(scenario, scenario.whole_channel());
        let (odds, gap) = if let Some(witness) = witness {
            confirm(cache, scenario, &protocol, &source, witness.odds()?)?;
            (witness.odds()?.clone(), None)
        } else {
            let Plan { odds, gap } =
                Planner { cache, scenario, protocol: &protocol, source: &source }.best(&chances)?;
            (odds, Some(gap * LOG2_E))
        };
        let budget = score::expected(scenario, &chances, protocol.information(&chances.test), &odds);
        Ok(Budget { gap, witness: Some(odds.into()), ..budget })
    }

    fn forecast(&self, cache: &mut Cache, task: &Task, plan: &Witness, calibration: Calibration) -> Result<Budget> {
        let (scenario, protocol) = (task.scenario, Protocol::new(task.scenario)?);
        let odds = calibrated::fair_odds(cache, scenario, &protocol, plan, calibration, task.witness)?;
        let chances = protocol.chances(scenario, scenario.whole_channel());
        let budget = score::expected(scenario, &chances, protocol.information(&chances.test), &odds);
        Ok(Budget { witness: Some(calibrated::proof_of(odds)), ..budget })
    }

    fn admit(&self, scenario: &Scenario) -> Result<()> {
        Protocol::new(scenario).map(drop)
    }

    /// The beam-splitter attack, with whichever of `renyi` and `test` is free costing nothing.
    fn ceiling(&self, _: &mut Cache, scenario: &Scenario) -> Result<f64> {
        let protocol = Protocol::new(scenario)?;
        let chances = protocol.chances(scenario, scenario.whole_channel());
        let tuning = Tuning { renyi: scenario.renyi.unwrap_or(*limits::RENYI.start()), test: 0.0 };
        let leak = 2.0 * (1.0 - chances.key[OUTSIDE])
            - scenario.reconciliation_efficiency * protocol.information(&chances.test);
        let worth = attack::ceiling(scenario, &protocol, &chances, tuning) * LOG2_E - leak;
        let test =
            scenario.test_fraction.unwrap_or(if worth > 0.0 { *limits::TEST.start() } else { *limits::TEST.end() });
        Ok((1.0 - test) * worth)
    }
}
