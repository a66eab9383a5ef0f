//! Lays operators on Alice ⊗ Bob out in symmetry blocks, scaled so that the tiny p′ does no harm.

use alloc::vec;
use alloc::vec::Vec;

use super::alice::Alice;
use super::constraints::Constraints;
use super::problem::Problem;
use crate::physics::detector::Operator;
use crate::solve::linear::{Block, Dense, Program, Sparse, cholesky_rounding, factorise};
use crate::special::sqrt;
use crate::witness::Target;
use crate::{Matrix, Vector};

/// The symmetric part of Σ K⊗T, less the error of T: never above the exact operator.
pub struct Term<'a> {
    pub products: Vec<(Matrix, &'a Matrix)>,
    /// T's error, and the norm of what it multiplies on Alice's side before S is applied.
    error: Option<(&'a Vector, f64)>,
}

impl<'a> Term<'a> {
    /// The product of `alice` with an operator of Bob's that has no error.
    pub fn exact(alice: Matrix, bob: &'a Matrix) -> Self {
        Self { products: vec![(alice, bob)], error: None }
    }

    /// The product of `alice` with a computed operator, to be lowered by its error times `alice_norm`.
    pub fn lowered(alice: Matrix, bob: &'a Operator, alice_norm: f64) -> Self {
        Self { products: vec![(alice, &bob.matrix)], error: Some((&bob.error, alice_norm)) }
    }
}

/// One basis vector of a block: Alice's index, Bob's photon number, and the factor that scales its row and column.
struct Row {
    alice: usize,
    photons: usize,
    scale: f64,
}

/// The rows of each symmetry block of a program.
pub struct Layout<'a> {
    pub alice: Alice,
    outside: &'a Operator,
    constraints: &'a Constraints,
    outside_unit: f64,
    /// The rows of each block, in order of photon number.
    blocks: Vec<Vec<Row>>,
    head_photons: usize,
}

impl<'a> Layout<'a> {
    /// Sorts the basis into blocks, and scales each row. `photons` is roughly Bob's mean photon number. It only guides
    /// the solver's start.
    pub fn new(
        alice: Alice,
        outside: &'a Operator,
        constraints: &'a Constraints,
        outside_unit: f64,
        photons: f64,
    ) -> Self {
        let mut blocks: Vec<Vec<Row>> = (0..alice.order).map(|_| Vec::new()).collect();
        for photons in 0..constraints.states {
            for index in 0..alice.size() {
                let weight = alice.probability(index) * outside.matrix[(photons, photons)] / outside_unit;
                let row = Row { alice: index, photons, scale: 1.0 / sqrt(1.0 + weight) };
                blocks[(photons + alice.order - alice.residue(index)) % alice.order].push(row);
            }
        }
        blocks.retain(|rows| !rows.is_empty());
        let affordable = (48 * alice.order / alice.size()).max(8);
        let head_photons = ((photons + 5.0 * sqrt(photons) + 7.0) as usize).min(affordable);
        Self { alice, outside, constraints, outside_unit, blocks, head_photons }
    }

    /// The operator 𝒪 in its unit.
    fn outside_term(&self) -> Term<'a> {
        Term::lowered(self.alice.state() / self.outside_unit, self.outside, 1.0 / self.outside_unit)
    }

    /// Whether I + 𝒪/unit is positive with ample room for the check of a block of `rows` rows.
    pub fn has_interior(&self, rows: usize) -> bool {
        self.blocks.iter().all(|block| {
            let mut matrix = self.dense(block, &self.outside_term()).matrix;
            for (index, row) in block.iter().enumerate() {
                matrix[(index, index)] += row.scale * row.scale / 2.0 - 16.0 * cholesky_rounding(rows);
            }
            factorise(matrix).is_some()
        })
    }

    /// Builds the problem that minimises `objective` under `inequalities`, ⟨𝒪⟩ ≤ p′ and Alice's marginal.
    pub fn problem(self, target: Target, objective: &Term, inequalities: &[(Term, f64)]) -> Problem {
        let outside = self.outside_term();
        let coordinates = self.alice.coordinates();
        let marginal: Vec<Sparse> = coordinates.iter().map(|coordinate| self.alice.entries(*coordinate)).collect();
        let block = |rows: &Vec<Row>| Block {
            objective: self.dense(rows, objective),
            inequalities: inequalities
                .iter()
                .map(|(term, _)| term)
                .chain([&outside])
                .map(|term| self.dense(rows, term))
                .collect(),
            equalities: marginal.iter().map(|entries| times_identity(rows, entries)).collect(),
            head: rows.partition_point(|row| row.photons < self.head_photons).max(1),
        };
        // The solver sees ⟨𝒪⟩ ≤ one unit. The value of its point is then taken with p′ itself.
        let traces = || [1.0].into_iter().chain(coordinates.iter().map(super::alice::Coordinate::trace));
        let program = Program {
            blocks: self.blocks.iter().map(block).collect(),
            bounds: Vector::from_vec(inequalities.iter().map(|(_, bound)| *bound).chain(traces()).collect()),
            interior: Vector::from_vec(inequalities.iter().map(|_| 0.0).chain(traces()).collect()),
        };
        Problem {
            target,
            program,
            outside: self.constraints.outside,
            outside_unit: self.outside_unit,
            alice: self.alice,
        }
    }

    /// Writes `term` out on the `rows` of one block, scaled, and lowered by its error.
    fn dense(&self, rows: &[Row], term: &Term) -> Dense {
        let mut matrix = Matrix::zeros(rows.len(), rows.len());
        let mut magnitudes = Vector::zeros(rows.len());
        let (entries, sums, size) = (matrix.as_mut_slice(), magnitudes.as_mut_slice(), rows.len());
        let mut reached = Vec::with_capacity(size);
        for (alice, bob) in &term.products {
            // Most of Alice's entries are zero, so each of her columns first lists the rows that it reaches.
            for (column, alice) in alice.as_slice().chunks(alice.nrows()).enumerate() {
                reached.clear();
                for (i, left) in rows.iter().enumerate().filter(|(_, left)| alice[left.alice] != 0.0) {
                    reached.push((i, left.photons, 0.5 * alice[left.alice], left.scale));
                }
                for (j, right) in rows.iter().enumerate().filter(|(_, right)| right.alice == column) {
                    let (bob, mut magnitude) = (&bob.as_slice()[right.photons * bob.nrows()..], 0.0);
                    for &(i, photons, factor, scale) in &reached {
                        let half = factor * bob[photons] * scale * right.scale;
                        if half.abs() < 1e-100 {
                            continue;
                        }
                        entries[j * size + i] += half;
                        entries[i * size + j] += half;
                        sums[i] += half.abs();
                        magnitude += half.abs();
                    }
                    sums[j] += magnitude;
                }
            }
        }
        for (index, row) in rows.iter().enumerate() {
            let error = term.error.map_or(0.0, |(error, norm)| norm * error[row.photons]);
            // The constant covers the entries left out above.
            matrix[(index, index)] -= error * self.alice.probability(row.alice) * row.scale * row.scale + 1e-90;
        }
        Dense::new(matrix, &magnitudes)
    }
}

/// Writes out K⊗I within a block, where K is `alice`.
fn times_identity(rows: &[Row], alice: &Sparse) -> Sparse {
    let mut entries = Vec::new();
    let mut start = 0;
    for level in rows.chunk_by(|a, b| a.photons == b.photons) {
        let find = |index: usize| level.iter().position(|row| row.alice == index);
        for &(i, j, entry) in alice {
            if let (Some(i), Some(j)) = (find(i), find(j)) {
                entries.push((start + i, start + j, entry * level[i].scale * level[j].scale));
            }
        }
        start += level.len();
    }
    entries
}
