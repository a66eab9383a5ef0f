//! A program's data, and the check that turns a dual point into a bound.

use alloc::vec::Vec;

use super::elementary::add_scaled;
use crate::special::ROUNDOFF;
use crate::{Matrix, Vector};

/// The most that the multipliers of the inequalities may sum to. Only statistics at or past the
/// edge of the possible ask for more.
pub const MULTIPLIER_CAP: f64 = 1e6;

/// How many times the check's margin the solvers keep, so that their points also pass on a machine that rounds
/// differently.
pub const HEADROOM: f64 = 4.0;

/// The relative rounding κ of Cholesky's algorithm. If it completes on Z in floating point, then Z + κ·diag(Z) ⪰ 0
/// exactly (Demmel's backward error, as used by Rump).
pub fn cholesky_rounding(rows: usize) -> f64 {
    ((rows + 16) * (rows + 16)) as f64 * ROUNDOFF
}

/// A symmetric matrix, with a diagonal that covers the rounding it brings into the check.
pub struct Dense {
    pub matrix: Matrix,
    pub rounding: Vector,
}

impl Dense {
    /// Bounds the rounding of `matrix`. `row_magnitudes` holds, for each row, the sum of the sizes of all terms that
    /// went into it.
    pub fn new(matrix: Matrix, row_magnitudes: &Vector) -> Self {
        let rounding = matrix.diagonal().abs() * cholesky_rounding(matrix.nrows()) + row_magnitudes * (24.0 * ROUNDOFF);
        Self { matrix, rounding }
    }
}

/// The entries (row, column, value) of a symmetric matrix, both triangles.
pub type Sparse = Vec<(usize, usize, f64)>;

/// One diagonal block of the objective C and of every constraint's matrix.
pub struct Block {
    pub objective: Dense,
    pub inequalities: Vec<Dense>,
    pub equalities: Vec<Sparse>,
    /// The optimum is expected to lie mostly in this many leading rows.
    pub head: usize,
}

/// A semidefinite program in blocks.
pub struct Program {
    pub blocks: Vec<Block>,
    /// b: the inequalities first.
    pub bounds: Vector,
    /// Multipliers whose Σ `y_i` `A_i` is positive definite. Enough of them repair any point.
    pub interior: Vector,
}

impl Block {
    /// The number of its rows.
    pub fn rows(&self) -> usize {
        self.objective.matrix.nrows()
    }

    /// Computes `objective`·C + Σ `y_i` `A_i`, lowered by `margins` times the bound on all rounding.
    pub fn combine(&self, objective: f64, multipliers: &Vector, margins: f64) -> Matrix {
        let mut sum = Matrix::zeros(self.rows(), self.rows());
        // The floor covers underflow.
        let mut rounding = Vector::repeat(self.rows(), 1e-200);
        let (of_inequalities, of_equalities) = multipliers.as_slice().split_at(self.inequalities.len());
        let dense = self.inequalities.iter().zip(of_inequalities).chain([(&self.objective, &objective)]);
        for (term, &y) in dense.filter(|(_, y)| **y != 0.0) {
            add_scaled(sum.as_mut_slice(), y, term.matrix.as_slice());
            add_scaled(rounding.as_mut_slice(), y.abs(), term.rounding.as_slice());
        }
        let relative = cholesky_rounding(self.rows());
        for (term, &y) in self.equalities.iter().zip(of_equalities) {
            for &(row, column, entry) in term {
                sum[(row, column)] += y * entry;
                rounding[row] += relative * (y * entry).abs();
            }
        }
        sum.set_diagonal(&(sum.diagonal() - rounding * margins));
        sum
    }
}

impl Program {
    /// The number of inequalities.
    pub fn inequalities(&self) -> usize {
        self.blocks[0].inequalities.len()
    }

    /// The dual objective, −b·y.
    pub fn value(&self, multipliers: &Vector) -> f64 {
        -self.bounds.dot(multipliers)
    }

    /// Proves that Z ⪰ 0 in exact arithmetic on the whole space, or says why it cannot.
    pub fn check(&self, multipliers: &Vector) -> Result<(), &'static str> {
        if multipliers.len() != self.bounds.len() || !multipliers.iter().all(|y| y.abs() < 1e100) {
            return Err("its multipliers are not the right number of finite values");
        }
        let of_inequalities = multipliers.rows(0, self.inequalities());
        if of_inequalities.min() < 0.0 {
            return Err("the multiplier of an inequality is negative");
        }
        if of_inequalities.sum() > 100.0 * MULTIPLIER_CAP {
            return Err("its multipliers are far larger than any real state calls for");
        }
        let positive = |block: &Block| super::factorise(block.combine(1.0, multipliers, 1.0)).is_some();
        if self.blocks.iter().all(positive) {
            Ok(())
        } else {
            Err("it is not dual feasible: its slack matrix is not positive")
        }
    }
}
