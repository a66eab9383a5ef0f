use cvrate_core::internal::{Fit, Protocol};
use cvrate_core::{Proof, Run};

use super::plan;
use super::tally::Tally;
use crate::evaluation::Evaluation;
use crate::key::Observed;
use crate::number::{exact, round_to};
use crate::query::{Group, Parameter, Query};
use crate::{Engine, Report, Result, certificate, key};

/// A run with its key length.
pub struct Measurement {
    evaluation: Evaluation,
    fit: Fit,
    rounds: f64,
}

impl Measurement {
    pub fn new(engine: &mut Engine, tally: &Tally) -> Result<Self> {
        let (settings, scenario) = (tally.settings.clone(), tally.settings.scenario()?);
        let of_bins = || Run::calibrated(&scenario, &tally.counts.cells(), &key::calibrations(&settings, 1.0));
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
        let (budget, mut measured) = key::evaluate(&mut engine.calculator, &settings, observed, None)?;
        if let Some(run) = run {
            measured.remark(&run.notes, &run.warnings);
        }
        measured.remark(&tally.notes, &tally.warnings);
        Ok(Self { evaluation: Evaluation { settings, scenario, budget, measured: Some(measured) }, fit, rounds })
    }

    pub fn report(&self) -> Report {
        self.evaluation.report()
    }

    pub fn certificate(&self) -> String {
        certificate::write(&self.evaluation.settings, &self.evaluation)
    }

    /// A sweep over n of the fitted channel, and a note if the fit is not a channel that can be
    /// simulated, so that the nearest one stands in for it.
    pub fn simulation(&self) -> Result<(Query, Option<String>)> {
        let mut query = Query::parse(&self.evaluation.settings.essential().to_string())?;
        let data_keys = crate::query::PARAMETERS.iter().filter(|parameter| parameter.group == Group::Data);
        data_keys.for_each(|parameter| query.remove(parameter.key));
        let budget = &self.evaluation.budget;
        let shared = budget.mutual_information.unwrap_or(0.0) * (1.0 - budget.test_fraction.unwrap_or(0.0));
        let efficiency = self.evaluation.scenario.leak.and(budget.reconciled).map(|left| ("beta", left / shared));
        // A plan's tuning suits its own n alone.
        query.remove("renyi");
        query.remove("test");

        let mut moved = Vec::new();
        for (key, fitted) in
            [("transmittance", self.fit.transmittance), ("noise", self.fit.noise)].into_iter().chain(efficiency)
        {
            let Some(numeric) = Parameter::find(key).and_then(Parameter::numeric) else { continue };
            let (fitted, least) = (round_to(fitted, 5), if key == "beta" { 0.01 } else { *numeric.limits.start() });
            let used = fitted.max(least).min(*numeric.limits.end());
            if used != fitted {
                moved.push(format!("{key} = {} in place of the fitted {}", exact(used), exact(fitted)));
            }
            query.set(key, &exact(used));
        }
        let rounds = self.rounds;
        let decade = |rounds: f64| exact(round_to(libm::exp10(rounds.log10().floor()), 1));
        let (from, to) = (decade((rounds / 1e3).clamp(1e3, 1e8)), decade((rounds * 1e3).clamp(1e14, 1e20)));
        for (key, value) in [("n", exact(rounds)), ("x", "n".into()), ("from", from), ("to", to)] {
            query.set(key, &value);
        }
        let note = format!(
            "No channel matches this run's fit, so the simulation uses {}. It may be optimistic.",
            moved.join(" and ")
        );
        Ok((query, (!moved.is_empty()).then_some(note)))
    }
}
