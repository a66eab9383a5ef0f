//! Names the usual mistakes in measured data. These tests only refuse or warn: the bound itself
//! rests on the programs.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use libm::{atan2, log, sqrt};

use super::CALIBRATION_ADVICE;
use super::table::Table;
use crate::statistics::Channel;
use crate::{Complex, Error, Result, Scenario, Statistics, limits};

/// Standard errors beyond which a deviation is not chance.
const SIGNIFICANT: f64 = 6.0;
const REFUSED_ROTATION_DEGREES: f64 = 10.0;
const SCALE_ADVICE: &str =
    "Bob's values must be in shot-noise units (variance 1 on vacuum), or shot_noise must give that variance";

/// Returns notes on faults that only cost key.
pub fn of_table(scenario: &Scenario, table: &Table, statistics: &Statistics) -> Result<Vec<String>> {
    if statistics.p0 >= 0.5 {
        return Err(Error::Data(format!(
            "{:.0}% of the rounds are out of range, so the scale is far from shot-noise units or range is too small; \
             check the calibration: {SCALE_ADVICE}",
            100.0 * statistics.p0
        )));
    }
    symbol_frequencies(scenario, table)?;

    let (sent_mean, got_mean) = (table.mean(|sent, _| sent), table.mean(|_, got| got));
    let size = |z: Complex| sqrt(z.norm_sqr());
    if size(got_mean) > 2.0 * size(sent_mean) + 0.5 * sqrt(statistics.v) {
        return Err(Error::Data(format!(
            "Bob's outcomes are centred on q = {:.2}, p = {:.2}, not near 0; check the calibration for an offset, \
             and that bins={} is what the table was counted with",
            got_mean.re * core::f64::consts::SQRT_2,
            got_mean.im * core::f64::consts::SQRT_2,
            scenario.bins
        )));
    }

    let chance = SIGNIFICANT * sqrt(scenario.mean_photons() * statistics.v / table.rounds);
    let (direct, mirrored) = (table.mean(|sent, got| sent.conj() * got), table.mean(|sent, got| sent * got));
    if size(mirrored) > 2.0 * size(direct) + chance {
        let advice = "swap q and p, or flip the sign of one, and check the order of the symbols";
        return Err(Error::Data(format!("Bob's frame looks mirrored or rotated against Alice's; {advice}")));
    }
    let degrees = atan2(direct.im, direct.re).to_degrees();
    let beyond_chance = direct.im.abs() > chance || direct.re < -chance;
    if beyond_chance && degrees.abs() >= REFUSED_ROTATION_DEGREES {
        let advice = "correct the phase, and check the order of the symbols";
        return Err(Error::Data(format!("Bob's frame looks rotated by {degrees:.0}° against Alice's; {advice}")));
    }
    let note = format!("Bob's frame looks rotated by {degrees:.1}° against Alice's, which costs key.");
    Ok((beyond_chance && degrees.abs() >= 1.0).then_some(note).into_iter().collect())
}

/// The proof takes Alice's probabilities from the settings, so the data must agree with them.
fn symbol_frequencies(scenario: &Scenario, table: &Table) -> Result<()> {
    for (symbol, (point, &count)) in scenario.constellation.points().iter().zip(&table.per_symbol).enumerate() {
        let expected = point.weight * table.rounds;
        // Chernoff's exponent, in a form that keeps its digits for 1e20 rounds.
        let surprise = if count == 0.0 {
            expected
        } else if count < 2.0 * expected {
            count * libm::log1p((count - expected) / expected) - (count - expected)
        } else {
            count * log(count / expected) - (count - expected)
        };
        if surprise > 30.0 {
            return Err(Error::Data(format!(
                "Alice's symbols do not match modulation and shaping: symbol {symbol} was sent {count} times, \
                 where about {expected:.0} are expected"
            )));
        }
    }
    Ok(())
}

pub fn of_fit(scenario: &Scenario, channel: Channel, rounds: f64) -> Result<()> {
    let variance = 1.0 + channel.noise;
    let chance = 8.0 / sqrt(rounds);
    // Wide bins blur the variance, so only a gross shortfall counts there.
    let least = if scenario.grid().width() <= 1.5 { 0.98 - chance } else { 0.5 };
    if variance < least {
        return Err(Error::Impossible(format!(
            "Bob's noise is {variance:.3} shot-noise units, below shot noise; check the scale and the calibration: {SCALE_ADVICE}"
        )));
    }
    if channel.noise > 2.0 * limits::NOISE.end() {
        return Err(Error::Data(format!(
            "Bob's noise is {variance:.0} times shot noise, so the scale is far from shot-noise units; check the calibration: {SCALE_ADVICE}"
        )));
    }
    // An amplifier of gain η adds at least η − 1 photons.
    let trusted = scenario.trusted_transmittance();
    let least_gain = (sqrt(channel.transmittance) - chance * sqrt(variance) / scenario.alpha).max(0.0);
    if least_gain * least_gain > 1.02 * trusted + (channel.noise + chance * variance).max(0.0) {
        return Err(Error::Impossible(format!(
            "Bob's outcomes are too correlated with Alice's, as if the transmittance were {:.3}; {CALIBRATION_ADVICE}",
            channel.transmittance / trusted
        )));
    }
    Ok(())
}
