//! Many rows that see the state only through one small matrix, S = Σₖ `FₖρₖFₖᵀ`.
//!
//! Their products are taken on the coordinates of S, which are far fewer than those of ρ.

use alloc::vec::Vec;

use super::program::Blocks;
use crate::{Complex, Matrix};

/// One part of a coordinate of S: `sign` times the sum of entries (i, j) and (j, i).
#[derive(Clone, Copy)]
pub struct Term {
    pub coordinate: usize,
    pub i: usize,
    pub j: usize,
    pub sign: f64,
}

/// What the members' matrices are made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Field {
    Real,
    /// F has two rows for each of a member's, the real part and then the imaginary part.
    Complex,
}

/// Symmetric matrices Re(F†BF) that share their F.
pub struct Family {
    /// F, for each block.
    pub(super) maps: Blocks,
    /// The parts of the coordinates, in their order. Later coordinates reach further into S.
    pub(super) terms: Vec<Term>,
    /// The coordinates of each member's B, in a row.
    pub(super) members: Matrix,
}

impl Family {
    /// A family of `count` members. `entries` takes the row and the column of B, and gives that entry of each member.
    pub fn new(count: usize, field: Field, maps: Blocks, entries: impl Fn(usize, usize) -> Vec<Complex>) -> Self {
        let (mut terms, mut members) = (Vec::new(), Vec::new());
        let mut push = |values: Vec<f64>, parts: &[(usize, usize, f64)]| {
            if values.iter().any(|value| *value != 0.0) {
                terms.extend(parts.iter().map(|&(i, j, sign)| Term { coordinate: members.len() / count, i, j, sign }));
                members.extend(values);
            }
        };
        let size = maps[0].nrows() / if field == Field::Real { 1 } else { 2 };
        for (m, n) in (0..size).flat_map(|n| (0..=n).map(move |m| (m, n))) {
            let (entries, share) = (entries(m, n), if m == n { 0.5 } else { 1.0 });
            let real = entries.iter().map(|entry| share * entry.re).collect();
            if field == Field::Real {
                push(real, &[(m, n, 1.0)]);
                continue;
            }
            push(real, &[(2 * m, 2 * n, 1.0), (2 * m + 1, 2 * n + 1, 1.0)]);
            if m < n {
                push(
                    entries.iter().map(|entry| entry.im).collect(),
                    &[(2 * m + 1, 2 * n, 1.0), (2 * m, 2 * n + 1, -1.0)],
                );
            }
        }
        Self { maps, terms, members: Matrix::from_vec(count, members.len() / count, members) }
    }

    /// The number of rows of S.
    pub(super) fn size(&self) -> usize {
        self.maps[0].nrows()
    }

    /// The symmetric matrix with these `coordinates`. This is the adjoint of [`add_coordinates`].
    pub(super) fn matrix(&self, coordinates: &[f64]) -> Matrix {
        let size = self.size();
        let mut matrix = Matrix::zeros(size, size);
        let entries = matrix.as_mut_slice();
        for term in &self.terms {
            let value = term.sign * coordinates[term.coordinate];
            entries[term.i + size * term.j] += value;
            entries[term.j + size * term.i] += value;
        }
        matrix
    }
}

/// Adds what these `terms` read from the square matrix with `size` rows and these `entries` to `coordinates`.
pub fn add_coordinates(terms: &[Term], entries: &[f64], size: usize, coordinates: &mut [f64]) {
    for term in terms {
        coordinates[term.coordinate] += term.sign * (entries[term.i + size * term.j] + entries[term.j + size * term.i]);
    }
}
