//! A measured run of the paper's protocol, and the key that a plan pays for it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::check::{Checked, calibrated, refusal};
use super::list::{CHOICE_BITS, List, MIN_HEADROOM};
use super::odds::Penalty;
use super::score::Setup;
use super::summary::Summary;
use super::tally::{Rounds, Tally};
use super::{Account, setup};
use crate::cache::Cache;
use crate::measured::error::{DataError, Result};
use crate::measured::{Analysis, Calibration, CountTable, Finding, fit, possibility};
use crate::physics::channel::Channel;
use crate::special::sqrt;
use crate::witness::Plan;
use crate::{Budget, Cell, Error, Scenario, Witness};

/// A run that has passed the tests which need no plan.
pub struct ScoredRun {
    /// What a certificate keeps of it.
    pub summary: Summary,
    /// What is worth a remark.
    pub findings: Vec<Finding>,
    /// Its block size is the number of rounds.
    scenario: Scenario,
    /// The receiver has one of these.
    calibrations: Vec<Calibration>,
    /// `None` for a run that is known only from its certificate.
    rounds: Option<Rounds>,
}

impl ScoredRun {
    /// Analyses the counts of a receiver that has one of these `calibrations`. A `plan` must have been fixed before the
    /// run. Without one, the best of the list is taken.
    ///
    /// # Errors
    /// If the counts do not fit the settings, or could not come from a calibrated receiver.
    pub fn new(
        scenario: &Scenario,
        cells: &[Cell],
        calibrations: &[Calibration],
        plan: Option<&Witness>,
    ) -> Result<Self> {
        scenario.validate()?;
        let table = CountTable::new(scenario, cells)?;
        let Analysis { statistics, findings, .. } = Analysis::of_table(scenario, &table, calibrations)?;
        let summary = Summary::new(scenario, &table, statistics, plan.map(Witness::plan).transpose()?.cloned());
        let mut run = Self::from_summary(scenario, summary, calibrations)?;
        run.findings.splice(0..0, findings);
        Ok(Self { rounds: Some(Rounds::new(scenario, table)), ..run })
    }

    /// The run that a certificate describes. Each of its plans must come with its tally.
    ///
    /// # Errors
    /// If the summary does not fit the settings.
    pub fn from_summary(scenario: &Scenario, summary: Summary, calibrations: &[Calibration]) -> Result<Self> {
        let scenario = Scenario { block_size: Some(summary.rounds()), ..scenario.clone() };
        scenario.validate()?;
        summary.check_symbols(&scenario)?;
        if scenario.renyi.is_some_and(|renyi| summary.plan.as_ref().is_none_or(|plan| plan.renyi != renyi)) {
            let cause = "a run takes it from a plan that was fixed beforehand, or from the list; leave it out";
            return Err(Error::setting("renyi", cause).into());
        }
        if let Some(plan) = &summary.plan {
            if plan.tally.is_some() {
                return Err(refusal("it was made for a measured run, and so was not fixed beforehand").into());
            }
            if plan.renyi == 0.0 {
                return Err(refusal("it was made for n = inf; certify it with the n of the run").into());
            }
            let least = MIN_HEADROOM / sqrt(summary.rounds());
            if plan.noise < least {
                return Err(DataError::ShortForPlan { noise: plan.noise, least });
            }
        }
        let mut findings = Vec::new();
        if scenario.leak.is_some() && summary.unevenness > 0.0 {
            findings.push(Finding::UnevenBins { bits: summary.unevenness });
        }
        Ok(Self { summary, findings, scenario, calibrations: calibrations.into(), rounds: None })
    }

    /// Refuses the key that is about to be reported, if the run cannot have held it.
    ///
    /// # Errors
    /// If the rate is above I(X;Y), or rests on sums that the fitted channel contradicts.
    pub fn audit(&self, budget: &Budget) -> Result<()> {
        self.summary.audit(&self.scenario, budget.raw_rate)
    }

    /// The key if the receiver really has this `calibration`. With a `stored` plan and tally, nothing is searched for.
    pub(crate) fn budget(
        &self,
        cache: &mut Cache,
        calibration: Calibration,
        stored: Option<&Witness>,
    ) -> Result<Budget> {
        let (scenario, stored) = (calibration.scenario(&self.scenario), stored.map(Witness::plan).transpose()?);
        let (setup, leak) = (setup(cache, &scenario)?, self.summary.leak(&scenario)?);
        let checked = self.plan(cache, &setup, calibration, stored)?;
        let tally = match (stored, &self.rounds) {
            (None, Some(rounds)) => rounds.tally(&checked, calibration.alpha),
            _ => self.stored_tally(&checked, stored)?,
        };
        self.check_window(&tally, checked.priced.score.window.bins)?;

        let statistics = calibration.statistics(&self.summary.statistics);
        let entropy = self.summary.entropy();
        let choice_bits = if self.summary.plan.is_some() { 0.0 } else { CHOICE_BITS };
        let earnings = tally.earnings(&checked, calibration, self.summary.rounds());
        let budget = Account { statistics, entropy, leak, choice_bits }.settle(&scenario, &checked, earnings)?;
        if self.rounds.is_none() && budget.raw_rate > 0.0 && !tally.covers_spread(&checked, calibration) {
            return Err(DataError::BrokenSums);
        }
        Ok(Budget { witness: Some(Plan { tally: Some(Box::new(tally)), ..checked.plan() }.into()), ..budget })
    }

    /// The plan for one calibration.
    fn plan(
        &self,
        cache: &mut Cache,
        setup: &Setup,
        calibration: Calibration,
        stored: Option<&Plan>,
    ) -> Result<Checked> {
        let list = List { setup, rounds: self.summary.rounds() };
        Ok(match (&self.summary.plan, stored, &self.rounds) {
            (Some(plan), ..) => calibrated(cache, setup, plan, calibration)?,
            (None, Some(plan), _) => list.confirm(cache, plan)?,
            (None, None, Some(rounds)) => {
                let scenario = calibration.scenario(&self.scenario);
                let whole = fit::channel(&scenario, &calibration.statistics(&self.summary.statistics));
                let [transmittance, noise] = [whole.transmittance, whole.noise].map(|part| part / setup.transmittance);
                let moments = |window: usize| rounds.moments(window).calibrated(calibration);
                list.best(cache, Channel { transmittance, noise }, Penalty::new(&scenario, CHOICE_BITS), &moments)?
            }
            (None, None, None) => return Err(DataError::BrokenSums),
        })
    }

    /// The tally that is stored with a plan, if it belongs to that plan and agrees with the whole run.
    fn stored_tally(&self, checked: &Checked, stored: Option<&Plan>) -> Result<Tally> {
        let own = checked.plan();
        let is_same = |plan: &&Plan| {
            let pairs = [(plan.transmittance, own.transmittance), (plan.noise, own.noise), (plan.renyi, own.renyi)];
            // The least price is found with less accuracy than the rest.
            let has_price = (plan.price - own.price).abs() <= 1e-3 * own.price;
            plan.window == own.window
                && has_price
                && pairs.iter().all(|(stored, own)| (stored - own).abs() <= 1e-9 * own)
        };
        let tally = stored.filter(is_same).and_then(|plan| plan.tally.as_deref()).ok_or(DataError::BrokenSums)?;

        // The rounds between the window and the range's end are all that can set the two apart.
        let (whole, rounds, range) = (&self.summary.statistics, self.summary.rounds(), self.scenario.grid().range);
        let seen = tally.moments.statistics(rounds);
        let between = seen.p0 - whole.p0;
        let fits_run = between >= -1e-12
            && (-1e-9..=between * range * range + 1e-9).contains(&(whole.v - seen.v))
            && (whole.c - seen.c).abs() <= between * self.scenario.covariance_reach() * range + 1e-9;
        let (window, photons) = (self.on_window(own.window).grid(), self.summary.mean_photons(&self.scenario));
        if fits_run && tally.is_consistent(window, rounds, photons) {
            Ok(tally.clone())
        } else {
            Err(DataError::BrokenSums)
        }
    }

    /// The scenario whose detector has only the `window` central bins.
    fn on_window(&self, window: usize) -> Scenario {
        let range = self.scenario.range * window as f64 / self.scenario.bins as f64;
        Scenario { range, bins: window, ..self.scenario.clone() }
    }

    /// Repeats the tests for impossible data on the plan's window. A few glitches far out can hide noise below shot
    /// noise from the tests on the whole range, and the score would pay for it without limit.
    fn check_window(&self, tally: &Tally, window: usize) -> Result<()> {
        let (detector, statistics) = (self.on_window(window), tally.moments.statistics(self.summary.rounds()));
        let mut first_objection = None;
        for calibration in &self.calibrations {
            match possibility::check(&calibration.scenario(&detector), &calibration.statistics(&statistics)) {
                Ok(()) => return Ok(()),
                Err(objection) => first_objection = first_objection.or(Some(objection)),
            }
        }
        first_objection.map_or(Ok(()), Err)
    }
}
