//! The most χ that fits Bob's moments: the search for a tangent, and its check.

use alloc::vec::Vec;
use core::array::from_fn;
use core::f64::consts::LN_2;

use super::moments;
use crate::methods::entropy::class_term::ClassTerm;
use crate::methods::entropy::slack::{is_positive, shortfall, subtract_tangents};
use crate::methods::entropy::space::Space;
use crate::methods::entropy::start;
use crate::physics::detector::{Hermitian, Sector};
use crate::physics::source::Source;
use crate::solve::entropy::{BLOCKS, Class, Program, Row, Single, Split, most_coherent};
use crate::special::{ROUNDOFF, sqrt};
use crate::witness::Tangent;
use crate::{Complex, ComplexMatrix, Error, Matrix, Result, Scenario};

/// The number of constraints: the three moments, then Alice's four weights.
const CONSTRAINTS: usize = 3 + BLOCKS;

/// The operators and the constraints' values for one scenario.
pub struct Problem<'a> {
    space: Space<'a>,
    sector: Hermitian,
    /// Four times that: the POVM element of a kept round, for a symmetric state.
    kept: ComplexMatrix,
    symbol: Vec<Complex>,
    moments: [ComplexMatrix; 3],
    values: [f64; CONSTRAINTS],
    photons: f64,
}

impl<'a> Problem<'a> {
    /// Poses the problem on Bob's first `states` Fock states.
    pub fn new(scenario: &Scenario, source: &'a Source, sector: &Sector, states: usize) -> Self {
        let (channel, first) = (scenario.untrusted_channel(), scenario.constellation.points()[0]);
        let mean = Complex::new(first.re, first.im) * scenario.alpha * sqrt(channel.transmittance);
        let (space, sector) =
            (Space::truncated(source, states), sector.operator(scenario.trusted_transmittance(), states));
        Self {
            kept: ComplexMatrix::from_fn(states, states, |m, n| sector.entry(m, n) * 4.0),
            sector,
            symbol: space.symbol(0),
            moments: moments::operators(mean, states),
            values: [0.0, channel.noise, 0.0, 1.0, 1.0, 1.0, 1.0],
            photons: scenario.covariance(0.0).bob,
            space,
        }
    }

    /// Entry (i, j) of a matrix within `block`. Member 0 is R, and the others are the constraints.
    fn entry(&self, block: usize, member: usize, i: usize, j: usize) -> f64 {
        let ((a, m), (b, n)) = (self.space.row(block, i), self.space.row(block, j));
        match member {
            0 if a == b => self.kept[(m, n)].re,
            1..=3 => 4.0 * (self.symbol[a] * self.symbol[b].conj() * self.moments[member - 1][(m, n)]).re,
            4.. if i == j && a == member - 4 => 1.0 / (self.space.schmidt(a) * self.space.schmidt(a)),
            _ => 0.0,
        }
    }

    /// Finds a tangent that passes the check, and the χ of a state near the optimum.
    pub fn solve(&self, tolerance: f64) -> Result<(Tangent, f64)> {
        let size = self.space.size();
        let program = Program {
            size,
            families: Vec::new(),
            singles: (0..=CONSTRAINTS)
                .map(|member| Single::new(size, |block, i, j| self.entry(block, member, i, j)))
                .collect(),
            rows: [Row::Key(1.0)].into_iter().chain(self.values.map(Row::Exact)).collect(),
            classes: [Class { operator: Split::of(&self.kept), row: 0, share: 1.0 }].into(),
            places: self.space.places(),
            start: start::thermal(self.space, self.photons, 1.0),
        };
        let failure =
            || Error::setting("noise", "proof=lin found no bound at so little noise for this signal; give 0, or more");
        let solution = most_coherent(&program, tolerance).ok_or_else(failure)?;
        let mut tangent = Tangent {
            multipliers: from_fn(|row| solution.multipliers[1 + row]),
            floor: solution.floor,
            factors: self.space.stored(&solution.factors),
        };
        let step =
            self.slack(&tangent).ok().and_then(|slack| shortfall(slack, 1e-3 * tolerance)).ok_or_else(failure)?;
        // Half as much again, for other machines.
        tangent.multipliers[3..].iter_mut().for_each(|weight| *weight += 1.5 * step);
        Ok((tangent, solution.coherence))
    }

    /// The bound on χ that a tangent's multipliers give, rounded up.
    pub fn value(&self, tangent: &Tangent) -> f64 {
        let terms = tangent.multipliers.iter().zip(self.values).map(|(multiplier, value)| multiplier * value);
        terms.map(|term| term + 16.0 * ROUNDOFF * term.abs()).sum()
    }

    /// Checks a tangent, and returns the bound on χ that it proves.
    pub fn prove(&self, tangent: &Tangent) -> Result<f64> {
        let slack = self.slack(tangent)?;
        if (0..BLOCKS).all(|block| is_positive(&slack(block), 0.0)) {
            return Ok(self.value(tangent));
        }
        Err(Error::Rejected("the tangent is not dual feasible: its slack matrix is not positive".into()))
    }

    /// Returns the slack of each block: the weighted constraints less the tangent, between two factors √σ.
    fn slack(&self, tangent: &Tangent) -> Result<impl Fn(usize) -> Matrix> {
        let (size, columns) = (self.space.size(), || tangent.factors.iter().flatten());
        let is_plain = tangent.factors.iter().all(|factor| factor.len() <= size)
            && columns().all(|column| column.len() == size)
            && columns().flatten().chain(&tangent.multipliers).all(|entry| entry.abs() < 1e12)
            && (1e-30..1e12).contains(&tangent.floor);
        if !is_plain {
            return Err(Error::Rejected("the tangent is not finite, or not on these Fock states".into()));
        }
        let factors = self.space.restored(&tangent.factors);
        let class = [ClassTerm::new(self.space, &self.sector, 4.0, &factors, tangent.floor, 1.0)?];
        let weights: Vec<f64> = [-2.0 * LN_2].into_iter().chain(tangent.multipliers).collect();
        Ok(move |block: usize| {
            let schmidt = |row: usize| self.space.schmidt(self.space.row(block, row).0);
            let sum = |of_term: fn(f64) -> f64| {
                Matrix::from_fn(size, size, |i, j| {
                    let terms =
                        weights.iter().enumerate().map(|(member, weight)| weight * self.entry(block, member, i, j));
                    terms.map(of_term).sum::<f64>() * schmidt(i) * schmidt(j)
                })
            };
            let mut slack = sum(|term| term);
            (0..size).for_each(|row| {
                slack[(row, row)] -= 8.0 * LN_2 * self.sector.0.error[row] * schmidt(row) * schmidt(row);
            });
            subtract_tangents(self.space, block, &class, &factors[block], &sum(f64::abs).column_sum(), &mut slack);
            slack
        })
    }
}
