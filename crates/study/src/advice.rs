//! Why there is no key, and what to try.

use crate::evaluation::Evaluation;
use crate::number::pretty;

/// The term that takes the running total to zero, and what to try.
pub fn why_no_key(evaluation: &Evaluation) -> Option<String> {
    let Evaluation { scenario, budget, settings, .. } = evaluation;
    if budget.raw_rate > 0.0 {
        return None;
    }
    let (shared, holevo) = (budget.reconciled?, budget.holevo?);
    let (cutoff, finite) = (budget.cutoff_penalty.unwrap_or(0.0), budget.finite_size_penalty.unwrap_or(0.0));
    let is_paper = scenario.proof.record().is_peer_reviewed;
    let widened = budget.limits.zip(budget.statistics).is_some_and(|(limits, seen)| limits.p0_max > 2.0 * seen.p0);
    let bits = |number: f64| pretty(number, 3);

    let (cause, tips) = if budget.statistics.is_some() && budget.gamma_b.is_none() {
        (
            "half of the rounds or more fall outside the detector's range".into(),
            vec![(true, "a wider range"), (true, "a smaller alpha")],
        )
    } else if budget.renyi.is_some() {
        let cause = if shared <= holevo {
            format!(
                "Eve's information and what the tests leave uncertain ({}) exceed the {} bit that Alice and Bob share",
                bits(holevo),
                bits(shared)
            )
        } else {
            format!("hashing costs {} bit, and only {} is left", bits(finite), bits(shared - holevo))
        };
        let is_free = |key| !settings.is_measured() && !settings.is(key, "opt");
        let tips = vec![
            (is_free("renyi"), "renyi=opt"),
            (is_free("test"), "test=opt"),
            (finite > 0.0, "a larger n"),
            (scenario.range / scenario.bins as f64 > 0.75, "more bins"),
            (shared <= holevo, "less loss or noise"),
            (!settings.is_measured(), "alpha=opt"),
        ];
        (cause, tips)
    } else if shared <= holevo {
        let coarse = !settings.is_reference() && scenario.range / scenario.bins as f64 > 0.5;
        let tips = vec![
            (finite > 0.05 * shared, "a larger n"),
            (cutoff > 0.05 * shared && !widened, "a wider range"),
            (coarse, "more bins"),
            (true, "less loss or noise"),
            (!settings.is_measured(), "alpha=opt"),
            (scenario.leak.is_none() && scenario.reconciliation_efficiency < 0.97, "a higher beta"),
        ];
        (
            format!("Eve's information ({}) exceeds the {} bit that Alice and Bob share", bits(holevo), bits(shared)),
            tips,
        )
    } else if shared <= holevo + cutoff {
        let tips =
            vec![(widened, "a larger n"), (!widened, "a wider range"), (is_paper, "proof=tight (not peer reviewed)")];
        (format!("the photon cutoff costs {} bit, and Eve leaves only {}", bits(cutoff), bits(shared - holevo)), tips)
    } else {
        let left = bits(shared - holevo - cutoff);
        (
            format!("the finite-size terms cost {} bit, and only {left} is left", bits(finite)),
            vec![(true, "a larger n"), (true, "a larger eps")],
        )
    };
    let tips: Vec<&str> = tips.into_iter().filter(|(helps, _)| *helps).map(|(_, tip)| tip).collect();
    Some(format!("No key: {cause}. Try {}.", tips.join(", or ")))
}
