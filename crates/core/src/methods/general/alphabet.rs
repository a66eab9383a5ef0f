//! Alice's symbols, grouped so that sums over them are short.

use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use libm::exp;

use crate::order::sort_by_number;
use crate::physics::source::Source;
use crate::special::{flush, sqrt};
use crate::{Complex, Matrix, Scenario};

/// What is added to w′ for the rounding of the decomposition behind it.
const RESIDUAL_ROUNDING: f64 = 1e-14;
/// The weight of Alice's mean state that an estimate of the coupling leaves out.
const NEGLECTED_WEIGHT: f64 = 1e-11;
/// The most Fock states of such an estimate.
const MAX_STATES: usize = 160;

/// The symbols that mirrors in the axes and the diagonals exchange. They score alike.
pub struct Class {
    /// Where |`α_q`| and |`α_p`| stand in [`Alphabet::levels`], in either order.
    pub levels: [usize; 2],
    /// The chance of any of them.
    pub weight: f64,
    /// |α|².
    pub photons: f64,
}

/// A constellation as its levels and classes. Shaped 256-QAM has 8 levels and 36 classes.
pub struct Alphabet {
    /// The distinct sizes of `α_q` and `α_p`, where α = (`α_q` + i`α_p`)/√2.
    pub levels: Vec<f64>,
    pub classes: Vec<Class>,
    /// A, the largest level.
    pub reach: f64,
    /// The least and the largest |α|².
    pub photon_range: [f64; 2],
    /// Whether those mirrors leave the constellation unchanged, weights included.
    is_square: bool,
}

impl Alphabet {
    /// Groups the scenario's symbols.
    pub fn new(scenario: &Scenario) -> Self {
        let mut levels: Vec<f64> = Vec::new();
        let mut place = |part: f64| {
            let level = SQRT_2 * (scenario.alpha * part.abs());
            levels.iter().position(|known| *known == level).unwrap_or_else(|| {
                levels.push(level);
                levels.len() - 1
            })
        };
        let mut symbols = Vec::new();
        for point in scenario.constellation.points() {
            let (i, j) = (place(point.re), place(point.im));
            symbols.push(([i.min(j), i.max(j)], point.weight));
        }
        sort_by_number(&mut symbols, |([i, j], _)| (i * levels.len() + j) as f64);

        let (mut classes, mut is_square, mut photon_range) = (Vec::new(), true, [f64::INFINITY, 0.0]);
        for members in symbols.chunk_by(|a, b| a.0 == b.0) {
            let ([i, j], first_weight) = members[0];
            let signs = |level: usize| if levels[level] == 0.0 { 1 } else { 2 };
            let images = signs(i) * signs(j) * if i == j { 1 } else { 2 };
            is_square &= members.len() == images && members.iter().all(|member| member.1 == first_weight);
            let photons = f64::midpoint(levels[i] * levels[i], levels[j] * levels[j]);
            photon_range = [photon_range[0].min(photons), photon_range[1].max(photons)];
            let weight = flush(members.iter().map(|member| member.1).sum(), 1e-100);
            classes.push(Class { levels: [i, j], weight, photons });
        }
        let reach = levels.iter().copied().fold(0.0, f64::max);
        Self { levels, classes, reach, photon_range, is_square }
    }

    /// For each photon number, the amplitude of one state of each class, times the root of the class's weight. The
    /// rows end on a multiple of four, once they hold all but [`NEGLECTED_WEIGHT`], or else at [`MAX_STATES`].
    /// They come with the weight that is left out.
    fn fock_amplitudes(&self) -> (Vec<Vec<Complex>>, f64) {
        let amplitude =
            |class: &Class| Complex::new(self.levels[class.levels[0]], self.levels[class.levels[1]]) / SQRT_2;
        let amplitudes: Vec<Complex> = self.classes.iter().map(amplitude).collect();
        let mut row: Vec<Complex> =
            self.classes.iter().map(|class| (sqrt(class.weight) * exp(-class.photons / 2.0)).into()).collect();
        let (mut rows, mut missing) = (Vec::new(), 1.0);
        while rows.len() < 8 || rows.len() % 4 != 0 || (missing > NEGLECTED_WEIGHT && rows.len() < MAX_STATES) {
            rows.push(row.iter().map(|entry| Complex::new(flush(entry.re, 1e-40), flush(entry.im, 1e-40))).collect());
            missing -= row.iter().map(Complex::norm_sqr).sum::<f64>();
            let inverse_root = 1.0 / sqrt(rows.len() as f64);
            row.iter_mut().zip(&amplitudes).for_each(|(entry, amplitude)| *entry *= amplitude * inverse_root);
        }
        (rows, missing)
    }
}

/// How Alice's mode follows her symbol: a† = k𝒜 + D on her support, with ⟨D†D⟩ ≤ w.
#[derive(Clone, Copy, Debug)]
pub struct Coupling {
    /// k.
    pub slope: f64,
    /// w.
    pub residual: f64,
}

impl Coupling {
    /// The values that a key rests on.
    pub fn new(source: &Source, mean_photons: f64) -> Self {
        let slope = source.correlation() / mean_photons;
        Self { slope, residual: source.residual(slope) + RESIDUAL_ROUNDING }
    }

    /// Values that can guide a search: good to about 1e-9, or to a few per cent of w for the brightest sources. They
    /// come from the eigenvectors of Alice's mean state, which costs far less than a [`Source`]. `None` unless the
    /// constellation is square, and nearly all of that state lies within [`MAX_STATES`].
    pub fn estimate(alphabet: &Alphabet, mean_photons: f64) -> Option<Self> {
        if !alphabet.is_square {
            return None;
        }
        let (amplitudes, missing) = alphabet.fock_amplitudes();

        // The mean state couples only photon numbers that are equal modulo 4.
        let (states, size, mut blocks) = (amplitudes.len(), amplitudes.len() / 4, Vec::new());
        for residue in 0..4 {
            let factor = Matrix::from_fn(size, 2 * alphabet.classes.len(), |row, column| {
                let entry = amplitudes[4 * row + residue][column / 2];
                if column % 2 == 0 { entry.re } else { entry.im }
            });
            blocks.push((&factor * factor.transpose()).try_symmetric_eigen(f64::EPSILON, 1000)?);
        }
        // Σ |â_ij|² times S_i², S_i·S_j and S_j², over the support.
        let mut sums = [0.0; 3];
        for residue in 0..4 {
            let (lower, upper) = (&blocks[residue], &blocks[(residue + 1) % 4]);
            let lowered = Matrix::from_fn(size, size, |row, column| {
                let photons = 4 * row + residue + 1;
                if photons < states { sqrt(photons as f64) * upper.eigenvectors[(photons / 4, column)] } else { 0.0 }
            });
            for (cell, entry) in (lower.eigenvectors.transpose() * lowered).iter().enumerate() {
                let (left, right) = (lower.eigenvalues[cell % size], upper.eigenvalues[cell / size]);
                if left.min(right) > 1e-15 {
                    for (sum, weight) in sums.iter_mut().zip([left, sqrt(left * right), right]) {
                        *sum += entry * entry * weight;
                    }
                }
            }
        }
        let residual = (sums[0] - sums[1] * sums[1] / sums[2]).max(0.0) + RESIDUAL_ROUNDING;
        // A state that was cut short is dimmer, so its k must be held to what the whole one can have.
        let steepest = sqrt((mean_photons + 1.0 - residual).max(0.0) / mean_photons);
        // The cut adds about the weight that is left out, times its photons, to w.
        let is_close = missing * states as f64 <= 0.02 * residual + 1e-8;
        is_close.then_some(Self { slope: (sums[1] / sums[2]).min(steepest), residual })
    }
}
