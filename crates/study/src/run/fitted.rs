//! The channel that fits a run, as a simulation: what a longer run would give.

use cvrate_core::Proof;
use cvrate_core::internal::Fit;
use serde::{Deserialize, Serialize};

use crate::figure::layout::Layout;
use crate::query::Settings;
use crate::query::{Group, PARAMETERS, Parameter, Query, Value};
use crate::result::evaluation::Evaluation;
use crate::search::is_slow;
use crate::{Engine, Report, Result};
use cvrate_formats::number::{exact, pretty, round_to};

#[derive(Clone, Serialize, Deserialize)]
pub struct FittedChannel {
    /// Of one point, at the run's n.
    query: String,
    /// If the fit is no channel that can be simulated, so that the nearest one stands in for it.
    pub warning: Option<String>,
    /// The fitted noise with its error, in words.
    noise: String,
    rounds: f64,
}

/// What one proof would make of the fitted channel.
#[derive(Clone, Serialize, Deserialize)]
pub struct Forecast {
    proof: String,
    rounds_needed: Option<f64>,
    asymptotic_rate: f64,
    is_own_derivation: bool,
}

impl FittedChannel {
    pub const PROOFS: [Proof; 3] = [Proof::Paper, Proof::Tight, Proof::Entropy];

    pub(super) fn new(Evaluation { settings, scenario, budget, .. }: &Evaluation, fit: &Fit, rounds: f64) -> Self {
        let data_keys =
            PARAMETERS.iter().filter(|parameter| parameter.group == Group::Data).map(|parameter| parameter.key);
        // A plan's tuning suits its own n alone.
        let mut settings = data_keys.chain(["renyi", "test"]).fold(settings.essential(), |all, key| all.without(key));
        let shared = budget.mutual_information.unwrap_or(0.0) * (1.0 - budget.test_fraction.unwrap_or(0.0));
        let efficiency = scenario.leak.and(budget.reconciled).map(|left| ("beta", left / shared));

        let mut moved = Vec::new();
        for (key, fitted) in [("transmittance", fit.transmittance), ("noise", fit.noise)].into_iter().chain(efficiency)
        {
            let Some(numeric) = Parameter::find(key).and_then(Parameter::numeric) else { continue };
            let (fitted, least) = (round_to(fitted, 5), if key == "beta" { 0.01 } else { *numeric.limits.start() });
            let used = fitted.max(least).min(*numeric.limits.end());
            if used != fitted {
                moved.push(format!("{key} = {} in place of the fitted {}", exact(used), exact(fitted)));
            }
            settings = settings.with(key, Value::Number(used));
        }
        let warning = format!(
            "No channel matches this run's fit, so the simulation uses {}. It may be optimistic.",
            moved.join(" and ")
        );
        let error =
            Some(fit.errors[1]).filter(|error| error.is_finite()).map(|error| format!(" ± {}", pretty(error, 2)));
        Self {
            query: settings.with("n", Value::Number(rounds)).to_string(),
            warning: (!moved.is_empty()).then_some(warning),
            noise: pretty(fit.noise, 2) + &error.unwrap_or_default(),
            rounds,
        }
    }

    /// The fitted point, with whatever `asked` says of a simulation in the place of the run's own.
    pub fn point(&self, asked: &Query) -> Result<Query> {
        let mut query = Query::parse(&self.query)?;
        for key in asked.keys() {
            let parameter = Parameter::find(key);
            // The run may have moved these, and an untrusted detector is in the fit already.
            let is_settled = |own: &Parameter| {
                let is_in_fit = key.starts_with("det_") && query.get("detector").is_none();
                own.group == Group::Data || is_in_fit || ["range", "bins"].contains(&key) && !asked.is_list(key)
            };
            if !parameter.is_some_and(is_settled) {
                parameter.into_iter().flat_map(Parameter::spellings).for_each(|other| query.remove(other.key));
                query.set(key, asked.get(key).unwrap_or_default());
            }
        }
        Ok(query)
    }

    /// The same as a figure, against n unless `asked` sweeps something else.
    pub fn figure(&self, asked: &Query) -> Result<Query> {
        let mut query = self.point(asked)?;
        if asked.get("x").is_none() && Layout::listed_axis(asked).is_none() && !asked.is_list("n") {
            let decade = |rounds: f64| exact(round_to(libm::exp10(rounds.log10().floor()), 1));
            let (from, to) =
                (decade((self.rounds / 1e3).clamp(1e3, 1e8)), decade((self.rounds * 1e3).clamp(1e14, 1e20)));
            for (key, value) in [("x", "n"), ("from", &from), ("to", &to)] {
                query.set(key, asked.get(key).unwrap_or(value));
            }
        } else if let Some(swept) = Layout::swept(&query) {
            swept.spellings().filter(|other| asked.get(other.key).is_none()).for_each(|other| query.remove(other.key));
        }
        Ok(query)
    }

    /// `None` if `proof` does not take this detector or this constellation.
    pub fn forecast(&self, engine: &mut Engine, proof: Proof) -> Option<Forecast> {
        let own = Settings::of(&Query::parse(&self.query).ok()?, false).ok()?;
        if proof == Proof::Entropy && is_slow(&own, proof) && own.proof() != proof {
            return None;
        }
        let settings = own.with("proof", Value::Word(proof.info().word.into())).essential();
        let mut rate = |rounds: Value| engine.point(&settings.with("n", rounds)).ok()?.number("rate");
        let asymptotic_rate = rate(Value::Word("inf".into()))?;
        // Ten steps to a decade, from 1e3 to 1e20.
        let blocks: Vec<f64> = (30..=200).map(|step| round_to(libm::exp10(f64::from(step) / 10.0), 2)).collect();
        let lacks_key =
            |rounds: &f64| asymptotic_rate == 0.0 || rate(Value::Number(*rounds)).is_none_or(|rate| rate == 0.0);
        let rounds_needed = blocks.get(blocks.partition_point(lacks_key)).copied();
        Some(Forecast {
            proof: proof.info().word.into(),
            rounds_needed,
            asymptotic_rate,
            is_own_derivation: settings.is_own_derivation(),
        })
    }

    /// Adds the `forecasts` to a run's result, as fields and as its `outlook`.
    pub fn describe(&self, forecasts: &[Forecast], report: &mut Report) {
        let mut sentences =
            vec![format!("On the fitted channel, whose noise is {}, and with an exact calibration:", self.noise)];
        for Forecast { proof, rounds_needed, asymptotic_rate, is_own_derivation } in forecasts {
            report.put(&format!("{proof}_rounds_needed"), *rounds_needed);
            report.put(&format!("{proof}_asymptotic_rate"), Some(*asymptotic_rate));
            let name = format!("proof={proof}{}", if *is_own_derivation { " (not peer reviewed)" } else { "" });
            sentences.push(match rounds_needed {
                Some(rounds) => format!(
                    "{name} needs {} rounds, and gives {} bit/round at n = ∞.",
                    pretty(*rounds, 2),
                    pretty(*asymptotic_rate, 3)
                ),
                None => format!("{name} gives no key at any n."),
            });
        }
        sentences.extend(self.warning.clone());
        report.put("outlook", Some(sentences.join("\n")));
    }
}
