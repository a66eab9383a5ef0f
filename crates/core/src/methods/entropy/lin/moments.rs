//! What Bob's first and second moments say, in terms of d = b − √η α for the first symbol.

use libm::{exp, pow};

use crate::special::sqrt;
use crate::{Complex, ComplexMatrix, Matrix};

/// The parts of d, d†d and d² that the mirror leaves, on `states` Fock states. Their means are 0, u and 0.
pub fn operators(mean: Complex, states: usize) -> [ComplexMatrix; 3] {
    let phase = mean.conj() / sqrt(mean.norm_sqr());
    let residual = ComplexMatrix::from_fn(states, states, |m, n| match n.checked_sub(m) {
        Some(0) => -mean * phase,
        Some(1) => phase * sqrt(n as f64),
        _ => Complex::default(),
    });
    // d lowers, so none of these products leaves the space.
    [residual.hermitian_part(), residual.adjoint() * &residual, (&residual * &residual).hermitian_part()]
}

/// The least eigenvalue of d†d. It can be far below a rounding error, so it comes from the inverse.
pub fn least_noise(amplitude: f64, states: usize) -> f64 {
    // d⁻¹, times the highest power of the amplitude in it.
    let inverse = Matrix::from_fn(states, states, |m, n| {
        let ladder: f64 = (m + 1..=n).map(|k| sqrt(k as f64)).product();
        if m <= n { ladder * pow(amplitude, (states - 1 + m - n) as f64) } else { 0.0 }
    });
    pow(amplitude, 2.0 * states as f64) / inverse.tr_mul(&inverse).symmetric_eigenvalues().max()
}

/// The weight of a displaced thermal state on the first `states` Fock states, by Laguerre's recurrence.
pub fn weight_within(amplitude: f64, noise: f64, states: usize) -> f64 {
    let (ratio, signal) = (noise / (1.0 + noise), amplitude * amplitude / (1.0 + noise));
    let (mut before, mut chance, mut sum) = (0.0, exp(-signal) / (1.0 + noise), 0.0);
    for n in (0..states).map(|n| n as f64) {
        let next = ((2.0 * n + 1.0) * ratio + signal / (1.0 + noise)) * chance - n * ratio * ratio * before;
        (before, chance, sum) = (chance, next / (n + 1.0), sum + chance);
    }
    sum
}
