//! Why there is no key, in the numbers of the result's own bars.

use cvrate_core::Proof;
use cvrate_formats::number::pretty;

use super::{Field, RemarkKind, Report, TERM_DIGITS, Term, culprit};

/// Why a result that is not explained cannot blame one of its own terms. Each of them may be swollen by this.
#[derive(Clone, Copy)]
pub enum HiddenCost {
    /// The statistical error of a finite block.
    Block,
    /// A range that is narrow for the signal.
    Range,
}

/// Says why `report` has no key. It names the [`culprit`], unless a `hidden` cost may be the real one.
pub fn why_no_key(report: &Report, hidden: Option<HiddenCost>) -> Option<String> {
    let shortfall = -report.get(Field::RawRate).filter(|rate| *rate <= 0.0)?;
    let (step, bits) = (culprit(report)?, |number: f64| pretty(number, TERM_DIGITS));
    let (cost, left) = (bits(step.cost()), bits(step.from));
    let is_explained = report.has(Field::FiniteSizeCost);
    let cause = match (step.term, hidden) {
        (Term::Converter, _) => return Some(format!("No key. {}", converter_advice(report)?)),
        _ if is_mostly_outside(report) => "half of the rounds or more fall outside the detector's range".into(),
        (_, Some(hidden)) => {
            let condition = match hidden {
                HiddenCost::Block => "with a block of this size",
                HiddenCost::Range => "with a range this narrow for the signal",
            };
            let shared = bits(report.get(Field::Reconciled)?);
            format!("{condition}, the costs exceed the {shared} bit that Alice and Bob share by {}", bits(shortfall))
        }
        (Term::Eve, _) => {
            let condition = if is_explained { "even for an endless block, " } else { "" };
            let is_widened = !is_explained && (report.has(Field::Epsilon) || report.has(Field::Renyi));
            let margin = if is_widened { ", with what the statistics leave uncertain" } else { "" };
            format!("{condition}Eve's information ({cost}{margin}) exceeds the {left} bit that Alice and Bob share")
        }
        (Term::Cutoff, _) => format!("the photon cutoff costs {cost} bit, and Eve leaves only {left}"),
        _ => format!("the block is too short. Its finite size costs {cost} bit a round, and only {left} is left"),
    };
    Some(format!("No key: {cause}."))
}

/// The sentences on a range or bins that cost much of the key, if they do.
pub fn converter_advice(report: &Report) -> Option<String> {
    report.remarks().iter().find(|remark| remark.is(RemarkKind::CostlyConverter)).map(|remark| remark.text.clone())
}

/// What must be said before a result's bars: why it has no key, or that its converter costs much of it.
pub fn foremost_remark(report: &Report) -> Option<String> {
    report.get_text(Field::Reason).map(String::from).or_else(|| converter_advice(report))
}

/// Whether most rounds miss the detector's range. The covariance proofs then bound no variance.
fn is_mostly_outside(report: &Report) -> bool {
    let Some(outside) = report.get(Field::P0) else { return false };
    if report.proof() == Some(Proof::General) { outside >= 0.5 } else { !report.has(Field::GammaB) }
}
