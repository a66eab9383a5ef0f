//! Matrix products on the processor's vector units, WebAssembly's included.
//!
//! Our matrices are small, and general libraries spend as long on preparing them as on multiplying. This kernel
//! allocates nothing, and copies only one factor. Each entry is a plain sum of products, so the usual bound on rounding
//! holds.

#![allow(clippy::inline_always, reason = "a function gets the vector instructions only by being inlined")]

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::short_product;
use super::view::{View, ViewMut};
use crate::{Matrix, Vector};

/// The numbers that one instruction works on.
#[cfg(target_arch = "x86_64")]
type Lanes<S> = fearless_simd::f64x4<S>;
#[cfg(not(target_arch = "x86_64"))]
type Lanes<S> = fearless_simd::f64x2<S>;
/// How many those are.
const LANES: usize = if cfg!(target_arch = "x86_64") { 4 } else { 2 };
/// The most terms that a tile sums in one pass, so that its part of the left factor stays in the cache. Small products
/// take one of the smaller depths, since clearing the room for that part would outlast them.
const DEPTHS: [usize; 3] = [20, 56, 160];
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
pub(super) fn level() -> Level {
    Level::try_detect().unwrap_or(Level::baseline())
}

/// Chooses the kernel for the shapes and for the processor.
fn accumulate(mut sum: ViewMut, weight: f64, left: View, right: View) {
    assert!(sum.rows == left.rows && left.columns == right.rows && right.columns == sum.columns, "shapes differ");
    if sum.rows == 0 || sum.columns == 0 || left.columns == 0 {
        return;
    }
    if let Some(kernel) = short_product::kernel(left, right) {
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
            return simd.vectorize(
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

/// The product with one column, for a `left` whose rows are contiguous.
#[inline(always)]
fn by_rows<S: Simd>(simd: S, sum: &mut ViewMut, weight: f64, left: View, right: View) {
    let vector = &right.entries[..right.rows];
    for (row, entry) in sum.column(0).iter_mut().enumerate() {
        *entry += weight * inner(simd, &left.entries[row * left.down..][..left.columns], vector);
    }
}

/// The inner product of two lists of the same length.
#[inline(always)]
fn inner<S: Simd>(simd: S, first: &[f64], second: &[f64]) -> f64 {
    let mut sums = [Lanes::splat(simd, 0.0); 4];
    let ((first, first_rest), (second, second_rest)) = (first.as_chunks::<LANES>(), second.as_chunks::<LANES>());
    let ((first_fours, first), (second_fours, second)) = (first.as_chunks::<4>(), second.as_chunks::<4>());
    for (first, second) in first_fours.iter().zip(second_fours) {
        for part in 0..4 {
            sums[part] = load(simd, &first[part], 0).mul_add(load(simd, &second[part], 0), sums[part]);
        }
    }
    for (first, second) in first.iter().zip(second) {
        sums[0] = load(simd, first, 0).mul_add(load(simd, second, 0), sums[0]);
    }
    let rest: f64 = first_rest.iter().zip(second_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[1] + (sums[2] + sums[3])).reduce_sum() + rest
}

/// The product with one column, for a `left` whose columns are contiguous.
#[inline(always)]
fn by_columns<S: Simd>(simd: S, sum: &mut [f64], weight: f64, left: View, right: View) {
    let (vectors, rest) = sum.as_chunks_mut::<LANES>();
    let count = vectors.len();
    for first in (0..left.columns).step_by(4) {
        let (mut columns, mut factors) = ([left.entries; 4], [0.0; 4]);
        for offset in 0..4 {
            let column = (first + offset).min(left.columns - 1);
            columns[offset] = &left.entries[column * left.across..][..left.rows];
            factors[offset] = if column == first + offset { weight * right.at(column, 0) } else { 0.0 };
        }
        let [a, b, c, d] = columns;
        let own = [
            &a.as_chunks::<LANES>().0[..count],
            &b.as_chunks().0[..count],
            &c.as_chunks().0[..count],
            &d.as_chunks().0[..count],
        ];
        for index in 0..count {
            let mut total = load(simd, &vectors[index], 0);
            for offset in 0..4 {
                total = load(simd, &own[offset][index], 0).mul_add(factors[offset], total);
            }
            total.store_slice(&mut vectors[index]);
        }
        for (entry, row) in rest.iter_mut().zip(count * LANES..) {
            *entry += a[row] * factors[0] + b[row] * factors[1] + c[row] * factors[2] + d[row] * factors[3];
        }
    }
}

/// The general product, in tiles that stay in registers. A tile of three vectors `V` has `NARROW` columns, and a
/// shorter one has `WIDE`. There must be rows enough for one vector.
#[inline(always)]
fn by_tiles<S: Simd, V: SimdFloat<S, Element = f64>, const NARROW: usize, const WIDE: usize>(
    simd: S,
    sum: &mut ViewMut,
    weight: f64,
    left: View,
    right: View,
) {
    let (mut small, mut middling, mut large);
    let zero = V::splat(simd, 0.0);
    let room: &mut [V] = if left.columns <= DEPTHS[0] {
        small = [zero; 3 * DEPTHS[0]];
        &mut small
    } else if left.columns <= DEPTHS[1] || sum.rows * sum.columns < 400 {
        middling = [zero; 3 * DEPTHS[1]];
        &mut middling
    } else {
        large = [zero; 3 * DEPTHS[2]];
        &mut large
    };
    let depth = left.columns.div_ceil(left.columns.div_ceil(room.len() / 3));
    for first in (0..left.columns).step_by(depth) {
        let terms = first..left.columns.min(first + depth);
        let (factors, mut row) = ([left.columns(terms.clone()), right.rows(terms)], 0);
        while row < sum.rows {
            // The last vector ends on the last row, so it may overlap the one before. They must share a tile.
            row += match (sum.rows - row).div_ceil(V::LEN) {
                1 => strip::<S, V, 1, WIDE>(simd, sum, weight, factors, row, room),
                2 | 4 => strip::<S, V, 2, WIDE>(simd, sum, weight, factors, row, room),
                _ => strip::<S, V, 3, NARROW>(simd, sum, weight, factors, row, room),
            };
        }
    }
}

/// Adds the rows of the product from `first` on that fill `VECTORS` vectors. Returns how many those are.
#[inline(always)]
fn strip<S: Simd, V: SimdFloat<S, Element = f64>, const VECTORS: usize, const COLUMNS: usize>(
    simd: S,
    sum: &mut ViewMut,
    weight: f64,
    [left, right]: [View; 2],
    first: usize,
    room: &mut [V],
) -> usize {
    let (copy, mut starts) = (&mut room.as_chunks_mut::<VECTORS>().0[..left.columns], [0; VECTORS]);
    for vector in 0..VECTORS {
        starts[vector] = (first + vector * V::LEN).min(left.rows - V::LEN);
        for (term, copy) in copy.iter_mut().enumerate() {
            copy[vector] = if left.down == 1 {
                V::from_slice(simd, &left.entries[starts[vector] + term * left.across..][..V::LEN])
            } else {
                V::from_fn(simd, |lane| left.at(starts[vector] + lane, term))
            };
        }
    }
    for column in (0..right.columns).step_by(COLUMNS) {
        let totals = tile::<S, V, VECTORS, COLUMNS>(simd, copy, right, column);
        for (offset, mut total) in totals.into_iter().enumerate() {
            if column + offset < right.columns {
                let target = sum.column(column + offset);
                for vector in 0..VECTORS {
                    total[vector] =
                        total[vector].mul_add(weight, V::from_slice(simd, &target[starts[vector]..][..V::LEN]));
                }
                for vector in 0..VECTORS {
                    total[vector].store_slice(&mut target[starts[vector]..][..V::LEN]);
                }
            }
        }
    }
    VECTORS * V::LEN
}

/// The product of a strip with the columns of `right` from `first` on. The last stands in for any that are missing.
#[inline(always)]
fn tile<S: Simd, V: SimdFloat<S, Element = f64>, const VECTORS: usize, const COLUMNS: usize>(
    simd: S,
    strip: &[[V; VECTORS]],
    right: View,
    first: usize,
) -> [[V; VECTORS]; COLUMNS] {
    // Slices of equal lengths let one test of an index serve them all.
    let (mut columns, length) = ([right.entries; COLUMNS], (right.rows - 1) * right.down + 1);
    for (offset, entries) in columns.iter_mut().enumerate() {
        *entries = &entries[(first + offset).min(right.columns - 1) * right.across..][..length];
    }
    let (mut totals, mut index) = ([[V::splat(simd, 0.0); VECTORS]; COLUMNS], 0);
    for vectors in strip {
        for column in 0..COLUMNS {
            let factor = V::splat(simd, columns[column][index]);
            for vector in 0..VECTORS {
                totals[column][vector] = vectors[vector].mul_add(factor, totals[column][vector]);
            }
        }
        index += right.down;
    }
    totals
}

/// The vector that begins at `start`.
#[inline(always)]
fn load<S: Simd>(simd: S, entries: &[f64], start: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &entries[start..][..LANES])
}

#[cfg(test)]
mod tests {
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
            assert_eq!(short_product::kernel((&left).into(), right).is_some(), (2..15).contains(&rows) && columns > 1);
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
