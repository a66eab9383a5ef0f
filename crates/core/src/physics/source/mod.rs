//! Alice's half of the entangled picture, from the SVD F = U S W† of her weighted coherent
//! states. S falls below 1e-16 for large constellations, so nothing here divides by it.

mod jacobi;
mod symmetry;

use alloc::format;
use alloc::vec::Vec;

use libm::{exp, log};
use nalgebra::DVector;

use crate::special::{flush, sqrt};
use crate::{Complex, ComplexMatrix, Constellation, Error, Matrix, Point, Result, limits};
use jacobi::Svd;
pub use symmetry::Symmetry;

/// Alice's state and operators, in the Schmidt basis of the purified constellation.
pub struct Source {
    /// The order of the constellation's rotation symmetry: 4, 2 or 1.
    pub order: usize,
    /// Whether `lowering` is real.
    pub real: bool,
    /// The photon number, modulo `order`, of each basis vector.
    pub residues: Vec<usize>,
    /// S; Alice's state is σ = S².
    pub schmidt: Vec<f64>,
    /// Her lowering operator â.
    pub lowering: ComplexMatrix,
    /// Wᵀ: column x is the vector `ψ_x` that prepares symbol x.
    pub symbols: ComplexMatrix,
    /// If `real`: from the symmetry's combinations of symbols, which depend on no SVD, to this basis.
    pub rotation: Matrix,
}

impl Source {
    /// Decomposes the constellation at amplitude `alpha`, one symmetry block at a time.
    pub fn new(constellation: &Constellation, alpha: f64) -> Result<Self> {
        let points = constellation.points();
        let symmetry = Symmetry::of(constellation);
        let order = symmetry.order;
        let states = coherent_states(points, alpha)?;

        let (mut residues, mut schmidt, mut vectors, mut symbols) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut rotation, mut first) = (Matrix::zeros(points.len(), points.len()), 0);
        for residue in 0..order {
            let combinations = symmetry.combinations(residue);
            let block = ComplexMatrix::from_fn(states.nrows() / order, combinations.len(), |row, column| {
                let terms = combinations[column].iter();
                let sum: Complex = terms.map(|&(symbol, entry)| states[(residue + order * row, symbol)] * entry).sum();
                if symmetry.is_real() { sum.re.into() } else { sum }
            });
            let svd = Svd::new(block)?;
            for (index, &value) in svd.values.iter().enumerate() {
                let mut row = DVector::<Complex>::zeros(points.len());
                for (combination, coefficient) in combinations.iter().zip(&svd.right.column(index)) {
                    for &(symbol, entry) in combination {
                        row[symbol] += entry * coefficient;
                    }
                }
                for (column, coefficient) in (first..).zip(&svd.right.column(index)) {
                    rotation[(residues.len(), column)] = coefficient.re;
                }
                residues.push(residue);
                schmidt.push(value);
                vectors.push(svd.left.column(index).into_owned());
                symbols.push(row.transpose());
            }
            first += combinations.len();
        }

        let roots: Vec<f64> = (0..states.nrows()).map(|n| sqrt(n as f64)).collect();
        let lowering = ComplexMatrix::from_fn(vectors.len(), vectors.len(), |i, j| {
            if (residues[i] + 1) % order != residues[j] {
                return Complex::default();
            }
            let photons = (residues[j]..).step_by(order).zip(&vectors[j]).filter(|(n, _)| *n > 0);
            photons.map(|(n, entry)| vectors[i][(n - 1) / order] * entry.conj() * roots[n]).sum()
        });
        let symbols = ComplexMatrix::from_rows(&symbols);
        Ok(Self { order, real: symmetry.is_real(), residues, schmidt, lowering, symbols, rotation })
    }

    /// The memory that it takes, for the cache.
    pub fn bytes(&self) -> usize {
        size_of::<Complex>() * (self.lowering.len() + self.symbols.len() + self.rotation.len() / 2)
    }

    /// Computes Σ |`â_ij`|² f(`S_i`, `S_j`).
    fn weighted_sum(&self, f: impl Fn(f64, f64) -> f64) -> f64 {
        let size = self.schmidt.len();
        let term = |(cell, entry): (usize, &Complex)| {
            entry.norm_sqr() * f(self.schmidt[cell % size], self.schmidt[cell / size])
        };
        self.lowering.iter().enumerate().map(term).sum()
    }

    /// k·n̄: the correlation ⟨a⊗b⟩ over a perfect channel.
    pub fn correlation(&self) -> f64 {
        self.weighted_sum(|left, right| left * right)
    }

    /// w′: the weight of the part of a that is not `k`·𝒜†.
    pub fn residual(&self, k: f64) -> f64 {
        self.weighted_sum(|left, right| (left - k * right) * (left - k * right))
    }

    /// w: the residual when each symbol has its own best coefficient.
    pub fn least_residual(&self) -> f64 {
        let weighted = |matrix: &ComplexMatrix| matrix.map_with_location(|row, _, entry| entry * self.schmidt[row]);
        let (targets, directions) = (weighted(&self.lowering) * &self.symbols, weighted(&self.symbols));
        let columns = targets.column_iter().zip(directions.column_iter());
        let residuals = columns.map(|(target, direction)| {
            let weight = direction.norm_squared().max(f64::MIN_POSITIVE);
            (target - direction * (direction.dotc(&target) / weight)).norm_squared()
        });
        residuals.sum()
    }
}

/// Builds F, whose column x is √`P_x` |`α_x`⟩, on a multiple of four Fock states.
fn coherent_states(points: &[Point], alpha: f64) -> Result<ComplexMatrix> {
    // Chernoff's bound on what a state holds from `states` photons on, against 1e-30.
    let spills = |point: &Point, states: usize| {
        let (mean, n) = (alpha * alpha * point.energy(), states as f64);
        let tail = if n > mean { n - mean - n * log(n / mean) } else { 0.0 };
        log(point.weight * (1.0 + mean)) + tail > -69.0
    };
    // The full program needs a basis vector for every symbol.
    let fewest = (points.len().min(limits::SDP_POINTS) + 4).next_multiple_of(4);
    let enough = |&states: &usize| !points.iter().any(|point| spills(point, states));
    let states = (fewest..=limits::PHOTONS).step_by(4).find(enough).ok_or_else(|| {
        let cause = format!("at {alpha} the outermost points need more than {} photons", limits::PHOTONS);
        Error::setting("alpha", cause + "; lower alpha, or weight the points more evenly")
    })?;

    let mut matrix = ComplexMatrix::zeros(states, points.len());
    for (mut column, point) in matrix.column_iter_mut().zip(points) {
        let amplitude = Complex::new(point.re, point.im) * alpha;
        let mut term = Complex::from(sqrt(point.weight) * exp(-amplitude.norm_sqr() / 2.0));
        for (entry, n) in column.iter_mut().zip(1_u32..) {
            *entry = Complex::new(flush(term.re, 1e-40), flush(term.im, 1e-40));
            term *= amplitude / sqrt(f64::from(n));
        }
    }
    Ok(matrix)
}

#[cfg(test)]
mod tests;
