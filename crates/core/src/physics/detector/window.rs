//! The detector with its bins merged into cells, as the entropy proof reads it.

use alloc::vec::Vec;

use super::steps::{Hermitian, Mesh};
use crate::special::{poisson, survivors};
use crate::{ComplexMatrix, limits};

/// Yields μ for N = 0, 1, 2, …: the largest chance that more than N photons give an outcome within ±`range`.
pub fn cutoff_chances(range: f64, trusted_transmittance: f64) -> impl Iterator<Item = f64> {
    // The square fits in a disc. in_disc[k] = P(k+1, R²), summed from the small end.
    let mut in_disc: Vec<f64> = poisson(range * range).skip(1).take(limits::PHOTONS + 2).collect();
    for k in (1..in_disc.len()).rev() {
        in_disc[k - 1] += in_disc[k];
    }
    let rows = survivors(trusted_transmittance).skip(1).take(limits::PHOTONS + 1);
    rows.map(move |row| row.iter().zip(&in_disc).map(|(a, b)| a * b).sum::<f64>())
}

/// Each cell of the first quadrant on a few Fock states, and on one more that always lands outside.
pub struct Quadrant {
    /// The operator of each cell, with p running fastest.
    pub cells: Vec<ComplexMatrix>,
    pub outside: ComplexMatrix,
}

impl Quadrant {
    /// Computes the operators of the cells with these `edges`, before a trusted loss.
    pub fn new(edges: &[f64], trusted_transmittance: f64, states: usize) -> Self {
        let (mesh, half) = (Mesh::new(edges, trusted_transmittance, states), edges.len() - 1);
        let matrix = |operator: Hermitian, limit: f64| {
            ComplexMatrix::from_fn(states + 1, states + 1, |m, n| operator.entry_or_limit(m, n, limit))
        };
        let cell =
            |index: usize| mesh.operator(|q, p| f64::from([q, p] == [half + index / half, half + index % half]), 0.0);
        Self {
            cells: (0..half * half).map(|index| matrix(cell(index), 0.0)).collect(),
            outside: matrix(mesh.operator(|_, _| 0.0, 1.0), 1.0),
        }
    }

    /// The memory that it takes, for the cache.
    pub fn bytes(&self) -> usize {
        (self.cells.len() + 1) * size_of_val(self.outside.as_slice())
    }
}

/// The mesh and the classes' operators, which the check on the whole space needs.
pub struct Window {
    pub mesh: Mesh,
    /// The first-quadrant part of each class (i, j) with i ≤ j, with i running fastest.
    pub classes: Vec<Hermitian>,
}

impl Window {
    /// Computes the operators of the classes that `levels` make of the cells with these `edges`, before a trusted loss.
    pub fn new(edges: &[f64], levels: usize, trusted_transmittance: f64, states: usize) -> Self {
        let (mesh, half) = (Mesh::new(edges, trusted_transmittance, states), edges.len() - 1);
        let level = |cell: usize| Some(cell.checked_sub(half)?.min(levels - 1));
        let class = |(i, j)| mesh.operator(|q, p| f64::from((level(q), level(p)) == (Some(i), Some(j))), 0.0);
        let classes = (0..levels).flat_map(|j| (0..=j).map(move |i| (i, j))).map(class).collect();
        Self { mesh, classes }
    }

    /// The memory that it takes, for the cache.
    pub fn bytes(&self) -> usize {
        self.classes.iter().map(|class| size_of_val(class.0.matrix.as_slice())).sum::<usize>() + self.mesh.bytes()
    }
}
