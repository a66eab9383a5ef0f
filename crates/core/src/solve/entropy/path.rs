//! A primal–dual interior-point method, which also moves θ and γ to their best values on its way.

use alloc::vec::Vec;

use libm::{expm1, log};

use super::iterate::{Iterate, Solution};
use super::jacobian::Jacobian;
use super::objective::{Costs, Tuning};
use super::program::{BLOCKS, Program};
use crate::Vector;

/// The least δ, which must stay well above the rounding of G. Only a finer tolerance takes it below this.
const MIN_FLOOR: f64 = 1e-9;
/// The most steps in one search.
const MAX_STEPS: usize = 100;
/// The most cubed sizes of Gram matrices in one search. A bright and noisy state fills every column,
/// and its steps would take many minutes. Ordinary settings need about 1e7.
const MAX_WORK: usize = 500_000_000;
/// The steps after which the tuning stays, so that the rest can converge.
const TUNING_STEPS: usize = 60;
/// Steps without progress, near the end, after which rounding is taken to have won.
const MAX_STALLED_STEPS: usize = 6;

/// Where a search starts, when it ends, and what it may change.
pub struct Goal<'a> {
    /// The tuning to start from.
    pub tuning: Tuning,
    /// The gap to reach, in nats.
    pub tolerance: f64,
    /// A better tuning for these costs, if there is one.
    pub retune: &'a dyn Fn(Tuning, &Costs) -> Option<Tuning>,
    /// With these y, only Λ is sought.
    pub fixed_odds: Option<&'a Vector>,
}

/// Minimises the objective, and returns the best iterate, even if it missed the tolerance. Only a check can say what it
/// proves.
pub fn solve(program: &Program, goal: &Goal) -> Option<Solution> {
    let dimension = (BLOCKS * program.size) as f64;
    let mut iterate = Iterate::new(program, goal.tuning, goal.fixed_odds);
    let mut rows = Jacobian::new(program);
    let mut best: Option<(f64, Solution)> = None;
    let (mut stalled, mut work, mut history) = (0, 0_usize, Vec::<Iterate>::new());
    for step in 0..MAX_STEPS {
        let Some(evaluation) = iterate.evaluate(&mut rows, MIN_FLOOR.min(goal.tolerance / 100.0)) else { break };
        // The costs are nearly the optimum's once all errors are small beside the part that is tuned.
        let tuned = (evaluation.costs.divergence[0] * iterate.tuning.test + 3.0 * iterate.tuning.renyi)
            .clamp(10.0 * goal.tolerance, 1.0);
        let residual = (&evaluation.slack - program.pack(&iterate.slack)).norm();
        let error = (iterate.barrier() * dimension).max(residual).max(10.0 * iterate.imbalance(&evaluation));
        if step < TUNING_STEPS
            && !iterate.is_fixed
            && error < 0.3 * tuned
            && let Some(tuning) = (goal.retune)(iterate.tuning, &evaluation.costs)
        {
            // An earlier iterate has the room to absorb the change.
            let change =
                log(tuning.renyi / iterate.tuning.renyi).abs().max(log(tuning.test / iterate.tuning.test).abs());
            let room = 10.0 * expm1(change) * tuned / dimension;
            history.truncate(history.iter().rposition(|earlier| earlier.barrier() > room).unwrap_or(0) + 1);
            iterate = history.pop().unwrap_or(iterate);
            iterate.retune(tuning);
            best = None;
            continue;
        }
        history.push(iterate.clone());

        let gap = iterate.gap(&evaluation);
        let is_stuck = best.as_ref().is_some_and(|(known, _)| *known < 1e3 * goal.tolerance && gap > 0.8 * known);
        // A thin feasible set makes its multiplier creep upwards for many steps.
        let is_creeping = iterate.is_fixed && iterate.barrier() * dimension > 3.0 * goal.tolerance;
        stalled = if is_stuck && !is_creeping { stalled + 1 } else { 0 };
        if best.as_ref().is_none_or(|(known, _)| gap <= *known) {
            best = Some((gap, iterate.solution(&evaluation)));
        }
        work = work.saturating_add(program.classes.len().saturating_mul((BLOCKS * evaluation.columns.leading).pow(3)));
        if gap < goal.tolerance
            || work > MAX_WORK
            || stalled == MAX_STALLED_STEPS
            || iterate.advance(&rows, &evaluation, 0.4 * goal.tolerance / dimension).is_none()
        {
            break;
        }
    }
    best.map(|(_, solution)| solution)
}

/// Finds the state with the most χ, for a program whose one class has the first row.
pub fn most_coherent(program: &Program, tolerance: f64) -> Option<Solution> {
    // As θ vanishes, odds with this y weigh the class's χ and nothing else.
    let odds = Vector::from_fn(program.rows.len(), |row, _| if row == 0 { 2.0 * core::f64::consts::LN_2 } else { 0.0 });
    let tuning = Tuning { renyi: 1e-100, test: 0.0 };
    solve(program, &Goal { tuning, tolerance, retune: &|_, _| None, fixed_odds: Some(&odds) })
}
