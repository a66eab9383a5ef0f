//! A block of a program seen from a subspace: small enough for an interior-point method.

use alloc::vec::Vec;

use super::elementary::{add_scaled, symmetrise};
use super::program::{Block, Dense, HEADROOM, MULTIPLIER_CAP, Program, Sparse};
use crate::solve::product::{add_product, dot, product};
use crate::solve::view::{part, part_mut, transposed};
use crate::{Matrix, Vector};

/// A constraint's matrix, stored only on the rows and columns where it is not zero.
pub struct SparseConstraint {
    pub constraint: usize,
    support: Vec<usize>,
    matrix: Matrix,
    /// Where each entry of `matrix` lies among those of the block. It is empty if that is the whole block.
    places: Vec<usize>,
}

impl SparseConstraint {
    /// The constraint that is `matrix` on the `support`, in a block of `rows` rows.
    fn new(constraint: usize, support: Vec<usize>, matrix: Matrix, rows: usize) -> Self {
        let mut places = Vec::new();
        for column in support.iter().filter(|_| support.len() < rows) {
            places.extend(support.iter().map(|row| column * rows + row));
        }
        Self { constraint, support, matrix, places }
    }

    /// The inner product ⟨A, `other`⟩.
    pub fn dot(&self, other: &Matrix) -> f64 {
        if self.support.len() == other.nrows() {
            return dot(self.matrix.as_slice(), other.as_slice());
        }
        let other = other.as_slice();
        self.places.iter().zip(self.matrix.as_slice()).map(|(&place, entry)| entry * other[place]).sum()
    }

    /// Adds `factor`·A to `sum`.
    fn add_to(&self, sum: &mut Matrix, factor: f64) {
        if self.support.len() == sum.nrows() {
            return add_scaled(sum.as_mut_slice(), factor, self.matrix.as_slice());
        }
        let sum = sum.as_mut_slice();
        self.places.iter().zip(self.matrix.as_slice()).for_each(|(&place, entry)| sum[place] += factor * entry);
    }

    /// The product `left`·A·`right`, for a symmetric `right`.
    pub fn between(&self, left: &Matrix, right: &Matrix) -> Matrix {
        if self.support.len() == left.nrows() {
            return product(&product(left, &self.matrix), right);
        }
        let supported = |matrix: &Matrix| {
            let (rows, mut entries) = (matrix.nrows(), Vec::with_capacity(matrix.nrows() * self.support.len()));
            self.support
                .iter()
                .for_each(|column| entries.extend_from_slice(&matrix.as_slice()[column * rows..][..rows]));
            Matrix::from_vec(rows, self.support.len(), entries)
        };
        product(&product(&supported(left), &self.matrix), transposed(&supported(right)))
    }
}

/// The objective and the constraints of one block, on a subspace.
pub struct Restricted {
    pub objective: Matrix,
    pub terms: Vec<SparseConstraint>,
}

impl Restricted {
    /// Projects each matrix A to `QᵀAQ`, for Q = `basis`, which begins with the block's leading unit vectors. The dense
    /// matrices give up their rounding margin here, so that the optimum passes the check as it stands.
    pub fn new(block: &Block, basis: &Matrix) -> Self {
        let size = basis.ncols();
        let project = |term: &Dense| project_dense(term, basis, block.head);
        let dense = block.inequalities.iter().map(|term| ((0..size).collect(), project(term)));
        let sparse = block.equalities.iter().map(|term| project_sparse(term, basis));
        let terms = dense.chain(sparse).zip(0..).filter(|((support, _), _)| !support.is_empty());
        let terms =
            terms.map(|((support, matrix), constraint)| SparseConstraint::new(constraint, support, matrix, size));
        Self { objective: project(&block.objective), terms: terms.collect() }
    }

    /// Writes 0 ≤ `y_i` and Σ `y_i` ≤ the cap as one diagonal block, whose last row is the cap. With the cap the dual
    /// is bounded, whether or not the subspace holds a feasible state.
    pub fn of_signs(program: &Program) -> Self {
        let cap_row = program.inequalities();
        let mut objective = Matrix::zeros(cap_row + 1, cap_row + 1);
        objective[(cap_row, cap_row)] = 1.0;
        let matrix = Matrix::from_diagonal(&Vector::from_column_slice(&[1.0, -1.0 / MULTIPLIER_CAP]));
        let term =
            |constraint| SparseConstraint::new(constraint, [constraint, cap_row].into(), matrix.clone(), cap_row + 1);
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
        let mut sum = self.combine(multipliers);
        add_scaled(sum.as_mut_slice(), 1.0, self.objective.as_slice());
        sum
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
