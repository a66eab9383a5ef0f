//! Where a result's bits go: the budget's terms as a row of bars.

use cvrate_core::internal::Cost;

use super::{Field, Report};
use crate::query::{Key, Settings, Value, Word};

/// One bar of the waterfall, from one running total to the next.
pub struct Step {
    /// What it stands for.
    pub label: &'static str,
    /// The total before it, in bits a round.
    pub from: f64,
    /// The total after it.
    pub to: f64,
}

/// The same protocol with no end to its block, if `report` is of a simulated finite one.
pub fn asymptote(settings: &Settings, report: &Report) -> Option<Settings> {
    if !report.has(Field::Epsilon) || settings.is_measured() {
        return None;
    }
    let mut endless = settings.with(Key::N, Value::Word(Word::Inf)).without(Key::Test).without(Key::Renyi);
    for key in settings.optimised() {
        endless.set(key, Value::Number(report.get(key.info().field?)?));
    }
    Some(endless.essential())
}

/// The field that holds a term of the budget.
fn field_of(cost: Cost) -> Field {
    match cost {
        Cost::Holevo => Field::Holevo,
        Cost::Cutoff => Field::CutoffPenalty,
        Cost::FiniteSize => Field::FiniteSizePenalty,
    }
}

/// The terms from the reconciled information down to the key, which is last. With the result at the
/// [`asymptote`], all that the finite block costs is one bar.
pub fn waterfall(report: &Report, asymptote: Option<&Report>) -> Vec<Step> {
    let (base, raw_rate, mut steps) =
        (asymptote.unwrap_or(report), report.get(Field::RawRate).unwrap_or(0.0), Vec::new());
    let dropped = report.get(Field::DroppedPenalty);
    if let Some(mut total) = base.get(Field::Reconciled) {
        let label = if report.has(Field::KeyLength) { Field::Reconciled.info().label } else { "Shared bits β·I" };
        steps.push(Step { label, from: 0.0, to: total });
        for &(cost, label) in report.proof().map_or(&[][..], |proof| proof.info().costs) {
            let is_eve = cost == Cost::Holevo;
            if let Some(amount) = base.get(field_of(cost)).filter(|amount| *amount > 0.0 || is_eve) {
                let label = if asymptote.is_some() && is_eve { Field::Holevo.info().label } else { label };
                steps.push(Step { label, from: total, to: total - amount });
                total -= amount;
            }
        }
        if asymptote.is_some() {
            steps.push(Step { label: "Finite size", from: total, to: raw_rate + dropped.unwrap_or(0.0) });
        }
        if let Some(dropped) = dropped {
            steps.push(Step { label: Field::DroppedPenalty.info().label, from: raw_rate + dropped, to: raw_rate });
        }
    }
    steps.push(Step { label: if raw_rate > 0.0 { "Secret key" } else { "Shortfall" }, from: 0.0, to: raw_rate });
    steps
}

/// Says where a finite block's cost stands in the [`waterfall`].
pub fn waterfall_caption(report: &Report, asymptote: Option<&Report>) -> Option<&'static str> {
    report.get(Field::Epsilon)?;
    Some(match asymptote {
        Some(_) => "Finite size is all that is lost against n\u{a0}=\u{a0}∞.",
        None => "Each cost includes the statistical error of this block.",
    })
}
