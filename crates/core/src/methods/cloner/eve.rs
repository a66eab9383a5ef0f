//! What Eve holds under the entangling cloner, once Bob's outcome is known to lie in a rectangle.
//!
//! The channel is a loss η/G and then an amplifier of gain G = 1 + u, and she keeps the other output of each. The loss
//! leaves her the coherent state √(1 − η/G)·α. Given the ideal outcome y₀, the amplifier's idler is coherent too, with
//! the amplitude √(u/G)·y₀*. A trusted detector only blurs y₀.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::{SQRT_2, TAU};

use libm::exp;

use crate::physics::channel::Channel;
use crate::physics::gaussian_state::surprisal_term;
use crate::physics::source::Source;
use crate::special::{normal_tail, sqrt};
use crate::{Complex, ComplexMatrix, Error, Result, Scenario};

/// An interval that holds every outcome.
pub const EVERYWHERE: [f64; 2] = [-1e3, 1e3];
/// The most Fock states of the idler. Rounding grows as 2 to this power.
const MAX_LEVELS: usize = 24;
/// The most basis vectors of her two modes.
const MAX_ROWS: usize = 256;
/// She gives up the basis vectors that hold less than this. That can only raise the ceiling.
const MIN_WEIGHT: f64 = 1e-10;
/// The most weight that she may give up in all.
const MAX_LOST: f64 = 1e-6;

/// Eve's two modes on one link.
pub struct Eve<'a> {
    scenario: &'a Scenario,
    channel: Channel,
    /// The states of her first mode, one for each symbol.
    lost_light: Source,
    /// Her basis: a Schmidt vector of that mode, and the idler's photons.
    rows: Vec<(usize, usize)>,
    /// The Fock states of the idler that the basis uses.
    levels: usize,
}

impl<'a> Eve<'a> {
    /// Chooses her basis, or refuses a link that would need too large a one.
    pub fn new(scenario: &'a Scenario) -> Result<Self> {
        let channel = scenario.untrusted_channel();
        let lost = sqrt(1.0 - channel.transmittance / (1.0 + channel.noise));
        let lost_light = Source::new(&scenario.constellation, lost * scenario.alpha)?;
        let mut weights = vec![0.0; lost_light.schmidt.len() * MAX_LEVELS];
        let mut eve = Self { scenario, channel, lost_light, rows: Vec::new(), levels: MAX_LEVELS };
        for symbol in 0..scenario.constellation.points().len() {
            let idler = eve.idler(symbol, [EVERYWHERE; 2]);
            for (row, weight) in weights.iter_mut().enumerate() {
                let level = row % MAX_LEVELS;
                *weight += eve.amplitude(row / MAX_LEVELS, symbol).norm_sqr() * idler[(level, level)].re;
            }
        }
        let (mut kept, mut levels) = (0.0, 0);
        for (row, weight) in weights.into_iter().enumerate().filter(|(_, weight)| *weight > MIN_WEIGHT) {
            eve.rows.push((row / MAX_LEVELS, row % MAX_LEVELS));
            (kept, levels) = (kept + weight, levels.max(row % MAX_LEVELS + 1));
        }
        if kept < 1.0 - MAX_LOST || eve.rows.len() > MAX_ROWS {
            let cause =
                "Eve's state is too large for a ceiling on this link; lower alpha, or the noise that she controls";
            return Err(Error::setting("proof", cause));
        }
        Ok(Self { levels, ..eve })
    }

    /// The part of a symbol's lost light along one Schmidt vector, times the root of the symbol's chance.
    fn amplitude(&self, vector: usize, symbol: usize) -> Complex {
        self.lost_light.symbols[(vector, symbol)].conj() * self.lost_light.schmidt[vector]
    }

    /// Her state when Bob's q and p lie in these intervals. Its trace is the chance of that.
    pub fn state(&self, cell: [[f64; 2]; 2]) -> ComplexMatrix {
        let mut state = ComplexMatrix::zeros(self.rows.len(), self.rows.len());
        for symbol in 0..self.scenario.constellation.points().len() {
            let idler = self.idler(symbol, cell);
            let light: Vec<Complex> = self.rows.iter().map(|row| self.amplitude(row.0, symbol)).collect();
            for (column, (right, (_, n))) in
                state.as_mut_slice().chunks_mut(light.len()).zip(light.iter().zip(&self.rows))
            {
                for (entry, (left, (_, m))) in column.iter_mut().zip(light.iter().zip(&self.rows)) {
                    *entry += left * right.conj() * idler[(*m, *n)];
                }
            }
        }
        state
    }

    /// The idler's part of that state, given one symbol.
    fn idler(&self, symbol: usize, [along_q, along_p]: [[f64; 2]; 2]) -> ComplexMatrix {
        let point = self.scenario.constellation.points()[symbol];
        let (q, p) = (self.moments(point.re, along_q), self.moments(point.im, along_p));
        let scale = sqrt(self.channel.noise / (1.0 + self.channel.noise) / 2.0);
        // A polynomial of one degree in q₀ and p₀, by powers of p₀, gains the factor scale·(q₀ ± ip₀)/√n.
        let raise = |terms: &mut Vec<Complex>, sign: f64, n: usize| {
            let mut before = Complex::default();
            terms.push(before);
            for term in terms {
                (*term, before) = ((*term + before * Complex::new(0.0, sign)) * (scale / sqrt(n as f64)), *term);
            }
        };
        let (mut idler, mut ket) = (ComplexMatrix::zeros(self.levels, self.levels), vec![Complex::from(1.0)]);
        for m in 0..self.levels {
            let mut terms = ket.clone();
            for n in 0..self.levels {
                idler[(m, n)] =
                    terms.iter().enumerate().map(|(power, term)| term * (q[m + n - power] * p[power])).sum();
                raise(&mut terms, 1.0, n + 1);
            }
            raise(&mut ket, -1.0, m + 1);
        }
        idler
    }

    /// The means of q₀ᵏ·exp(−uq₀²/2G) over the rounds in which Bob's q lies in `interval`, for this `part` of Alice's
    /// point. With that factor q₀ has variance 1, and so has q. Integrating by parts then gives each from the two before.
    fn moments(&self, part: f64, interval: [f64; 2]) -> [f64; 2 * MAX_LEVELS] {
        let (Channel { transmittance, noise }, t) = (self.channel, self.scenario.trusted_transmittance());
        let mean = SQRT_2 * sqrt(transmittance) * self.scenario.alpha * part / (1.0 + noise);
        let mut moments = [0.0; 2 * MAX_LEVELS];
        // The tail that is further from the mean keeps more digits.
        let side = if interval[0] + interval[1] < 2.0 * sqrt(t) * mean { -1.0 } else { 1.0 };
        let weight = side * exp(-noise * mean * mean / 2.0) / sqrt(1.0 + noise);
        for (edge, sign) in interval.into_iter().zip([weight, -weight]) {
            let z = edge - sqrt(t) * mean;
            // Each holds the last moment and the one before: beyond the edge, and on it.
            let (mut beyond, mut on) = ([normal_tail(side * z), 0.0], [side * sqrt(t / TAU) * exp(-z * z / 2.0), 0.0]);
            for (moment, k) in moments[..2 * self.levels].iter_mut().zip(0_u32..) {
                *moment += sign * beyond[0];
                beyond = [mean * beyond[0] + f64::from(k) * beyond[1] + on[0], beyond[0]];
                on = [(mean + sqrt(t) * z) * on[0] + f64::from(k) * (1.0 - t) * on[1], on[0]];
            }
        }
        moments
    }
}

/// The entropy in bits of `state` over its trace, times that trace. A state that is next to nothing has none.
pub fn weighted_entropy(state: &ComplexMatrix) -> f64 {
    let chance = state.trace().re;
    if chance < 1e-14 {
        return 0.0;
    }
    let values = state.unscale(chance).symmetric_eigenvalues();
    chance * values.iter().map(|value| surprisal_term(*value)).sum::<f64>()
}
