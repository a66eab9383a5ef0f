//! Complex matrices as two real ones, since only real products are fast.

use alloc::vec::Vec;

use nalgebra::{DMatrixView, Dyn};

use crate::special::flush;
use crate::{Complex, ComplexMatrix, Matrix, Vector};

/// The transpose, without a copy, **for the right of a product only**. On the left, the loop that nalgebra
/// 0.35 takes for small matrices and without `std` runs past the end of such a view.
pub fn transposed(matrix: &Matrix) -> DMatrixView<'_, f64, Dyn, Dyn> {
    DMatrixView::from_slice_with_strides(matrix.as_slice(), matrix.ncols(), matrix.nrows(), matrix.nrows(), 1)
}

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
        let (mut re, mut im) = (&self.re * &other.re, &self.re * &other.im);
        re.gemm(-1.0, &self.im, &other.im, 1.0);
        im.gemm(1.0, &self.im, &other.re, 1.0);
        Self { re, im }
    }

    /// Adds Re(A · diag(`weights`) · A†) to `sum`, where A is these rows.
    pub fn add_outer(&self, rows: core::ops::Range<usize>, weights: &Vector, sum: &mut Matrix) {
        let columns = weights.len();
        let both = Matrix::from_fn(rows.len(), 2 * columns, |row, column| {
            if column < columns {
                self.re[(rows.start + row, column)]
            } else {
                self.im[(rows.start + row, column - columns)]
            }
        });
        if columns > 0 {
            sum.gemm(
                1.0,
                &both.map_with_location(|_, column, entry| entry * weights[column % columns]),
                &transposed(&both),
                1.0,
            );
        }
    }

    /// Takes Σ Re(A · diag c · A†) from the leading rows of `sum`, on and below the diagonal.
    pub fn subtract_outer(terms: &[(Self, Vector)], sum: &mut Matrix) {
        /// The columns in one product.
        const PANEL: usize = 64;
        let rows = terms.first().map_or(0, |(matrix, _)| matrix.re.nrows());
        let parts = || terms.iter().flat_map(|(matrix, weights)| [(&matrix.re, weights), (&matrix.im, weights)]);
        let weights: Vec<f64> = parts().flat_map(|(_, weights)| weights.iter().copied()).collect();
        let entries = parts().flat_map(|(part, _)| part.iter().map(|entry| flush(*entry, 1e-60)));
        let all = Matrix::from_iterator(rows, weights.len(), entries);
        let weighted = all.map_with_location(|_, column, entry| entry * weights[column]);
        for first in (0..rows).step_by(PANEL).filter(|_| !weights.is_empty()) {
            let width = PANEL.min(rows - first);
            let mut panel = sum.view_mut((first, first), (rows - first, width));
            panel.gemm(-1.0, &weighted.rows_range(first..), &transposed(&all).columns(first, width), 1.0);
        }
    }

    /// Eigenvalues and eigenvectors of a Hermitian matrix; `None` if it is not finite.
    pub fn eigen(&self) -> Option<(Vector, Self)> {
        if self.re.is_empty() {
            return Some((Vector::zeros(0), self.clone()));
        }
        let eigen = self.joined().try_symmetric_eigen(f64::EPSILON, 10_000)?;
        eigen
            .eigenvalues
            .iter()
            .all(|value| value.is_finite())
            .then(|| (eigen.eigenvalues, Self::of(&eigen.eigenvectors)))
    }
}
