//! J, the derivative of the rows' values in the coordinates ρ = L(I + Y)Lᵀ. A family's part is never written out.

use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

use super::family::{Family, add_coordinates};
use super::program::{BLOCKS, Blocks, Program};
use crate::solve::product::{add_product, add_product_with_upper, apply, product};
use crate::solve::view::{View, part, part_mut, transposed};
use crate::{Matrix, Vector};

/// Where a family lies in the stacks of all families.
pub struct Place<'a> {
    pub family: &'a Family,
    /// Its rows of J.
    pub members: Range<usize>,
    /// Its rows of F.
    pub levels: Range<usize>,
    /// Its coordinates.
    pub coordinates: Range<usize>,
}

/// J at one state.
pub struct Jacobian<'a> {
    pub program: &'a Program,
    pub places: Vec<Place<'a>>,
    /// F·L, with the families down and the blocks across.
    pub maps: Matrix,
    /// Its transpose.
    turned_maps: Matrix,
    /// The rows of J that belong to no family, each in a column.
    pub singles: Matrix,
}

impl<'a> Jacobian<'a> {
    /// Makes room for the derivative of `program`.
    pub fn new(program: &'a Program) -> Self {
        let mut ends = [0; 3];
        let place = |family: &'a Family| {
            let lengths = [family.members.nrows(), family.size(), family.members.ncols()];
            let [members, levels, coordinates] = from_fn(|kind| ends[kind]..ends[kind] + lengths[kind]);
            ends = [members.end, levels.end, coordinates.end];
            Place { family, members, levels, coordinates }
        };
        let places = program.families.iter().map(place).collect();
        let maps = Matrix::zeros(ends[1], BLOCKS * program.size);
        let singles = Matrix::zeros(BLOCKS * program.triangle(), program.singles.len());
        Self { program, places, turned_maps: maps.transpose(), maps, singles }
    }

    /// Moves to the state with these `factors`.
    pub fn update(&mut self, factors: &Blocks) {
        let program = self.program;
        self.maps.fill(0.0);
        for (block, factor) in factors.iter().enumerate() {
            for Place { family, levels, .. } in &self.places {
                let target = part_mut(&mut self.maps, levels.clone(), program.span(block));
                add_product(target, 1.0, &family.maps[block], factor);
            }
        }
        self.turned_maps = self.maps.transpose();
        let turned = factors.each_ref().map(Matrix::transpose);
        let targets = self.singles.as_mut_slice().chunks_exact_mut(program.triangle());
        let sources = program.singles.iter().flat_map(|single| single.blocks.iter().zip(&turned));
        for (target, ((support, matrix), turned)) in targets.zip(sources) {
            let rows = turned.select_columns(support);
            program.pack_product((&product(&rows, matrix)).into(), transposed(&rows), target);
        }
    }

    /// The index of the first row that belongs to no family.
    pub fn first_single(&self) -> usize {
        self.program.rows.len() - self.singles.ncols()
    }

    /// The coordinates of every family's S, for the packed Y.
    pub fn coordinates(&self, state: &[f64], coordinates: &mut [f64]) {
        let (program, levels) = (self.program, self.maps.nrows());
        let mut half = Matrix::zeros(levels, self.maps.ncols());
        let mut upper = Matrix::zeros(program.size, program.size);
        for (block, packed) in state.chunks_exact(program.triangle()).enumerate() {
            // A coordinate adds an entry of S to its mirror image, so one triangle can stand for Y.
            program.unpack_upper(packed, &mut upper);
            let maps = part(&self.maps, 0..levels, program.span(block));
            add_product_with_upper(part_mut(&mut half, 0..levels, program.span(block)), maps, (&upper).into());
        }
        for place in &self.places {
            let small = product(
                View::from(&half).rows(place.levels.clone()),
                View::from(&self.turned_maps).columns(place.levels.clone()),
            );
            let own = &mut coordinates[place.coordinates.clone()];
            add_coordinates(&place.family.terms, small.as_slice(), small.nrows(), own);
        }
    }

    /// The number of coordinates of all families.
    pub fn coordinate_count(&self) -> usize {
        self.places.last().map_or(0, |place| place.coordinates.end)
    }

    /// The product JY.
    pub fn image(&self, state: &Vector) -> Vector {
        let mut coordinates = Vector::zeros(self.coordinate_count());
        self.coordinates(state.as_slice(), coordinates.as_mut_slice());
        let mut image = Vec::with_capacity(self.program.rows.len());
        for place in &self.places {
            image.extend(apply(&place.family.members, &coordinates.as_slice()[place.coordinates.clone()]).as_slice());
        }
        image.extend(apply(transposed(&self.singles), state.as_slice()).as_slice());
        Vector::from_vec(image)
    }

    /// The product Jᵀx.
    pub fn pull_back(&self, weights: &Vector) -> Vector {
        let (program, (levels, width)) = (self.program, self.maps.shape());
        let mut half = Matrix::zeros(width, levels);
        for place in &self.places {
            let coordinates = apply(transposed(&place.family.members), &weights.as_slice()[place.members.clone()]);
            add_product(
                part_mut(&mut half, 0..width, place.levels.clone()),
                1.0,
                View::from(&self.turned_maps).columns(place.levels.clone()),
                &place.family.matrix(coordinates.as_slice()),
            );
        }
        let mut packed = Vector::zeros(BLOCKS * program.triangle());
        for (block, target) in packed.as_mut_slice().chunks_exact_mut(program.triangle()).enumerate() {
            let (left, right) = (View::from(&half), View::from(&self.maps));
            program.pack_product(left.rows(program.span(block)), right.columns(program.span(block)), target);
        }
        packed + apply(&self.singles, &weights.as_slice()[self.first_single()..])
    }
}
