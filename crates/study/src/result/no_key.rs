//! Why there is no key.

use cvrate_core::{Budget, Proof, Scenario};
use cvrate_formats::number::pretty;

use super::{Evaluation, Level};

/// Names the faults of a run's record, or else the term that takes the running total to zero.
pub fn why_no_key(Evaluation { scenario, budget, measured, .. }: &Evaluation) -> Option<String> {
    if budget.raw_rate > 0.0 {
        return None;
    }
    if let Some(faults) = measured.as_ref().and_then(|run| run.remarks.paragraph(&[Level::Fault])) {
        return Some(format!("No key. {faults}"));
    }
    let (shared, holevo) = (budget.reconciled?, budget.holevo?);
    let (cutoff, finite) = (budget.cutoff_penalty.unwrap_or(0.0), budget.finite_size_penalty.unwrap_or(0.0));
    let bits = |number: f64| pretty(number, 3);
    let cause = if is_mostly_outside(scenario, budget) {
        "half of the rounds or more fall outside the detector's range".into()
    } else if shared <= holevo {
        let is_widened = budget.epsilon.is_some() || budget.renyi.is_some();
        format!(
            "Eve's information ({}{}) exceeds the {} bit that Alice and Bob share",
            bits(holevo),
            if is_widened { ", with what the statistics leave uncertain" } else { "" },
            bits(shared)
        )
    } else if shared <= holevo + cutoff {
        format!("the photon cutoff costs {} bit, and Eve leaves only {}", bits(cutoff), bits(shared - holevo))
    } else {
        format!("the finite-size terms cost {} bit, and only {} is left", bits(finite), bits(shared - holevo - cutoff))
    };
    Some(format!("No key: {cause}."))
}

/// Whether most rounds miss the detector's range. The covariance proofs then bound no variance.
fn is_mostly_outside(scenario: &Scenario, budget: &Budget) -> bool {
    let Some(statistics) = budget.statistics else { return false };
    if scenario.proof == Proof::General { statistics.p0 >= 0.5 } else { budget.gamma_b.is_none() }
}
