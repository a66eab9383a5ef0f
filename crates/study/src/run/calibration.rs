//! Shot noise and electronic noise, from Bob's records with no signal and with no light.

use std::f64::consts::SQRT_2;

use cvrate_formats::number::{exact, round_to};

use super::noise_record::{Noise, NoiseKind, NoiseRecord};
use super::tally::Tally;
use crate::Result;
use crate::error::Cause;
use crate::query::{Key, Word};
use crate::result::Remark;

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
