//! What a run or a confirmed certificate does and does not show.

use std::fmt;

use cvrate_core::Proof;
use cvrate_formats::number::with_commas;

use super::{Field, RemarkKind, Report, ResultKind};

/// What stands before [`known_gaps`].
pub const GAPS_INTRODUCTION: &str = "The published argument has these known gaps, which no certificate checks. We know \
                                     of no settings at which they make its rate unsafe.";

/// The gaps in the argument of Lupo and Ouyang. The last two concern a finite block.
const GAPS: [&str; 4] = [
    "It assumes that cutting off high photon numbers cannot raise Bob's measured power or his share out of range.",
    "That cut disturbs Alice's state, but the program keeps her state unchanged.",
    "Its confidence interval for the covariance is half as wide as Hoeffding's inequality gives.",
    "It charges nothing for estimating Bob's entropy, or for verifying error correction.",
];

/// The known gaps in the proof behind this result.
pub fn known_gaps(report: &Report) -> &'static [&'static str] {
    match report.proof() {
        Some(Proof::Paper | Proof::PaperInfinite) if report.has(Field::Epsilon) => &GAPS,
        Some(Proof::Paper | Proof::PaperInfinite) => &GAPS[..2],
        _ => &[],
    }
}

/// What a run gives, as one statement. It comes in three parts, so that a page can stress the length.
pub struct RunVerdict {
    /// The words before the length.
    pub before: String,
    /// The length in bits. It is empty if there is none to state.
    pub length: String,
    /// The words after it.
    pub after: String,
}

impl RunVerdict {
    /// The verdict on a run's result, or `None` if it is of a simulation.
    pub fn of(report: &Report) -> Option<Self> {
        let (bits, remarks) = (report.get(Field::KeyLength)?, report.remarks());
        if bits == 0.0 {
            return Some(Self { before: "This run gives no key.".into(), length: String::new(), after: String::new() });
        }
        let (before, mut after) = if report.kind() == ResultKind::Bound {
            let attacks = report.get_text(Field::Attacks).unwrap_or_default();
            let start = if remarks.has(RemarkKind::ThresholdsAssumed) {
                "With its statistics fixed as thresholds beforehand, this run would give "
            } else {
                "This run gives "
            };
            (start.into(), format!(" bits of secret key against {attacks} attacks"))
        } else {
            let (flaw, mended) = if remarks.has(RemarkKind::MeanOverTests) {
                ("every round shows its symbol", "With a plan and real test rounds, a run like it would give about")
            } else if remarks.has(RemarkKind::FittedFrame) {
                ("its frame was fitted afterwards", "With a frame fixed beforehand, a run like it would give about")
            } else {
                ("this method is not a proof", "The method estimates")
            };
            (format!("This run gives no proven key, because {flaw}. {mended} "), " bits".to_owned())
        };
        let has_warning = remarks.iter().any(|own| own.is_warning() && !own.is_in_verdict());
        after += if has_warning { ", but the warnings show that this may be too much." } else { "." };
        Some(Self { before, length: with_commas(bits), after })
    }
}

impl fmt::Display for RunVerdict {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}{}", self.before, self.length, self.after)
    }
}

/// Says what was checked to confirm this result, and what follows from that.
pub fn basis_of_verdict(report: &Report) -> String {
    let Some(proof) = report.proof().filter(|_| report.has(Field::Certified)) else {
        let kind = if report.kind() == ResultKind::Estimate { "an estimate" } else { "a reference curve" };
        return format!("This is {kind}: its closed formula was recomputed, and it has no dual points.");
    };
    let is_measured = report.has(Field::KeyLength);
    let (witness, data) = match proof {
        Proof::General => ("plan's fair odds", "sums over the rounds"),
        _ if report.has(Field::Renyi) => ("fair odds", "records"),
        _ => ("dual points", "statistics"),
    };
    let given = if is_measured {
        format!(" for the {data} in the certificate, which are taken as given")
    } else {
        String::new()
    };
    let mut basis = match (report.kind(), proof.info().caveat) {
        (ResultKind::Bound, _) => {
            let rate = if !is_measured && report.has(Field::RateDeviation) { "mean rate" } else { "rate" };
            let against = report.get_text(Field::Attacks).map(|attacks| format!(" against {attacks} attacks"));
            format!(
                "The {witness} prove this {rate}{given}. It holds{}. No solver was run.",
                against.unwrap_or_default()
            )
        }
        (_, Some(caveat)) => {
            format!("The {witness} reproduce this estimate{given}. The method {caveat}, so it is not a bound.")
        }
        (_, None) => format!("The {witness} reproduce this estimate{given}. It is not a bound."),
    };
    if report.remarks().has(RemarkKind::OwnBound) {
        basis += " It uses bound=moments, which is our own derivation and not peer reviewed.";
    }
    basis
}
