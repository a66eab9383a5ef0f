//! Mends a nearly feasible point by a step along the program's interior direction D, and finds the
//! directions in which it was infeasible.

use alloc::vec::Vec;

use nalgebra::{Cholesky, Dyn};

use super::program::{Block, HEADROOM, Program};
use crate::order::sort_by_number;
use crate::{Matrix, Vector};

/// The steps tried are `smallest`·4ᵏ, up to this k.
const RUNGS: i32 = 40;
const KRYLOV_SIZE: usize = 10;

pub struct Mender<'a> {
    block: &'a Block,
    direction: Matrix,
}

/// Z + `step`·D is positive definite, and a step four times smaller was not enough.
pub struct Mended<'a> {
    pub step: f64,
    slack: Matrix,
    direction: &'a Matrix,
    factor: Cholesky<f64, Dyn>,
}

impl<'a> Mender<'a> {
    pub fn for_each_block(program: &'a Program) -> Vec<Self> {
        let mender = |block| Self { block, direction: Block::combine(block, 0.0, &program.interior, HEADROOM) };
        program.blocks.iter().map(mender).collect()
    }

    pub fn mend(&self, multipliers: &Vector, smallest: f64) -> Option<Mended<'_>> {
        let slack = self.block.combine(1.0, multipliers, HEADROOM);
        let step = |rung: i32| libm::ldexp(smallest, 2 * rung);
        let factorise = |rung: i32| super::factorise(slack.zip_map(&self.direction, |z, d| z + step(rung) * d));

        // Most points need one of the first rungs, so gallop before bisecting.
        let (mut failed, mut rung) = (-1, 0);
        let mut factor = loop {
            match factorise(rung) {
                Some(factor) => break factor,
                None if rung == RUNGS => return None,
                None => (failed, rung) = (rung, (2 * rung + 4).min(RUNGS)),
            }
        };
        while rung - failed > 1 {
            let middle = i32::midpoint(failed, rung);
            match factorise(middle) {
                Some(better) => (factor, rung) = (better, middle),
                None => failed = middle,
            }
        }
        Some(Mended { step: step(rung), slack, direction: &self.direction, factor })
    }
}

impl Mended<'_> {
    /// Vectors v with vᵀZv < −`tolerance`·vᵀDv, worst first: Ritz vectors of the pencil (Z, D) from
    /// inverse iteration. Plain Lanczos would miss them among eigenvalues nine orders larger.
    pub fn violations(&self, tolerance: f64) -> Vec<Vector> {
        let rows = self.slack.nrows();
        let (mut basis, mut images) = (Vec::<Vector>::new(), Vec::<Vector>::new());
        // Any fixed start without structure will do.
        let mut image = Vector::from_fn(rows, |row, _| (row * 7919 % 101) as f64 - 49.5);
        while basis.len() < KRYLOV_SIZE.min(rows) {
            let mut vector = self.factor.solve(&image).normalize();
            for _ in 0..2 {
                basis.iter().zip(&images).for_each(|(known, image)| vector.axpy(-image.dot(&vector), known, 1.0));
            }
            image = self.direction * &vector;
            let square = image.dot(&vector);
            if square.is_nan() || square < 1e-26 {
                break;
            }
            image /= libm::sqrt(square);
            basis.push(vector / libm::sqrt(square));
            images.push(image.clone());
        }
        if basis.is_empty() {
            return basis;
        }
        let basis = Matrix::from_columns(&basis);
        let Some(ritz) = (basis.transpose() * (&self.slack * &basis)).try_symmetric_eigen(f64::EPSILON, 1000) else {
            return Vec::new();
        };
        let mut order: Vec<usize> = (0..basis.ncols()).filter(|k| ritz.eigenvalues[*k] < -tolerance).collect();
        sort_by_number(&mut order, |k| ritz.eigenvalues[*k]);
        order.into_iter().map(|k| &basis * ritz.eigenvectors.column(k)).collect()
    }
}
