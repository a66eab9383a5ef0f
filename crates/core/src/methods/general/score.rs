//! The score of a round: a bounded function of Alice's symbol and Bob's cell whose mean is below H(Z|E).

use core::f64::consts::TAU;

use libm::{exp, log};

use super::alphabet::{Alphabet, Coupling};
use super::bins::{self, Demand};
use super::tangent::Tangent;
use crate::Scenario;
use crate::physics::channel::Channel;
use crate::physics::detector::Grid;
use crate::special::{normal_between, normal_tail, sqrt};

/// ω: the width over which the filter falls from 1 to 0.
pub const RAMP: f64 = 1.5;
/// In nats, for the rounding of −ln Q(z), which is a difference of two close tails when bins are fine.
const SURPRISAL_ROUNDING: f64 = 1e-10;
/// The rounding of the other scalar formulas, relative to their largest terms.
const RELATIVE_ROUNDING: f64 = 64.0 * f64::EPSILON;

/// What every plan for one source and one detector shares.
pub struct Setup {
    pub alphabet: Alphabet,
    pub coupling: Coupling,
    /// n̄.
    pub mean_photons: f64,
    /// The bins, in the units of the ideal heterodyne that follows the trusted loss.
    pub grid: Grid,
    /// t: the share of the light that a trusted detector passes, or 1.
    pub transmittance: f64,
}

impl Setup {
    /// Gathers them from a scenario.
    pub fn new(scenario: &Scenario, alphabet: Alphabet, coupling: Coupling) -> Self {
        let (grid, transmittance) = (scenario.grid(), scenario.trusted_transmittance());
        Self { alphabet, coupling, mean_photons: scenario.mean_photons(), grid, transmittance }
    }

    /// The `window` central bins, as a grid of their own.
    pub fn central(&self, window: usize) -> Grid {
        Grid { range: self.grid.range * window as f64 / self.grid.bins as f64, bins: window }
    }
}

/// A plan's score, in nats. Its price is given where it is needed, since it is found last.
pub struct Score {
    /// The window's bins.
    pub window: Grid,
    /// The variance of a quadrature under Q.
    pub variance: f64,
    /// λ: how steeply the score falls away from the expected outcome.
    pub steepness: f64,
    /// μ: the expected outcome over Alice's amplitude, in front of the trusted loss.
    pub gain: f64,
    /// What the bins and the price must pay for.
    pub demand: Demand,
    /// −ln Q(outside).
    outside_surprisal: f64,
    /// f + `e_x` and the allowance for rounding, as a constant and a multiple of |α|².
    symbol_cost: [f64; 2],
    transmittance: f64,
}

impl Score {
    /// The score for a `window` of central bins and the tangent at `channel`. `docs/general.md` derives it.
    pub fn new(setup: &Setup, channel: Channel, window: usize) -> Self {
        let (t, window, photons) = (setup.transmittance, setup.central(window), setup.mean_photons);
        let Tangent { matrix: m, constant, variance, scale } = Tangent::new(photons, setup.coupling, channel, t);
        // The detector's private vacua are averaged out, which leaves Alice, Bob and an ideal heterodyne's vacuum.
        let (aa, ab, bb) = (m[0][0], m[0][1], m[1][1]);
        let (av, bv, vv) = (m[0][3] * sqrt(t), m[1][3] * sqrt(t), m[3][3] * t);
        let h = constant + f64::midpoint(m[2][2], (1.0 - t) * m[3][3]);

        let (Coupling { slope: k, residual: w }, eta) = (setup.coupling, channel.transmittance);
        let (c, root) = (-ab, sqrt(eta));
        let z = c.abs() * sqrt(channel.noise / w);
        let (epsilon, kappa) = (z / 1000.0, c * c / z);
        let lambda = bb + kappa;
        let mu = (c * k + kappa * root) / lambda;
        let f = aa * photons + (z + epsilon) * w;
        let e = [h + f64::midpoint(aa - bb, vv) - kappa, kappa * eta - lambda * mu * mu];

        let deviation = sqrt(variance);
        let tail = 2.0 * normal_tail(window.range / deviation);
        let outside_surprisal = -log(tail * (2.0 - tail));
        let largest_surprisal = outside_surprisal.max(2.0 * surprisal(window, deviation, 0));

        let (edge, reach) = (window.range / sqrt(t), setup.alphabet.reach);
        let (far, shift) = (edge + RAMP, mu.abs() * reach);
        let [dimmest, brightest] = setup.alphabet.photon_range.map(|photons| {
            let cost = e[0] + e[1] * photons;
            c * c * eta * photons / (z + epsilon) + largest_surprisal - cost
        });
        let slopes = (bv - bb - kappa).abs() * far + ((av - ab) * k + kappa * root).abs() * reach;
        let curvature = (bb - 2.0 * bv + vv).max(0.0) + kappa + av * av / epsilon;
        let cap = lambda * (far + shift) * (far + shift) / 2.0
            + dimmest.max(brightest).max(0.0)
            + slopes / RAMP
            + curvature / (2.0 * RAMP * RAMP);

        let sizes = cap + f.abs() + scale * (1.0 + photons + (far + shift) * (far + shift));
        let allowance = SURPRISAL_ROUNDING + RELATIVE_ROUNDING * sizes;
        let mut demand = Demand { cap: 2.0 * cap / lambda, shift, margin: 0.0 };
        demand.margin = margin(window, t, &demand);
        Self {
            window,
            variance,
            steepness: lambda,
            gain: mu,
            demand,
            outside_surprisal,
            symbol_cost: [f + e[0] + allowance, e[1]],
            transmittance: t,
        }
    }

    /// −ln Q of one quadrature's `bin`, counted from the window's first.
    pub fn surprisal(&self, bin: usize) -> f64 {
        surprisal(self.window, sqrt(self.variance), bin)
    }

    /// The part of a round's score that depends on the symbol alone, −f − `e_x`.
    pub fn of_symbol(&self, photons: f64) -> f64 {
        -self.symbol_cost[0] - self.symbol_cost[1] * photons
    }

    /// d̂: what a quadrature pays for `bin` when Alice's part was `level`.
    pub fn cost(&self, bin: usize, level: f64) -> f64 {
        let distance = self.window.centre(bin) / sqrt(self.transmittance) - self.gain * level;
        let blur = bins::blur(self.window, self.transmittance);
        self.steepness * (distance * distance - blur + self.demand.margin) / 2.0
    }

    /// The whole score of a round that lands outside the window.
    pub fn outside(&self, photons: f64, price: f64) -> f64 {
        self.outside_surprisal + self.of_symbol(photons) - self.steepness * (price + self.demand.margin)
    }

    /// The score inside the window less −ln Q(z), as multiples of the terms of [`super::moments::terms`].
    #[inline(never)]
    pub fn coefficients(&self) -> [f64; 4] {
        let (lambda, mu, t) = (self.steepness, self.gain, self.transmittance);
        [
            lambda * (bins::blur(self.window, t) - self.demand.margin) - self.symbol_cost[0],
            -self.symbol_cost[1] - lambda * mu * mu,
            -lambda / (2.0 * t),
            lambda * mu / sqrt(t),
        ]
    }

    /// The same with −ln Q(z) included as a quadratic, which is close for bins that are fine enough to give key.
    #[inline(never)]
    pub fn approximate_coefficients(&self) -> [f64; 4] {
        let width = self.window.width();
        let variance = self.variance + width * width / 12.0;
        let mut coefficients = self.coefficients();
        coefficients[0] += log(TAU * variance / (width * width));
        coefficients[2] += 0.5 / variance;
        coefficients
    }
}

/// −ln of the chance that a normal variable about 0 lands in `bin`.
fn surprisal(window: Grid, deviation: f64, bin: usize) -> f64 {
    -log(normal_between(window.edge(bin) / deviation, window.edge(bin + 1) / deviation))
}

/// What each bin pays extra, for the ripple that binning leaves in a mean square and for rounding.
/// It is only proposed here: the check of the bins decides whether it is enough.
fn margin(window: Grid, t: f64, demand: &Demand) -> f64 {
    let (frequency, spread) = (TAU / window.width(), 1.0 - t / 2.0);
    let lever = window.range + sqrt(t) * demand.shift + frequency * spread + 1.0 / frequency;
    let ripple = 6.0 * exp(-frequency * frequency * spread / 2.0) * lever / (frequency * t);
    ripple + (4.0 * bins::allowance(window, t, demand, 4.0 * demand.cap)).max(1e-8)
}
