//! Where a curve's key ends, between a step that has key and its neighbour that has none.

use cvrate_core::Calculator;
use cvrate_formats::number::round_to;
use serde::{Deserialize, Serialize};

use super::optimum::evaluate;
use crate::query::{Key, Query, Settings};

/// The bisections of a bracket. They find the end to a sixteenth of a step, which is a pixel or two.
const HALVINGS: usize = 4;

/// Two neighbouring steps of a curve, of which only one has key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bracket {
    /// The curve's index in its figure.
    pub curve: usize,
    /// The step with key, and the one without.
    pub steps: [usize; 2],
    /// Their values of x.
    pub(crate) xs: [f64; 2],
    /// The key along x.
    pub(crate) swept: Key,
    /// The settings of the step with key.
    pub(crate) query: String,
}

/// What the bisection of a bracket found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct KeyEnd {
    /// Where it searched.
    pub bracket: Bracket,
    /// Further values of x that have key, each with its rate, outwards.
    pub points: Vec<(f64, f64)>,
}

impl Bracket {
    /// Bisects it.
    pub(crate) fn trace(self, calculator: &mut Calculator) -> KeyEnd {
        KeyEnd { points: self.points_with_key(calculator).unwrap_or_default(), bracket: self }
    }

    /// The midpoints that turn out to have key, each with its rate.
    fn points_with_key(&self, calculator: &mut Calculator) -> Option<Vec<(f64, f64)>> {
        let (settings, numeric) = (Settings::of(&Query::parse(&self.query).ok()?, false).ok()?, self.swept.numeric()?);
        let ([mut good, mut bad], mut points) = (self.xs, Vec::new());
        for _ in 0..HALVINGS {
            let middle = if numeric.geometric { (good * bad).sqrt() } else { f64::midpoint(good, bad) };
            let middle = if numeric.whole { middle.round() } else { round_to(middle, 12) };
            if middle == good || middle == bad {
                break;
            }
            let outcome = evaluate(calculator, &settings.with_number(self.swept, middle));
            match outcome.map(|evaluation| evaluation.budget.rate()) {
                Ok(rate) if rate > 0.0 => {
                    good = middle;
                    points.push((middle, rate));
                }
                _ => bad = middle,
            }
        }
        Some(points)
    }
}
