//! Cholesky's algorithm by matrix products. nalgebra's goes column by column, which is several times slower. Working
//! in panels only reorders each entry's sum, so the same bound on rounding holds.

use core::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x2};
use nalgebra::{Cholesky, Dyn};

use super::product::{add_product, dot};
use super::view::{View, ViewMut, part};
use crate::Matrix;
use crate::special::sqrt;

/// The columns of a panel, which is worked through column by column.
const PANEL: usize = 8;
/// The columns of a wide panel, which keeps a large matrix from being read too often.
const WIDE_PANEL: usize = 48;
/// The unknowns that are found before the rest of a right side is updated.
const SOLVED_TOGETHER: usize = 8;

/// Computes the Cholesky factor from the lower triangle. Returns `None` if a pivot is not positive.
pub fn factorise(mut matrix: Matrix) -> Option<Cholesky<f64, Dyn>> {
    let size = matrix.nrows();
    factorise_in_place(matrix.as_mut_slice(), size)?;
    Some(Cholesky::pack_dirty(matrix))
}

/// [`factorise`] for the `entries` of a matrix of `size` rows, which it overwrites.
pub fn factorise_in_place(entries: &mut [f64], size: usize) -> Option<()> {
    if size < 2 * PANEL {
        return factorise_panel(entries, size, 0..size);
    }
    for wide in (0..size).step_by(WIDE_PANEL) {
        let end = size.min(wide + WIDE_PANEL);
        subtract_columns(entries, size, 0, wide..end);
        for first in (wide..end).step_by(PANEL) {
            let panel = first..end.min(first + PANEL);
            subtract_columns(entries, size, wide, panel.clone());
            factorise_panel(entries, size, panel)?;
        }
    }
    Some(())
}

/// Turns `vector` into the solution x of `LLᵀx` = `vector`.
pub fn solve(factor: &Cholesky<f64, Dyn>, vector: &mut [f64]) {
    let (factor, size) = (factor.l_dirty(), vector.len());
    let column = |j: usize| &factor.as_slice()[j * size..][..size];
    for first in (0..size).step_by(SOLVED_TOGETHER) {
        let end = size.min(first + SOLVED_TOGETHER);
        let (known, rest) = vector.split_at_mut(end);
        for j in first..end {
            let (column, entry) = (column(j), known[j] / column(j)[j]);
            known[j] = entry;
            (j + 1..end).for_each(|i| known[i] -= entry * column[i]);
        }
        let known = View::new(&known[first..], end - first, 1);
        add_product(ViewMut::new(rest, size - end, 1), -1.0, part(factor, end..size, first..end), known);
    }
    for j in (0..size).rev() {
        vector[j] = (vector[j] - dot(&column(j)[j + 1..], &vector[j + 1..])) / column(j)[j];
    }
}

/// Takes from `panel` what the finished columns from `first` on contribute to it.
fn subtract_columns(entries: &mut [f64], size: usize, first: usize, panel: Range<usize>) {
    let (finished, rest) = entries.split_at_mut(panel.start * size);
    let finished = View::new(finished, size, panel.start).columns(first..panel.start);
    let target = ViewMut::new(rest, size, panel.len()).part(panel.start..size, 0..panel.len());
    add_product(target, -1.0, finished.rows(panel.start..size), finished.rows(panel).transposed());
}

/// Factorises a panel, from which all columns on its left have been subtracted.
fn factorise_panel(entries: &mut [f64], size: usize, panel: Range<usize>) -> Option<()> {
    dispatch!(Level::baseline(), simd => {
        for j in panel.clone() {
            let (finished, rest) = entries.split_at_mut(j * size);
            // Rows are taken in pairs that end on the last one, so the first pair may hold the diagonal.
            let (first, column) = (j + (size - j) % 2, &mut rest[..size]);
            let mut pivot = column[j];
            let pairs = column[first..].as_chunks_mut::<2>().0;
            // Two finished columns are subtracted at a time. An odd one out has a partner of weight 0.
            for k in (panel.start..j).step_by(2) {
                let [left, right] = [k, (k + 1).min(j - 1)].map(|own| &finished[own * size..][..size]);
                let (a, b) = (left[j], if k + 1 < j { right[j] } else { 0.0 });
                pivot = pivot - a * a - b * b;
                let (left, right) = (left[first..].as_chunks::<2>().0, right[first..].as_chunks::<2>().0);
                for ((pair, left), right) in pairs.iter_mut().zip(left).zip(right) {
                    let [own, left, right] = [&*pair, left, right].map(|own| f64x2::from_slice(simd, own));
                    (own - left * a - right * b).store_slice(pair);
                }
            }
            let root = sqrt(Some(pivot).filter(|pivot| *pivot > 0.0)?);
            for pair in pairs {
                (f64x2::from_slice(simd, pair) / root).store_slice(pair);
            }
            column[j] = root;
        }
        Some(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_of_any_size_is_factorised_exactly_when_it_is_positive() {
        for size in (1..60).chain([151]) {
            let noise = Matrix::from_fn(size, size, |i, j| libm::sin((i * i * j + j) as f64)).symmetric_part();
            let lowest = noise.symmetric_eigenvalues().min();
            let shifted = |margin: f64| &noise + Matrix::identity(size, size) * (margin - lowest);
            let factor = factorise(shifted(1e-9).lower_triangle()).unwrap().l();
            assert!((&factor * factor.transpose() - shifted(1e-9)).amax() < 1e-12, "{size}");
            assert!(factorise(shifted(-1e-9)).is_none(), "{size}");
            assert!(factorise(shifted(f64::NAN)).is_none(), "{size}");
        }
    }

    #[test]
    fn a_system_of_any_size_is_solved() {
        for size in 1..60 {
            let noise = Matrix::from_fn(size, size, |i, j| libm::sin((i * i * j + j) as f64)).symmetric_part();
            let matrix = noise + Matrix::identity(size, size) * (size as f64 + 1.0);
            let wanted = crate::Vector::from_fn(size, |row, _| row as f64 - 7.5);
            let mut found = &matrix * &wanted;
            solve(&factorise(matrix).unwrap(), found.as_mut_slice());
            assert!((found - wanted).amax() < 1e-12, "{size}");
        }
    }
}
