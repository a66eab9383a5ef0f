//! What makes statistics impossible. These tests need no counts and no solver, so they hold a
//! certificate to the same standard as a run.

use alloc::format;
use core::f64::consts::LOG2_E;

use libm::{log1p, log2};

use super::error::{DataError, Result};
use super::fit::{self, Noiseless};
use crate::physics::channel::Channel;
use crate::physics::gaussian_state::surprisal_term;
use crate::physics::statistics::Reception;
use crate::special::{SIGNIFICANT, SURPRISING, poisson_surprise, sqrt};
use crate::{Budget, Error, Scenario, Statistics, limits};

/// Refuses what counts from a calibrated receiver could not have given.
pub fn check(scenario: &Scenario, statistics: &Statistics) -> Result<()> {
    within_ranges(scenario, statistics)?;
    let rounds = statistics.rounds.unwrap_or(f64::INFINITY);
    let channel = fit::channel(scenario, statistics);
    let noiseless = Noiseless::new(scenario, statistics, channel, rounds);
    if noiseless.excess < -SIGNIFICANT {
        return Err(DataError::BelowShotNoise { noise: channel.noise, standard_errors: -noiseless.excess });
    }
    gain_and_scale(scenario, channel, rounds)?;
    spread(scenario, statistics, noiseless.channel, rounds)?;
    let photons = channel.transmittance * scenario.mean_photons() + channel.noise.max(0.0);
    within_energy(statistics, photons * (1.0 + INFORMATION_TOLERANCE))
}

/// Refuses a statistic that is outside the values its definition allows.
fn within_ranges(scenario: &Scenario, statistics: &Statistics) -> Result<()> {
    let rounds = statistics.rounds.unwrap_or(f64::INFINITY);
    limits::require("n", rounds, &limits::BLOCK_SIZE)?;
    let grid = scenario.grid();
    let (power, reach) = (grid.range * grid.range, scenario.covariance_reach() * grid.range);
    let points = scenario.constellation.points();
    let most = log2(points.len() as f64);
    // The symbols that were sent can be a little more even than their weights.
    let sent = points.iter().map(|point| surprisal_term(point.weight)).sum::<f64>() + SIGNIFICANT * most / sqrt(rounds);
    let ranges = [
        ("v", statistics.v, 0.0..=power),
        ("c", statistics.c, -reach..=reach),
        ("p0", statistics.p0, 0.0..=1.0),
        ("v_variance", statistics.v_variance, 0.0..=power * power),
        ("c_variance", statistics.c_variance, 0.0..=reach * reach),
        ("entropy", statistics.entropy, 0.0..=log2(grid.outcomes()) + 1e-9),
        ("mutual_information", statistics.mutual_information, 0.0..=statistics.entropy.min(most).min(sent) + 1e-9),
    ];
    Ok(ranges.iter().try_for_each(|(key, value, allowed)| limits::require(key, *value, allowed))?)
}

/// Refuses noise far above any that is allowed, and more gain than the noise can pay for.
fn gain_and_scale(scenario: &Scenario, channel: Channel, rounds: f64) -> Result<()> {
    let (variance, chance) = (1.0 + channel.noise, 8.0 / sqrt(rounds));
    if channel.noise > 2.0 * limits::NOISE.end() {
        return Err(DataError::FarAboveShotNoise { variance });
    }
    // An amplifier of gain η adds at least η − 1 photons.
    let trusted = scenario.trusted_transmittance();
    let least_gain = (sqrt(channel.transmittance) - chance * sqrt(variance) / scenario.alpha).max(0.0);
    if least_gain * least_gain > 1.02 * trusted + (channel.noise + chance * variance).max(0.0) {
        return Err(DataError::TooCorrelated { transmittance: channel.transmittance / trusted });
    }
    Ok(())
}

/// Refuses too little spread. Shot noise alone spreads the outcomes and sends some out of range. Half of that is demanded,
/// which leaves room for a frame that is slightly off.
fn spread(scenario: &Scenario, statistics: &Statistics, noiseless: Channel, rounds: f64) -> Result<()> {
    let least = Reception::new(scenario, noiseless).moments();
    let symbols = scenario.constellation.points().len() as f64;
    let (seen, expected) = (statistics.p0 * rounds, least.p0 * rounds);
    if seen + symbols < expected / 2.0 && poisson_surprise(seen + symbols, expected / 2.0) > SURPRISING {
        return Err(DataError::TooFewOutOfRange { seen, expected });
    }
    let range = scenario.grid().range;
    let variances = [
        ("v_variance", statistics.v_variance, least.v_variance, range * range),
        ("c_variance", statistics.c_variance, least.c_variance, scenario.covariance_reach() * range),
    ];
    for (statistic, seen, least, span) in variances {
        if seen < least / 2.0 - SURPRISING * span * span / rounds {
            return Err(DataError::TooLittleSpread { statistic, seen, least });
        }
    }
    Ok(())
}

/// The share by which I(X;Y) may exceed that of the fitted channel, which a real one never quite is.
const INFORMATION_TOLERANCE: f64 = 0.05;

/// How far sampling can raise an estimate of `information`.
fn information_chance(information: f64, statistics: &Statistics) -> f64 {
    (SIGNIFICANT * sqrt(3.0 * information) + 1.0) / sqrt(statistics.rounds.unwrap_or(f64::INFINITY))
}

/// Refuses too much information: heterodyne detection of `photons` mean photons carries at most log(1 + photons).
fn within_energy(statistics: &Statistics, photons: f64) -> Result<()> {
    let most = log1p(photons) * LOG2_E;
    if statistics.mutual_information <= most + information_chance(most, statistics) {
        return Ok(());
    }
    Err(DataError::InformationAboveEnergy { information: statistics.mutual_information, most })
}

/// The fitted channel's I(X;Y).
pub fn fitted_information(scenario: &Scenario, statistics: &Statistics) -> f64 {
    Reception::new(scenario, fit::channel(scenario, statistics)).statistics().mutual_information
}

/// Whether I(X;Y) exceeds the `fitted` one by more than the tolerance and chance explain.
pub fn is_far_above(statistics: &Statistics, fitted: f64) -> bool {
    statistics.mutual_information > fitted * (1.0 + INFORMATION_TOLERANCE) + information_chance(fitted, statistics)
}

/// Refuses a key that rests on more shared information than the run can have had.
pub fn audit(scenario: &Scenario, statistics: &Statistics, budget: &Budget) -> Result<()> {
    let least = statistics.entropy - statistics.mutual_information;
    if let Some(leak) = scenario.leak.filter(|leak| *leak < least) {
        let cause = format!("{leak} is below H(Y|X) = {least:.6} bits a round, and no code discloses less");
        return Err(Error::setting("leak", cause).into());
    }
    let Some(gamma_b) = budget.gamma_b.filter(|_| budget.raw_rate > 0.0) else { return Ok(()) };
    within_energy(statistics, scenario.trusted_transmittance() * (gamma_b - 0.5))?;
    let fitted = fitted_information(scenario, statistics);
    if is_far_above(statistics, fitted) {
        return Err(DataError::InformationAboveFit { information: statistics.mutual_information, fitted });
    }
    Ok(())
}
