//! The data of an entropy program on four real blocks ρₖ.

use alloc::vec::Vec;
use core::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use core::ops::Range;

use super::family::Family;
use super::split::Split;
use crate::solve::product::add_upper_product;
use crate::solve::view::View;
use crate::{Matrix, Vector};

/// The number of symmetry blocks.
pub const BLOCKS: usize = 4;
/// A matrix for each block.
pub type Blocks = [Matrix; BLOCKS];

/// The symmetric matrix of a row that belongs to no family.
pub struct Single {
    /// For each block, the rows on which it is not zero, and its entries there.
    pub(super) blocks: [(Vec<usize>, Matrix); BLOCKS],
}

impl Single {
    /// The matrix with `size` rows in each block. `entry` takes the block, the row and the column.
    pub fn new(size: usize, entry: impl Fn(usize, usize, usize) -> f64) -> Self {
        let on_block = |block| {
            let whole = Matrix::from_fn(size, size, |i, j| entry(block, i, j));
            let support: Vec<usize> =
                (0..size).filter(|j| whole.column(*j).iter().any(|entry| *entry != 0.0)).collect();
            let matrix = Matrix::from_fn(support.len(), support.len(), |i, j| whole[(support[i], support[j])]);
            (support, matrix)
        };
        Self { blocks: core::array::from_fn(on_block) }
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
    /// R on the second factor of the whole space. It is the identity on the first.
    pub operator: Split,
    /// The row of its record, a [`Single`] whose matrix is R's diagonal blocks.
    pub row: usize,
    /// About how often it comes.
    pub share: f64,
}

/// The rows that constrain or price a state, and the classes whose χ enters the objective.
pub struct Program {
    /// The rows of each block.
    pub size: usize,
    /// The rows' matrices: the families' members in order, and then the `singles`.
    pub families: Vec<Family>,
    pub singles: Vec<Single>,
    pub rows: Vec<Row>,
    pub classes: Vec<Class>,
    /// The place of each block's rows in the whole space, a tensor product whose second index runs fastest.
    pub places: Vec<usize>,
    /// A positive ρ to start from.
    pub start: Blocks,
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

    /// Packs the symmetric part of each block into one vector: the upper triangles by columns, scaled to keep inner
    /// products.
    pub fn pack(&self, blocks: &Blocks) -> Vector {
        let mut packed = Vector::zeros(BLOCKS * self.triangle());
        for (block, target) in blocks.iter().zip(packed.as_mut_slice().chunks_exact_mut(self.triangle())) {
            self.pack_block(block, target);
        }
        packed
    }

    /// Packs one block into `packed`.
    fn pack_block(&self, block: &Matrix, packed: &mut [f64]) {
        let (size, entries) = (self.size, block.as_slice());
        for (j, column) in entries.chunks_exact(size).enumerate() {
            let target = &mut packed[j * (j + 1) / 2..][..=j];
            for i in 0..j {
                target[i] = (column[i] + entries[j + size * i]) * FRAC_1_SQRT_2;
            }
            target[j] = column[j];
        }
    }

    /// Packs the product of `left` and `right` into `packed`. It must be symmetric, since only half is computed.
    pub fn pack_product(&self, left: View, right: View, packed: &mut [f64]) {
        let mut block = Matrix::zeros(self.size, self.size);
        add_upper_product((&mut block).into(), left, right);
        for (j, column) in block.as_slice().chunks_exact(self.size).enumerate() {
            let target = &mut packed[j * (j + 1) / 2..][..=j];
            target.iter_mut().zip(column).for_each(|(target, entry)| *target = entry * SQRT_2);
            target[j] = column[j];
        }
    }

    /// Fills the upper triangle of `upper` so that its symmetric part is the block in `packed`, if the rest is zero.
    pub fn unpack_upper(&self, packed: &[f64], upper: &mut Matrix) {
        for (j, column) in upper.as_mut_slice().chunks_exact_mut(self.size).enumerate() {
            let source = &packed[j * (j + 1) / 2..][..=j];
            column.iter_mut().zip(source).for_each(|(target, entry)| *target = entry * SQRT_2);
            column[j] = source[j];
        }
    }

    /// The inverse of [`Self::pack`].
    pub fn unpack(&self, packed: &Vector) -> Blocks {
        core::array::from_fn(|block| self.unpack_block(&packed.as_slice()[block * self.triangle()..]))
    }

    /// The block at the start of `packed`.
    fn unpack_block(&self, packed: &[f64]) -> Matrix {
        let (size, mut block) = (self.size, Matrix::zeros(self.size, self.size));
        let entries = block.as_mut_slice();
        for j in 0..size {
            let source = &packed[j * (j + 1) / 2..][..=j];
            for (i, entry) in source[..j].iter().map(|entry| entry * FRAC_1_SQRT_2).enumerate() {
                (entries[i + size * j], entries[j + size * i]) = (entry, entry);
            }
            entries[j + size * j] = source[j];
        }
        block
    }
}
