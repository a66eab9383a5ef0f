//! The matrix `JWJᵀ` of Newton's system, for a W that weighs each entry of Y.
//!
//! Few columns of a factor are heavy. Among the light ones W is taken to be of rank one, so in all it is
//! Σᵣ (`uᵣvᵣᵀ` + `vᵣuᵣᵀ`) with few terms. Between two families it then acts as E ↦ Σᵣ (`PᵣEQᵣᵀ` + `QᵣEPᵣᵀ`), with
//! `Pᵣ` = F·diag(`uᵣ`)·Fᵀ and `Qᵣ` the same for `vᵣ`. That costs far less than writing out J.

use alloc::vec;
use alloc::vec::Vec;

use super::family::add_coordinates;
use super::jacobian::{Jacobian, Place};
use super::program::{BLOCKS, Program};
use crate::solve::product::{add_lower_product, add_product, product};
use crate::solve::view::{View, ViewMut, part_mut, transposed};
use crate::special::sqrt;
use crate::{Matrix, Vector};

/// W, the inverse of a diagonal that stands for Newton's matrix.
pub struct Metric {
    /// The weight of each packed entry.
    pub weights: Vector,
    /// For each block, the vᵣ in rows. All but the last go with a unit vector uᵣ, and the last with twice itself.
    terms: Vec<Matrix>,
}

impl Metric {
    /// Inverts `diagonal`, exactly for entries that touch one of the `heavy` first columns of their block.
    pub fn new(program: &Program, diagonal: &Vector, heavy: [usize; BLOCKS]) -> Self {
        let (size, mut weights) = (program.size, diagonal.map(|entry| 1.0 / entry));
        let mut terms = Vec::new();
        for (weights, heavy) in weights.as_mut_slice().chunks_exact_mut(program.triangle()).zip(heavy) {
            let roots: Vec<f64> = (0..size).map(|j| sqrt(weights[j * (j + 3) / 2])).collect();
            let mut own = Matrix::zeros(heavy + 1, size);
            for j in 0..size {
                for (i, weight) in weights[j * (j + 1) / 2..][..=j].iter_mut().enumerate() {
                    if i < heavy {
                        own[(i, j)] = if i == j { *weight / 2.0 } else { *weight };
                    } else {
                        *weight = roots[i] * roots[j];
                    }
                }
                own[(heavy, j)] = if j < heavy { 0.0 } else { roots[j] / 2.0 };
            }
            terms.push(own);
        }
        Self { weights, terms }
    }
}

/// The matrices Pᵣ and Qᵣ of all blocks, over the rows of all families.
struct Kernels {
    /// For each j: column j of every Pᵣ, then of every Qᵣ, then of every Pᵣ again.
    columns: Vec<Matrix>,
    count: usize,
}

impl Kernels {
    /// Computes them for this `metric`.
    fn new(rows: &Jacobian, metric: &Metric) -> Self {
        let (levels, count) = (rows.maps.nrows(), metric.terms.iter().map(Matrix::nrows).sum());
        let of_level = |level: usize| {
            let (mut columns, mut first) = (Matrix::zeros(levels, 3 * count), 0);
            for (block, terms) in metric.terms.iter().enumerate() {
                let (maps, last) = (View::from(&rows.maps).columns(rows.program.span(block)), terms.nrows() - 1);
                let mut scaled = terms.clone();
                for (index, column) in scaled.as_mut_slice().chunks_exact_mut(last + 1).enumerate() {
                    let scale = maps.at(level, index);
                    for entry in column {
                        *entry *= scale;
                    }
                }
                let target = part_mut(&mut columns, 0..levels, count + first..count + first + last + 1);
                add_product(target, 1.0, maps, transposed(&scaled));
                let (own, second) = columns.as_mut_slice()[first * levels..].split_at_mut(count * levels);
                let maps = &rows.maps.as_slice()[rows.program.span(block).start * levels..];
                for (index, column) in own.chunks_exact_mut(levels).take(last + 1).enumerate() {
                    let source = &if index < last { maps } else { &*second }[index * levels..][..levels];
                    let scale = if index < last { source[level] } else { 2.0 };
                    column.iter_mut().zip(source).for_each(|(entry, source)| *entry = scale * source);
                }
                first += last + 1;
            }
            columns.as_mut_slice().copy_within(..count * levels, 2 * count * levels);
            columns
        };
        Self { columns: (0..levels).map(of_level).collect(), count }
    }

    /// W as a map from the coordinates of the family `from` to those of the family `to`.
    fn between(&self, to: &Place, from: &Place) -> Matrix {
        let (count, is_own) = (to.coordinates.len(), to.members == from.members);
        let mut map = Matrix::zeros(count, from.coordinates.len());
        let (mut small, mut end) = (vec![0.0; to.levels.len().pow(2)], 0);
        let groups = from.family.terms.chunk_by(|a, b| a.coordinate == b.coordinate);
        // A family's map to itself is symmetric, so each coordinate needs only those before it.
        let mut size = if is_own { 0 } else { to.levels.len() };
        for (terms, column) in groups.zip(map.as_mut_slice().chunks_exact_mut(count)) {
            end = if is_own { end + terms.len() } else { to.family.terms.len() };
            if is_own {
                size = terms.iter().fold(size, |size, term| size.max(term.i.max(term.j) + 1));
            }
            small[..size * size].fill(0.0);
            let factor = |level: usize, first: usize| {
                let all = View::from(&self.columns[from.levels.start + level]);
                all.rows(to.levels.start..to.levels.start + size).columns(first..first + 2 * self.count)
            };
            for term in terms {
                let (left, right) = (factor(term.i, 0), factor(term.j, self.count).transposed());
                add_product(ViewMut::new(&mut small, size, size), 2.0 * term.sign, left, right);
            }
            add_coordinates(&to.family.terms[..end], &small, size, column);
        }
        if is_own {
            map.fill_lower_triangle_with_upper_triangle();
        }
        map
    }
}

/// The lower triangle of `JWJᵀ`.
pub fn gram(rows: &Jacobian, metric: &Metric) -> Matrix {
    let (count, kernels) = (rows.program.rows.len(), Kernels::new(rows, metric));
    let mut gram = Matrix::zeros(count, count);
    for (index, later) in rows.places.iter().enumerate() {
        for earlier in &rows.places[..=index] {
            let half = product(&earlier.family.members, &kernels.between(earlier, later));
            let target = part_mut(&mut gram, later.members.clone(), earlier.members.clone());
            if earlier.members == later.members {
                add_lower_product(target, 1.0, (&later.family.members).into(), transposed(&half));
            } else {
                add_product(target, 1.0, &later.family.members, transposed(&half));
            }
        }
    }

    let (singles, mut weighted) = (rows.first_single()..count, rows.singles.clone());
    let mut coordinates = Matrix::zeros(rows.coordinate_count(), singles.len());
    for (index, single) in weighted.as_mut_slice().chunks_exact_mut(metric.weights.len()).enumerate() {
        single.iter_mut().zip(metric.weights.as_slice()).for_each(|(entry, weight)| *entry *= weight);
        rows.coordinates(single, ViewMut::from(&mut coordinates).column(index));
    }
    for place in &rows.places {
        let across = product(&place.family.members, View::from(&coordinates).rows(place.coordinates.clone()));
        gram.view_range_mut(singles.clone(), place.members.clone()).tr_copy_from(&across);
    }
    add_product(part_mut(&mut gram, singles.clone(), singles), 1.0, transposed(&rows.singles), &weighted);
    gram
}
