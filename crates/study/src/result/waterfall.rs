//! Where a result's bits go: the budget's terms as a row of bars.
//!
//! The bars, the reason for no key and the page's walk-through are all read from [`waterfall`], so they cannot differ.

use cvrate_core::internal::Cost;

use super::{Field, Report, ResultKind};

/// The significant digits with which a term is shown, in a bar or in a sentence.
pub const TERM_DIGITS: usize = 4;

/// What one bar stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Term {
    /// What error correction leaves to Alice and Bob.
    Shared,
    /// Eve's information.
    Eve,
    /// The price of the photon cutoff.
    Cutoff,
    /// What a wider range or finer bins would win back.
    Converter,
    /// The price of a finite block.
    Block,
    /// The key in frames that are dropped.
    Dropped,
    /// What is left, or by how much the result falls short.
    Key,
}

/// One bar of the waterfall, from one running total to the next.
pub struct Step {
    /// What it stands for.
    pub term: Term,
    /// The same in words.
    pub label: &'static str,
    /// The total before it, in bits a round.
    pub from: f64,
    /// The total after it.
    pub to: f64,
}

impl Step {
    /// The bits that it takes away.
    pub fn cost(&self) -> f64 {
        self.from - self.to
    }
}

/// The fields of a point's own terms, each with the field that holds the same term for an endless block.
pub(crate) const ASYMPTOTIC_FIELDS: [(Field, Field); 3] = [
    (Field::Reconciled, Field::AsymptoticReconciled),
    (Field::Holevo, Field::AsymptoticHolevo),
    (Field::CutoffPenalty, Field::AsymptoticCutoffPenalty),
];

/// The terms from the shared bits down to the key, which is last. Once a result is explained, all that its finite
/// block costs is one bar, and so is a range or a number of bins that costs much.
pub fn waterfall(report: &Report) -> Vec<Step> {
    let is_compared = report.has(Field::AsymptoticReconciled);
    let number = |own: Field| match ASYMPTOTIC_FIELDS.iter().find(|(field, _)| *field == own) {
        Some((_, asymptotic)) if is_compared => report.get(*asymptotic),
        _ if is_compared => None,
        _ => report.get(own),
    };
    let mut costs = Vec::new();
    for &(cost, label) in report.proof().map_or(&[][..], |proof| proof.info().costs) {
        costs.push(match cost {
            Cost::Holevo if report.has(Field::FiniteSizeCost) => {
                (Term::Eve, "Eve's information, n = ∞", number(Field::Holevo))
            }
            Cost::Holevo => (Term::Eve, label, number(Field::Holevo)),
            Cost::Cutoff => (Term::Cutoff, label, number(Field::CutoffPenalty).filter(|bits| *bits > 0.0)),
            Cost::FiniteSize => (Term::Block, label, number(Field::FiniteSizePenalty).filter(|bits| *bits > 0.0)),
        });
    }
    for (term, field) in [
        (Term::Converter, Field::ConverterCost),
        (Term::Block, Field::FiniteSizeCost),
        (Term::Dropped, Field::DroppedPenalty),
    ] {
        costs.push((term, field.info().label, report.get(field)));
    }

    let mut steps = Vec::new();
    if let Some(mut total) = number(Field::Reconciled) {
        let label = if report.has(Field::KeyLength) { Field::Reconciled.info().label } else { "Shared bits β·I" };
        steps.push(Step { term: Term::Shared, label, from: 0.0, to: total });
        for (term, label, bits) in costs {
            let Some(bits) = bits else { continue };
            steps.push(Step { term, label, from: total, to: total - bits });
            total -= bits;
        }
    }
    let raw_rate = report.get(Field::RawRate).unwrap_or(0.0);
    let label = match report.kind() {
        _ if raw_rate <= 0.0 => "Shortfall",
        _ if report.proof().is_some_and(|proof| proof.info().ceiling_of.is_some()) => "Ceiling",
        ResultKind::Estimate => "Estimated key",
        _ => "Secret key",
    };
    steps.push(Step { term: Term::Key, label, from: 0.0, to: raw_rate });
    steps
}

/// The term that is to blame for a lack of key: a costly converter, or else the first that takes the total to zero.
pub fn culprit(report: &Report) -> Option<Step> {
    let mut steps = waterfall(report);
    let converter = steps.iter().position(|step| step.term == Term::Converter);
    let last_straw = steps.iter().position(|step| step.to <= 0.0 && !matches!(step.term, Term::Shared | Term::Key));
    Some(steps.swap_remove(converter.or(last_straw)?))
}

/// Says where a finite block's cost stands in the [`waterfall`].
pub fn waterfall_caption(report: &Report) -> Option<&'static str> {
    report.get(Field::Epsilon)?;
    Some(if report.has(Field::FiniteSizeCost) {
        "Finite size is how much more an endless block would give."
    } else {
        "Each cost includes the statistical error of this block."
    })
}
