//! A block of a program seen from a subspace: small enough for an interior-point method.

use alloc::vec::Vec;

use super::program::{Block, Dense, HEADROOM, MULTIPLIER_CAP, Program, Sparse};
use crate::{Matrix, Vector};

/// A constraint's matrix, stored only on the rows and columns where it is not zero.
pub struct SparseConstraint {
    pub constraint: usize,
    support: Vec<usize>,
    matrix: Matrix,
}

impl SparseConstraint {
    /// The inner product ⟨A, `other`⟩.
    pub fn dot(&self, other: &Matrix) -> f64 {
        let size = self.support.len();
        if size == other.nrows() {
            return self.matrix.as_slice().iter().zip(other.as_slice()).map(|(a, b)| a * b).sum();
        }
        let columns = self.matrix.as_slice().chunks(size).zip(&self.support);
        let column_dot = |(entries, &column): (&[f64], &usize)| -> f64 {
            entries.iter().zip(&self.support).map(|(entry, &row)| entry * other[(row, column)]).sum()
        };
        columns.map(column_dot).sum()
    }

    /// Adds `factor`·A to `sum`.
    fn add_to(&self, sum: &mut Matrix, factor: f64) {
        let rows = sum.nrows();
        for (entries, &column) in self.matrix.as_slice().chunks(self.support.len()).zip(&self.support) {
            let target = &mut sum.as_mut_slice()[column * rows..][..rows];
            entries.iter().zip(&self.support).for_each(|(entry, &row)| target[row] += factor * entry);
        }
    }

    /// The product `left`·A·`right`.
    pub fn between(&self, left: &Matrix, right: &Matrix) -> Matrix {
        if self.support.len() == left.nrows() {
            return left * &self.matrix * right;
        }
        left.select_columns(&self.support) * &self.matrix * right.select_rows(&self.support)
    }
}

/// The objective and the constraints of one block, on a subspace.
pub struct Restricted {
    pub objective: Matrix,
    pub terms: Vec<SparseConstraint>,
}

impl Restricted {
    /// Projects each matrix A to `QᵀAQ`, for Q = `basis`. The dense matrices give up their rounding margin here, so
    /// that the optimum passes the check as it stands.
    pub fn new(block: &Block, basis: &Matrix) -> Self {
        let transposed = basis.transpose();
        let project = |term: &Dense| {
            let mut image = basis.map_with_location(|row, _, entry| -HEADROOM * term.rounding[row] * entry);
            image.gemm(1.0, &term.matrix, basis, 1.0);
            (&transposed * image).symmetric_part()
        };
        let dense = block.inequalities.iter().map(|term| ((0..basis.ncols()).collect(), project(term)));
        let sparse = block.equalities.iter().map(|term| project_sparse(term, basis));
        let terms = dense.chain(sparse).zip(0..).map(|((support, matrix), constraint)| SparseConstraint {
            constraint,
            support,
            matrix,
        });
        Self { objective: project(&block.objective), terms: terms.filter(|term| !term.support.is_empty()).collect() }
    }

    /// Writes 0 ≤ `y_i` and Σ `y_i` ≤ the cap as one diagonal block, whose last row is the cap. With the cap the dual
    /// is bounded, whether or not the subspace holds a feasible state.
    pub fn of_signs(program: &Program) -> Self {
        let cap_row = program.inequalities();
        let mut objective = Matrix::zeros(cap_row + 1, cap_row + 1);
        objective[(cap_row, cap_row)] = 1.0;
        let matrix = Matrix::from_diagonal(&Vector::from_column_slice(&[1.0, -1.0 / MULTIPLIER_CAP]));
        let term =
            |constraint| SparseConstraint { constraint, support: [constraint, cap_row].into(), matrix: matrix.clone() };
        Self { objective, terms: (0..cap_row).map(term).collect() }
    }

    /// The sum Σ `y_i` `A_i`.
    pub fn combine(&self, multipliers: &Vector) -> Matrix {
        let mut sum = Matrix::zeros(self.objective.nrows(), self.objective.ncols());
        self.terms.iter().for_each(|term| term.add_to(&mut sum, multipliers[term.constraint]));
        sum
    }

    /// The slack Z = C + Σ `y_i` `A_i`.
    pub fn slack(&self, multipliers: &Vector) -> Matrix {
        self.combine(multipliers) + &self.objective
    }
}

/// Projects a sparse matrix on the columns of `basis` that it touches. Returns their indices too.
fn project_sparse(term: &Sparse, basis: &Matrix) -> (Vec<usize>, Matrix) {
    let touched = |column: &usize| term.iter().any(|&(row, ..)| basis[(row, *column)] != 0.0);
    let support: Vec<usize> = (0..basis.ncols()).filter(touched).collect();
    let left = Matrix::from_fn(support.len(), term.len(), |k, entry| basis[(term[entry].0, support[k])]);
    let right =
        Matrix::from_fn(term.len(), support.len(), |entry, k| term[entry].2 * basis[(term[entry].1, support[k])]);
    (support, (left * right).symmetric_part())
}
