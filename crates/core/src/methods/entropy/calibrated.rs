//! A plan's odds under another calibration than the one that it was made for.

use alloc::vec::Vec;

use super::check::confirm;
use super::planner::Planner;
use super::protocol::Protocol;
use crate::cache::Cache;
use crate::measured::Calibration;
use crate::special::sqrt;
use crate::witness::Odds;
use crate::{Result, Scenario, Witness};

/// The odds of `plan`, made fair for a receiver that really has this `calibration`. `stored` shows that they are. Without
/// it a solver looks for that, on the channel of `simulated`.
pub fn fair_odds(
    cache: &mut Cache,
    simulated: &Scenario,
    protocol: &Protocol,
    plan: &Witness,
    calibration: Calibration,
    stored: Option<&Witness>,
) -> Result<Odds> {
    let (planned, scenario) = (plan.odds()?, &calibration.scenario(simulated));
    let (protocol, source) = (protocol.scaled(1.0 / sqrt(calibration.shot_noise)), cache.source(scenario)?);
    let Some(witness) = stored.or((calibration == Calibration::EXACT).then_some(plan)) else {
        let chances = protocol.chances(scenario, scenario.whole_channel());
        return Planner { cache, scenario, protocol: &protocol, source: &source }.refit(planned, &chances);
    };
    // Only Λ and the tangents differ from the plan.
    let Odds { marginal, floors, factors, .. } = witness.odds()?.clone();
    let odds = Odds { marginal, floors, factors, ..planned.clone() };
    confirm(cache, scenario, &protocol, &source, &odds)?;
    Ok(odds)
}

/// What shows that these odds are fair, without the odds themselves, which the plan holds.
pub fn proof_of(odds: Odds) -> Witness {
    Odds { test_records: Vec::new(), key_records: Vec::new(), ..odds }.into()
}
