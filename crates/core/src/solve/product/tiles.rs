//! The product of two matrices of any shape.

use fearless_simd::prelude::*;

use crate::solve::view::{View, ViewMut};

/// The most terms that a tile sums in one pass, so that its part of the left factor stays in the cache. Small products
/// take one of the smaller depths, since clearing the room for that part would outlast them.
pub const DEPTHS: [usize; 3] = [20, 56, 160];

/// The general product, in tiles that stay in registers. A tile of three vectors `V` has `NARROW` columns, and a
/// shorter one has `WIDE`. There must be rows enough for one vector.
#[inline(always)]
pub fn by_tiles<S: Simd, V: SimdFloat<S, Element = f64>, const NARROW: usize, const WIDE: usize>(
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
