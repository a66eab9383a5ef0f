//! Shot noise and electronic noise, from Bob's records with no signal and with no light.

use std::f64::consts::SQRT_2;

use cvrate_formats::number::{exact, round_to};

use super::codes::Codes;
use super::digitiser::HEAD_ROUNDS;
use super::repeats::{Landmarks, SHARED_LANDMARKS};
use super::tally::Tally;
use crate::Result;
use crate::error::Cause;
use crate::query::{Key, Word};
use crate::result::Remark;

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
    landmarks: Landmarks,
}

/// The noise of one quadrature in a record, averaged over both.
#[derive(Clone, Copy, Default)]
struct Noise {
    variance: f64,
    error: f64,
    /// Half of q's variance less p's.
    imbalance: f64,
    /// The size of a converter's code.
    step: f64,
}

impl NoiseRecord {
    /// Takes in one sample.
    pub fn add(&mut self, value: [f64; 2]) {
        if let Some(origin) = self.origin {
            return self.sum(value, origin);
        }
        self.head.push(value);
        if self.head.len() == HEAD_ROUNDS {
            self.sum_head();
        }
    }

    /// Fixes the origin from the first samples, and adds them to the sums.
    fn sum_head(&mut self) {
        let (head, count) = (std::mem::take(&mut self.head), |head: &[[f64; 2]]| head.len() as f64);
        let mean = [0, 1].map(|axis| head.iter().map(|value| value[axis]).sum::<f64>() / count(&head));
        let deviation = (head.iter().map(|value| (value[0] - mean[0]).powi(2)).sum::<f64>() / count(&head)).sqrt();
        for value in &head {
            self.sum(*value, (mean, deviation));
        }
        (self.origin, self.head) = (Some((mean, deviation)), head);
    }

    /// Adds one sample to the sums.
    fn sum(&mut self, value: [f64; 2], (mean, deviation): ([f64; 2], f64)) {
        let [q, p] = [0, 1].map(|axis| value[axis] - mean[axis]);
        self.count += 1.0;
        (self.sums, self.squares) =
            ([self.sums[0] + q, self.sums[1] + p], [self.squares[0] + q * q, self.squares[1] + p * p]);
        self.fourth += f64::midpoint(q * q, p * p).powi(2);
        (self.lagged, self.last) = (self.lagged + f64::midpoint(q * self.last[0], p * self.last[1]), [q, p]);
        self.landmarks.add([q / deviation, p / deviation]);
    }

    /// The noise that the whole record shows.
    fn noise(&mut self, kind: NoiseKind) -> Result<Noise> {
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
    fn repeats(&self) -> bool {
        self.landmarks.repeats >= SHARED_LANDMARKS
    }
}

/// The standard errors that a normal estimate exceeds, either way, with probability `epsilon`.
fn standard_errors(epsilon: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = f64::midpoint(low, high);
        if libm::erfc(middle / SQRT_2) > epsilon { (middle, high) } else { (low, middle) }
    };
    (0..40).fold((0.0, 20.0), halve).1
}

/// Sets `shot_noise`, its error, and a trusted detector's `det_noise` from the records, if there are any.
pub fn apply(vacuum: Option<NoiseRecord>, dark: Option<NoiseRecord>, tally: &mut Tally) -> Result<()> {
    let Some(mut vacuum) = vacuum else {
        return if dark.is_some() { Err(Cause::DarkWithoutVacuum.into()) } else { Ok(()) };
    };
    let (settings, is_trusted) = (tally.settings.clone(), tally.settings.is(Key::Detector, Word::Trusted));
    if !settings.is_default(Key::ShotNoise) {
        return Err(Cause::GivenByRecord { kind: NoiseKind::Vacuum }.at(Key::ShotNoise));
    }
    let lit = vacuum.noise(NoiseKind::Vacuum)?;
    let unlit = dark.map(|mut dark| dark.noise(NoiseKind::Dark)).transpose()?;
    // A plan has fixed it, and then the records can only confirm it.
    let stated = settings.number(Key::DetNoise).filter(|_| is_trusted && settings.is_given(Key::DetNoise));
    if stated.is_some() && unlit.is_some() && tally.plan.is_none() {
        return Err(Cause::GivenByRecord { kind: NoiseKind::Dark }.at(Key::DetNoise));
    }
    let electronic = match stated {
        Some(share) => Noise { variance: lit.variance * share / (1.0 + share), ..Noise::default() },
        None => unlit.unwrap_or_default(),
    };
    let shot_noise = round_to(lit.variance - electronic.variance, 7);
    if !(shot_noise > 0.0 && shot_noise.is_finite()) {
        return Err(Cause::NoShotNoise.into());
    }

    let (error, share) = (lit.error.hypot(electronic.error) / shot_noise, electronic.variance / shot_noise);
    let epsilon = settings.epsilon(Key::EpsPe).unwrap_or_default();
    // Rounding to codes adds to a variance, and cancels only if the dark record spans a few of them.
    let is_dark_coarse = unlit.is_some_and(|dark| dark.variance < 0.4 * lit.step.powi(2));
    let rounding = if is_dark_coarse { lit.step.powi(2) / 12.0 } else { 0.0 };
    let bar = Some(round_to(standard_errors(epsilon) * error + rounding / shot_noise, 3))
        .filter(|_| !settings.is_given(Key::ShotNoiseError));
    let det_noise = (is_trusted && stated.is_none() && unlit.is_some()).then(|| round_to(share, 6));
    for (key, found) in [(Key::ShotNoise, Some(shot_noise)), (Key::DetNoise, det_noise), (Key::ShotNoiseError, bar)] {
        if let Some(number) = found {
            tally.calibrate(key, key.parse(&exact(number)).map_err(|error| Cause::BadCalibration { error })?)?;
        }
    }
    tally.remarks.push(Remark::Calibrated { shot_noise, electronic: share, error, bar: bar.map(|bar| (bar, epsilon)) });

    if unlit.is_none() && stated.is_none() {
        tally.remarks.push(Remark::NoDarkRecord);
    }
    let imbalance = (lit.imbalance - electronic.imbalance).abs() / shot_noise;
    if imbalance > 6.0 * error + 0.001 {
        tally.remarks.push(Remark::UnequalShotNoise { difference: 2.0 * imbalance });
    }
    if vacuum.repeats() {
        tally.remarks.push(Remark::RepeatingVacuum);
    }
    let differs = |dark: Noise| (dark.variance - electronic.variance).abs() > 6.0 * dark.error.hypot(lit.error);
    if stated.is_some() && unlit.is_some_and(differs) {
        tally.remarks.push(Remark::DarkDiffersFromPlan);
    }
    Ok(())
}
