//! A designer's questions. Each answer is a setting at which a rate was really computed.

use cvrate_core::Calculator;
use cvrate_core::internal::sort_by_number;
use serde::{Deserialize, Serialize};

use super::optimum::evaluate;
use crate::query::Settings;
use crate::query::Value;
use crate::{Report, Result};
use cvrate_formats::number::{pretty, round_to};

const KEPT_SHARE: f64 = 0.95;
const MOST_BITS: u32 = 12;
const DIGITS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Question {
    Loss,
    Noise,
    Block,
    Bits,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    pub text: String,
    /// Empty if no setting gives key, or the question does not apply.
    pub fields: Report,
}

impl Question {
    pub const ALL: [Self; 4] = [Self::Loss, Self::Noise, Self::Block, Self::Bits];

    pub fn label(self) -> &'static str {
        match self {
            Self::Loss => "Largest loss with key",
            Self::Noise => "Most noise tolerated",
            Self::Block => "Smallest block",
            Self::Bits => "Fewest bits for 95% of the rate",
        }
    }

    /// Every other setting stays as given.
    pub(crate) fn answer(self, calculator: &mut Calculator, settings: &Settings) -> Result<Answer> {
        settings.scenario()?;
        let key = match self {
            Self::Loss => "loss",
            Self::Noise => "noise",
            Self::Block => "n",
            Self::Bits => "bins",
        };
        if let Some(reason) = settings.why_unused(key) {
            return Ok(Answer { text: format!("does not apply: {reason}"), fields: Report::default() });
        }
        let mut trial = Trial { calculator, settings, key, error: None, succeeded: false };
        let given = settings.converted(key);
        let powers =
            |range: std::ops::RangeInclusive<i32>| range.map(|power| round_to(libm::exp10(f64::from(power)), 1));
        let found = match self {
            Self::Loss => {
                trial.edge([0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 7.0, 12.0, 20.0, 40.0, 80.0].into_iter().chain(given), true)
            }
            Self::Noise => trial.edge(powers(-7..=1).chain([0.0]).chain(given), true),
            Self::Block => trial.edge(powers(3..=20), false),
            Self::Bits => trial.fewest_bins(),
        };
        match (found, trial.error) {
            (Some(value), _) => Ok(self.describe(&settings.with(key, Value::Number(value)), value)),
            (None, Some(error)) if !trial.succeeded => Err(error),
            (None, _) => Ok(Answer { text: "none gives key at these settings".into(), fields: Report::default() }),
        }
    }

    fn describe(self, settings: &Settings, value: f64) -> Answer {
        let other = |key| settings.converted(key).unwrap_or(0.0);
        let (shown, beyond) = (|number| pretty(number, DIGITS), |limit| if value == limit { " or more" } else { "" });
        let (text, numbers) = match self {
            Self::Loss => {
                let text = format!("{} dB{} ({} km)", shown(value), beyond(80.0), shown(other("km")));
                (
                    text,
                    vec![("max_loss", value), ("max_km", other("km")), ("min_transmittance", other("transmittance"))],
                )
            }
            Self::Noise => {
                let text = format!("u = {}{} (ξ at input {} SNU)", shown(value), beyond(10.0), shown(other("xi_in")));
                (text, vec![("max_noise", value), ("max_xi_in", other("xi_in")), ("max_xi_out", other("xi_out"))])
            }
            Self::Block => (format!("{} rounds", shown(value)), vec![("min_n", value)]),
            Self::Bits => {
                let bits = f64::from((value as u32).ilog2());
                (format!("{bits} bits ({value} bins)"), vec![("min_bits", bits), ("min_bins", value)])
            }
        };
        let mut fields = Report::default();
        for (field, number) in numbers {
            fields.put(
                field,
                Some(if self == Self::Bits { serde_json::Value::from(number as u32) } else { number.into() }),
            );
        }
        Answer { text, fields }
    }
}

struct Trial<'a> {
    calculator: &'a mut Calculator,
    settings: &'a Settings,
    key: &'static str,
    error: Option<crate::Error>,
    succeeded: bool,
}

impl Trial<'_> {
    /// Settings without a rate have no key.
    fn rate(&mut self, value: f64) -> f64 {
        let outcome = evaluate(self.calculator, &self.settings.with(self.key, Value::Number(value)));
        self.succeeded |= outcome.is_ok();
        outcome.map_err(|error| self.error = Some(error)).map_or(0.0, |evaluation| evaluation.budget.rate())
    }

    /// The largest (or smallest) value with key: a scan from the hopeless end, then bisection.
    fn edge(&mut self, scan: impl Iterator<Item = f64>, largest: bool) -> Option<f64> {
        let mut scan: Vec<f64> = scan.collect();
        sort_by_number(&mut scan, |value| if largest { -value } else { *value });
        let first = scan.iter().position(|value| self.rate(*value) > 0.0)?;
        let (mut good, mut bad) = (scan[first], scan[first.saturating_sub(1)]);
        for _ in 0..24 {
            let middle = round_to(f64::midpoint(good, bad), DIGITS);
            if middle <= good.min(bad) || middle >= good.max(bad) {
                break;
            }
            *(if self.rate(middle) > 0.0 { &mut good } else { &mut bad }) = middle;
        }
        Some(good)
    }

    /// Against the best converter, which for a finite block is not the finest.
    fn fewest_bins(&mut self) -> Option<f64> {
        let rates: Vec<(f64, f64)> =
            (1..=MOST_BITS).map(|bits| f64::from(1_u32 << bits)).map(|bins| (bins, self.rate(bins))).collect();
        let best = rates.iter().map(|(_, rate)| *rate).fold(0.0, f64::max);
        rates.into_iter().find(|(_, rate)| *rate > 0.0 && *rate >= KEPT_SHARE * best).map(|(bins, _)| bins)
    }
}
