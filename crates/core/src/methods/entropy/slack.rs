//! The last steps of a check: the tangents leave the slack, and what remains must be positive.

use alloc::vec::Vec;

use super::class_term::ClassTerm;
use super::space::Space;
use crate::solve::cholesky::factorise;
use crate::solve::entropy::{BLOCKS, DiagonalErrorBound, Split};
use crate::solve::linear::cholesky_rounding;
use crate::special::{ROUNDOFF, sqrt};
use crate::{Matrix, Vector};

/// The most that may be added to a slack's diagonal. A point that needs more proves nothing of use.
const MAX_SHORTFALL: f64 = 1e3;

/// Takes the tangents and all rounding from the lower triangle of one block's `slack`. `magnitudes` holds,
/// for each row, the sizes of the terms that went into it.
pub fn subtract_tangents(
    space: Space,
    block: usize,
    classes: &[ClassTerm],
    factor: &Matrix,
    magnitudes: &Vector,
    slack: &mut Matrix,
) {
    let (rows, schmidt, inside) = (space.rows(block), &space.source.schmidt, space.width() * space.states);
    let filled = factor.map(|entry| entry * entry).column_sum().map(sqrt);
    let filled = |row: usize| filled.get(row).map_or(0.0, |weight| weight / space.schmidt(rows[row].0));
    let mut error_bound = DiagonalErrorBound {
        diagonal: magnitudes * (32.0 * ROUNDOFF),
        weights: Vector::from_fn(inside, |row, _| filled(row).min(1.0) + 1e-3),
    };
    let mut outer = Vec::new();
    for class in classes {
        let images =
            class.images[block].map(|part| part.map_with_location(|row, _, entry| entry * schmidt[rows[row].0]));
        let errors = Vector::from_fn(inside, |row, _| schmidt[rows[row].0] * class.errors.0[rows[row].1]);
        outer.extend(class.tangent.on_block(
            block,
            &images,
            (&errors, &class.errors.1),
            class.weight,
            &mut error_bound,
        ));
    }
    Split::subtract_outer(&outer, slack);
    slack.set_diagonal(&(slack.diagonal() - error_bound.diagonal));
}

/// What must be added to the diagonal of every block for it to be proven positive, to within a factor
/// of 3, from `least` on.
pub fn shortfall(slack: impl Fn(usize) -> Matrix, least: f64) -> Option<f64> {
    let steps: Vec<f64> = core::iter::successors(Some(least), |step| Some(3.0 * step))
        .take_while(|step| *step <= MAX_SHORTFALL)
        .collect();
    let index = (0..BLOCKS).try_fold(0, |index, block| {
        let slack = slack(block);
        let fails = |step: &f64| !is_positive(&slack, *step);
        Some(if fails(&steps[index]) { index + 1 + steps[index + 1..].partition_point(fails) } else { index })
            .filter(|index| *index < steps.len())
    })?;
    Some(steps[index])
}

/// Whether the exact matrix is positive once `step` is added to its diagonal.
pub fn is_positive(slack: &Matrix, step: f64) -> bool {
    let mut raised = slack.clone();
    let kept = 1.0 - 2.0 * cholesky_rounding(slack.nrows());
    raised.set_diagonal(&(slack.diagonal().add_scalar(step) * kept));
    factorise(raised).is_some()
}
