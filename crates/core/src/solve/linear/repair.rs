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

    /// Finds the least step, from `smallest` on, that makes the block's slack positive. Returns `None` if none does.
    pub fn apply(&self, multipliers: &Vector, smallest: f64) -> Option<Repaired<'_>> {
        let slack = self.block.combine(1.0, multipliers, HEADROOM);
        let step = |exponent: i32| libm::ldexp(smallest, 2 * exponent);
        let factorise = |exponent: i32| super::factorise(moved(&slack, step(exponent), &self.direction));

        // Most points need one of the first steps, so gallop before bisecting.
        let (mut failed, mut exponent) = (-1, 0);
        let mut factor = loop {
            match factorise(exponent) {
                Some(factor) => break factor,
                None if exponent == MAX_EXPONENT => return None,
                None => (failed, exponent) = (exponent, (2 * exponent + 4).min(MAX_EXPONENT)),
            }
        };
        while exponent - failed > 1 {
            let middle = i32::midpoint(failed, exponent);
            match factorise(middle) {
                Some(better) => (factor, exponent) = (better, middle),
                None => failed = middle,
            }
        }
        Some(Repaired { step: step(exponent), slack, direction: &self.direction, factor })
    }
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
