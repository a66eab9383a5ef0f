//! A designer's questions. Each answer is a setting at which a rate was really computed.

use std::ops::RangeInclusive;

use cvrate_core::Calculator;
use cvrate_core::internal::sort_by_number;
use cvrate_formats::number::{pretty, round_to};
use serde::{Deserialize, Serialize};

use super::optimum::evaluate;
use crate::query::{Key, Settings};
use crate::result::{Field, Remark};
use crate::{Error, Report, Result};

/// The share of the best rate that the fewest bits must keep.
const KEPT_SHARE: f64 = 0.95;
/// The bits of the finest converter that is tried.
const MOST_BITS: u32 = 12;
/// The significant digits of an answer.
const DIGITS: usize = 4;
/// The losses that are scanned, in dB.
const LOSSES: [f64; 11] = [0.0, 0.25, 0.5, 1.0, 2.0, 4.0, 7.0, 12.0, 20.0, 40.0, 80.0];

/// A limit of a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Question {
    /// The largest loss with key.
    Loss,
    /// The most noise with key.
    Noise,
    /// The smallest block with key.
    Block,
    /// The fewest converter bits that keep nearly all of the rate.
    Bits,
}

/// The value of such a limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// In words.
    pub text: String,
    /// As numbers. It is empty if no setting gives key, or the question does not apply.
    pub fields: Report,
}

/// The result of `limits`: the numbers of the `answers`, which follow [`Question::ALL`], with the remarks on the
/// `point` that they start from and on each question that has no number.
pub fn limits_report(point: &Report, answers: &[Answer]) -> Report {
    let (mut report, mut remarks) = (Report::default(), point.remarks());
    for (question, answer) in Question::ALL.into_iter().zip(answers) {
        if !answer.fields.has(question.field()) {
            remarks.push(Remark::NoLimit { question, answer: answer.text.clone() });
        }
        report.absorb(answer.fields.clone());
    }
    report.set_remarks(&remarks);
    report
}

impl Question {
    /// Every question, in the order in which they are shown.
    pub const ALL: [Self; 4] = [Self::Loss, Self::Noise, Self::Block, Self::Bits];

    /// The key that it varies, the field that answers it, and its words.
    fn row(self) -> (Key, Field, &'static str) {
        match self {
            Self::Loss => (Key::Loss, Field::MaxLoss, "Largest loss with key"),
            Self::Noise => (Key::Noise, Field::MaxNoise, "Most noise tolerated"),
            Self::Block => (Key::N, Field::MinN, "Smallest block"),
            Self::Bits => (Key::Bins, Field::MinBins, "Fewest bits for 95% of the rate"),
        }
    }

    /// The key that it varies.
    fn key(self) -> Key {
        self.row().0
    }

    /// The field with that key's limit.
    fn field(self) -> Field {
        self.row().1
    }

    /// The question in words.
    pub fn label(self) -> &'static str {
        self.row().2
    }

    /// Searches for the limit. Every other setting stays as given.
    pub(crate) fn answer(self, calculator: &mut Calculator, settings: &Settings) -> Result<Answer> {
        settings.scenario()?;
        let key = self.key();
        if let Some(reason) = settings.why_unused(key) {
            return Ok(Answer { text: format!("does not apply: {reason}"), fields: Report::default() });
        }
        let mut scan = Scan { calculator, settings, key, error: None, succeeded: false };
        let given = settings.converted(key);
        let found = match self {
            Self::Loss => scan.edge(LOSSES.into_iter().chain(given).collect(), true),
            Self::Noise => scan.edge(decades(-7..=1).chain([0.0]).chain(given).collect(), true),
            Self::Block => scan.edge(decades(3..=20).collect(), false),
            Self::Bits => scan.fewest_bins(),
        };
        match (found, scan.error) {
            (Some(value), _) => Ok(self.describe(&settings.with_number(key, value), value)),
            (None, Some(error)) if !scan.succeeded => Err(error),
            (None, _) => Ok(Answer { text: "none gives key at these settings".into(), fields: Report::default() }),
        }
    }

    /// The answer whose limit is `value`, which `settings` hold.
    fn describe(self, settings: &Settings, value: f64) -> Answer {
        let (mut fields, shown) = (Report::default(), |number| pretty(number, DIGITS));
        let is_at_end = self.key().numeric().is_some_and(|numeric| value == *numeric.limits.end());
        let beyond = if is_at_end { " or more" } else { "" };
        let mut put = |field, key| {
            let number = settings.converted(key).unwrap_or(0.0);
            fields.put(field, Some(number));
            shown(number)
        };
        let text = match self {
            Self::Loss => {
                let text = format!("{} dB{beyond} ({} km)", put(Field::MaxLoss, Key::Loss), put(Field::MaxKm, Key::Km));
                put(Field::MinTransmittance, Key::Transmittance);
                text
            }
            Self::Noise => {
                let (noise, at_input) = (put(Field::MaxNoise, Key::Noise), put(Field::MaxXiIn, Key::XiIn));
                put(Field::MaxXiOut, Key::XiOut);
                format!("u = {noise}{beyond} (ξ at input {at_input} SNU)")
            }
            Self::Block if settings.is_given(Key::Clock) => {
                format!("{} rounds ({} s)", put(Field::MinN, Key::N), put(Field::MinSeconds, Key::Seconds))
            }
            Self::Block => format!("{} rounds", put(Field::MinN, Key::N)),
            Self::Bits => {
                let bins = value as u32;
                fields.put(Field::MinBits, Some(bins.ilog2()));
                fields.put(Field::MinBins, Some(bins));
                format!("{} bits ({bins} bins)", bins.ilog2())
            }
        };
        Answer { text, fields }
    }
}

/// The powers of ten with these exponents, exactly as they would be typed.
pub(super) fn decades(exponents: RangeInclusive<i32>) -> impl Iterator<Item = f64> {
    exponents.map(|exponent| round_to(libm::exp10(f64::from(exponent)), 1))
}

/// Tries values of one key, and remembers whether any of them could be computed.
struct Scan<'a> {
    calculator: &'a mut Calculator,
    settings: &'a Settings,
    key: Key,
    error: Option<Error>,
    succeeded: bool,
}

impl Scan<'_> {
    /// The rate at `value`. Settings that fail have no key.
    fn rate(&mut self, value: f64) -> f64 {
        match evaluate(self.calculator, &self.settings.with_number(self.key, value)) {
            Ok(evaluation) => {
                self.succeeded = true;
                evaluation.budget.rate()
            }
            Err(error) => {
                self.error = Some(error);
                0.0
            }
        }
    }

    /// The largest (or smallest) value with key: a pass over `values` from the hopeless end, then bisection.
    fn edge(&mut self, mut values: Vec<f64>, largest: bool) -> Option<f64> {
        sort_by_number(&mut values, |value| if largest { -value } else { *value });
        let first = values.iter().position(|value| self.rate(*value) > 0.0)?;
        let (mut good, mut bad) = (values[first], values[first.saturating_sub(1)]);
        for _ in 0..24 {
            let middle = round_to(f64::midpoint(good, bad), DIGITS);
            if middle <= good.min(bad) || middle >= good.max(bad) {
                break;
            }
            if self.rate(middle) > 0.0 {
                good = middle;
            } else {
                bad = middle;
            }
        }
        Some(good)
    }

    /// The fewest bins that come near the best converter, which for a finite block is not the finest.
    fn fewest_bins(&mut self) -> Option<f64> {
        let rates: Vec<(f64, f64)> =
            (1..=MOST_BITS).map(|bits| f64::from(1_u32 << bits)).map(|bins| (bins, self.rate(bins))).collect();
        let best = rates.iter().map(|(_, rate)| *rate).fold(0.0, f64::max);
        rates.into_iter().find(|(_, rate)| *rate > 0.0 && *rate >= KEPT_SHARE * best).map(|(bins, _)| bins)
    }
}
