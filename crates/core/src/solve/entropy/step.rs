//! One predictor–corrector step. A record's odds w = 1 + θy are its multiplier, with wν = Q beside ρZ = μ.

use alloc::vec::Vec;
use core::array::from_fn;

use libm::log1p;

use super::factor;
use super::gram::Metric;
use super::iterate::{Evaluation, Iterate};
use super::jacobian::Jacobian;
use super::newton::{Step, System};
use super::program::{BLOCKS, Blocks, Row};
use crate::solve::product::product;
use crate::special::sqrt;
use crate::{Matrix, Vector};

/// The least odds that the solver proposes. It is a little above the least that are allowed, since they are divided by
/// about 1 afterwards.
pub const LEAST_ODDS: f64 = 1.001e-3;
/// The share of the way to the boundary that a step goes.
const STEP_SHARE: f64 = 0.9;
/// The least share of the barrier that a step aims at. δ follows the barrier, so a faster fall would leave the tangents
/// behind.
const MIN_BARRIER_RATIO: f64 = 0.1;

/// The change of each part of an iterate in a full step.
struct Direction {
    state: Blocks,
    slack: Blocks,
    multipliers: Vector,
}

impl Iterate<'_> {
    /// Takes one step. `rows` must be as the evaluation left it. Returns `None` if no step can be taken.
    pub fn advance(&mut self, rows: &Jacobian, evaluation: &Evaluation, least_barrier: f64) -> Option<()> {
        let (program, barrier, theta) = (self.program, self.barrier(), self.tuning.theta());
        let (compliance, mut residual) = self.row_equations(evaluation);
        let guessed = self.guessed_curvature(evaluation);
        let metric = Metric::new(program, &(&guessed + self.slack_diagonal()), evaluation.columns.active);
        let system = System::new(rows, &metric, &compliance)?;
        // H is known on the leading columns, and the guess stands for it beyond them.
        let mut diagonal = guessed;
        let head = evaluation.columns.leading * (evaluation.columns.leading + 1) / 2;
        diagonal.as_mut_slice().chunks_exact_mut(program.triangle()).for_each(|block| block[..head].fill(0.0));
        diagonal.zip_apply(&metric.weights, |entry, weight| *entry -= 1.0 / weight);
        let solve = |force: Vector, residual: &Vector, enough: f64| {
            let excess = |packed: &Vector| self.curvature(evaluation, packed) + packed.component_mul(&diagonal);
            system.refine(system.approximate(&force, Some(residual)), excess, enough)
        };
        let identity: Blocks = from_fn(|_| Matrix::identity(program.size, program.size));

        // The predictor must be refined too: a rough one makes the corrector raise the barrier.
        let predictor = solve(-&evaluation.slack, &residual, barrier);
        let guess = self.direction(&predictor, &from_fn(|block| &identity[block] * 0.0));
        let [primal, dual] = self.max_steps(&guess, &identity, 1.0);
        let after = |block: usize| {
            (&self.slack[block] + &guess.slack[block] * dual).dot(&(&identity[block] + &guess.state[block] * primal))
        };
        let ratio = ((0..BLOCKS).map(after).sum::<f64>() / (barrier * (BLOCKS * program.size) as f64)).clamp(0.0, 1.0);
        let target = ((ratio * sqrt(ratio)).max(MIN_BARRIER_RATIO) * barrier).max(least_barrier.min(barrier));

        // After a short predictor the full second-order terms would mislead.
        let trust = (2.0 * primal.min(dual)).min(1.0);
        let aim: Blocks = from_fn(|block| {
            &identity[block] * target - product(&guess.slack[block], &guess.state[block]).symmetric_part() * trust
        });
        let moved = rows.image(&predictor.state);
        for row in (0..residual.len()).filter(|row| self.record(*row).is_some()) {
            residual[row] -= trust * moved[row] * theta * guess.multipliers[row] / self.odds(row);
        }
        let direction = self.direction(&solve(program.pack(&aim) - &evaluation.slack, &residual, target), &aim);
        let [primal, dual] = self.max_steps(&direction, &identity, 1.0 / STEP_SHARE).map(|length| STEP_SHARE * length);

        self.multipliers.axpy(dual, &direction.multipliers, 1.0);
        for block in 0..BLOCKS {
            let slack = &self.slack[block] + &direction.slack[block] * dual;
            (self.factors[block], self.slack[block]) =
                factor::moved(&self.factors[block], &slack, &(&direction.state[block] * primal))?;
        }
        (primal.max(dual) > 1e-6).then_some(())
    }

    /// The diagonal C and the right side r of Newton's system.
    fn row_equations(&self, evaluation: &Evaluation) -> (Vector, Vector) {
        let (count, theta) = (self.multipliers.len(), self.tuning.theta());
        let (mut compliance, mut residual) = (Vector::zeros(count), Vector::zeros(count));
        for (row, kind) in self.program.rows.iter().enumerate() {
            let (mass, odds) = (evaluation.masses[row], self.odds(row));
            match (kind, self.record(row)) {
                (Row::Exact(wanted), _) => residual[row] = wanted - mass,
                (_, Some((chance, share))) if !self.is_fixed => {
                    let mass = mass.max(1e-100);
                    compliance[row] = theta * mass / (share * odds);
                    residual[row] =
                        (chance.max(LEAST_ODDS * mass) - mass - mass * theta * self.multipliers[row]) / odds;
                }
                _ => compliance[row] = 1e100,
            }
        }
        (compliance, residual)
    }

    /// Approximates H by a diagonal. Minus the Hessian of S(ρ) bounds χ's, and is diagonal here. A little over half of it
    /// is a fair guess.
    fn guessed_curvature(&self, evaluation: &Evaluation) -> Vector {
        let (share, mut entries) = (0.6 * (1.0 - self.tuning.test), Vec::with_capacity(evaluation.slack.len()));
        for own in &self.factors {
            let weights = factor::weights(own);
            let logarithms = weights.map(|weight| log1p(weight / evaluation.floor));
            for (j, &small) in weights.iter().enumerate() {
                entries.extend(weights.iter().zip(&logarithms).take(j + 1).map(|(&large, logarithm)| {
                    let (near, apart) = (small + evaluation.floor, large - small);
                    share
                        * large
                        * small
                        * if apart > 1e-4 * near { (logarithm - logarithms[j]) / apart } else { 1.0 / near }
                }));
            }
        }
        Vector::from_vec(entries)
    }

    /// The diagonal of D∘.
    fn slack_diagonal(&self) -> Vector {
        let mut entries = Vec::new();
        for diagonal in self.slack.iter().map(Matrix::diagonal) {
            for (j, own) in diagonal.iter().enumerate() {
                entries.extend(diagonal.as_slice()[..=j].iter().map(|other| 0.5 * (own + other)));
            }
        }
        Vector::from_vec(entries)
    }

    /// Applies D∘ to `packed`, and H on the leading columns.
    fn curvature(&self, evaluation: &Evaluation, packed: &Vector) -> Vector {
        let (program, leading) = (self.program, evaluation.columns.leading);
        let step = program.unpack(packed);
        let mut head = Matrix::zeros(BLOCKS * leading, BLOCKS * leading);
        let (mut curved, mut scratch) = (head.clone(), Vec::new());
        let (corner, shape) = (|block: usize| (block * leading, block * leading), (leading, leading));
        for (block, step) in step.iter().enumerate() {
            head.view_mut(corner(block), shape).copy_from(&step.view((0, 0), shape));
        }
        for (class, coherence) in program.classes.iter().zip(&evaluation.coherences) {
            coherence.add_curvature(&head, (1.0 - self.tuning.test) * self.odds(class.row), &mut curved, &mut scratch);
        }
        program.pack(&from_fn(|block| {
            let mut image = product(&self.slack[block], &step[block]);
            image.view_mut((0, 0), shape).zip_apply(&curved.view(corner(block), shape), |sum, own| *sum += own);
            image
        }))
    }

    /// Completes Newton's step with the change of the slack, which follows from aiming the product ρZ at `aim`.
    fn direction(&self, step: &Step, aim: &Blocks) -> Direction {
        let state = self.program.unpack(&step.state);
        let slack = from_fn(|block| {
            &aim[block] - &self.slack[block] - product(&self.slack[block], &state[block]).symmetric_part()
        });
        let multipliers =
            step.multipliers.map_with_location(|row, _, x| self.record(row).map_or(-x, |(_, share)| x / share));
        Direction { state, slack, multipliers }
    }

    /// How far the state, and the slack with the odds, can go.
    fn max_steps(&self, direction: &Direction, identity: &Blocks, most: f64) -> [f64; 2] {
        let falling =
            (0..self.multipliers.len()).filter(|row| self.record(*row).is_some() && direction.multipliers[*row] < 0.0);
        let of_odds = falling
            .map(|row| -self.odds(row) / (self.tuning.theta() * direction.multipliers[row]))
            .fold(most, f64::min);
        [(identity, &direction.state, most), (&self.slack, &direction.slack, of_odds)].map(
            |(points, directions, most)| {
                points
                    .iter()
                    .zip(directions)
                    .fold(most, |most, (point, direction)| factor::max_step(point, direction, most))
            },
        )
    }
}
