//! The data of an entropy program on four real blocks ρₖ.

use alloc::vec::Vec;
use core::f64::consts::SQRT_2;
use core::ops::Range;

use nalgebra::DMatrixView;

use super::split::Split;
use crate::{Matrix, Vector};

/// The number of symmetry blocks.
pub const BLOCKS: usize = 4;
/// A matrix for each block.
pub type Blocks = [Matrix; BLOCKS];

/// Symmetric matrices `FᵀBF` that share their F.
pub struct Family {
    /// F, for each block, if it is not the identity.
    maps: Option<Blocks>,
    /// For each block, or one for all: entry (i, j) of member c is at (c + count·i, j).
    stacks: Vec<Matrix>,
    count: usize,
}

impl Family {
    /// A family whose `count` members are written out in each block. `entry` takes the block, the member, the row and
    /// the column.
    pub fn dense(count: usize, size: usize, entry: impl Fn(usize, usize, usize, usize) -> f64) -> Self {
        let stack =
            |block| Matrix::from_fn(count * size, size, |row, column| entry(block, row % count, row / count, column));
        Self { maps: None, stacks: (0..BLOCKS).map(stack).collect(), count }
    }

    /// A family whose members B serve all blocks, through the matrices F in `maps`. `entry` takes the member, the row
    /// and the column of B.
    pub fn mapped(count: usize, maps: Blocks, entry: impl Fn(usize, usize, usize) -> f64) -> Self {
        let size = maps[0].nrows();
        let stack = Matrix::from_fn(count * size, size, |row, column| entry(row % count, row / count, column));
        Self { maps: Some(maps), stacks: [stack].into(), count }
    }
}

/// What a row of the program asks for.
#[derive(Clone, Copy)]
pub enum Row {
    /// ⟨A, ρ⟩ is this.
    Exact(f64),
    /// The chance of a record in a test round, on the honest channel.
    Test(f64),
    /// The same in a key round.
    Key(f64),
}

/// The key rounds that announce one class. Its χ is D(G ‖ G's diagonal blocks) for G = `LᵀRL`, ρ = `LLᵀ`.
pub struct Class {
    /// R, across all blocks.
    pub operator: Split,
    /// The row of its record, whose matrix is R's diagonal blocks.
    pub row: usize,
    /// About how often it comes.
    pub share: f64,
}

/// The rows that constrain or price a state, and the classes whose χ enters the objective.
pub struct Program {
    /// The rows of each block.
    pub size: usize,
    /// The rows' matrices: the families' members, in order.
    pub families: Vec<Family>,
    pub rows: Vec<Row>,
    pub classes: Vec<Class>,
    /// The diagonal of a positive ρ to start from.
    pub start: [Vector; BLOCKS],
}

impl Program {
    /// The number of entries in one block's upper triangle.
    pub fn triangle(&self) -> usize {
        self.size * (self.size + 1) / 2
    }

    /// The rows of one block among those of all four.
    pub fn span(&self, block: usize) -> Range<usize> {
        block * self.size..(block + 1) * self.size
    }

    /// Sets row c of `rows` to `LᵀAL` for member c, packed.
    pub fn transform(&self, factors: &Blocks, rows: &mut Matrix) {
        let mut first = 0;
        for family in &self.families {
            for (block, factor) in factors.iter().enumerate() {
                let mapped = family.maps.as_ref().map(|maps| &maps[block] * factor);
                let factor = mapped.as_ref().unwrap_or(factor);
                let half = &family.stacks[block % family.stacks.len()] * factor;
                for (j, column) in half.as_slice().chunks_exact(half.nrows()).enumerate() {
                    let members = DMatrixView::from_slice(column, family.count, factor.nrows());
                    let start = block * self.triangle() + j * (j + 1) / 2;
                    let mut target = rows.view_mut((first, start), (family.count, j + 1));
                    target.gemm(SQRT_2, &members, &factor.columns(0, j + 1), 0.0);
                    target.column_mut(j).unscale_mut(SQRT_2);
                }
            }
            first += family.count;
        }
    }

    /// Packs the symmetric part of each block into one vector: the upper triangles by columns, scaled to keep inner
    /// products.
    pub fn pack(&self, blocks: &Blocks) -> Vector {
        let mut packed = Vec::with_capacity(BLOCKS * self.triangle());
        for block in blocks {
            for j in 0..self.size {
                packed.extend((0..j).map(|i| (block[(i, j)] + block[(j, i)]) / SQRT_2));
                packed.push(block[(j, j)]);
            }
        }
        Vector::from_vec(packed)
    }

    /// The inverse of [`Self::pack`].
    pub fn unpack(&self, packed: &Vector) -> Blocks {
        core::array::from_fn(|block| {
            let packed = &packed.as_slice()[block * self.triangle()..];
            Matrix::from_fn(self.size, self.size, |i, j| {
                let (i, j) = (i.min(j), i.max(j));
                packed[j * (j + 1) / 2 + i] * if i == j { 1.0 } else { 1.0 / SQRT_2 }
            })
        })
    }
}
