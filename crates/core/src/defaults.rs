//! The paper's link at 1 dB: the numbers of [`crate::Scenario::default`], and of a query that gives none.

/// Root mean photon number.
pub const ALPHA: f64 = 0.5;
/// The channel's loss in dB.
pub const LOSS: f64 = 1.0;
/// Thermal photons at the channel's output.
pub const NOISE: f64 = 0.001;
/// Reconciliation efficiency.
pub const BETA: f64 = 0.97;
/// Detector range, in vacuum standard deviations.
pub const RANGE: f64 = 7.0;
/// Bins a quadrature.
pub const BINS: usize = 16;
/// Detector efficiency.
pub const DETECTOR_EFFICIENCY: f64 = 1.0;
/// Electronic noise, in shot-noise units.
pub const ELECTRONIC_NOISE: f64 = 0.0;
/// Each security parameter.
pub const EPSILON: f64 = 1e-10;
/// Announced magnitudes a quadrature.
pub const LEVELS: usize = 3;
/// The radius of post-selection.
pub const CUT: f64 = 0.0;
