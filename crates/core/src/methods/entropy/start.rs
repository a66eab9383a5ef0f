//! Where the solver begins. It is quick to take weight from a direction and slow to add it, so a good start is near the
//! optimum and nowhere far below it.

use alloc::vec::Vec;
use core::array::from_fn;

use libm::{exp, pow, sincos};

use super::space::Space;
use crate::solve::entropy::{Blocks, Tuning};
use crate::solve::product::add_product;
use crate::solve::view::transposed;
use crate::special::sqrt;
use crate::{Complex, ComplexMatrix, Matrix, Scenario, Vector};

/// A `share` of a roughly thermal state, with a tail that is heavy enough for the barrier. Eve may send Alice's rare
/// vectors to any level, so those get their whole weight on each.
pub fn thermal(space: Space, photons: f64, share: f64) -> Blocks {
    let ratio = (photons + 0.1) / (photons + 1.1);
    let levels = Vector::from_fn(space.size() / space.width(), |n, _| pow(ratio, n as f64) + 1e-3);
    let scale = share / levels.sum();
    from_fn(|block| {
        let weight = |(alice, n): (usize, usize)| (space.schmidt(alice) * space.schmidt(alice)).min(scale * levels[n]);
        Matrix::from_diagonal(&Vector::from_iterator(space.size(), space.rows(block).into_iter().map(weight)))
    })
}

/// The state that the beam-splitter attack leaves if Eve adds the noise blindly. Her best attack must look much like
/// that, and a thermal state stands for the room that the tests and the noise leave her.
pub fn near_honest(space: Space, scenario: &Scenario, tuning: Tuning) -> Blocks {
    let channel = scenario.untrusted_channel();
    let share = (10.0 * tuning.theta() / tuning.test + channel.noise).clamp(1e-4, 1.0);
    let mut state = thermal(space, scenario.covariance(0.0).bob, share);
    let lost_states = 12 + (4.0 * scenario.mean_photons()) as usize;
    let lost = coherent_states(scenario, 1.0 - channel.transmittance, Complex::default(), lost_states);
    // The symmetries turn these two shifts into eight, with the mean energy of the noise.
    for shift in [Complex::from(sqrt(channel.noise * 0.4)), Complex::new(1.0, 1.0) * sqrt(channel.noise * 0.8)] {
        let received = coherent_states(scenario, channel.transmittance, shift, space.states);
        for (block, state) in state.iter_mut().enumerate() {
            let factor = factor_of_block(space, block, scenario, &received, &lost);
            add_product(state, (1.0 - share) / 2.0, &factor, transposed(&factor));
        }
    }
    state
}

/// Each symbol's state in a column, on so many Fock `states`, after this `transmittance` and `shift`.
fn coherent_states(scenario: &Scenario, transmittance: f64, shift: Complex, states: usize) -> ComplexMatrix {
    let (points, mut entries) = (scenario.constellation.points(), Vec::new());
    for point in points {
        let amplitude = Complex::new(point.re, point.im) * scenario.alpha * sqrt(transmittance);
        let ((sin, cos), shifted) = (sincos((shift * amplitude.conj()).im), amplitude + shift);
        let mut entry = Complex::new(cos, sin) * exp(-shifted.norm_sqr() / 2.0);
        for photons in 1..=states {
            entries.push(entry);
            entry *= shifted / sqrt(photons as f64);
        }
    }
    ComplexMatrix::from_vec(states, points.len(), entries)
}

/// A factor of one block of the state in which Bob has `received` and Eve has `lost`. Each of her photon numbers gives
/// two columns, a real part and an imaginary part.
fn factor_of_block(
    space: Space,
    block: usize,
    scenario: &Scenario,
    received: &ComplexMatrix,
    lost: &ComplexMatrix,
) -> Matrix {
    let mut factor = Matrix::zeros(space.size(), 2 * lost.nrows());
    for (row, (alice, level)) in space.rows(block).into_iter().enumerate().take(space.width() * space.states) {
        for (symbol, point) in scenario.constellation.points().iter().enumerate() {
            let own = space.source.symbols[(alice, symbol)] * received[(level, symbol)] * sqrt(point.weight);
            for (photons, entry) in lost.column(symbol).iter().map(|entry| entry * own).enumerate() {
                factor[(row, 2 * photons)] += entry.re;
                factor[(row, 2 * photons + 1)] += entry.im;
            }
        }
    }
    factor
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cache::Cache;
    use crate::{Constellation, Shaping};

    #[test]
    fn the_honest_start_gives_bob_each_symbols_amplitude() {
        let constellation = Constellation::qam(16, Shaping::Binomial).unwrap();
        let scenario = Scenario { constellation, alpha: 0.8, transmittance: 0.36, noise: 1e-4, ..Scenario::default() };
        let source = Cache::default().source(&scenario).unwrap();
        let space = Space::open(&source, 16);
        let start = near_honest(space, &scenario, Tuning { renyi: 1e-8, test: 0.1 });
        for (symbol, point) in scenario.constellation.points().iter().enumerate() {
            let (vector, mut mean) = (space.symbol(symbol), Complex::default());
            for (block, state) in start.iter().enumerate() {
                for (i, j) in (0..space.size()).flat_map(|i| (0..space.size()).map(move |j| (i, j))) {
                    let ((a, m), (b, n)) = (space.row(block, i), space.row(block, j));
                    mean += vector[a].conj() * vector[b] * state[(i, j)] * sqrt(m as f64) * f64::from(m == n + 1);
                }
            }
            let error = mean / point.weight - Complex::new(point.re, point.im) * 0.8 * 0.6;
            assert!(error.l1_norm() < 1e-3, "{symbol}: {error}");
        }
    }
}
