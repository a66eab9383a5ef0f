//! Matrix products on the processor's vector units, WebAssembly's included.
//!
//! Our matrices are small, and general libraries spend as long on preparing them as on multiplying. These kernels
//! allocate nothing, and copy one factor at most. Each entry is a plain sum of products, so the usual bound on rounding
//! holds.

#![allow(clippy::inline_always, reason = "a function gets the vector instructions only by being inlined")]

mod short;
mod tiles;
mod vectors;

use fearless_simd::{Level, dispatch};
use tiles::by_tiles;
use vectors::{by_columns, by_rows, inner};

use super::view::{View, ViewMut};
use crate::{Matrix, Vector};

/// The numbers that one instruction works on.
#[cfg(target_arch = "x86_64")]
type Lanes<S> = fearless_simd::f64x4<S>;
#[cfg(not(target_arch = "x86_64"))]
type Lanes<S> = fearless_simd::f64x2<S>;
/// How many those are.
const LANES: usize = if cfg!(target_arch = "x86_64") { 4 } else { 2 };
/// The rows from which a product gains by AVX-512, which has vectors of eight numbers and twice the registers.
#[cfg(target_arch = "x86_64")]
const WIDE_ROWS: usize = 12;
/// The columns that are taken together in a product with a triangle.
const PANEL: usize = 24;

/// The product of two matrices.
pub fn product<'a>(left: impl Into<View<'a>>, right: impl Into<View<'a>>) -> Matrix {
    let (left, right) = (left.into(), right.into());
    let mut result = Matrix::zeros(left.rows, right.columns);
    add_product(&mut result, 1.0, left, right);
    result
}

/// The product of a matrix and a vector.
pub fn apply<'a>(matrix: impl Into<View<'a>>, vector: &[f64]) -> Vector {
    let matrix = matrix.into();
    let mut result = Vector::zeros(matrix.rows);
    accumulate(ViewMut::new(result.as_mut_slice(), matrix.rows, 1), 1.0, matrix, View::new(vector, vector.len(), 1));
    result
}

/// Adds `weight` times the product of `left` and `right` to `sum`.
pub fn add_product<'a>(
    sum: impl Into<ViewMut<'a>>,
    weight: f64,
    left: impl Into<View<'a>>,
    right: impl Into<View<'a>>,
) {
    accumulate(sum.into(), weight, left.into(), right.into());
}

/// [`add_product`] for a symmetric result, of which only the lower triangle is needed. Entries above it may change too.
pub fn add_lower_product(mut sum: ViewMut, weight: f64, left: View, right: View) {
    for first in (0..right.columns).step_by(PANEL) {
        let (rows, columns) = (first..left.rows, first..right.columns.min(first + PANEL));
        let panel = sum.reborrow().part(rows.clone(), columns.clone());
        accumulate(panel, weight, left.rows(rows), right.columns(columns));
    }
}

/// Adds the upper triangle of the product of `left` and `right` to `sum`. Entries below it may change too.
pub fn add_upper_product(mut sum: ViewMut, left: View, right: View) {
    for first in (0..right.columns).step_by(PANEL) {
        let end = right.columns.min(first + PANEL);
        accumulate(sum.reborrow().part(0..end, first..end), 1.0, left.rows(0..end), right.columns(first..end));
    }
}

/// Adds the product of `left` and `upper`, which is zero below its diagonal, to `sum`.
pub fn add_product_with_upper(mut sum: ViewMut, left: View, upper: View) {
    for first in (0..upper.columns).step_by(PANEL) {
        let end = upper.columns.min(first + PANEL);
        let panel = sum.reborrow().part(0..left.rows, first..end);
        accumulate(panel, 1.0, left.columns(0..end), upper.rows(0..end).columns(first..end));
    }
}

/// The inner product of two lists of the same length.
pub fn dot(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len());
    dispatch!(level(), simd => inner(simd, first, second))
}

/// The best vector instructions that this processor is known to have.
fn level() -> Level {
    Level::try_detect().unwrap_or(Level::baseline())
}

/// Chooses the kernel for the shapes and for the processor.
fn accumulate(mut sum: ViewMut, weight: f64, left: View, right: View) {
    assert!(sum.rows == left.rows && left.columns == right.rows && right.columns == sum.columns, "shapes differ");
    if sum.rows == 0 || sum.columns == 0 || left.columns == 0 {
        return;
    }
    if let Some(kernel) = short::kernel(left, right) {
        kernel(&mut sum, weight, left, right);
    } else {
        accumulate_general(sum, weight, left, right);
    }
}

/// [`accumulate`] for any shape. It stays a function of its own, since entering it is slow.
#[inline(never)]
fn accumulate_general(mut sum: ViewMut, weight: f64, left: View, right: View) {
    if left.across == 1 && right.down == 1 && right.columns == 1 {
        dispatch!(level(), simd => by_rows(simd, &mut sum, weight, left, right));
    } else if left.rows < LANES {
        by_entries(&mut sum, weight, left, right);
    } else if left.down == 1 && right.columns == 1 {
        dispatch!(level(), simd => by_columns(simd, sum.column(0), weight, left, right));
    } else {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = level().as_avx512().filter(|_| left.rows >= WIDE_ROWS) {
            return fearless_simd::Simd::vectorize(
                simd,
                #[inline(always)]
                || by_tiles::<_, fearless_simd::f64x8<_>, 6, 6>(simd, &mut sum, weight, left, right),
            );
        }
        dispatch!(level(), simd => by_tiles::<_, Lanes<_>, 3, 4>(simd, &mut sum, weight, left, right));
    }
}

/// The product for too few rows to fill the lanes.
fn by_entries(sum: &mut ViewMut, weight: f64, left: View, right: View) {
    for column in 0..sum.columns {
        for (row, entry) in sum.column(column).iter_mut().enumerate() {
            *entry += weight * (0..left.columns).map(|k| left.at(row, k) * right.at(k, column)).sum::<f64>();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::tiles::DEPTHS;
    use super::*;

    /// Small whole numbers, whose sums are exact in any order.
    fn whole_numbers(rows: usize, columns: usize, seed: usize) -> Matrix {
        Matrix::from_fn(rows, columns, |i, j| ((seed + 7 * i * i + 13 * j + i * j) % 19) as f64 - 9.0)
    }

    #[test]
    fn every_shape_and_layout_gives_the_exact_product_and_changes_nothing_else() {
        let depths = [0, 1, 2, 17, DEPTHS[0] + 1, DEPTHS[2] + 3];
        let shapes = (0..30).flat_map(|rows| {
            [0, 1, 2, 3, 4, 5, 7, 23].into_iter().flat_map(move |columns| depths.map(|k| (rows, k, columns)))
        });
        for (rows, depth, columns) in shapes {
            let (left, right) = (whole_numbers(rows + 3, depth + 2, 1), whole_numbers(depth + 1, columns + 2, 2));
            let (turned_left, turned_right) = (left.transpose(), right.transpose());
            let before = whole_numbers(rows + 2, columns + 2, 3);
            let mut wanted = before.clone();
            for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
                wanted[(i + 1, j + 1)] -=
                    2.0 * (0..depth).map(|k| left[(i + 3, k + 1)] * right[(k, j + 2)]).sum::<f64>();
            }
            for left in [View::from(&left), View::from(&turned_left).transposed()] {
                for right in [View::from(&right), View::from(&turned_right).transposed()] {
                    let mut sum = before.clone();
                    add_product(
                        ViewMut::from(&mut sum).part(1..rows + 1, 1..columns + 1),
                        -2.0,
                        left.rows(3..rows + 3).columns(1..depth + 1),
                        right.rows(0..depth).columns(2..columns + 2),
                    );
                    assert_eq!(sum, wanted, "{rows} × {depth} × {columns}");
                }
            }
        }
    }

    #[test]
    fn whole_matrices_of_few_rows_give_the_exact_product() {
        for (rows, depth, columns) in (0..17).flat_map(|rows| (0..6).map(move |columns| (rows, 1 + rows % 5, columns)))
        {
            let (left, right) = (whole_numbers(rows, depth, 1), whole_numbers(depth + 1, columns, 2));
            let mut sum = whole_numbers(rows + 2, columns + 2, 3);
            let (mut wanted, added) = (sum.clone(), &left * right.rows(1, depth) * -2.0);
            wanted.view_mut((1, 1), (rows, columns)).zip_apply(&added, |own, added| *own += added);
            let right = View::from(&right).rows(1..depth + 1);
            assert_eq!(short::kernel((&left).into(), right).is_some(), (2..15).contains(&rows) && columns > 1);
            add_product(ViewMut::from(&mut sum).part(1..rows + 1, 1..columns + 1), -2.0, &left, right);
            assert_eq!(sum, wanted, "{rows} × {depth} × {columns}");
        }
    }

    #[test]
    fn a_lower_product_holds_the_whole_triangle() {
        let (factor, mut sum) = (whole_numbers(53, 9, 4), Matrix::zeros(53, 53));
        add_lower_product((&mut sum).into(), 1.0, (&factor).into(), View::from(&factor).transposed());
        assert_eq!(sum.lower_triangle(), (&factor * factor.transpose()).lower_triangle());
    }

    #[test]
    fn upper_triangles_are_multiplied_and_found_whole() {
        let (left, upper) = (whole_numbers(53, 53, 4), whole_numbers(53, 53, 5).upper_triangle());
        let (mut whole, mut triangle) = (Matrix::zeros(53, 53), Matrix::zeros(53, 53));
        add_product_with_upper((&mut whole).into(), (&left).into(), (&upper).into());
        assert_eq!(whole, &left * &upper);
        add_upper_product((&mut triangle).into(), (&left).into(), (&upper).into());
        assert_eq!(triangle.upper_triangle(), whole.upper_triangle());
    }
}
