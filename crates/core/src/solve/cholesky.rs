//! Cholesky's algorithm for whole blocks. nalgebra's goes column by column, which is several times
//! slower once a matrix outgrows the cache. Splitting only reorders each entry's sum, so the same
//! bound on rounding holds.

use nalgebra::{Cholesky, DMatrixViewMut, Dyn};

use crate::Matrix;

/// The most rows that are left to nalgebra. Up to this size a matrix product is not worth its set-up.
const SMALL_ROWS: usize = 64;
/// The most columns of a panel that is not split further.
const PANEL_COLUMNS: usize = 8;

/// Computes the Cholesky factor from the lower triangle. Returns `None` if a pivot is not positive.
pub fn factorise(mut matrix: Matrix) -> Option<Cholesky<f64, Dyn>> {
    if matrix.nrows() <= SMALL_ROWS {
        return matrix.cholesky();
    }
    factorise_columns(matrix.as_view_mut())?;
    Some(Cholesky::pack_dirty(matrix))
}

/// Factorises a panel in place, by halves. `panel` starts on the diagonal, and the columns left of it have been
/// subtracted.
fn factorise_columns(mut panel: DMatrixViewMut<f64>) -> Option<()> {
    let columns = panel.ncols();
    if columns > PANEL_COLUMNS {
        let half = columns / 2;
        let (mut left, mut right) = panel.columns_range_pair_mut(..half, half..);
        factorise_columns(left.view_range_mut(.., ..))?;
        let mut right = right.view_range_mut(half.., ..);
        right.gemm(-1.0, &left.rows_range(half..), &left.rows_range(half..columns).transpose(), 1.0);
        return factorise_columns(right);
    }
    for j in 0..columns {
        let (done, mut column) = panel.columns_range_pair_mut(..j, j);
        let mut column = column.rows_range_mut(j..);
        done.column_iter().for_each(|earlier| column.axpy(-earlier[j], &earlier.rows_range(j..), 1.0));
        let root = libm::sqrt(Some(column[0]).filter(|pivot| *pivot > 0.0)?);
        column.apply(|entry| *entry /= root);
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_matrix_is_factorised_exactly_when_it_is_positive() {
        let noise = Matrix::from_fn(151, 151, |i, j| libm::sin((i * i * j + j) as f64)).symmetric_part();
        let lowest = noise.symmetric_eigenvalues().min();
        let shifted = |margin: f64| &noise + Matrix::identity(151, 151) * (margin - lowest);
        let factor = factorise(shifted(1e-9)).unwrap().l();
        assert!((&factor * factor.transpose() - shifted(1e-9)).amax() < 1e-12);
        assert!(factorise(shifted(-1e-9)).is_none());
        assert!(factorise(shifted(f64::NAN)).is_none());
    }
}
