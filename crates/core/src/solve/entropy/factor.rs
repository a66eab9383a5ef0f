//! A block as ρ = `LLᵀ` with orthogonal columns, and its slack as D = `LᵀZL`. The eigenvalues span thirty
//! orders, which only the factor can hold.

use alloc::vec::Vec;

use crate::order::sort_by_number;
use crate::solve::cholesky::factorise;
use crate::solve::product::{add_product, dot, product};
use crate::solve::view::part_mut;
use crate::special::sqrt;
use crate::{Matrix, Vector};

/// The largest cosine between two columns that is left alone. Newton's system only needs them nearly orthogonal.
const MAX_COSINE: f64 = 1e-2;

/// The factor of `state`, largest column first. Returns `None` if that is not positive.
pub fn of(state: &Matrix) -> Option<Matrix> {
    let zero = Matrix::zeros(state.nrows(), state.ncols());
    Some(moved(&factorise(state.clone())?.unpack(), &zero, &zero)?.0)
}

/// The factor and the slack after ρ has moved to L(I + `step`)Lᵀ, largest column first.
pub fn moved(factor: &Matrix, slack: &Matrix, step: &Matrix) -> Option<(Matrix, Matrix)> {
    let size = factor.nrows();
    let change = factorise(Matrix::identity(size, size) + step)?.unpack();
    // Below the new factor, the change that leads to it.
    let mut both = Matrix::zeros(2 * size, size);
    add_product(part_mut(&mut both, 0..size, 0..size), 1.0, factor, &change);
    both.rows_mut(size, size).copy_from(&change);
    for _ in 0..10 {
        if !sweep(&mut both) {
            break;
        }
    }
    let weights: Vec<f64> = both.column_iter().map(|column| column.rows(0, size).norm_squared()).collect();
    let mut order: Vec<usize> = (0..size).collect();
    sort_by_number(&mut order, |column| -weights[*column]);
    let both = both.select_columns(&order);
    let change = both.rows(size, size).into_owned();
    Some((both.rows(0, size).into(), product(&change.transpose(), &product(slack, &change)).symmetric_part()))
}

/// Applies Jacobi rotations that make the upper halves of the columns orthogonal. Returns whether any was needed.
fn sweep(both: &mut Matrix) -> bool {
    let (size, mut rotated) = (both.ncols(), false);
    let dot = |a: &[f64], b: &[f64]| dot(&a[..size], &b[..size]);
    let mut squares: Vec<f64> = both.as_slice().chunks_exact(2 * size).map(|column| dot(column, column)).collect();
    for j in 1..size {
        let (before, rest) = both.as_mut_slice().split_at_mut(2 * size * j);
        let second = &mut rest[..2 * size];
        for (i, first) in before.chunks_exact_mut(2 * size).enumerate() {
            let overlap = dot(first, second);
            if overlap * overlap <= MAX_COSINE * MAX_COSINE * squares[i] * squares[j] {
                continue;
            }
            let cotangent = (squares[j] - squares[i]) / (2.0 * overlap);
            let tangent = 1.0_f64.copysign(cotangent) / (cotangent.abs() + sqrt(1.0 + cotangent * cotangent));
            let cosine = 1.0 / sqrt(1.0 + tangent * tangent);
            for (a, b) in first.iter_mut().zip(&mut *second) {
                (*a, *b) = (cosine * (*a - tangent * *b), cosine * (tangent * *a + *b));
            }
            (squares[i], squares[j]) = (squares[i] - tangent * overlap, dot(second, second));
            rotated = true;
        }
    }
    rotated
}

/// The eigenvalues of ρ, which are the squared norms of its factor's columns.
pub fn weights(factor: &Matrix) -> Vector {
    Vector::from_iterator(factor.ncols(), factor.column_iter().map(|column| column.norm_squared()))
}

/// About the longest step, up to `most`, that keeps `point` positive.
pub fn max_step(point: &Matrix, direction: &Matrix, most: f64) -> f64 {
    let is_inside = |step: f64| factorise(point.zip_map(direction, |x, dx| x + step * dx)).is_some();
    if is_inside(most) {
        return most;
    }
    let Some(mut low) =
        core::iter::successors(Some(most / 2.0), |step| Some(step / 2.0)).take(40).find(|step| is_inside(*step))
    else {
        return 0.0;
    };
    let mut width = low;
    for _ in 0..4 {
        width /= 2.0;
        low += if is_inside(low + width) { width } else { 0.0 };
    }
    low
}
