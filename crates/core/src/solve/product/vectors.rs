//! Products with one vector.

use fearless_simd::prelude::*;

use super::{LANES, Lanes};
use crate::solve::view::{View, ViewMut};

/// The product with one column, for a `left` whose rows are contiguous.
#[inline(always)]
pub fn by_rows<S: Simd>(simd: S, sum: &mut ViewMut, weight: f64, left: View, right: View) {
    let vector = &right.entries[..right.rows];
    for (row, entry) in sum.column(0).iter_mut().enumerate() {
        *entry += weight * inner(simd, &left.entries[row * left.down..][..left.columns], vector);
    }
}

/// The inner product of two lists of the same length.
#[inline(always)]
pub fn inner<S: Simd>(simd: S, first: &[f64], second: &[f64]) -> f64 {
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
pub fn by_columns<S: Simd>(simd: S, sum: &mut [f64], weight: f64, left: View, right: View) {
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

/// The vector that begins at `start`.
#[inline(always)]
fn load<S: Simd>(simd: S, entries: &[f64], start: usize) -> Lanes<S> {
    Lanes::from_slice(simd, &entries[start..][..LANES])
}
