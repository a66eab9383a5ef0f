use cvrate_core::Proof;
use cvrate_core::internal::{Analysis, Fit, Protocol};

use super::fitted::FittedChannel;
use super::tally::Tally;
use super::{key_length, plan};
use crate::result::evaluation::Evaluation;
use crate::run::key_length::Observed;
use crate::{Engine, Error, Report, Result, certificate};

/// A run with its key length.
pub struct Measurement {
    evaluation: Evaluation,
    fit: Fit,
    rounds: f64,
}

impl Measurement {
    pub fn new(engine: &mut Engine, tally: &Tally) -> Result<Self> {
        Self::evaluate(engine, tally).map_err(|error| match error.key() {
            None if !tally.faults.is_empty() => Error::new(format!("{} As it stands, {error}", tally.faults.join(" "))),
            _ => error,
        })
    }

    fn evaluate(engine: &mut Engine, tally: &Tally) -> Result<Self> {
        let (settings, scenario) = (tally.settings.clone(), tally.settings.scenario()?);
        let of_bins = || Analysis::new(&scenario, &tally.counts.cells(), &key_length::calibrations(&settings, 1.0));
        let (observed, run) = if scenario.proof == Proof::Entropy {
            let records = plan::records(&Protocol::new(&scenario)?, &tally.counts);
            // Where the bins are known, they show more mistakes than the cells.
            let run = (!tally.is_announced).then(of_bins).transpose()?;
            let odds = tally.plan.as_ref().map(|plan| plan.odds.clone());
            (Observed::records(&mut engine.calculator, &settings, records, odds)?, run)
        } else {
            let run = of_bins()?;
            (Observed::Statistics(run.statistics), Some(run))
        };
        let (fit, rounds) = (observed.fit(&scenario), observed.rounds());
        let (budget, mut measured) = key_length::evaluate(&mut engine.calculator, &settings, observed, None)?;
        if let Some(run) = run {
            let (notes, warnings) = key_length::texts(&run);
            measured.remark(&notes, &warnings);
        }
        measured.remark(&tally.notes, &tally.warnings);
        measured.faults.clone_from(&tally.faults);
        let evaluation = Evaluation { settings, scenario, budget, optimised: Vec::new(), measured: Some(measured) };
        Ok(Self { evaluation, fit, rounds })
    }

    pub fn report(&self) -> Report {
        self.evaluation.report()
    }

    pub fn certificate(&self) -> String {
        certificate::write(&self.evaluation.settings, &self.evaluation)
    }

    pub fn fitted(&self) -> FittedChannel {
        FittedChannel::new(&self.evaluation, &self.fit, self.rounds)
    }

    /// What is wrong with the record, and spoils the fit.
    pub fn faults(&self) -> &[String] {
        self.evaluation.measured.as_ref().map_or(&[], |run| &run.faults)
    }

    /// Whether more rounds may be all that it lacks for a key.
    pub fn is_short(&self) -> bool {
        self.evaluation.budget.rate() == 0.0 && self.faults().is_empty()
    }
}
