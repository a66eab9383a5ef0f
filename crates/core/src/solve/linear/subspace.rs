//! Solves on a small subspace, tests the result on the whole space, and adds the directions that
//! fail, until repairing the point costs next to nothing.

use alloc::vec::Vec;

use super::program::Program;
use super::repair::BlockRepair;
use super::restricted::Restricted;
use super::{Status, interior_point};
use crate::solve::product::apply;
use crate::solve::view::transposed;
use crate::special::flush;
use crate::{Matrix, Vector};

/// The most subspaces that are tried.
const MAX_ROUNDS: usize = 40;
/// Rounds without progress after which the best point so far is returned.
const MAX_STALLED_ROUNDS: usize = 6;
/// The most directions that a block gains in one round.
const NEW_DIRECTIONS: usize = 3;
/// The price above which the cap on the multipliers is taken to hold back an unbounded dual.
const INFEASIBLE_PRICE: f64 = 1e-4;

/// Finds a dual point that passes the check. `tolerance` is spent once on the subspace's optimum and again on the
/// repair.
pub fn solve(program: &Program, tolerance: f64) -> Status {
    let repairs = BlockRepair::for_each_block(program);
    let mut bases: Vec<Matrix> =
        program.blocks.iter().map(|block| Matrix::identity(block.rows(), block.head)).collect();
    let mut blocks: Vec<Restricted> =
        program.blocks.iter().zip(&bases).map(|(block, basis)| Restricted::new(block, basis)).collect();
    blocks.push(Restricted::of_signs(program));
    let step_cost = -program.value(&program.interior);
    let free_step = tolerance / step_cost;

    let mut best: Option<Vector> = None;
    let (mut ceiling, mut gap, mut stalled) = (f64::INFINITY, f64::INFINITY, 0);
    for _ in 0..MAX_ROUNDS {
        let Some(solution) = solve_restricted(program, &blocks, best.as_ref(), gap, tolerance) else { break };
        let Some(repaired) = BlockRepair::apply_all(&repairs, &solution.multipliers, free_step) else { break };
        let step = repaired.iter().map(|block| block.step).fold(0.0, f64::max);
        let candidate = &solution.multipliers + &program.interior * step;
        let value = program.value(&candidate);
        if solution.cap_price > INFEASIBLE_PRICE && step * step_cost + solution.gap < solution.cap_price / 2.0 {
            return Status::Infeasible { capped: Some((candidate, solution.cap_price)) };
        }

        // A subspace drops dual constraints, so its optimum is above the program's.
        ceiling = ceiling.min(program.value(&solution.multipliers) + solution.gap);
        let best = best.insert(best.clone().filter(|best| program.value(best) > value).unwrap_or(candidate));
        let new_gap = (ceiling - program.value(best)).max(0.0);
        stalled = if new_gap < 0.8 * gap { 0 } else { stalled + 1 };
        gap = new_gap;
        if gap <= 2.0 * tolerance || stalled == MAX_STALLED_ROUNDS {
            break;
        }

        let mut grown = false;
        for (index, block) in repaired.iter().enumerate().filter(|(_, block)| block.step > free_step) {
            let violations = block.violations(free_step / 4.0).into_iter().take(NEW_DIRECTIONS);
            if violations.filter(|direction| extend(&mut bases[index], direction)).count() > 0 {
                blocks[index] = Restricted::new(&program.blocks[index], &bases[index]);
                grown = true;
            }
        }
        if !grown {
            break;
        }
    }
    best.map_or(Status::NumericalError, |multipliers| Status::Solved { multipliers, gap })
}

/// Solves on the present subspace. It starts near `best`, which is `gap` below the optimum at most, and from afar if
/// that goes badly.
fn solve_restricted(
    program: &Program,
    blocks: &[Restricted],
    best: Option<&Vector>,
    gap: f64,
    tolerance: f64,
) -> Option<interior_point::Solution> {
    let solve = |start, distance| interior_point::solve(blocks, &program.bounds, start, distance, tolerance);
    let near = best.filter(|_| gap < 1e-2).and_then(|best| {
        let distance = 3.0 * gap;
        solve(best - &program.interior * (distance / program.value(&program.interior)), distance)
    });
    if near.as_ref().is_some_and(|solution| solution.gap < tolerance) {
        return near;
    }
    let ones = Vector::from_fn(program.bounds.len(), |index, _| f64::from(index < program.inequalities()));
    let point = |step: f64| &ones + &program.interior * step;
    let feasible = |step: &f64| blocks.iter().all(|block| super::factorise(block.slack(&point(step / 2.0))).is_some());
    let far = (0..18).map(|power| libm::ldexp(2.0, power)).find(feasible);
    let far = far.and_then(|step| solve(point(step), -step * program.value(&program.interior)));
    near.into_iter().chain(far).min_by(|a, b| a.gap.total_cmp(&b.gap))
}

/// Appends the part of `direction` that is new to the orthonormal `basis`, if there is one.
fn extend(basis: &mut Matrix, direction: &Vector) -> bool {
    let mut remainder = direction.normalize();
    for _ in 0..2 {
        remainder -= apply(&*basis, apply(transposed(basis), remainder.as_slice()).as_slice());
    }
    let norm = remainder.norm();
    let is_new = norm > 1e-12 && basis.ncols() < basis.nrows();
    if is_new {
        basis.extend([remainder.map(|entry| flush(entry / norm, 1e-60))]);
    }
    is_new
}
