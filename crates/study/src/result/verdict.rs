//! What a confirmed certificate does and does not show.

use cvrate_core::Proof;

use super::{Field, RemarkKind, Report, ResultKind};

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
