//! Complex matrices as two real ones, since only real products are fast.

use alloc::vec::Vec;

use crate::solve::product::{add_lower_product, add_product, product};
use crate::solve::view::{part_mut, transposed};
use crate::special::flush;
use crate::{Complex, ComplexMatrix, Matrix, Vector};

/// A complex matrix, as its real part and its imaginary part.
#[derive(Clone)]
pub struct Split {
    pub re: Matrix,
    pub im: Matrix,
}

impl Split {
    /// A matrix of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { re: Matrix::zeros(rows, columns), im: Matrix::zeros(rows, columns) }
    }

    /// Splits a complex matrix.
    pub fn of(matrix: &ComplexMatrix) -> Self {
        Self { re: matrix.map(|entry| entry.re), im: matrix.map(|entry| entry.im) }
    }

    /// Joins the parts into a complex matrix.
    pub fn joined(&self) -> ComplexMatrix {
        self.re.zip_map(&self.im, Complex::new)
    }

    /// Applies a real linear `change` to both parts.
    pub fn map(&self, change: impl Fn(&Matrix) -> Matrix) -> Self {
        Self { re: change(&self.re), im: change(&self.im) }
    }

    /// The conjugate transpose.
    pub fn adjoint(&self) -> Self {
        Self { re: self.re.transpose(), im: -self.im.transpose() }
    }

    /// The matrix product with `other` on the right.
    pub fn times(&self, other: &Self) -> Self {
        let (mut re, mut im) = (product(&self.re, &other.re), product(&self.re, &other.im));
        add_product(&mut re, -1.0, &self.im, &other.im);
        add_product(&mut im, 1.0, &self.im, &other.re);
        Self { re, im }
    }

    /// Takes Σ Re(A · diag c · A†) from the leading rows of `sum`, on and below the diagonal.
    pub fn subtract_outer(terms: &[(Self, Vector)], sum: &mut Matrix) {
        let rows = terms.first().map_or(0, |(matrix, _)| matrix.re.nrows());
        let parts = || terms.iter().flat_map(|(matrix, weights)| [(&matrix.re, weights), (&matrix.im, weights)]);
        let weights: Vec<f64> = parts().flat_map(|(_, weights)| weights.iter().copied()).collect();
        let mut all = Matrix::zeros(rows, weights.len());
        let mut rest = all.as_mut_slice();
        for (part, _) in parts() {
            let own;
            (own, rest) = rest.split_at_mut(part.len());
            own.iter_mut().zip(part.as_slice()).for_each(|(own, entry)| *own = flush(*entry, 1e-60));
        }
        add_lower_product(
            part_mut(sum, 0..rows, 0..rows),
            -1.0,
            (&scaled(all.clone(), &weights)).into(),
            transposed(&all),
        );
    }
}

/// The eigenvalues and eigenvectors of a Hermitian matrix. Returns `None` if it is not finite.
pub fn eigen(matrix: ComplexMatrix) -> Option<(Vector, ComplexMatrix)> {
    if matrix.is_empty() {
        return Some((Vector::zeros(0), matrix));
    }
    let eigen = matrix.try_symmetric_eigen(f64::EPSILON, 10_000)?;
    eigen.eigenvalues.iter().all(|value| value.is_finite()).then_some((eigen.eigenvalues, eigen.eigenvectors))
}

/// `matrix` with each column times its weight.
pub fn scaled(mut matrix: Matrix, weights: &[f64]) -> Matrix {
    let rows = matrix.nrows().max(1);
    for (column, weight) in matrix.as_mut_slice().chunks_exact_mut(rows).zip(weights) {
        for entry in column {
            *entry *= weight;
        }
    }
    matrix
}
