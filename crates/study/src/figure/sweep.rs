//! A figure with its results so far.

use cvrate_core::Proof;

use super::Figure;
use crate::query::{Key, Value};
use crate::result::{Field, Remark, Remarks};
use crate::search::{Bracket, KeyEnd};
use crate::{Error, Report, Result};

/// A point's result, or why it has none.
pub type Outcome = Result<Report>;

/// A figure with its results so far.
#[derive(Clone)]
pub struct Sweep {
    /// What is swept.
    pub figure: Figure,
    /// Each point's outcome, in the order of [`Figure::points`]; `None` while a point is being computed.
    pub outcomes: Vec<Option<Outcome>>,
    /// Those of the [`Sweep::brackets`] that have been traced. They are drawn, but are not in the table.
    pub endings: Vec<KeyEnd>,
}

/// Explains a point for which [`Sweep::is_above_ideal`] holds.
pub const ABOVE_IDEAL: &str = "Here the real detector's curve lies above the ideal one's. That is no contradiction, since \
                               each curve is only the key that its proof can guarantee. The ideal curve comes from a \
                               simple formula, which guarantees less at low loss.";
/// The most ends of key that are traced. More would be a curve that flickers around zero.
const MOST_BRACKETS: usize = 48;

impl Sweep {
    /// A sweep with no results yet.
    pub fn new(figure: Figure) -> Self {
        Self { outcomes: vec![None; figure.curves.len() * figure.xs.len()], figure, endings: Vec::new() }
    }

    /// The outcomes of one curve, along x.
    pub fn curve(&self, curve: usize) -> &[Option<Outcome>] {
        &self.outcomes[curve * self.figure.xs.len()..][..self.figure.xs.len()]
    }

    /// Whether a point has a result or has failed. One that was cancelled has neither.
    pub fn is_computed(outcome: Option<&Outcome>) -> bool {
        outcome.is_some_and(|outcome| !outcome.as_ref().is_err_and(Error::is_stopped))
    }

    /// The figure's remarks, and one on the points that failed.
    pub fn remarks(&self) -> Remarks {
        let mut remarks = self.figure.remarks.clone();
        let failures = || self.outcomes.iter().flatten().filter_map(|outcome| outcome.as_ref().err());
        if let Some(first) = failures().next() {
            remarks.push(Remark::FailedPoints {
                failed: failures().count(),
                total: self.outcomes.len(),
                first: first.clone(),
            });
        }
        remarks
    }

    /// A numeric field of a point that has been computed.
    pub fn number(&self, curve: usize, step: usize, field: Field) -> Option<f64> {
        self.curve(curve)[step].as_ref()?.as_ref().ok()?.get(field)
    }

    /// The places where key ends between two steps, if the figure draws such ends.
    pub fn brackets(&self) -> Vec<Bracket> {
        let (figure, mut brackets) = (&self.figure, Vec::new());
        for curve in (0..figure.curves.len()).filter(|_| figure.y.is_key_rate() && figure.map.is_none()) {
            let has_key = |step| self.number(curve, step, Field::Rate).map(|rate| rate > 0.0);
            let pairs = (1..figure.xs.len()).flat_map(|step| [[step - 1, step], [step, step - 1]]);
            brackets.extend(pairs.filter(|steps| steps.map(has_key) == [Some(true), Some(false)]).map(|steps| {
                Bracket {
                    curve,
                    steps,
                    xs: steps.map(|step| figure.xs[step]),
                    swept: figure.x,
                    query: figure.point(curve, figure.xs[steps[0]]).to_string(),
                }
            }));
        }
        brackets.truncate(MOST_BRACKETS);
        brackets
    }

    /// The value that is drawn, if it has a place on the figure's scale.
    pub fn value(&self, outcome: Option<&Outcome>) -> Option<f64> {
        outcome?.as_ref().ok()?.get(self.figure.y).filter(|value| !self.figure.logarithmic || *value > 1e-200)
    }

    /// The runs of a curve, as x and y. Where key ends, a run goes on to the last x that has any, and
    /// drops from there. It runs across points that are still being computed.
    pub fn line(&self, curve: usize) -> Vec<Vec<(f64, f64)>> {
        let mut runs = vec![Vec::new()];
        for (step, outcome) in self.curve(curve).iter().enumerate().filter(|(_, own)| Self::is_computed(own.as_ref())) {
            let (Some(y), Some(run)) = (self.value(outcome.as_ref()), runs.last_mut()) else {
                runs.push(Vec::new());
                continue;
            };
            let x = self.figure.xs[step];
            let tail = |towards: usize| {
                let is_own =
                    |ending: &&KeyEnd| (ending.bracket.curve, ending.bracket.steps) == (curve, [step, towards]);
                let ending = self.endings.iter().find(is_own).filter(|_| self.figure.y.is_key_rate())?;
                let clock = y / self.number(curve, step, Field::Rate)?;
                let mut points: Vec<_> = ending.points.iter().map(|(x, rate)| (*x, rate * clock)).collect();
                points.push((points.last().map_or(x, |last| last.0), f64::MIN_POSITIVE));
                Some(points)
            };
            run.extend(step.checked_sub(1).and_then(tail).unwrap_or_default().into_iter().rev());
            run.push((x, y));
            run.extend(tail(step + 1).unwrap_or_default());
        }
        runs.retain(|run| !run.is_empty());
        runs
    }

    /// Whether a real detector beats the `ideal` curve of the same settings at this step.
    pub fn is_above_ideal(&self, curve: usize, step: usize) -> bool {
        let point = |curve| self.figure.point(curve, self.figure.xs[step]);
        let ideal = point(curve).with(Key::Proof, Value::Proof(Proof::Ideal)).essential();
        let is_beaten = |other: &usize| {
            let rate = self.number(*other, step, Field::Rate);
            rate.is_some() && rate < self.number(curve, step, Field::Rate)
        };
        !point(curve).is_reference()
            && (0..self.figure.curves.len()).filter(is_beaten).any(|other| point(other) == ideal)
    }
}
