//! Scalar functions and distributions that several modules share.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// The largest relative error of one rounding.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;

/// The square root by the processor's own instruction, which `libm` does not use in WebAssembly. Both round correctly,
/// so they agree in every bit.
#[inline]
pub fn sqrt(x: f64) -> f64 {
    nalgebra::ComplexField::sqrt(x)
}

/// Computes cos(2π·step/steps), reduced in integers so that mirror-image angles give identical values.
pub fn cos_of_turn(step: i64, steps: i64) -> f64 {
    let forward = step.rem_euclid(steps);
    let from_axis = forward.min(steps - forward);
    libm::sin(TAU * (steps - 4 * from_axis) as f64 / (4 * steps) as f64)
}

/// The probability that a standard normal variable exceeds `z`.
pub fn normal_tail(z: f64) -> f64 {
    0.5 * libm::erfc(z * FRAC_1_SQRT_2)
}

/// Poisson probabilities of 0, 1, 2, …, by recurrence. The mean must be below 700.
pub fn poisson(mean: f64) -> impl Iterator<Item = f64> {
    (1_u32..).scan(libm::exp(-mean), move |next, count| {
        let probability = *next;
        *next = flush(probability * mean / f64::from(count), 1e-290);
        Some(probability)
    })
}

/// Returns zero in place of a value so small that its products would be subnormal, and slow.
pub fn flush(value: f64, below: f64) -> f64 {
    if value.abs() < below { 0.0 } else { value }
}

/// Yields, for 0, 1, 2, … photons sent through a loss, the distribution of those that survive.
pub fn survivors(transmittance: f64) -> impl Iterator<Item = Vec<f64>> {
    core::iter::successors(Some(vec![1.0]), move |fewer| {
        let lost = fewer.iter().chain(&[0.0]);
        let kept = [0.0].iter().chain(fewer);
        let mix = |(lost, kept): (&f64, &f64)| lost * (1.0 - transmittance) + kept * transmittance;
        Some(lost.zip(kept).map(|pair| flush(mix(pair), 1e-160)).collect())
    })
}

/// Standard errors beyond which a deviation is not chance.
pub const SIGNIFICANT: f64 = 6.0;
/// The value of [`poisson_surprise`] beyond which a count is not chance, with room for many tests at once.
pub const SURPRISING: f64 = 30.0;

/// Chernoff's exponent for seeing `count` where `expected` is the mean, in a form that keeps its
/// digits for 1e20 rounds.
#[must_use]
pub fn poisson_surprise(count: f64, expected: f64) -> f64 {
    if count == 0.0 {
        expected
    } else if count < 2.0 * expected {
        count * libm::log1p((count - expected) / expected) - (count - expected)
    } else {
        count * libm::log(count / expected) - (count - expected)
    }
}

/// The probability that a standard normal variable lies between `low` and `high`.
#[must_use]
pub fn normal_between(low: f64, high: f64) -> f64 {
    if low > 0.0 { normal_tail(low) - normal_tail(high) } else { normal_tail(-high) - normal_tail(-low) }
}

/// The nodes and weights of Gauss and Legendre's rule.
pub fn legendre_rule(low: f64, high: f64, count: usize) -> Vec<(f64, f64)> {
    let half = (high - low) / 2.0;
    let node = |index: usize| {
        let (mut x, mut slope) = (libm::cos(PI * (index as f64 + 0.75) / (count as f64 + 0.5)), 0.0);
        for _ in 0..6 {
            let (before, value) = (1..count).fold((1.0, x), |(before, value), k| {
                (value, ((2 * k + 1) as f64 * x * value - k as f64 * before) / (k + 1) as f64)
            });
            slope = count as f64 * (before - x * value) / ((1.0 - x) * (1.0 + x));
            x -= value / slope;
        }
        (low + half * (1.0 + x), 2.0 * half / ((1.0 - x) * (1.0 + x) * slope * slope))
    };
    (0..count).map(node).collect()
}

/// Rounds to three digits within `allowed`, which is more than a flat optimum needs.
pub fn tidy(value: f64, allowed: &core::ops::RangeInclusive<f64>) -> f64 {
    let scale = libm::round(libm::exp10(2.0 - libm::floor(libm::log10(value))));
    (libm::round(value * scale) / scale).clamp(*allowed.start(), *allowed.end())
}
