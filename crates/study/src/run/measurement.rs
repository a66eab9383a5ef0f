//! From a run's counts to its key length.

use cvrate_core::Proof;
use cvrate_core::internal::{Analysis, Fit, Protocol};

use super::fitted::FittedChannel;
use super::key_length::{Measured, Observed, calibrations};
use super::plan;
use super::scored::Scored;
use super::tally::Tally;
use crate::error::Context;
use crate::result::{Evaluation, Level, Remark, Statement};
use crate::{Engine, Report, Result, certificate};

/// A run with its key length.
pub struct Measurement {
    evaluation: Evaluation,
    fit: Fit,
    rounds: f64,
}

impl Measurement {
    /// Applies the tally's proof to its counts. If that fails, the faults of the record are named first.
    pub fn new(engine: &mut Engine, tally: &Tally) -> Result<Self> {
        Self::evaluate(engine, tally).map_err(|error| match tally.remarks.paragraph(&[Level::Fault]) {
            Some(faults) if error.key().is_none() => error.within(Context::Faults(faults)),
            _ => error,
        })
    }

    /// As [`Self::new`], with the error as it arose.
    fn evaluate(engine: &mut Engine, tally: &Tally) -> Result<Self> {
        let (settings, scenario) = (tally.settings.clone(), tally.settings.scenario()?);
        let of_bins = || Analysis::new(&scenario, &tally.counts.cells(), &calibrations(&settings, 1.0));
        let (observed, analysis) = if scenario.proof == Proof::Entropy {
            let records = plan::records(&Protocol::new(&scenario)?, &tally.counts);
            // Where the bins are known, they show more mistakes than the cells.
            let analysis = (!tally.is_announced).then(of_bins).transpose()?;
            let odds = tally.plan.as_ref().map(|plan| plan.odds.clone());
            (Observed::records(&mut engine.calculator, &settings, records, odds)?, analysis)
        } else if scenario.proof == Proof::General {
            let plan = tally.plan.as_ref().map(|plan| &plan.odds);
            (Scored::of_counts(&settings, &tally.counts, plan, &tally.remarks)?, None)
        } else {
            let analysis = of_bins()?;
            (Observed::Statistics(analysis.statistics), Some(analysis))
        };
        let (fit, rounds) = (observed.fit(&scenario), observed.rounds());
        let (budget, mut measured) = Measured::evaluate(&mut engine.calculator, &settings, observed, None)?;
        for finding in analysis.into_iter().flat_map(|analysis| analysis.findings) {
            measured.remarks.insert(finding.into());
        }
        measured.remarks.absorb(&tally.remarks);
        if let Some(planned) = tally.plan.as_ref().and_then(|plan| plan.rounds).filter(|planned| *planned != rounds) {
            measured.remarks.push(Remark::LengthDiffersFromPlan { rounds, planned });
        }
        let evaluation = Evaluation {
            settings,
            scenario,
            budget,
            optimised: Vec::new(),
            measured: Some(measured),
            margin: None,
            dropped: None,
        };
        Ok(Self { evaluation, fit, rounds })
    }

    /// Its result.
    pub fn report(&self) -> Report {
        self.evaluation.report()
    }

    /// Its certificate, as JSON.
    pub fn certificate(&self) -> String {
        certificate::write(&self.evaluation.settings, &self.evaluation)
    }

    /// The channel that fits it, as a simulation.
    pub fn fitted(&self) -> FittedChannel {
        FittedChannel::new(&self.evaluation, &self.fit, self.rounds)
    }

    /// What is wrong with the record, and spoils the fit.
    pub fn faults(&self) -> impl Iterator<Item = &Statement> {
        self.evaluation.measured.iter().flat_map(|run| run.remarks.at(Level::Fault))
    }

    /// Whether more rounds may be all that it lacks for a key.
    pub fn is_short(&self) -> bool {
        self.evaluation.budget.rate() == 0.0 && self.faults().next().is_none()
    }
}
