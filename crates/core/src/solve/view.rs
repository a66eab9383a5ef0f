//! Parts of matrices as slices with strides, for [`super::product`]. nalgebra's views give no safe access to theirs.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Matrix;

/// A rectangle of a matrix, or its transpose.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub(super) entries: &'a [f64],
    pub rows: usize,
    pub columns: usize,
    /// The distance to the entry below.
    pub(super) down: usize,
    /// The distance to the entry on the right.
    pub(super) across: usize,
}

/// A rectangle of a matrix that is written to.
pub struct ViewMut<'a> {
    entries: &'a mut [f64],
    pub rows: usize,
    pub columns: usize,
    across: usize,
}

impl<'a> View<'a> {
    /// The matrix whose columns follow each other in `entries`.
    pub fn new(entries: &'a [f64], rows: usize, columns: usize) -> Self {
        Self { entries: &entries[..rows * columns], rows, columns, down: 1, across: rows }
    }

    /// The transpose, without a copy.
    pub fn transposed(self) -> Self {
        Self { rows: self.columns, columns: self.rows, down: self.across, across: self.down, ..self }
    }

    /// These rows.
    pub fn rows(self, rows: Range<usize>) -> Self {
        assert!(rows.end <= self.rows);
        Self { entries: self.entries.get(rows.start * self.down..).unwrap_or_default(), rows: rows.len(), ..self }
    }

    /// These columns.
    pub fn columns(self, columns: Range<usize>) -> Self {
        self.transposed().rows(columns).transposed()
    }

    /// One entry.
    pub fn at(&self, row: usize, column: usize) -> f64 {
        self.entries[row * self.down + column * self.across]
    }

    /// A copy of the entries.
    pub fn to_matrix(self) -> Matrix {
        let mut entries = Vec::with_capacity(self.rows * self.columns);
        for column in 0..self.columns {
            entries.extend((0..self.rows).map(|row| self.at(row, column)));
        }
        Matrix::from_vec(self.rows, self.columns, entries)
    }
}

impl<'a> ViewMut<'a> {
    /// The matrix whose columns follow each other in `entries`.
    pub fn new(entries: &'a mut [f64], rows: usize, columns: usize) -> Self {
        Self { entries: &mut entries[..rows * columns], rows, columns, across: rows }
    }

    /// The rectangle of these rows and columns.
    pub fn part(self, rows: Range<usize>, columns: Range<usize>) -> Self {
        assert!(rows.end <= self.rows && columns.end <= self.columns);
        let entries = self.entries.get_mut(rows.start + columns.start * self.across..).unwrap_or_default();
        Self { entries, rows: rows.len(), columns: columns.len(), across: self.across }
    }

    /// The same rectangle, for a shorter time.
    pub fn reborrow(&mut self) -> ViewMut<'_> {
        ViewMut { entries: self.entries, rows: self.rows, columns: self.columns, across: self.across }
    }

    /// The entries of one column.
    pub fn column(&mut self, column: usize) -> &mut [f64] {
        &mut self.entries[column * self.across..][..self.rows]
    }
}

impl<'a> From<&'a Matrix> for View<'a> {
    fn from(matrix: &'a Matrix) -> Self {
        Self::new(matrix.as_slice(), matrix.nrows(), matrix.ncols())
    }
}

impl<'a> From<&'a mut Matrix> for ViewMut<'a> {
    fn from(matrix: &'a mut Matrix) -> Self {
        let (rows, columns) = matrix.shape();
        Self::new(matrix.as_mut_slice(), rows, columns)
    }
}

/// The rectangle of `matrix` with these rows and columns.
pub fn part(matrix: &Matrix, rows: Range<usize>, columns: Range<usize>) -> View<'_> {
    View::from(matrix).rows(rows).columns(columns)
}

/// The rectangle of `matrix` with these rows and columns, to write to.
pub fn part_mut(matrix: &mut Matrix, rows: Range<usize>, columns: Range<usize>) -> ViewMut<'_> {
    ViewMut::from(matrix).part(rows, columns)
}

/// The transpose of `matrix`, without a copy.
pub fn transposed(matrix: &Matrix) -> View<'_> {
    View::from(matrix).transposed()
}
