//! The product whose left factor has so few rows that a whole column stays in registers. The linear solver takes
//! thousands of these for each point, and the general kernel would spend longer on preparing than on multiplying.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x2};

use super::level;
use crate::solve::view::{View, ViewMut};

/// Adds a weight times a product to a sum.
type Kernel = fn(&mut ViewMut, f64, View, View);

/// The kernel for factors of these shapes and layouts, if there is one.
pub fn kernel(left: View, right: View) -> Option<Kernel> {
    const KERNELS: [Kernel; 7] = [add::<1>, add::<2>, add::<3>, add::<4>, add::<5>, add::<6>, add::<7>];
    let is_packed = left.down == 1 && left.across == left.rows && right.down == 1;
    KERNELS
        .get(left.rows.div_ceil(2).checked_sub(1)?)
        .copied()
        .filter(|_| is_packed && left.rows > 1 && right.columns > 1)
}

/// The kernel for columns of so many `PAIRS` of rows. The last pair ends on the last row, so it may overlap another.
fn add<const PAIRS: usize>(sum: &mut ViewMut, weight: f64, left: View, right: View) {
    dispatch!(level(), simd => {
        let rows = left.rows;
        assert!(rows >= 2 && rows > 2 * (PAIRS - 1));
        let columns = left.entries[..rows * left.columns].chunks_exact(rows);
        for first in (0..right.columns).step_by(2) {
            // With an odd number of columns, the last is computed twice and added once.
            let second = (first + 1).min(right.columns - 1);
            let factors = |column: usize| &right.entries[column * right.across..][..right.rows];
            let mut totals = [[f64x2::splat(simd, 0.0); PAIRS]; 2];
            for (column, (&a, &b)) in columns.clone().zip(factors(first).iter().zip(factors(second))) {
                for pair in 0..PAIRS {
                    let entries = f64x2::from_slice(simd, &column[start::<PAIRS>(pair, rows)..][..2]);
                    totals[0][pair] = entries.mul_add(a, totals[0][pair]);
                    totals[1][pair] = entries.mul_add(b, totals[1][pair]);
                }
            }
            store(simd, &mut sum.column(first)[..rows], weight, totals[0]);
            if second > first {
                store(simd, &mut sum.column(second)[..rows], weight, totals[1]);
            }
        }
    });
}

/// The first row of a `pair`.
#[inline(always)]
fn start<const PAIRS: usize>(pair: usize, rows: usize) -> usize {
    if pair + 1 < PAIRS { 2 * pair } else { rows - 2 }
}

/// Adds `weight` times `totals` to `column`. All pairs are read before any is written, since two may overlap.
#[inline(always)]
fn store<S: Simd, const PAIRS: usize>(simd: S, column: &mut [f64], weight: f64, mut totals: [f64x2<S>; PAIRS]) {
    let rows = column.len();
    for (pair, total) in totals.iter_mut().enumerate() {
        *total = total.mul_add(weight, f64x2::from_slice(simd, &column[start::<PAIRS>(pair, rows)..][..2]));
    }
    for (pair, total) in totals.iter().enumerate() {
        total.store_slice(&mut column[start::<PAIRS>(pair, rows)..][..2]);
    }
}
