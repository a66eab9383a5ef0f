use cvrate_core::Run;

use super::tally::Tally;
use crate::evaluation::Evaluation;
use crate::number::{exact, round_to};
use crate::query::{Group, Parameter, Query};
use crate::{Engine, Report, Result, certificate, key};

/// A run with its key length.
pub struct Measurement {
    evaluation: Evaluation,
    run: Run,
}

impl Measurement {
    pub fn new(engine: &mut Engine, tally: &Tally) -> Result<Self> {
        let (settings, scenario) = (tally.settings.clone(), tally.settings.scenario()?);
        let run = Run::calibrated(&scenario, &tally.counts.cells(), &key::calibrations(&settings, 1.0))?;
        let (budget, mut measured) = key::evaluate(&mut engine.calculator, &settings, &run.statistics, None)?;
        measured.notes = [&run.notes[..], &tally.notes].concat();
        measured.warnings = [&run.warnings[..], &tally.warnings].concat();
        Ok(Self { evaluation: Evaluation { settings, scenario, budget, measured: Some(measured) }, run })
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
        let statistics = self.run.statistics;
        let efficiency = self
            .evaluation
            .scenario
            .leak
            .map(|leak| ("beta", (statistics.entropy - leak) / statistics.mutual_information));

        let mut moved = Vec::new();
        for (key, fitted) in
            [("transmittance", self.run.transmittance), ("noise", self.run.noise)].into_iter().chain(efficiency)
        {
            let Some(numeric) = Parameter::find(key).and_then(Parameter::numeric) else { continue };
            let (fitted, least) = (round_to(fitted, 5), if key == "beta" { 0.01 } else { *numeric.limits.start() });
            let used = fitted.max(least).min(*numeric.limits.end());
            if used != fitted {
                moved.push(format!("{key} = {} in place of the fitted {}", exact(used), exact(fitted)));
            }
            query.set(key, &exact(used));
        }
        let rounds = statistics.rounds.unwrap_or(1e3);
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
