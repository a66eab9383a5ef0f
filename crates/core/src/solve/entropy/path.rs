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
    solve_within(program, goal, MAX_WORK).0
}

/// [`solve`], until the work that it has done exceeds `max_work`. Returns that work too.
fn solve_within(program: &Program, goal: &Goal, max_work: usize) -> (Option<Solution>, usize) {
    let dimension = (BLOCKS * program.size) as f64;
    let Some(mut iterate) = Iterate::new(program, goal.tuning, goal.fixed_odds) else { return (None, 0) };
    let mut rows = Jacobian::new(program);
    let mut best: Option<(f64, Solution)> = None;
    let (mut stalled, mut work, mut history) = (0, 0_usize, Vec::<Iterate>::new());
    // Each change of the tuning asks for more exact costs, or rough ones could send it to and fro for ever.
    let mut allowed_error = 0.3;
    for step in 0..MAX_STEPS {
        let Some(evaluation) = iterate.evaluate(&mut rows, MIN_FLOOR.min(goal.tolerance / 100.0)) else { break };
        work = work.saturating_add(program.classes.len().saturating_mul((BLOCKS * evaluation.columns.leading).pow(3)));
        // The costs are nearly the optimum's once all errors are small beside the part that is tuned.
        let tuned = (evaluation.costs.divergence[0] * iterate.tuning.test + 3.0 * iterate.tuning.renyi)
            .clamp(10.0 * goal.tolerance, 1.0);
        let residual = (&evaluation.slack - program.pack(&iterate.slack)).norm();
        let error = (iterate.barrier() * dimension).max(residual).max(10.0 * iterate.imbalance(&evaluation));
        if step < TUNING_STEPS
            && work <= max_work
            && !iterate.is_fixed
            && error < allowed_error * tuned
            && let Some(tuning) = (goal.retune)(iterate.tuning, &evaluation.costs)
        {
            // An earlier iterate has the room to absorb the change.
            let change =
                log(tuning.renyi / iterate.tuning.renyi).abs().max(log(tuning.test / iterate.tuning.test).abs());
            let room = 3.0 * expm1(change) * tuned / dimension;
            history.truncate(history.iter().rposition(|earlier| earlier.barrier() > room).unwrap_or(0) + 1);
            iterate = history.pop().unwrap_or(iterate);
            iterate.retune(tuning);
            best = None;
            allowed_error /= 2.0;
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
        if gap < goal.tolerance
            || work > max_work
            || stalled == MAX_STALLED_STEPS
            || iterate.advance(&rows, &evaluation, 0.4 * goal.tolerance / dimension).is_none()
        {
            break;
        }
    }
    (best.map(|(_, solution)| solution), work)
}

/// Finds the state with the most χ, for a program whose one class has the first row.
pub fn most_coherent(program: &Program, tolerance: f64) -> Option<Solution> {
    // As θ vanishes, odds with this y weigh the class's χ and nothing else.
    let odds = Vector::from_fn(program.rows.len(), |row, _| if row == 0 { 2.0 * core::f64::consts::LN_2 } else { 0.0 });
    let tuning = Tuning { renyi: 1e-100, test: 0.0 };
    solve(program, &Goal { tuning, tolerance, retune: &|_, _| None, fixed_odds: Some(&odds) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Matrix;
    use crate::solve::entropy::{Class, Row, Single, Split};

    /// The rows of a block.
    const SIZE: usize = 6;

    /// The most χ of any state, for an operator that joins the blocks evenly. Its optimum fills every column.
    fn filling_program() -> Program {
        let operator = Matrix::from_fn(BLOCKS, BLOCKS, |i, j| if i == j { 1.0 } else { 0.5 });
        let identity = || Single::new(SIZE, |_, i, j| f64::from(i == j));
        Program {
            size: SIZE,
            families: Vec::new(),
            singles: [identity(), identity()].into(),
            rows: [Row::Key(1.0), Row::Exact(1.0)].into(),
            classes: [Class { operator: Split { im: &operator * 0.0, re: operator }, row: 0, share: 1.0 }].into(),
            places: (0..BLOCKS * SIZE).map(|row| row % SIZE * BLOCKS + row / SIZE).collect(),
            start: core::array::from_fn(|block| Matrix::identity(SIZE, SIZE) * (0.01 * (block + 1) as f64)),
        }
    }

    #[test]
    fn a_search_stops_within_one_step_of_its_work_limit_and_keeps_what_it_has_found() {
        let (program, odds) = (filling_program(), Vector::from_column_slice(&[2.0 * core::f64::consts::LN_2, 0.0]));
        let tuning = Tuning { renyi: 1e-100, test: 0.0 };
        let goal = Goal { tuning, tolerance: 1e-7, retune: &|_, _| None, fixed_odds: Some(&odds) };
        let (finished, needed) = solve_within(&program, &goal, usize::MAX);
        let (last_floor, largest_step) = (finished.unwrap().floor, (BLOCKS * SIZE).pow(3));
        assert!(needed > 4 * largest_step, "{needed}");
        for limit in [0, largest_step, needed / 2] {
            let (stopped, work) = solve_within(&program, &goal, limit);
            assert!(limit < work && work <= limit + largest_step, "{work} of {limit}");
            assert!(stopped.unwrap().floor > last_floor, "{limit}");
        }
    }
}
