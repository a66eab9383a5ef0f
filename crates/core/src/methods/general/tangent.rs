//! The Gaussian tangent: a quadratic form that lies above Eve's information for every state.
//!
//! It touches at a reference state τ of (a†, b, g, b″†), where g and b″ are the detector's modes. τ and what is left of
//! it once Bob's outcome is known are both two-mode squeezed thermal states, so their logarithms have closed forms.
//! No formula here takes a small photon number as a difference of large ones, except the two that define τ.

use libm::log1p;

use super::alphabet::Coupling;
use crate::physics::channel::Channel;
use crate::special::sqrt;

/// δ: the photons of τ in each of the detector's modes. A pure vacuum would have no logarithm.
pub const DETECTOR_PHOTONS: f64 = 1e-9;

/// A vector on (a†, b, g, b″†).
type Row = [f64; 4];

/// A two-mode squeezed thermal state of (a†, b), with photon numbers `N_A` and `N_B`.
struct Pair {
    /// C = ⟨ab⟩.
    correlation: f64,
    /// `N_A`(`N_B` + 1) − C² and `N_B`(`N_A` + 1) − C². They are n₁(n₂ + 1) and n₂(n₁ + 1) for its normal modes.
    slack: [f64; 2],
}

impl Pair {
    /// Its two normal modes, made of `first` and `second`, each with its mean photon number.
    #[inline(never)]
    fn normal_modes(&self, first: Row, second: Row) -> [(Row, f64); 2] {
        let [p, q] = self.slack;
        let difference = p - q;
        let total = sqrt(1.0 + 2.0 * (p + q) + difference * difference);
        let double_sinh = 2.0 * self.correlation / total;
        let cosh = sqrt(f64::midpoint(1.0, sqrt(1.0 + double_sinh * double_sinh)));
        let sinh = double_sinh / (2.0 * cosh);
        let mixed = |own: Row, other: Row| core::array::from_fn(|i| cosh * own[i] - sinh * other[i]);
        [
            (mixed(first, second), 2.0 * p / (1.0 - difference + total)),
            (mixed(second, first), 2.0 * q / (1.0 + difference + total)),
        ]
    }
}

/// χ(y;E) + D(P ‖ Q) ≤ ⟨{v†Mv}⟩ + h in nats, for every state of v = (a†, b, g, b″†).
pub struct Tangent {
    /// M.
    pub matrix: [Row; 4],
    /// h.
    pub constant: f64,
    /// The variance of each quadrature of Bob's outcome under Q, its law in τ.
    pub variance: f64,
    /// The size of the terms that were added, which sets the size of their rounding.
    pub scale: f64,
}

impl Tangent {
    /// The tangent at this `channel`, for a trusted detector that passes a share `t` of the light.
    pub fn new(mean_photons: f64, coupling: Coupling, channel: Channel, t: f64) -> Self {
        let (alice, delta) = (mean_photons, DETECTOR_PHOTONS);
        let bob = channel.transmittance * alice + channel.noise;
        let direct = sqrt(channel.transmittance) * alice;
        let correlation = (coupling.slope * direct - sqrt(coupling.residual * channel.noise)).max(direct / 100.0);
        let [p, q] = [alice * (bob + 1.0), bob * (alice + 1.0)].map(|product| product - correlation * correlation);
        let variance = t * bob + (2.0 - t) * delta + 1.0;
        let mut tangent = Self { matrix: [[0.0; 4]; 4], constant: 0.0, variance, scale: 0.0 };

        let whole = Pair { correlation, slack: [p, q] }.normal_modes([1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0]);
        for mode in [whole[0], whole[1], ([0.0, 0.0, 1.0, 0.0], delta), ([0.0, 0.0, 0.0, 1.0], delta)] {
            tangent.add(1.0, mode);
        }

        // What is left given y: a† and the loss's other output, each less its regression on y.
        let (passed, lost) = (sqrt(t), sqrt(1.0 - t));
        let outcome = [0.0, passed, lost, 1.0];
        let given_outcome =
            |row: Row, covariance: f64| core::array::from_fn(|i| row[i] - covariance / variance * outcome[i]);
        let left = Pair {
            correlation: -lost * correlation * (1.0 + 2.0 * delta) / variance,
            slack: [
                (p * (1.0 + delta) + delta * (t * (1.0 + delta) * alice + (1.0 - t) * p)) / variance,
                (q * delta + (1.0 + delta) * (t * delta * (alice + 1.0) + (1.0 - t) * q)) / variance,
            ],
        };
        let first = given_outcome([1.0, 0.0, 0.0, 0.0], passed * correlation);
        let second = given_outcome([0.0, -lost, passed, 0.0], passed * lost * (delta - bob));
        for mode in left.normal_modes(first, second) {
            tangent.add(-1.0, mode);
        }
        tangent
    }

    /// Adds `sign` times minus the logarithm of a thermal state of the mode `row`.
    #[inline(never)]
    fn add(&mut self, sign: f64, (row, photons): (Row, f64)) {
        let steepness = log1p(1.0 / photons);
        for (line, left) in self.matrix.iter_mut().zip(row) {
            for (entry, right) in line.iter_mut().zip(row) {
                *entry += sign * steepness * left * right;
            }
            self.scale += steepness * left * left;
        }
        self.constant += sign * (log1p(photons) - steepness / 2.0);
    }
}
