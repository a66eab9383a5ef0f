//! The values that each setting may take. Later releases may widen them.

use core::ops::RangeInclusive;

/// Root mean photon number.
pub const ALPHA: RangeInclusive<f64> = 0.01..=5.0;
/// Channel transmittance, down to 80 dB of loss.
pub const TRANSMITTANCE: RangeInclusive<f64> = 1e-8..=1.0;
/// Thermal photons at the channel's output, and electronic noise in shot-noise units.
pub const NOISE: RangeInclusive<f64> = 0.0..=10.0;
/// Reconciliation and detector efficiency: above 0, up to 1.
pub const EFFICIENCY: RangeInclusive<f64> = f64::MIN_POSITIVE..=1.0;
/// Detector range, in vacuum standard deviations.
pub const RANGE: RangeInclusive<f64> = 2.0..=20.0;
/// Bins a quadrature.
pub const BINS: RangeInclusive<f64> = 2.0..=4096.0;
/// Rounds in a finite block.
pub const BLOCK_SIZE: RangeInclusive<f64> = 1e3..=1e20;
/// Each security parameter.
pub const EPSILON: RangeInclusive<f64> = 1e-40..=0.01;
/// Maxwell–Boltzmann shaping of QAM.
pub const SHAPING: RangeInclusive<f64> = 0.0..=1.0;
/// Fock states of the truncated proofs. Each has further limits of its own.
pub const DIMENSION: RangeInclusive<f64> = 5.0..=500.0;
/// Bits a round disclosed by error correction.
pub const LEAK: RangeInclusive<f64> = 0.0..=64.0;
/// The entropy proof's Rényi order, less 1.
pub const RENYI: RangeInclusive<f64> = 1e-8..=1.0;
/// The fraction of test rounds.
pub const TEST: RangeInclusive<f64> = 0.001..=0.9;
/// Announced magnitudes a quadrature.
pub const LEVELS: RangeInclusive<f64> = 1.0..=8.0;
/// The radius of post-selection, as an amplitude.
pub const CUT: RangeInclusive<f64> = 0.0..=3.0;

/// Points of a constellation.
pub(crate) const POINTS: RangeInclusive<usize> = 2..=1024;
/// Photons of Bob's cutoff and of Alice's brightest state.
pub(crate) const PHOTONS: usize = 1500;
/// The most points that the full program accepts.
pub(crate) const SDP_POINTS: usize = 16;
/// The most real rows of a symmetry block that the full program accepts.
pub(crate) const SDP_ROWS: usize = 1600;

/// Refuses a `value` of the setting `key` that is not within `allowed`.
pub(crate) fn require(key: &'static str, value: f64, allowed: &RangeInclusive<f64>) -> crate::Result<()> {
    if allowed.contains(&value) {
        return Ok(());
    }
    let (low, high) = (allowed.start(), allowed.end());
    let cause = if *low == f64::MIN_POSITIVE {
        alloc::format!("{value:?} is not above 0 and at most {high:?}")
    } else {
        alloc::format!("{value:?} is outside {low:?} to {high:?}")
    };
    Err(crate::Error::setting(key, cause))
}
