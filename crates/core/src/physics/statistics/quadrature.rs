//! One quadrature of a Gaussian outcome, as Bob's bins see it.

use alloc::vec::Vec;

use crate::physics::detector::Grid;
use crate::physics::gaussian_state::surprisal_term;
use crate::special::{flush, normal_tail, sqrt};

/// The distribution of one quadrature's bin, given Alice's amplitude.
#[derive(Clone)]
pub struct Quadrature {
    pub probabilities: Vec<f64>,
    /// Σ probability · centreᵏ over the bins.
    pub moments: [f64; 5],
    /// The chance of a value out of range.
    pub outside: f64,
}

impl Quadrature {
    /// A normal variable, digitised. Differences of tails keep tiny probabilities accurate.
    pub fn binned(grid: Grid, mean: f64, deviation: f64) -> Self {
        let edges = (0..=grid.bins).map(|index| (grid.edge(index) - mean) / deviation);
        let tails: Vec<(bool, f64)> = edges.map(|z| (z < 0.0, normal_tail(z.abs()))).collect();
        let between = |pair: &[(bool, f64)]| {
            if pair[0].0 == pair[1].0 { (pair[0].1 - pair[1].1).abs() } else { 1.0 - pair[0].1 - pair[1].1 }
        };
        let outside = normal_tail((grid.range - mean) / deviation) + normal_tail((grid.range + mean) / deviation);
        Self::new(grid, tails.windows(2).map(between), outside)
    }

    /// A normal density of unit variance sampled at the centres: sums become the trapezoid rule.
    pub fn sampled(grid: Grid, mean: f64) -> Self {
        let height = grid.width() / sqrt(core::f64::consts::TAU);
        let offsets = (0..grid.bins).map(|bin| grid.centre(bin) - mean);
        Self::new(grid, offsets.map(|z| height * libm::exp(-z * z / 2.0)), 0.0)
    }

    /// Computes the moments of the bins' `probabilities`.
    fn new(grid: Grid, probabilities: impl Iterator<Item = f64>, outside: f64) -> Self {
        let probabilities: Vec<f64> = probabilities.map(|probability| flush(probability, 1e-100)).collect();
        let mut moments = [0.0; 5];
        for (bin, &probability) in probabilities.iter().enumerate() {
            let (centre, mut term) = (grid.centre(bin), probability);
            for moment in &mut moments {
                *moment += term;
                term *= centre;
            }
        }
        Self { probabilities, moments, outside }
    }

    /// The distribution for the opposite amplitude.
    pub fn mirrored(&self) -> Self {
        let [m0, m1, m2, m3, m4] = self.moments;
        let probabilities = self.probabilities.iter().rev().copied().collect();
        Self { probabilities, moments: [m0, -m1, m2, -m3, m4], outside: self.outside }
    }

    /// The bins' share of the entropy.
    pub fn entropy(&self) -> f64 {
        self.probabilities.iter().copied().map(surprisal_term).sum()
    }
}
