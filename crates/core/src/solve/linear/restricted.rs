//! A block of a program seen from a subspace: small enough for an interior-point method.

use alloc::vec::Vec;

use super::elementary::{add_scaled, symmetrise};
use super::program::{Block, Dense, HEADROOM, MULTIPLIER_CAP, Program, Sparse};
use super::sparse::SparseConstraints;
use crate::solve::product::{add_product, dot, product};
use crate::solve::view::{part, part_mut};
use crate::{Matrix, Vector};

/// The objective and the constraints of one block, on a subspace.
pub struct Restricted {
    objective: Matrix,
    /// The first constraints.
    dense: Vec<Matrix>,
    /// The rest.
    sparse: SparseConstraints,
}

impl Restricted {
    /// Projects each matrix A to `QᵀAQ`, for Q = `basis`, which begins with the block's leading unit vectors. The dense
    /// matrices give up their rounding margin here, so that the optimum passes the check as it stands.
    pub fn new(block: &Block, basis: &Matrix) -> Self {
        let project = |term: &Dense| project_dense(term, basis, block.head);
        let mut sparse = SparseConstraints::new(basis.ncols());
        for (term, constraint) in block.equalities.iter().zip(block.inequalities.len()..) {
            let (support, matrix) = project_sparse(term, basis);
            sparse.push(constraint, &support, matrix.as_slice());
        }
        Self { objective: project(&block.objective), dense: block.inequalities.iter().map(project).collect(), sparse }
    }

    /// Writes 0 ≤ `y_i` and Σ `y_i` ≤ the cap as one diagonal block, whose last row is the cap. With the cap the dual
    /// is bounded, whether or not the subspace holds a feasible state.
    pub fn of_signs(program: &Program) -> Self {
        let cap_row = program.inequalities();
        let mut objective = Matrix::zeros(cap_row + 1, cap_row + 1);
        objective[(cap_row, cap_row)] = 1.0;
        let mut sparse = SparseConstraints::new(cap_row + 1);
        for constraint in 0..cap_row {
            sparse.push(constraint, &[constraint, cap_row], &[1.0, 0.0, 0.0, -1.0 / MULTIPLIER_CAP]);
        }
        Self { objective, dense: Vec::new(), sparse }
    }

    /// The sum Σ `y_i` `A_i`.
    pub fn combine(&self, multipliers: &Vector) -> Matrix {
        self.add_terms(Matrix::zeros(self.objective.nrows(), self.objective.ncols()), multipliers.as_slice())
    }

    /// The slack Z = C + Σ `y_i` `A_i`.
    pub fn slack(&self, multipliers: &Vector) -> Matrix {
        self.add_terms(self.objective.clone(), multipliers.as_slice())
    }

    /// Adds Σ `y_i` `A_i` to `sum`.
    fn add_terms(&self, mut sum: Matrix, multipliers: &[f64]) -> Matrix {
        for (term, &y) in self.dense.iter().zip(multipliers) {
            add_scaled(sum.as_mut_slice(), y, term.as_slice());
        }
        self.sparse.add_to(sum.as_mut_slice(), multipliers);
        sum
    }

    /// Adds ⟨`A_i`, `other`⟩ to `sums[i]`, for every constraint i but the dense ones before `first`.
    pub fn add_dots(&self, sums: &mut [f64], other: &Matrix, first: usize) {
        for (sum, term) in sums.iter_mut().zip(&self.dense).skip(first) {
            *sum += dot(term.as_slice(), other.as_slice());
        }
        self.sparse.add_dots(sums, other.as_slice());
    }

    /// Adds ⟨`A_i`, `left`·`A_j`·`right`⟩ to the lower triangle of `schur`, for symmetric factors.
    pub fn add_schur_terms(&self, schur: &mut Matrix, left: &Matrix, right: &Matrix) {
        let size = schur.nrows();
        for (j, term) in self.dense.iter().enumerate() {
            self.add_dots(&mut schur.as_mut_slice()[j * size..][..size], &product(&product(left, term), right), j);
        }
        self.sparse.add_schur_terms(schur, left, right);
    }
}

/// Projects a dense matrix, less its margin. The first `head` columns of `basis` are unit vectors, so they only select.
fn project_dense(term: &Dense, basis: &Matrix, head: usize) -> Matrix {
    let (rows, size) = basis.shape();
    let added = part(basis, 0..rows, head..size);
    let mut image = Matrix::from_fn(rows, size - head, |row, k| -HEADROOM * term.rounding[row] * added.at(row, k));
    add_product(&mut image, 1.0, &term.matrix, added);
    let mut projected = Matrix::from_fn(size, size, |row, column| match (row.min(column), row.max(column)) {
        (low, high) if high < head => term.matrix[(low, high)] - HEADROOM * term.rounding[low] * f64::from(low == high),
        (low, high) if low < head => image[(low, high - head)],
        _ => 0.0,
    });
    add_product(part_mut(&mut projected, head..size, head..size), 1.0, added.transposed(), &image);
    symmetrise(&mut projected);
    projected
}

/// Projects a sparse matrix on the columns of `basis` that it touches. Returns their indices too.
fn project_sparse(term: &Sparse, basis: &Matrix) -> (Vec<usize>, Matrix) {
    let touched = |column: &usize| term.iter().any(|&(row, ..)| basis[(row, *column)] != 0.0);
    let support: Vec<usize> = (0..basis.ncols()).filter(touched).collect();
    let left = Matrix::from_fn(support.len(), term.len(), |k, entry| basis[(term[entry].0, support[k])]);
    let right =
        Matrix::from_fn(term.len(), support.len(), |entry, k| term[entry].2 * basis[(term[entry].1, support[k])]);
    let mut projected = product(&left, &right);
    symmetrise(&mut projected);
    (support, projected)
}
