//! Pulls an observable back through a pure loss. Loss never adds photons, so this is exact on
//! any leading set of Fock states.

use alloc::vec::Vec;

use super::Operator;
use crate::special::{flush, sqrt, survivors};
use crate::{Matrix, Vector};

/// The adjoint of a pure-loss channel, which acts on observables.
pub struct Adjoint {
    /// For each photon number, the amplitude of each number of survivors.
    amplitudes: Vec<Vec<f64>>,
}

impl Adjoint {
    /// The adjoint of a loss with this transmittance, on the first `states` Fock states.
    pub fn new(transmittance: f64, states: usize) -> Self {
        let roots = |row: Vec<f64>| row.into_iter().map(sqrt).collect();
        Self { amplitudes: survivors(transmittance).take(states).map(roots).collect() }
    }

    /// Turns an observable behind the loss into one before it, and its error with it.
    pub fn apply(&self, operator: &Operator) -> Operator {
        let states = self.amplitudes.len();
        let mut matrix = Matrix::zeros(states, states);
        // Each diagonal maps to itself.
        let starts = (0..states).map(|row| (row, 0)).chain((1..states).map(|column| (0, column)));
        for (row, column) in starts {
            let length = states - row - column;
            let mut diagonal: Vec<f64> = (0..length).map(|k| operator.matrix[(row + k, column + k)]).collect();
            diagonal.truncate(diagonal.iter().rposition(|entry| *entry != 0.0).map_or(0, |last| last + 1));
            if diagonal.is_empty() {
                continue;
            }
            for k in 0..length {
                let paths = self.amplitudes[row + k][row..].iter().zip(&self.amplitudes[column + k][column..]);
                let sum = paths.zip(&diagonal).map(|((left, right), entry)| left * right * entry).sum();
                matrix[(row + k, column + k)] = flush(sum, 1e-140);
            }
        }
        let error = self.amplitudes.iter().map(|row| {
            // The extra per cent covers the rounding of this sum.
            1.01 * row.iter().zip(&operator.error).map(|(root, error)| root * root * error).sum::<f64>()
        });
        Operator { matrix, error: Vector::from_iterator(states, error) }
    }
}
