//! A class's tangent, from its operator on the whole space and the stored columns.

use alloc::vec::Vec;
use core::array::from_fn;

use super::odds::reject;
use super::space::Space;
use crate::physics::detector::Hermitian;
use crate::solve::entropy::{BLOCKS, Blocks, Split, Tangent};
use crate::solve::product::product;
use crate::special::{ROUNDOFF, sqrt};
use crate::{Matrix, Result, Vector};

/// What one mirror pair of classes takes from the slack.
pub struct ClassTerm {
    /// The factor (1 − γ)·w of its tangent.
    pub weight: f64,
    pub tangent: Tangent,
    /// R·L, on each block's rows.
    pub images: [Split; BLOCKS],
    /// Entry (i, j) of those errs by at most the product of these, for Bob's level and for the column.
    pub errors: (Vector, Vector),
}

impl ClassTerm {
    /// Computes the term for `scale` times the class's `operator`, with the tangent taken at `factors` and `floor`.
    pub fn new(
        space: Space,
        operator: &Hermitian,
        scale: f64,
        factors: &Blocks,
        floor: f64,
        weight: f64,
    ) -> Result<Self> {
        let (width, states) = (space.width(), factors[0].nrows() / space.width());
        let mut spans = Vec::new();
        for factor in factors {
            let first = spans.last().map_or(0, |span: &core::ops::Range<usize>| span.end);
            spans.push(first..first + factor.ncols());
        }
        let columns = spans[BLOCKS - 1].end;
        // Bob's levels down, and each column's part for each of Alice's vectors across.
        let mut on_bob = Matrix::zeros(states, BLOCKS * width * columns);
        for (block, (factor, span)) in factors.iter().zip(&spans).enumerate() {
            for (row, column) in
                (0..factor.nrows()).flat_map(|row| (0..factor.ncols()).map(move |column| (row, column)))
            {
                let (alice, level) = space.row(block, row);
                on_bob[(level, alice * columns + span.start + column)] = factor[(row, column)];
            }
        }
        let head = crate::ComplexMatrix::from_fn(space.states, states, |m, n| operator.entry(m, n) * scale);
        let applied = Split::of(&head).map(|part| product(part, &on_bob));
        let images: [Split; BLOCKS] = from_fn(|block| {
            let rows = space.rows(block);
            applied.map(|part| {
                Matrix::from_fn(width * space.states, columns, |row, column| {
                    part[(rows[row].1, rows[row].0 * columns + column)]
                })
            })
        });
        let mut gram = Split::zeros(columns, columns);
        for ((factor, span), images) in factors.iter().zip(&spans).zip(&images) {
            gram.re.rows_range_mut(span.clone()).copy_from(&factor.tr_mul(&images.re.rows(0, factor.nrows())));
            gram.im.rows_range_mut(span.clone()).copy_from(&factor.tr_mul(&images.im.rows(0, factor.nrows())));
        }
        let gram = Split { re: gram.re.symmetric_part(), im: (&gram.im - gram.im.transpose()) / 2.0 };

        // The products' own rounding joins the operator's error, by Gershgorin's argument.
        let rounding = 2.0 * (states * (width + 1) + 8) as f64 * ROUNDOFF;
        let sums = head.map(|entry| entry.l1_norm());
        let (across, down) = (sums.column_sum(), sums.row_sum());
        let error = Vector::from_fn(space.states, |level, _| {
            scale * operator.0.error[level] + rounding * across[level].max(down.get(level).map_or(0.0, |sum| *sum))
        });
        let of_columns = factors
            .iter()
            .flat_map(|factor| factor.column_iter())
            .map(|column| sqrt(column.iter().enumerate().map(|(row, entry)| error[row / width] * entry * entry).sum()));
        let of_columns = Vector::from_iterator(columns, of_columns);
        let Some(tangent) = Tangent::new(&gram, 2.0 * of_columns.norm_squared(), &spans, floor) else {
            return reject("the floor of a tangent is below its rounding");
        };
        Ok(Self { weight, tangent, images, errors: (error.map(sqrt), of_columns) })
    }
}
