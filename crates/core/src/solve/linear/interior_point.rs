//! A predictor–corrector interior-point method with the HKM direction.
//!
//! Z is recomputed from y at every step, so each iterate is dual feasible and stopping early is
//! harmless. The only linear system is the Schur complement, with one row for each constraint.

use alloc::vec::Vec;

use nalgebra::{Cholesky, Dyn};

use super::elementary::{add_scaled, inverse, moved, symmetrise};
use super::restricted::Restricted;
use crate::solve::cholesky::{self, factorise};
use crate::solve::product::{add_product, dot, product};
use crate::{Matrix, Vector};

/// The most iterations on one subspace.
const MAX_ITERATIONS: usize = 100;
/// Iterations without progress after which rounding is taken to have won.
const MAX_STALLED_ITERATIONS: usize = 8;
/// The first step lengths to try; Cholesky's algorithm is far cheaper than eigenvalues.
const STEP_LADDER: [f64; 7] = [1.04, 0.99, 0.95, 0.88, 0.78, 0.65, 0.5];
/// The share of the way to the boundary that a step goes.
const STEP_SHARE: f64 = 0.965;

/// A dual point of the restricted program.
pub struct Solution {
    pub multipliers: Vector,
    /// An estimate of the distance from the optimum.
    pub gap: f64,
    /// What the cap on the multipliers, the last row of the last block, is worth.
    pub cap_price: f64,
}

/// The change of y, X and Z in a full step.
struct Direction {
    multipliers: Vector,
    primal: Vec<Matrix>,
    slack: Vec<Matrix>,
    /// The change of Z, times Z⁻¹.
    relative_slack: Vec<Matrix>,
}

/// A point (y, X, Z), with the inverse of Z.
struct Iterate<'a> {
    blocks: &'a [Restricted],
    bounds: &'a Vector,
    multipliers: Vector,
    primal: Vec<Matrix>,
    slack: Vec<Matrix>,
    inverse: Vec<Matrix>,
}

/// Maximises −`bounds`·y from a strictly feasible `start`, about `distance` below the optimum.
pub fn solve(blocks: &[Restricted], bounds: &Vector, start: Vector, distance: f64, tolerance: f64) -> Option<Solution> {
    let mut iterate = Iterate::new(blocks, bounds, start, Vec::new())?;
    let centring = distance / iterate.rows();
    iterate.primal = iterate.inverse.iter().map(|inverse| inverse * centring).collect();

    let mut best = iterate.solution();
    let mut stalled = 0;
    for _ in 0..MAX_ITERATIONS {
        let Some(next) = iterate.advance() else { break };
        iterate = next;
        let solution = iterate.solution();
        let gain = bounds.dot(&best.multipliers) - bounds.dot(&solution.multipliers);
        stalled = if solution.gap < 0.9 * best.gap || gain > 0.1 * best.gap { 0 } else { stalled + 1 };
        if solution.gap < best.gap || gain > 0.0 {
            best = solution;
        }
        if best.gap < tolerance || stalled == MAX_STALLED_ITERATIONS {
            break;
        }
    }
    Some(best)
}

impl<'a> Iterate<'a> {
    /// Computes Z and its inverse from `multipliers`. Returns `None` if Z is not positive.
    fn new(blocks: &'a [Restricted], bounds: &'a Vector, multipliers: Vector, primal: Vec<Matrix>) -> Option<Self> {
        let slack: Vec<Matrix> = blocks.iter().map(|block| block.slack(&multipliers)).collect();
        let inverse = slack.iter().map(|slack| inverse(slack.clone())).collect::<Option<_>>()?;
        Some(Self { blocks, bounds, multipliers, primal, slack, inverse })
    }

    /// The number of rows in all blocks.
    fn rows(&self) -> f64 {
        self.slack.iter().map(Matrix::nrows).sum::<usize>() as f64
    }

    /// How far `matrices` miss each constraint: ⟨`A_i`, `matrices`⟩ − `b_i`.
    fn residual(&self, matrices: &[Matrix]) -> Vector {
        let mut residual = -self.bounds;
        for (block, matrix) in self.blocks.iter().zip(matrices) {
            block.add_dots(residual.as_mut_slice(), matrix, 0);
        }
        residual
    }

    /// This iterate's dual point and gap.
    fn solution(&self) -> Solution {
        let infeasibility = self.residual(&self.primal).abs().dot(&self.multipliers.abs());
        Solution {
            multipliers: self.multipliers.clone(),
            gap: inner(&self.primal, &self.slack) + infeasibility,
            cap_price: self.primal.last().and_then(|signs| signs.as_slice().last()).copied().unwrap_or(0.0),
        }
    }

    /// The factorised matrix of ⟨`A_i`, X `A_j` Z⁻¹⟩.
    fn schur_complement(&self) -> Option<Cholesky<f64, Dyn>> {
        let mut schur = Matrix::zeros(self.bounds.len(), self.bounds.len());
        for ((block, primal), inverse) in self.blocks.iter().zip(&self.primal).zip(&self.inverse) {
            block.add_schur_terms(&mut schur, primal, inverse);
        }
        [0.0, 1e-14, 1e-12, 1e-10, 1e-8].into_iter().find_map(|ridge| {
            let mut raised = schur.clone();
            raised.set_diagonal(&(schur.diagonal() * (1.0 + ridge)));
            factorise(raised)
        })
    }

    /// Newton's step towards X = `targets`, which miss the constraints by `residual`.
    fn direction(&self, schur: &Cholesky<f64, Dyn>, targets: Vec<Matrix>, residual: Vector) -> Direction {
        let mut multipliers = residual;
        cholesky::solve(schur, multipliers.as_mut_slice());
        let slack: Vec<Matrix> = self.blocks.iter().map(|block| block.combine(&multipliers)).collect();
        let relative_slack: Vec<Matrix> =
            slack.iter().zip(&self.inverse).map(|(change, inverse)| product(change, inverse)).collect();
        let mut primal = targets;
        for ((step, point), relative) in primal.iter_mut().zip(&self.primal).zip(&relative_slack) {
            add_product(&mut *step, -1.0, point, relative);
            symmetrise(step);
            add_scaled(step.as_mut_slice(), -1.0, point.as_slice());
        }
        Direction { multipliers, primal, slack, relative_slack }
    }

    /// Takes one predictor–corrector step. Returns `None` if rounding allows none.
    fn advance(&self) -> Option<Self> {
        let schur = self.schur_complement()?;
        let zeros = self.primal.iter().map(|own| Matrix::zeros(own.nrows(), own.ncols())).collect();
        let predictor = self.direction(&schur, zeros, -self.bounds);
        let (primal_step, dual_step) = self.step_lengths(&predictor);
        let gap = inner(&self.primal, &self.slack);
        // This expands ⟨X + step·ΔX, Z + step·ΔZ⟩. The predictor has ⟨ΔX, Z⟩ = −⟨X, Z⟩ − ⟨X, ΔZ⟩.
        let (of_dual, of_both) = (inner(&self.primal, &predictor.slack), inner(&predictor.primal, &predictor.slack));
        let predicted = gap - primal_step * (gap + of_dual) + dual_step * (of_dual + primal_step * of_both);
        let ratio = (predicted / gap).clamp(0.0, 1.0);

        let targets = self.inverse.iter().enumerate().map(|(index, inverse)| {
            let mut target = inverse * (ratio * ratio * gap / self.rows());
            // After a short predictor the full second-order term would mislead.
            let trust = (2.0 * primal_step.min(dual_step)).min(1.0);
            add_product(&mut target, -trust, &predictor.primal[index], &predictor.relative_slack[index]);
            target
        });
        let targets: Vec<Matrix> = targets.collect();
        let residual = self.residual(&targets);
        let corrector = self.direction(&schur, targets, residual);
        let (primal_step, dual_step) = self.step_lengths(&corrector);
        let multipliers = &self.multipliers + corrector.multipliers * dual_step;
        let primal = self.primal.iter().zip(&corrector.primal).map(|(point, change)| moved(point, primal_step, change));
        Self::new(self.blocks, self.bounds, multipliers, primal.collect())
    }

    /// How far X and Z can each go along `direction`.
    fn step_lengths(&self, direction: &Direction) -> (f64, f64) {
        (step_length(&self.primal, &direction.primal), step_length(&self.slack, &direction.slack))
    }
}

/// The inner product of two block-diagonal matrices.
fn inner(left: &[Matrix], right: &[Matrix]) -> f64 {
    left.iter().zip(right).map(|(left, right)| dot(left.as_slice(), right.as_slice())).sum()
}

/// A step, up to 1, that keeps all of `points` positive with some room.
fn step_length(points: &[Matrix], directions: &[Matrix]) -> f64 {
    let shorter = core::iter::successors(Some(0.35), |step| Some(step * 0.6)).take(50);
    let mut ladder = STEP_LADDER.into_iter().chain(shorter).peekable();
    let mut room = Vec::new();
    for (point, direction) in points.iter().zip(directions) {
        let mut too_long = |step: &f64| {
            room.clear();
            room.extend_from_slice(point.as_slice());
            add_scaled(&mut room, *step, direction.as_slice());
            cholesky::factorise_in_place(&mut room, point.nrows()).is_none()
        };
        while ladder.next_if(&mut too_long).is_some() {}
    }
    ladder.next().map_or(0.0, |step| (STEP_SHARE * step).min(1.0))
}
