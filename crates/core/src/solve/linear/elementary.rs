//! Sums and inverses of the solver's matrices. They work on plain slices and name their vector instructions, since
//! the page is built for size and its compiler adds none.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x2};

use crate::Matrix;
use crate::solve::cholesky::factorise;
use crate::solve::product::product;
use crate::solve::view::transposed;

/// Adds `factor` times `term` to `sum`, which has the same length.
pub fn add_scaled(sum: &mut [f64], factor: f64, term: &[f64]) {
    let ((sums, last_sums), (terms, last_terms)) = (sum.as_chunks_mut::<4>(), term.as_chunks::<4>());
    dispatch!(Level::baseline(), simd => {
        for (sum, term) in sums.iter_mut().zip(terms) {
            for half in [0, 2] {
                let [old, added] = [&*sum, term].map(|own| f64x2::from_slice(simd, &own[half..half + 2]));
                (old + added * factor).store_slice(&mut sum[half..half + 2]);
            }
        }
    });
    last_sums.iter_mut().zip(last_terms).for_each(|(sum, term)| *sum += factor * term);
}

/// The matrix `point` + `step`·`direction`.
pub fn moved(point: &Matrix, step: f64, direction: &Matrix) -> Matrix {
    let mut sum = point.clone();
    add_scaled(sum.as_mut_slice(), step, direction.as_slice());
    sum
}

/// Replaces a square matrix by its symmetric part.
pub fn symmetrise(matrix: &mut Matrix) {
    let (size, entries) = (matrix.nrows(), matrix.as_mut_slice());
    for column in 1..size {
        let (earlier, rest) = entries.split_at_mut(column * size);
        for (row, upper) in rest[..column].iter_mut().enumerate() {
            let lower = &mut earlier[row * size + column];
            *lower = 0.5 * (*lower + *upper);
            *upper = *lower;
        }
    }
}

/// The inverse of a symmetric matrix. Returns `None` if it is not positive.
pub fn inverse(matrix: Matrix) -> Option<Matrix> {
    let (size, factor) = (matrix.nrows(), factorise(matrix)?);
    let factor = factor.l_dirty().as_slice();
    // This becomes L⁻ᵀ, whose column j ends in row j.
    let mut root = Matrix::zeros(size, size);
    for j in 0..size {
        let (earlier, rest) = root.as_mut_slice().split_at_mut(j * size);
        let scale = 1.0 / factor[j * size + j];
        for k in 0..j {
            add_scaled(&mut rest[..=k], -scale * factor[k * size + j], &earlier[k * size..][..=k]);
        }
        rest[j] = scale;
    }
    Some(product(&root, transposed(&root)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_positive_matrix_of_any_size_is_inverted() {
        for size in 1..30 {
            let mut noise = Matrix::from_fn(size, size, |i, j| libm::sin((i * i * j + j) as f64));
            let (wanted, identity) = (noise.symmetric_part(), Matrix::identity(size, size));
            symmetrise(&mut noise);
            assert_eq!(noise, wanted);
            let matrix = moved(&noise, size as f64 + 1.0, &identity);
            assert!((inverse(matrix).unwrap() * (noise + &identity * (size as f64 + 1.0)) - &identity).amax() < 1e-13);
            assert!(inverse(-identity).is_none());
        }
    }
}
