//! Sums over a table of counts.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::{FRAC_1_SQRT_2, LN_2};

use super::error::{DataError, Result};
use crate::physics::gaussian_state::surprisal_term;
use crate::{Complex, Scenario, Statistics, limits};

/// How often a symbol gave an outcome.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// Alice's symbol, from 0.
    pub symbol: usize,
    /// Bob's q and p bins, from 1; both are 0 for an outcome out of range.
    pub bins: [usize; 2],
    /// A whole number of rounds.
    pub count: f64,
}

/// A run's counts, checked and in order.
pub struct CountTable<'a> {
    scenario: &'a Scenario,
    /// Occupied and distinct, sorted by outcome, so that the input's order changes no sum.
    cells: Vec<Cell>,
    pub rounds: f64,
    pub per_symbol: Vec<f64>,
}

impl<'a> CountTable<'a> {
    /// Merges and sorts the `given` cells, and refuses any that the scenario cannot have.
    pub fn new(scenario: &'a Scenario, given: &[Cell]) -> Result<Self> {
        let mut per_symbol = vec![0.0; scenario.constellation.points().len()];
        for &cell in given {
            if cell.symbol >= per_symbol.len() {
                return Err(DataError::UnknownSymbol { cell, last: per_symbol.len() - 1 });
            }
            if cell.bins != [0, 0] && !cell.bins.iter().all(|bin| (1..=scenario.bins).contains(bin)) {
                return Err(DataError::UnknownBin { cell, bins: scenario.bins });
            }
            if cell.count < 0.0 || cell.count % 1.0 != 0.0 {
                return Err(DataError::BrokenCount { cell });
            }
            per_symbol[cell.symbol] += cell.count;
        }
        let rounds: f64 = per_symbol.iter().sum();
        if !limits::BLOCK_SIZE.contains(&rounds) {
            return Err(DataError::BlockSize { rounds });
        }

        let mut cells: Vec<Cell> = given.iter().filter(|cell| cell.count > 0.0).copied().collect();
        cells.sort_unstable_by_key(|cell| (cell.bins, cell.symbol));
        cells.dedup_by(|later, kept| {
            let same = (later.bins, later.symbol) == (kept.bins, kept.symbol);
            kept.count += if same { later.count } else { 0.0 };
            same
        });
        Ok(Self { scenario, cells, rounds, per_symbol })
    }

    /// Gives up its cells.
    pub fn into_cells(self) -> Vec<Cell> {
        self.cells
    }

    /// Its occupied cells.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The mean over all rounds of f(Alice's amplitude, Bob's outcome); out of range, f is 0.
    pub fn mean(&self, f: impl Fn(Complex, Complex) -> Complex) -> Complex {
        let (grid, points) = (self.scenario.grid(), self.scenario.constellation.points());
        let terms = self.cells.iter().filter(|cell| cell.bins != [0, 0]).map(|cell| {
            let sent = Complex::new(points[cell.symbol].re, points[cell.symbol].im) * self.scenario.alpha;
            let [q, p] = cell.bins.map(|bin| grid.centre(bin - 1));
            f(sent, Complex::new(q, p) * FRAC_1_SQRT_2) * cell.count
        });
        terms.sum::<Complex>() / self.rounds
    }

    /// The counts of Bob's occupied outcomes.
    fn per_outcome(&self) -> impl Iterator<Item = f64> {
        self.cells.chunk_by(|a, b| a.bins == b.bins).map(|cells| cells.iter().map(|cell| cell.count).sum())
    }

    /// The plug-in entropy of these counts, in bits.
    fn entropy(&self, counts: impl Iterator<Item = f64>) -> f64 {
        counts.map(|count| surprisal_term(count / self.rounds)).sum()
    }

    /// Its statistics, as plug-in estimates.
    pub fn statistics(&self) -> Statistics {
        let mean_and_variance = |term: fn(Complex, Complex) -> f64| {
            let mean = self.mean(|sent, got| term(sent, got).into()).re;
            let square = self.mean(|sent, got| (term(sent, got) * term(sent, got)).into()).re;
            (mean, (square - mean * mean).max(0.0))
        };
        let (v, v_variance) = mean_and_variance(|_, got| got.norm_sqr());
        let (c, c_variance) = mean_and_variance(|sent, got| (sent.conj() * got).re);
        let outside = self.cells.iter().filter(|cell| cell.bins == [0, 0]).fold(0.0, |sum, cell| sum + cell.count);
        let entropy = self.entropy(self.per_outcome());
        let joint = self.entropy(self.cells.iter().map(|cell| cell.count));
        let mutual_information = (entropy + self.entropy(self.per_symbol.iter().copied()) - joint).max(0.0);
        Statistics {
            rounds: Some(self.rounds),
            v,
            c,
            p0: outside / self.rounds,
            v_variance,
            c_variance,
            entropy,
            mutual_information,
        }
    }

    /// The number of occupied cells, `K_XY`.
    pub fn occupied(&self) -> f64 {
        self.cells.len() as f64
    }

    /// Miller and Madow's estimate of how much the plug-in I(X;Y) is too high.
    pub fn information_bias(&self) -> f64 {
        let marginals = self.per_symbol.iter().filter(|count| **count > 0.0).count() + self.per_outcome().count();
        (self.occupied() - marginals as f64 + 1.0).max(0.0) / (2.0 * self.rounds * LN_2)
    }
}
