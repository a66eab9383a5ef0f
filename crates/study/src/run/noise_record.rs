//! One record of the calibration, summed as it is read.

use num_complex::Complex64;

use super::checks::record::RecordChecks;
use super::codes::Codes;
use super::digitiser::HEAD_ROUNDS;
use super::repeats::Repeats;
use crate::Result;
use crate::error::Cause;

/// The shortest record that is taken.
const FEWEST_SAMPLES: f64 = 1000.0;

/// Which record of the calibration it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoiseKind {
    /// Bob's values with no signal.
    Vacuum,
    /// His values with no light at all.
    Dark,
}

impl std::fmt::Display for NoiseKind {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(if *self == Self::Vacuum { "vacuum" } else { "dark" })
    }
}

/// Sums over one record, about the mean of its first values so that an offset costs no digits.
#[derive(Default)]
pub struct NoiseRecord {
    head: Vec<[f64; 2]>,
    /// That mean, and the deviation there.
    origin: Option<([f64; 2], f64)>,
    count: f64,
    sums: [f64; 2],
    squares: [f64; 2],
    /// Of the square of a sample's power.
    fourth: f64,
    /// Of each value times the one before.
    lagged: f64,
    last: [f64; 2],
    repeats: Repeats,
    /// What the order of its samples shows.
    pub checks: RecordChecks,
}

/// The noise of one quadrature in a record, averaged over both.
#[derive(Clone, Copy, Default)]
pub struct Noise {
    pub variance: f64,
    pub error: f64,
    /// Half of q's variance less p's.
    pub imbalance: f64,
    /// The size of a converter's code.
    pub step: f64,
}

impl NoiseRecord {
    /// Takes in the next samples.
    pub fn add(&mut self, mut values: impl Iterator<Item = [f64; 2]>) {
        if self.origin.is_none() {
            self.head.extend(values.by_ref().take(HEAD_ROUNDS - self.head.len()));
            if self.head.len() == HEAD_ROUNDS {
                self.sum_head();
            }
        }
        if let Some(origin) = self.origin {
            self.sum(&values.collect::<Vec<_>>(), origin);
        }
    }

    /// Fixes the origin from the first samples, and adds them to the sums.
    fn sum_head(&mut self) {
        let (head, count) = (std::mem::take(&mut self.head), |head: &[[f64; 2]]| head.len() as f64);
        let mean = [0, 1].map(|axis| head.iter().map(|value| value[axis]).sum::<f64>() / count(&head));
        let deviation = (head.iter().map(|value| (value[0] - mean[0]).powi(2)).sum::<f64>() / count(&head)).sqrt();
        self.sum(&head, (mean, deviation));
        (self.origin, self.head) = (Some((mean, deviation)), head);
    }

    /// Adds samples to the sums.
    fn sum(&mut self, values: &[[f64; 2]], (mean, deviation): ([f64; 2], f64)) {
        let samples: Vec<Complex64> = values.iter().map(|[q, p]| Complex64::new(q - mean[0], p - mean[1])).collect();
        for &Complex64 { re: q, im: p } in &samples {
            self.sums = [self.sums[0] + q, self.sums[1] + p];
            self.squares = [self.squares[0] + q * q, self.squares[1] + p * p];
            self.fourth += (0.5 * (q * q + p * p)).powi(2);
            (self.lagged, self.last) = (self.lagged + 0.5 * (q * self.last[0] + p * self.last[1]), [q, p]);
        }
        self.count += samples.len() as f64;
        self.repeats.add_outcomes(samples.iter().map(|sample| [sample.re / deviation, sample.im / deviation]));
        self.checks.add(&samples);
    }

    /// The noise that the whole record shows.
    pub fn noise(&mut self, kind: NoiseKind) -> Result<Noise> {
        if self.origin.is_none() {
            self.sum_head();
        }
        if self.count < FEWEST_SAMPLES {
            return Err(Cause::ShortRecord { kind, samples: self.count, least: FEWEST_SAMPLES }.into());
        }
        let [q, p] =
            [0, 1].map(|axis| (self.squares[axis] - self.sums[axis].powi(2) / self.count) / (self.count - 1.0));
        let variance = f64::midpoint(q, p);
        if variance <= 0.0 {
            return Ok(Noise::default());
        }
        // An oversampled record holds fewer independent samples than it seems to.
        let memory = (self.lagged / self.count / variance).powi(2).min(0.9999);
        let error = ((self.fourth / self.count - variance * variance).max(0.0) / self.count * (1.0 + memory)
            / (1.0 - memory))
            .sqrt();
        let deviation = variance.sqrt();
        let codes = Codes::find(self.head.iter().map(|value| value[0] / deviation));
        Ok(Noise { variance, error, imbalance: (q - p) / 2.0, step: codes.map_or(0.0, |codes| codes.step * deviation) })
    }

    /// Whether stretches of it came more than once.
    pub fn repeats(&self) -> bool {
        self.repeats.are_many()
    }
}
