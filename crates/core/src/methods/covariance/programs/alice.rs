//! Alice's side of a program, in real numbers: a complex matrix K becomes [[Re K, −Im K], [Im K, Re K]].

use alloc::vec;
use alloc::vec::Vec;

use crate::physics::source::Source;
use crate::solve::linear::Sparse;
use crate::{Complex, ComplexMatrix, Matrix};

/// Alice's operators in her Schmidt basis, ready to be made real.
pub struct Alice {
    /// The order of the rotation symmetry: (n − residue) modulo this is conserved.
    pub order: usize,
    real: bool,
    residues: Vec<usize>,
    schmidt: Vec<f64>,
    lowering: ComplexMatrix,
    symbols: ComplexMatrix,
}

/// A coordinate of the Hermitian multiplier Λ of Alice's marginal: `Λ_ij` holds it times `phase`.
#[derive(Clone, Copy)]
pub struct Coordinate {
    i: usize,
    j: usize,
    phase: Complex,
}

impl Coordinate {
    /// The trace of the Hermitian matrix that it multiplies.
    pub fn trace(&self) -> f64 {
        f64::from(self.i == self.j)
    }
}

impl Alice {
    /// A side of one dimension, for a program on Bob's mode alone.
    pub fn absent(order: usize) -> Self {
        let (lowering, symbols) = (ComplexMatrix::zeros(1, 1), ComplexMatrix::identity(1, 1));
        Self { order, real: true, residues: vec![0], schmidt: vec![1.0], lowering, symbols }
    }

    /// The side that prepares the states of `source`.
    pub fn of(source: &Source) -> Self {
        Self {
            order: source.order,
            real: source.real,
            residues: source.residues.clone(),
            schmidt: source.schmidt.clone(),
            lowering: source.lowering.clone(),
            symbols: source.symbols.clone(),
        }
    }

    /// The rows of her real matrices: twice her dimension, unless her operators are real already.
    pub fn size(&self) -> usize {
        self.schmidt.len() * if self.real { 1 } else { 2 }
    }

    /// The photon number, modulo `order`, of the basis vector in row `index`.
    pub fn residue(&self, index: usize) -> usize {
        self.residues[index % self.residues.len()]
    }

    /// The eigenvalue of σ in row `index`.
    pub fn probability(&self, index: usize) -> f64 {
        let coefficient = self.schmidt[index % self.schmidt.len()];
        coefficient * coefficient
    }

    /// Her state σ = S².
    pub fn state(&self) -> Matrix {
        Matrix::from_fn(self.size(), self.size(), |i, j| if i == j { self.probability(i) } else { 0.0 })
    }

    /// Her lowering operator between powers of S: S^`left` â S^`right`.
    pub fn lowering(&self, left: usize, right: usize) -> Matrix {
        let power = |index: usize, power: usize| core::iter::repeat_n(self.schmidt[index], power).product::<f64>();
        self.embed(&self.lowering.map_with_location(|i, j, entry| entry * power(i, left) * power(j, right)))
    }

    /// Writes a complex matrix as a real one.
    fn embed(&self, matrix: &ComplexMatrix) -> Matrix {
        let half = matrix.nrows();
        Matrix::from_fn(self.size(), self.size(), |i, j| {
            let entry = matrix[(i % half, j % half)];
            match (i / half, j / half) {
                (0, 1) => -entry.im,
                (1, 0) => entry.im,
                _ => entry.re,
            }
        })
    }

    /// The coordinates of Λ that the symmetries leave free.
    pub fn coordinates(&self) -> Vec<Coordinate> {
        let pairs = (0..self.schmidt.len()).flat_map(|j| (0..=j).map(move |i| (i, j)));
        let coordinates = pairs.filter(|&(i, j)| self.residues[i] == self.residues[j]).flat_map(|(i, j)| {
            let phases = [Complex::from(1.0), Complex::i()].into_iter().take(if self.real || i == j { 1 } else { 2 });
            phases.map(move |phase| Coordinate { i, j, phase })
        });
        coordinates.collect()
    }

    /// The Hermitian matrix Λ whose `coordinates` have these `values`.
    fn multiplier(&self, coordinates: &[Coordinate], values: &[f64]) -> ComplexMatrix {
        let mut matrix = ComplexMatrix::zeros(self.schmidt.len(), self.schmidt.len());
        for (&Coordinate { i, j, phase }, &value) in coordinates.iter().zip(values) {
            matrix[(i, j)] += phase * value;
            matrix[(j, i)] = matrix[(i, j)].conj();
        }
        matrix
    }

    /// The real matrix that a coordinate multiplies.
    pub fn entries(&self, coordinate: Coordinate) -> Sparse {
        let matrix = self.embed(&self.multiplier(&[coordinate], &[1.0]));
        let cells = matrix.iter().enumerate().filter(|(_, entry)| **entry != 0.0);
        cells.map(|(cell, entry)| (cell % self.size(), cell / self.size(), *entry)).collect()
    }

    /// Writes Λ between the vectors `ψ_x`, a form that does not depend on the phases an SVD picks.
    pub fn in_symbol_basis(&self, values: &[f64]) -> ComplexMatrix {
        self.symbols.adjoint() * self.multiplier(&self.coordinates(), values) * &self.symbols
    }

    /// The inverse of [`Self::in_symbol_basis`], for a Λ of the right size and symmetry.
    pub fn read_coordinates(&self, entries: &[Complex]) -> Option<Vec<f64>> {
        let size = self.symbols.ncols();
        let given = (entries.len() == size * size).then(|| ComplexMatrix::from_column_slice(size, size, entries))?;
        let matrix = &self.symbols * &given * self.symbols.adjoint();
        let read = |&Coordinate { i, j, phase }: &Coordinate| (matrix[(i, j)] * phase.conj()).re;
        let values: Vec<f64> = self.coordinates().iter().map(read).collect();
        ((self.in_symbol_basis(&values) - &given).norm() <= 1e-12 * given.norm()).then_some(values)
    }
}
