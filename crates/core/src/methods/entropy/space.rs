//! Alice's and Bob's states in the four real blocks that the symmetries leave.

use alloc::vec::Vec;

use crate::physics::source::Source;
use crate::solve::entropy::BLOCKS;
use crate::{Complex, Matrix};

/// The solver takes no Schmidt coefficient below this. The check takes them as they are.
const LEAST_SCHMIDT: f64 = 1e-10;

/// Bob's first `states` Fock states, and one more that stands for the limit of ever brighter
/// ones: it always lands outside.
#[derive(Clone, Copy)]
pub struct Space<'a> {
    pub source: &'a Source,
    pub states: usize,
}

impl Space<'_> {
    /// Alice's vectors of each residue.
    pub fn width(&self) -> usize {
        self.source.schmidt.len() / BLOCKS
    }

    /// The rows of a block.
    pub fn size(&self) -> usize {
        self.width() * (self.states + 1)
    }

    /// Alice's vector and Bob's level.
    #[inline]
    pub fn row(&self, block: usize, row: usize) -> (usize, usize) {
        let level = row / self.width();
        ((level + BLOCKS - block) % BLOCKS * self.width() + row % self.width(), level)
    }

    pub fn rows(&self, block: usize) -> Vec<(usize, usize)> {
        (0..self.size()).map(|row| self.row(block, row)).collect()
    }

    pub fn schmidt(&self, alice: usize) -> f64 {
        self.source.schmidt[alice].max(LEAST_SCHMIDT)
    }

    /// The entries of Λ that the symmetries leave free, with i ≤ j.
    pub fn marginal_entries(&self) -> Vec<(usize, usize)> {
        let width = self.width();
        (0..BLOCKS * width).flat_map(|j| (j / width * width..=j).map(move |i| (i, j))).collect()
    }

    /// Column x of Wᵀ.
    pub fn symbol(&self, symbol: usize) -> Vec<Complex> {
        self.source.symbols.column(symbol).iter().copied().collect()
    }

    /// `factor` with `rotation` applied to Alice's side, without the level that stands for the limit.
    pub fn rotated(&self, block: usize, factor: &Matrix, rotation: &Matrix) -> Matrix {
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
