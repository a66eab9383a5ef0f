//! Where a curve's key ends, between a step that has key and its neighbour that has none.

use cvrate_core::Calculator;
use serde::{Deserialize, Serialize};

use super::optimum::evaluate;
use crate::query::Settings;
use crate::query::{Parameter, Query, Value};
use cvrate_formats::number::round_to;

/// They find the end to a sixteenth of a step, which is a pixel or two.
const HALVINGS: usize = 4;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bracket {
    pub curve: usize,
    /// The step with key, and the one without.
    pub steps: [usize; 2],
    pub(crate) xs: [f64; 2],
    pub(crate) swept: String,
    /// Of the step with key.
    pub(crate) query: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeyEnd {
    pub bracket: Bracket,
    /// Further values of x that have key, each with its rate, outwards.
    pub points: Vec<(f64, f64)>,
}

impl Bracket {
    pub(crate) fn trace(self, calculator: &mut Calculator) -> KeyEnd {
        let settings = Query::parse(&self.query).and_then(|query| Settings::of(&query, false));
        let ([mut good, mut bad], mut points) = (self.xs, Vec::new());
        for _ in 0..HALVINGS {
            let (Ok(settings), Some(numeric)) = (&settings, Parameter::find(&self.swept).and_then(Parameter::numeric))
            else {
                break;
            };
            let middle = if numeric.geometric { (good * bad).sqrt() } else { f64::midpoint(good, bad) };
            let middle = if numeric.whole { middle.round() } else { round_to(middle, 12) };
            if middle == good || middle == bad {
                break;
            }
            let outcome = evaluate(calculator, &settings.with(&self.swept, Value::Number(middle)));
            match outcome.map(|evaluation| evaluation.budget.rate()) {
                Ok(rate) if rate > 0.0 => {
                    good = middle;
                    points.push((middle, rate));
                }
                _ => bad = middle,
            }
        }
        KeyEnd { bracket: self, points }
    }
}
