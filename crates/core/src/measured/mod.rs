//! From a table of counts to the statistics that a proof takes.

mod diagnosis;
mod fit;
mod table;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::statistics::Reception;
use crate::{Error, Result, Scenario, Statistics, limits};
use table::Table;

pub const CALIBRATION_ADVICE: &str = "check the calibration: shot_noise, alpha, range and the detector's settings";

/// With fewer rounds than this for each occupied cell, counting cannot estimate I(X;Y).
const ROUNDS_PER_CELL: f64 = 100.0;

/// How often a symbol gave an outcome.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// Alice's symbol, from 0.
    pub symbol: usize,
    /// Bob's q and p bins, from 1; both are 0 for an outcome out of range.
    pub bins: [usize; 2],
    /// A whole number of rounds.
    pub count: f64,
}

/// What a measured run shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// For [`crate::Calculator::rate`].
    pub statistics: Statistics,
    /// The transmittance of the Gaussian channel that fits best, with an untrusted detector
    /// included. No bound rests on the fit.
    pub transmittance: f64,
    /// Its thermal photons at the output. Sampling error can make this negative.
    pub noise: f64,
    /// What the user should know about these figures.
    pub notes: Vec<String>,
}

impl Run {
    /// Analyses counts taken with the scenario's constellation and detector. Its channel and block
    /// size are not used. Cells may repeat and come in any order.
    ///
    /// # Errors
    /// If the counts do not fit those settings, or could not come from a calibrated receiver.
    pub fn new(scenario: &Scenario, cells: &[Cell]) -> Result<Self> {
        scenario.validate()?;
        let table = Table::new(scenario, cells)?;
        let mut statistics = table.statistics();
        let mut notes = diagnosis::of_table(scenario, &table, &statistics)?;
        let channel = fit::channel(scenario, &statistics);
        diagnosis::of_fit(scenario, channel, table.rounds)?;

        if table.rounds < ROUNDS_PER_CELL * table.occupied() {
            let fitted = Reception::new(scenario, channel).statistics().mutual_information;
            statistics.mutual_information = fitted.min(statistics.mutual_information);
            notes.push(format!(
                "The table is sparse (under {ROUNDS_PER_CELL} rounds an occupied cell), so I(X;Y) is taken from the fitted Gaussian channel."
            ));
        } else {
            statistics.mutual_information = (statistics.mutual_information - table.information_bias()).max(0.0);
        }
        let trusted = scenario.trusted_transmittance();
        Ok(Self { statistics, transmittance: channel.transmittance / trusted, noise: channel.noise / trusted, notes })
    }
}

/// Statistics may come from a stored file, so they are held to what counts could have given.
pub fn validated(scenario: &Scenario, statistics: &Statistics) -> Result<Statistics> {
    limits::require("n", statistics.rounds.unwrap_or(f64::INFINITY), &limits::BLOCK_SIZE)?;
    let grid = scenario.grid();
    let (power, reach) = (grid.range * grid.range, scenario.covariance_reach() * grid.range);
    let symbols = scenario.constellation.points().len() as f64;
    let ranges = [
        ("v", statistics.v, 0.0..=power),
        ("c", statistics.c, -reach..=reach),
        ("p0", statistics.p0, 0.0..=1.0),
        ("v_variance", statistics.v_variance, 0.0..=power * power),
        ("c_variance", statistics.c_variance, 0.0..=reach * reach),
        ("entropy", statistics.entropy, 0.0..=libm::log2(grid.outcomes()) + 1e-9),
        ("mutual_information", statistics.mutual_information, 0.0..=statistics.entropy.min(libm::log2(symbols)) + 1e-9),
    ];
    ranges.iter().try_for_each(|(key, value, allowed)| limits::require(key, *value, allowed))?;

    let least = statistics.entropy - statistics.mutual_information;
    match scenario.leak {
        Some(leak) if leak < least => {
            let cause = format!("{leak} is below H(Y|X) = {least:.6} bits a round, and no code discloses less");
            Err(Error::setting("leak", cause))
        }
        _ => Ok(*statistics),
    }
}
