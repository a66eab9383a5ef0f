//! Repairs a nearly feasible point by a step along the program's interior direction D, and finds the
//! directions in which it was infeasible.

use alloc::vec::Vec;

use nalgebra::{Cholesky, Dyn};

use super::elementary::{add_scaled, moved};
use super::program::{Block, HEADROOM, Program};
use crate::order::sort_by_number;
use crate::solve::cholesky;
use crate::solve::product::{apply, dot, product};
use crate::solve::view::transposed;
use crate::special::sqrt;
use crate::{Matrix, Vector};

/// The largest k among the steps `smallest`·4ᵏ that are tried.
const MAX_EXPONENT: i32 = 40;
/// The most vectors of inverse iteration in the search for violations.
const KRYLOV_SIZE: usize = 10;

/// One block with its part of D, ready to repair points.
pub struct BlockRepair<'a> {
    block: &'a Block,
    direction: Matrix,
}

/// A block's slack Z, with a `step` that makes Z + `step`·D positive definite. Unless it is the smallest, a step four
/// times smaller was not enough.
pub struct Repaired<'a> {
    pub step: f64,
    slack: Matrix,
    direction: &'a Matrix,
    factor: Cholesky<f64, Dyn>,
}

impl<'a> BlockRepair<'a> {
    /// Prepares the repair of each block of `program`.
    pub fn for_each_block(program: &'a Program) -> Vec<Self> {
        let repair = |block| Self { block, direction: Block::combine(block, 0.0, &program.interior, HEADROOM) };
        program.blocks.iter().map(repair).collect()
    }

    /// Repairs each block with the least step `smallest`·4ᵏ. Returns `None` if one of them cannot be repaired.
    pub fn apply_all(repairs: &'a [Self], multipliers: &Vector, smallest: f64) -> Option<Vec<Repaired<'a>>> {
        let step = |exponent: i32| libm::ldexp(smallest, 2 * exponent);
        // The blocks are alike, so each begins its search where the last one ended.
        let mut guess = 0;
        let apply = |Self { block, direction }: &'a Self| {
            let slack = block.combine(1.0, multipliers, HEADROOM);
            let (exponent, factor) =
                least_exponent(guess, |exponent| super::factorise(moved(&slack, step(exponent), direction)))?;
            guess = exponent;
            Some(Repaired { step: step(exponent), slack, direction, factor })
        };
        repairs.iter().map(apply).collect()
    }
}

/// The least exponent from 0 to [`MAX_EXPONENT`] with which `attempt` succeeds, and what it gave. A right `guess` takes
/// two attempts at most.
fn least_exponent<T>(guess: i32, attempt: impl Fn(i32) -> Option<T>) -> Option<(i32, T)> {
    // Most points need one of the first steps, so gallop before bisecting.
    let (mut failed, mut exponent) = (-1, guess);
    let mut found = loop {
        match attempt(exponent) {
            Some(found) => break found,
            None if exponent == MAX_EXPONENT => return None,
            None if exponent == guess && guess > 0 => (failed, exponent) = (exponent, exponent + 1),
            None => (failed, exponent) = (exponent, (2 * exponent + 4).min(MAX_EXPONENT)),
        }
    };
    while exponent - failed > 1 {
        let middle = if exponent == guess { guess - 1 } else { i32::midpoint(failed, exponent) };
        match attempt(middle) {
            Some(better) => (found, exponent) = (better, middle),
            None => failed = middle,
        }
    }
    Some((exponent, found))
}

impl Repaired<'_> {
    /// Vectors v with vᵀZv < −`tolerance`·vᵀDv, worst first: Ritz vectors of the pencil (Z, D) from
    /// inverse iteration. Plain Lanczos would miss them among eigenvalues nine orders larger.
    pub fn violations(&self, tolerance: f64) -> Vec<Vector> {
        let rows = self.slack.nrows();
        let (mut basis, mut images) = (Vec::<Vector>::new(), Vec::<Vector>::new());
        // Any fixed start without structure will do.
        let mut image = Vector::from_fn(rows, |row, _| (row * 7919 % 101) as f64 - 49.5);
        while basis.len() < KRYLOV_SIZE.min(rows) {
            let mut vector = image;
            cholesky::solve(&self.factor, vector.as_mut_slice());
            vector /= sqrt(dot(vector.as_slice(), vector.as_slice()));
            for _ in 0..2 {
                for (known, image) in basis.iter().zip(&images) {
                    let overlap = dot(image.as_slice(), vector.as_slice());
                    add_scaled(vector.as_mut_slice(), -overlap, known.as_slice());
                }
            }
            image = apply(self.direction, vector.as_slice());
            let square = dot(image.as_slice(), vector.as_slice());
            if square.is_nan() || square < 1e-26 {
                break;
            }
            image /= sqrt(square);
            basis.push(vector / sqrt(square));
            images.push(image.clone());
        }
        if basis.is_empty() {
            return basis;
        }
        let basis = Matrix::from_columns(&basis);
        let Some(ritz) =
            product(transposed(&basis), &product(&self.slack, &basis)).try_symmetric_eigen(f64::EPSILON, 1000)
        else {
            return Vec::new();
        };
        let mut order: Vec<usize> = (0..basis.ncols()).filter(|k| ritz.eigenvalues[*k] < -tolerance).collect();
        sort_by_number(&mut order, |k| ritz.eigenvalues[*k]);
        order.into_iter().map(|k| apply(&basis, ritz.eigenvectors.column(k).as_slice())).collect()
    }
}

#[cfg(test)]
mod tests {
    use core::cell::Cell;

    use super::*;

    #[test]
    fn the_least_exponent_is_found_from_any_guess() {
        for guess in 0..=MAX_EXPONENT {
            for least in 0..=MAX_EXPONENT + 1 {
                let attempts = Cell::new(0);
                let found = least_exponent(guess, |exponent| {
                    attempts.set(attempts.get() + 1);
                    (exponent >= least).then_some(-exponent)
                });
                assert_eq!(found, (least <= MAX_EXPONENT).then_some((least, -least)));
                assert!(guess != least || attempts.get() <= 2, "{guess}");
            }
        }
    }
}
