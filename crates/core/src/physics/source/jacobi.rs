//! A thin SVD by one-sided Jacobi rotations.
//!
//! nalgebra's SVD loses digits on these matrices, whose singular values span thirty orders, and the
//! check of a dual point assumes that Alice's operators are right to rounding.

use alloc::vec::Vec;

use crate::special::sqrt;
use crate::{Complex, ComplexMatrix, Error, Result};

/// The sweeps after which the decomposition is taken to have failed.
const MAX_SWEEPS: usize = 80;
/// A squared norm below which a column, in a matrix of norm at most 1, is only rounding.
const NEGLIGIBLE: f64 = 1e-40;

/// A matrix as `left` · diag(`values`) · `right`†. Where a value is 0, one of its vectors is too.
pub struct Svd {
    pub left: ComplexMatrix,
    pub values: Vec<f64>,
    pub right: ComplexMatrix,
}

impl Svd {
    /// Decomposes `matrix`, whose norm must be at most 1.
    pub fn new(mut matrix: ComplexMatrix) -> Result<Self> {
        if matrix.nrows() < matrix.ncols() {
            return Self::new(matrix.adjoint()).map(|svd| Self {
                left: svd.right,
                values: svd.values,
                right: svd.left,
            });
        }
        let mut right = ComplexMatrix::identity(matrix.ncols(), matrix.ncols());
        if !(0..MAX_SWEEPS).any(|_| !sweep(&mut matrix, &mut right)) {
            return Err(Error::Numerical("the decomposition of Alice's states did not converge"));
        }
        let normalise = |mut column: nalgebra::DVectorViewMut<Complex>| {
            let square = column.norm_squared();
            let norm = if square > NEGLIGIBLE { sqrt(square) } else { 0.0 };
            column.scale_mut(if norm > 0.0 { 1.0 / norm } else { 0.0 });
            norm
        };
        let values = matrix.column_iter_mut().map(normalise).collect();
        Ok(Self { left: matrix, values, right })
    }
}

/// Makes each pair of columns orthogonal in turn. Returns whether any was not already.
fn sweep(matrix: &mut ComplexMatrix, right: &mut ComplexMatrix) -> bool {
    let mut squares: Vec<f64> = matrix.column_iter().map(|column| column.norm_squared()).collect();
    let threshold = f64::EPSILON * f64::EPSILON * matrix.nrows() as f64;
    let mut rotated = false;
    for i in 0..squares.len() {
        // Largest column first (de Rijk): graded matrices then need few sweeps.
        let largest = (i..squares.len()).max_by(|a, b| squares[*a].total_cmp(&squares[*b])).unwrap_or(i);
        matrix.swap_columns(i, largest);
        right.swap_columns(i, largest);
        squares.swap(i, largest);
        for j in i + 1..squares.len() {
            if squares[j] <= NEGLIGIBLE {
                continue;
            }
            let (first, second) = pair(matrix, i, j);
            let overlap: Complex = first.iter().zip(&*second).map(|(a, b)| a.conj() * b).sum();
            if overlap.norm_sqr() <= threshold * squares[i] * squares[j] {
                continue;
            }
            let modulus = sqrt(overlap.norm_sqr());
            let cotangent = (squares[j] - squares[i]) / (2.0 * modulus);
            let tangent = 1.0_f64.copysign(cotangent) / (cotangent.abs() + sqrt(1.0 + cotangent * cotangent));
            let cosine = 1.0 / sqrt(1.0 + tangent * tangent);
            let sine = overlap * (cosine * tangent / modulus);
            for (first, second) in [(&mut *first, &mut *second), pair(right, i, j)] {
                for (a, b) in first.iter_mut().zip(second) {
                    (*a, *b) = (*a * cosine - *b * sine.conj(), *a * sine + *b * cosine);
                }
            }
            (squares[i], squares[j]) = (square(first), square(second));
            rotated = true;
        }
    }
    rotated
}

/// The squared norm of a column.
fn square(column: &[Complex]) -> f64 {
    column.iter().map(Complex::norm_sqr).sum()
}

/// Borrows the columns i < j together.
fn pair(matrix: &mut ComplexMatrix, i: usize, j: usize) -> (&mut [Complex], &mut [Complex]) {
    let rows = matrix.nrows();
    let (before, after) = matrix.as_mut_slice().split_at_mut(j * rows);
    (&mut before[i * rows..][..rows], &mut after[..rows])
}
