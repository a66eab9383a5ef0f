//! Alice's and Bob's states in the four real blocks that the symmetries leave.

use alloc::vec::Vec;
use core::array::from_fn;

use crate::physics::source::Source;
use crate::solve::entropy::{BLOCKS, Blocks};
use crate::witness::StoredFactors;
use crate::{Complex, Matrix};

/// The least Schmidt coefficient that the solver takes. The check takes them as they are.
const MIN_SCHMIDT: f64 = 1e-10;

/// Alice's vectors times Bob's first `states` Fock states.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub source: &'a Source,
    pub states: usize,
    /// Bob's levels: the Fock states, and any that stands for the limit.
    levels: usize,
}

impl<'a> Space<'a> {
    /// The space with one more level, for the limit of ever brighter states: it always lands outside.
    pub fn open(source: &'a Source, states: usize) -> Self {
        Self { source, states, levels: states + 1 }
    }

    /// The space of the first `states` Fock states alone.
    pub fn truncated(source: &'a Source, states: usize) -> Self {
        Self { source, states, levels: states }
    }

    /// How many of Alice's vectors have each residue.
    pub fn width(&self) -> usize {
        self.source.schmidt.len() / BLOCKS
    }

    /// The number of rows in a block.
    pub fn size(&self) -> usize {
        self.width() * self.levels
    }

    /// Alice's vector and Bob's level in one row of a block.
    #[inline]
    pub fn row(&self, block: usize, row: usize) -> (usize, usize) {
        let level = row / self.width();
        ((level + BLOCKS - block) % BLOCKS * self.width() + row % self.width(), level)
    }

    /// Alice's vector and Bob's level in each row of a block.
    pub fn rows(&self, block: usize) -> Vec<(usize, usize)> {
        (0..self.size()).map(|row| self.row(block, row)).collect()
    }

    /// The Schmidt coefficient of one of Alice's vectors, as the solver takes it.
    pub fn schmidt(&self, alice: usize) -> f64 {
        self.source.schmidt[alice].max(MIN_SCHMIDT)
    }

    /// The entries of Λ that the symmetries leave free, with i ≤ j.
    pub fn marginal_entries(&self) -> Vec<(usize, usize)> {
        let width = self.width();
        (0..BLOCKS * width).flat_map(|j| (j / width * width..=j).map(move |i| (i, j))).collect()
    }

    /// The vector that prepares a symbol, which is its column of Wᵀ.
    pub fn symbol(&self, symbol: usize) -> Vec<Complex> {
        self.source.symbols.column(symbol).iter().copied().collect()
    }

    /// The place of each block's rows among all pairs of a vector and a level, with the level running fastest.
    pub fn places(&self) -> Vec<usize> {
        (0..BLOCKS).flat_map(|block| self.rows(block)).map(|(alice, level)| alice * self.levels + level).collect()
    }

    /// The columns of `factors`, in the basis that depends on no SVD.
    pub fn stored(&self, factors: &Blocks) -> StoredFactors {
        let rotation = self.source.rotation.transpose();
        from_fn(|block| columns(&self.rotated(block, &factors[block], &rotation)))
    }

    /// The inverse of [`Self::stored`].
    pub fn restored(&self, stored: &StoredFactors) -> Blocks {
        from_fn(|block| {
            let entries = stored[block].iter().flatten().copied();
            let factor = Matrix::from_iterator(self.states * self.width(), stored[block].len(), entries);
            self.rotated(block, &factor, &self.source.rotation)
        })
    }

    /// Applies `rotation` to Alice's side of `factor`, and drops the level that stands for the limit.
    fn rotated(&self, block: usize, factor: &Matrix, rotation: &Matrix) -> Matrix {
        let width = self.width();
        let mut rotated = Matrix::zeros(width * self.states, factor.ncols());
        for first in (0..rotated.nrows()).step_by(width) {
            let corner = self.row(block, first).0;
            rotated
                .rows_mut(first, width)
                .copy_from(&(rotation.view((corner, corner), (width, width)) * factor.rows(first, width)));
        }
        rotated
    }
}

/// Copies a matrix into a list of its columns.
pub fn columns(matrix: &Matrix) -> Vec<Vec<f64>> {
    matrix.column_iter().map(|column| column.iter().copied().collect()).collect()
}
