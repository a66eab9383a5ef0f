//! `proof=general`: the paper's own protocol against general attacks, for any constellation. It is our own
//! derivation, and not peer reviewed. `docs/general.md` gives the proof and the check.
//!
//! A plan gives each round a [`score`] and from it fair [`odds`]. [`search`] and [`list`] propose plans, [`check`]
//! decides, and [`simulated`] or [`run`] adds up what a checked plan earns.
//!
//! Each `#[inline(never)]` here keeps copies of a function out of the page's download.

mod alphabet;
mod bins;
mod check;
mod climb;
mod forecast;
mod list;
mod moments;
mod odds;
mod run;
mod score;
mod search;
mod simulated;
mod summary;
mod sums;
mod tally;
mod tangent;

use alloc::format;
use core::f64::consts::LOG2_E;

use super::method::{Guide, Method, Task};
use crate::cache::Cache;
use crate::measured::Calibration;
use crate::physics::channel::Channel;
use crate::special::sqrt;
use crate::{Budget, Error, Proof, Result, Scenario, Statistics, Witness};
use alphabet::{Alphabet, Coupling};
pub use bins::BinCheck;
use check::{Checked, refusal, theta_of};
pub use list::CHOICE_BITS;
use odds::{MAX_THETA, Penalty};
pub use run::ScoredRun;
use score::{Score, Setup};
use search::Search;
use simulated::{Earnings, Simulation};
pub use summary::Summary;
pub use tally::Tally;

/// The least share of the light that a trusted detector must pass. The check's work grows as its inverse root.
const MIN_TRUSTED_TRANSMITTANCE: f64 = 1e-3;
/// The width of a bin, in deviations of the detector's vacuum outcome, past which the margin takes much of the key.
const WIDEST_USEFUL_BIN: f64 = 1.1;

/// The fewest bins that are narrow enough for this proof, if the scenario uses it with fewer.
#[must_use]
pub fn bins_needed(scenario: &Scenario) -> Option<usize> {
    let needed = libm::ceil(2.0 * scenario.grid().range / WIDEST_USEFUL_BIN) as usize;
    (scenario.proof == Proof::General && scenario.bins < needed).then_some(needed)
}

/// The method.
pub struct General;

impl Method for General {
    fn evaluate(&self, cache: &mut Cache, &Task { scenario, measured, witness, .. }: &Task) -> Result<Budget> {
        if measured.is_some() {
            return Err(Error::setting("proof", "general needs a run's counts, not only its statistics"));
        }
        let setup = setup(cache, scenario)?;
        let simulation = Simulation::new(&setup, scenario);
        let checked = match witness {
            Some(witness) => {
                let plan = witness.plan()?;
                if plan.tally.is_some() || scenario.renyi.is_some_and(|renyi| renyi != plan.renyi) {
                    return Err(refusal("it was made for a measured run, or for another renyi"));
                }
                Checked::new(cache, &setup, plan)?
            }
            None => Search::new(scenario, &setup, &simulation).best(cache)?,
        };
        expected(scenario, &simulation, &checked)
    }

    fn forecast(&self, cache: &mut Cache, task: &Task, plan: &Witness, calibration: Calibration) -> Result<Budget> {
        // The same counts then come from another channel.
        let (scenario, stated) = (calibration.scenario(task.scenario), task.scenario.whole_channel());
        let channel = Channel {
            transmittance: stated.transmittance / (calibration.shot_noise * calibration.alpha * calibration.alpha),
            noise: (1.0 + stated.noise) / calibration.shot_noise - 1.0,
        };
        let setup = setup(cache, &scenario)?;
        let checked = check::calibrated(cache, &setup, plan.plan()?, calibration)?;
        let budget = expected(&scenario, &Simulation::on_channel(&setup, &scenario, channel), &checked)?;
        Ok(Budget { witness: None, ..budget })
    }

    fn admit(&self, scenario: &Scenario) -> Result<()> {
        let passed = scenario.trusted_transmittance();
        if passed < MIN_TRUSTED_TRANSMITTANCE {
            let cause = format!(
                "a trusted detector must pass {MIN_TRUSTED_TRANSMITTANCE} of the light for proof=general, and this \
                 passes {passed:.1e}; raise det_eff, or lower det_noise"
            );
            return Err(Error::setting("detector", cause));
        }
        match scenario.renyi {
            Some(renyi) if theta_of(renyi) > MAX_THETA => {
                Err(Error::setting("renyi", format!("{renyi} is above 1/9, the most that proof=general takes")))
            }
            _ => Ok(()),
        }
    }

    fn guide(&self) -> Option<Guide> {
        Some(forecast)
    }
}

/// The budget that a `checked` plan is expected to give.
fn expected(scenario: &Scenario, simulation: &Simulation, checked: &Checked) -> Result<Budget> {
    let statistics = simulation.statistics;
    let leak = statistics.entropy - scenario.reconciliation_efficiency * statistics.mutual_information;
    let account = Account { statistics, entropy: statistics.entropy, leak, choice_bits: 0.0 };
    account.settle(scenario, checked, simulation.earnings(checked))
}

/// The raw rate that the best plan is likely to give, with neither the check nor the decomposition of Alice's states.
fn forecast(cache: &mut Cache, scenario: &Scenario) -> Result<f64> {
    General.admit(scenario)?;
    let alphabet = Alphabet::new(scenario);
    let setup = match Coupling::estimate(&alphabet, scenario.mean_photons()) {
        Some(coupling) => Setup::new(scenario, alphabet, coupling),
        None => setup(cache, scenario)?,
    };
    let simulation = Simulation::new(&setup, scenario);
    let (plan, moments) = Search::new(scenario, &setup, &simulation).propose();
    // The forecast took −ln Q(z) to be quadratic. H(Y) does not, and the two nearly cancel.
    let score = Score::new(&setup, plan.channel, plan.window);
    let assumed = moments.mean(&score.approximate_coefficients()) - moments.mean(&score.coefficients());
    let earned = plan.value - assumed + simulation.mean_surprisal(&score);
    let Statistics { entropy, mutual_information, .. } = simulation.statistics;
    Ok(earned * LOG2_E - entropy + scenario.reconciliation_efficiency * mutual_information)
}

/// The source and the detector of a scenario that the proof takes.
fn setup(cache: &mut Cache, scenario: &Scenario) -> Result<Setup> {
    General.admit(scenario)?;
    let coupling = Coupling::new(&*cache.source(scenario)?, scenario.mean_photons());
    Ok(Setup::new(scenario, Alphabet::new(scenario), coupling))
}

/// What a key's length needs besides the earnings, in bits.
struct Account {
    statistics: Statistics,
    /// H(Y). It cancels from the rate, and only splits it into `reconciled` and `holevo`.
    entropy: f64,
    /// What error correction discloses a round.
    leak: f64,
    /// B: the plan was chosen from 2^B after the run.
    choice_bits: f64,
}

impl Account {
    /// The budget of a block whose rounds have these `earnings`.
    fn settle(&self, scenario: &Scenario, checked: &Checked, earnings: Earnings) -> Result<Budget> {
        let (plan, rounds) = (checked.plan(), scenario.block_size);
        if rounds.is_some() && plan.renyi == 0.0 {
            return Err(refusal("its renyi is 0, which only n = inf can use"));
        }
        let mut budget = Budget {
            mutual_information: Some(self.statistics.mutual_information),
            reconciled: Some(self.entropy - self.leak),
            finite_size_penalty: Some(Penalty::new(scenario, self.choice_bits).bits(checked.odds.theta)),
            statistics: Some(self.statistics),
            epsilon: rounds.map(|_| scenario.eps_hashing + scenario.eps_correctness),
            deviation: rounds.map(|rounds| sqrt(earnings.variance / rounds) * LOG2_E),
            renyi: Some(plan.renyi).filter(|renyi| *renyi > 0.0),
            witness: Some(plan.into()),
            ..Budget::default()
        };
        budget.settle(self.entropy - earnings.mean * LOG2_E);
        if budget.raw_rate.is_finite() {
            Ok(budget)
        } else {
            Err(Error::Numerical("the plan's earnings are not finite"))
        }
    }
}

#[cfg(test)]
mod tests;
