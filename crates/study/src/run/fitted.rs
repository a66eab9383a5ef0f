//! The channel that fits a run, as a simulation: what a longer run would give.

use cvrate_core::internal::{CHOICE_BITS, Fit};
use cvrate_core::{Proof, limits};
use cvrate_formats::number::{exact, pretty, round_to};
use serde::{Deserialize, Serialize};

use crate::figure::Layout;
use crate::query::{Key, Query, Settings, Value, Word};
use crate::result::{Evaluation, Field, Remark, Statement};
use crate::search::is_slow;
use crate::{Engine, Report, Result};

/// The least `beta` that a simulation takes from a run's leak.
const LEAST_EFFICIENCY: f64 = 0.01;

/// A run's settings on the Gaussian channel that fits it best.
#[derive(Clone, Serialize, Deserialize)]
pub struct FittedChannel {
    /// Of one point, at the run's n.
    query: String,
    /// The remark that the fit is no channel that can be simulated, so that the nearest one stands in for it.
    pub warning: Option<Statement>,
    /// The fitted noise with its error, in words.
    noise: String,
    rounds: f64,
}

/// What one proof would make of the fitted channel.
#[derive(Clone, Serialize, Deserialize)]
pub struct Forecast {
    /// An index into [`FittedChannel::PROOFS`].
    proof: usize,
    rounds_needed: Option<f64>,
    asymptotic_rate: f64,
    is_own_derivation: bool,
}

impl FittedChannel {
    /// The proofs that a run's outlook covers.
    pub const PROOFS: [Proof; 4] = [Proof::Paper, Proof::Tight, Proof::Entropy, Proof::General];

    /// The simulation of a run with so many `rounds`.
    pub(super) fn new(Evaluation { settings, scenario, budget, .. }: &Evaluation, fit: &Fit, rounds: f64) -> Self {
        let mut settings = settings.essential();
        // A plan's tuning suits its own n alone.
        Key::of_point()
            .filter(|key| key.is_of_data())
            .chain([Key::Renyi, Key::Test])
            .for_each(|key| settings.remove(key));
        let shared = budget.mutual_information.unwrap_or(0.0) * (1.0 - budget.test_fraction.unwrap_or(0.0));
        let efficiency = scenario.leak.and(budget.reconciled).map(|left| (Key::Beta, left / shared));

        let mut changes = Vec::new();
        for (key, fitted) in
            [(Key::Transmittance, fit.transmittance), (Key::Noise, fit.noise)].into_iter().chain(efficiency)
        {
            let Some(numeric) = key.numeric() else { continue };
            let least = if key == Key::Beta { LEAST_EFFICIENCY } else { *numeric.limits.start() };
            let fitted = round_to(fitted, 5);
            let used = fitted.max(least).min(*numeric.limits.end());
            if used != fitted {
                changes.push((key, used, fitted));
            }
            settings.set(key, Value::Number(used));
        }
        let error =
            Some(fit.errors[1]).filter(|error| error.is_finite()).map(|error| format!(" ± {}", pretty(error, 2)));
        Self {
            query: settings.with_number(Key::N, rounds).to_string(),
            warning: (!changes.is_empty()).then(|| Remark::NearestChannel { changes }.into()),
            noise: pretty(fit.noise, 2) + &error.unwrap_or_default(),
            rounds,
        }
    }

    /// The fitted point, with whatever `asked` says of a simulation in the place of the run's own.
    pub fn point(&self, asked: &Query) -> Result<Query> {
        let mut query = Query::parse(&self.query)?;
        for (name, text) in asked.entries() {
            let key = Key::named(name);
            let is_settled = match key {
                // An untrusted detector is in the fit already.
                Some(Key::DetEff | Key::DetNoise) => query.get(Key::Detector).is_none(),
                // The run may have moved these.
                Some(key @ (Key::Range | Key::Bins | Key::Bits)) => !asked.is_list(key),
                _ => key.is_some_and(Key::is_of_data),
            };
            if !is_settled {
                key.into_iter().flat_map(Key::spellings).for_each(|other| query.remove(other));
                query.set_named(name, key.and_then(|key| asked.get(key)).unwrap_or(text));
            }
        }
        Ok(query)
    }

    /// The same as a figure, against n unless `asked` sweeps something else.
    pub fn figure(&self, asked: &Query) -> Result<Query> {
        let mut query = self.point(asked)?;
        if asked.get(Key::X).is_none()
            && Layout::listed_axis(asked).is_none()
            && !Key::N.spellings().any(|key| asked.is_list(key))
        {
            let decade = |rounds: f64| exact(round_to(libm::exp10(rounds.log10().floor()), 1));
            let from = decade((self.rounds / 1e3).clamp(1e3, 1e8));
            let to = decade((self.rounds * 1e3).clamp(1e14, 1e20));
            for (key, text) in [(Key::X, Key::N.name()), (Key::From, &from), (Key::To, &to)] {
                query.set(key, asked.get(key).unwrap_or(text));
            }
        } else if let Some(swept) = Layout::swept(&query) {
            swept.spellings().filter(|other| asked.get(*other).is_none()).for_each(|other| query.remove(other));
        }
        Ok(query)
    }

    /// What one of [`Self::PROOFS`] would give, or `None` if it does not take this detector or this constellation.
    pub fn forecast(&self, engine: &mut Engine, proof: Proof) -> Option<Forecast> {
        let own = Settings::of(&Query::parse(&self.query).ok()?, false).ok()?;
        if proof == Proof::Entropy && is_slow(&own, proof) && own.proof() != proof {
            return None;
        }
        let mut settings = own.with(Key::Proof, Value::Proof(proof)).essential();
        if proof == Proof::General {
            // A run takes its plan from the list afterwards, which divides this failure probability.
            let of_each_plan = own.epsilon(Key::EpsH)? / libm::exp2(CHOICE_BITS);
            settings = settings.with_number(Key::EpsH, of_each_plan.max(*limits::EPSILON.start()));
        }
        let mut rate = |rounds: Value| engine.point(&settings.with(Key::N, rounds)).ok()?.get(Field::Rate);
        let asymptotic_rate = rate(Value::Word(Word::Inf))?;
        // Ten steps to a decade, from 1e3 to 1e20.
        let blocks: Vec<f64> = (30..=200).map(|step| round_to(libm::exp10(f64::from(step) / 10.0), 2)).collect();
        let lacks_key =
            |rounds: &f64| asymptotic_rate == 0.0 || rate(Value::Number(*rounds)).is_none_or(|rate| rate == 0.0);
        Some(Forecast {
            proof: Self::PROOFS.iter().position(|own| *own == proof)?,
            rounds_needed: blocks.get(blocks.partition_point(lacks_key)).copied(),
            asymptotic_rate,
            is_own_derivation: settings.is_own_derivation(),
        })
    }

    /// Adds the `forecasts` to a run's result, as fields and as its `outlook`.
    pub fn describe(&self, forecasts: &[Forecast], report: &mut Report) {
        let mut sentences =
            vec![format!("On the fitted channel, whose noise is {}, and with an exact calibration:", self.noise)];
        for &Forecast { proof, rounds_needed, asymptotic_rate, is_own_derivation } in forecasts {
            let proof = Self::PROOFS[proof];
            report.put_for(proof, Field::RoundsNeeded, rounds_needed);
            report.put_for(proof, Field::AsymptoticRate, Some(asymptotic_rate));
            let name =
                format!("proof={}{}", proof.info().word, if is_own_derivation { " (not peer reviewed)" } else { "" });
            sentences.push(match rounds_needed {
                Some(rounds) => format!(
                    "{name} needs {} rounds, and gives {} bit/round at n = ∞.",
                    pretty(rounds, 2),
                    pretty(asymptotic_rate, 3)
                ),
                None => format!("{name} gives no key at any n."),
            });
        }
        sentences.extend(self.warning.clone().map(|warning| warning.text));
        report.put(Field::Outlook, Some(sentences.join("\n")));
    }
}
