//! Shot noise and electronic noise, from Bob's records with no signal and with no light.

use cvrate_core::Scenario;
use cvrate_core::internal::Fit;
use cvrate_formats::number::{exact, round_to};

use super::noise_record::{Noise, NoiseKind, NoiseRecord};
use super::tally::Tally;
use crate::Result;
use crate::error::Cause;
use crate::query::{Key, Settings, Value, Word};
use crate::result::Remark;
use crate::result::operation::deviations_passed;

/// The standard errors below shot noise from which a fit is warned of.
const NEGATIVE_ERRORS: f64 = 3.0;
/// The share of the noise's sampling error from which the noise that a fit hides is charged for.
const TOLERATED_FIT: f64 = 0.1;

/// The standard errors that a normal estimate exceeds, either way, with probability `epsilon`.
fn standard_errors(epsilon: f64) -> f64 {
    deviations_passed(epsilon / 2.0)
}

/// Sets `shot_noise`, its error, and a trusted detector's `det_noise` from the records, if there are any.
pub fn apply(vacuum: Option<NoiseRecord>, mut dark: Option<NoiseRecord>, tally: &mut Tally) -> Result<()> {
    let Some(mut vacuum) = vacuum else {
        return if dark.is_some() { Err(Cause::DarkWithoutVacuum.into()) } else { Ok(()) };
    };
    let (settings, is_trusted) = (tally.settings.clone(), tally.settings.is(Key::Detector, Word::Trusted));
    if !settings.is_default(Key::ShotNoise) {
        return Err(Cause::GivenByRecord { kind: NoiseKind::Vacuum }.at(Key::ShotNoise));
    }
    let lit = vacuum.noise(NoiseKind::Vacuum)?;
    let unlit = dark.as_mut().map(|dark| dark.noise(NoiseKind::Dark)).transpose()?;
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
    let sampling = round_to(standard_errors(epsilon) * error + rounding / shot_noise, 3);
    // An error that the user gives stands, and one from a plan stands if it is the larger.
    let is_kept = tally.asked.is_given(Key::ShotNoiseError) || settings.number(Key::ShotNoiseError) > Some(sampling);
    let bar = (!is_kept).then_some(sampling);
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

    let mut faults = vacuum.checks.finish(NoiseKind::Vacuum);
    tally.vacuum_spectrum = vacuum.checks.picture();
    if let Some(dark) = dark.as_mut().filter(|_| unlit.is_some_and(|noise| noise.variance > 0.0)) {
        faults.extend(dark.checks.finish(NoiseKind::Dark));
    }
    let shift = faults.iter().map(|fault| fault.shift / shot_noise).reduce(|sum, shift| sum + shift);
    tally.remarks.extend(faults.into_iter().map(|fault| fault.remark));
    shift.map_or(Ok(()), |shift| widen(tally, sampling + shift))
}

/// Raises `shot_noise_error` to `needed`, or as far as it goes, and says so.
fn widen(tally: &mut Tally, needed: f64) -> Result<()> {
    let most = Key::ShotNoiseError.numeric().map_or(needed, |numeric| *numeric.limits.end());
    let (from, to) = (tally.settings.number(Key::ShotNoiseError).unwrap_or(0.0), round_to(needed, 3).min(most));
    if to <= from {
        return Ok(());
    }
    tally.remarks.push(if needed > most {
        Remark::BeyondWidening { needed, most }
    } else {
        Remark::Widened { from, to }
    });
    tally.calibrate(Key::ShotNoiseError, Value::Number(to))
}

/// Charges for the noise that `align=auto` has fitted away, where that is not lost in the sampling error. Each fitted
/// number takes one of the run's 2n values with it, and hidden noise acts as shot noise that is overstated.
pub fn charge_for_fit(tally: &mut Tally) -> Result<()> {
    let rounds = tally.counts.rounds();
    let hidden = tally.fitted_numbers / (2.0 * rounds);
    if tally.parts.count() > 1 && hidden > TOLERATED_FIT / rounds.sqrt() {
        tally.remarks.push(Remark::NoiseFittedAway { files: tally.parts.count(), hidden });
        return widen(tally, tally.settings.number(Key::ShotNoiseError).unwrap_or(0.0) + hidden);
    }
    Ok(())
}

/// The warning that a run's `fit` lies below shot noise, beyond its own error and the calibration's. The bins of
/// `detector` are those that it was fitted in, with so many `rounds`.
pub fn negative_noise(settings: &Settings, detector: &Scenario, fit: &Fit, rounds: f64) -> Option<Remark> {
    let trusted = detector.detector_efficiency / (1.0 + detector.electronic_noise);
    let scale = if detector.trusted_detector { trusted } else { 1.0 };
    // Rare large outcomes make a short run far from normal.
    let of_run = fit.errors[1] * scale + detector.range.powi(2) / (4.0 * rounds);
    let of_calibration = settings.number(Key::ShotNoiseError)? / standard_errors(settings.epsilon(Key::EpsPe)?);
    let errors = -fit.noise * scale / of_run.hypot(of_calibration);
    (errors > NEGATIVE_ERRORS).then_some(Remark::NegativeNoise { noise: fit.noise, errors })
}
