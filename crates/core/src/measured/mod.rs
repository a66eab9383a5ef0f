//! From a table of counts to the statistics that a proof takes.

mod calibration;
mod counts;
mod diagnosis;
pub mod error;
mod finding;
pub mod fit;
pub mod possibility;

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::special::sqrt;
use crate::{Error, Scenario, Statistics};
pub use calibration::Calibration;
pub use counts::Cell;
pub use counts::CountTable;
pub use diagnosis::{common_factor, symbol_frequencies};
pub use error::DataError;
pub use finding::Finding;
use finding::ROUNDS_PER_CELL;
pub use fit::Fit;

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
    /// Why a key from these statistics may be too long.
    pub warnings: Vec<String>,
}

impl Run {
    /// Analyses counts taken with the scenario's constellation and detector. Its channel and block
    /// size are not used. Cells may repeat and come in any order.
    ///
    /// # Errors
    /// If the counts do not fit those settings, or could not come from a calibrated receiver.
    pub fn new(scenario: &Scenario, cells: &[Cell]) -> Result<Self, Error> {
        let Analysis { statistics, transmittance, noise, findings } =
            Analysis::new(scenario, cells, &[Calibration::EXACT])?;
        let texts = |are_warnings: bool| {
            findings.iter().filter(|finding| finding.is_warning() == are_warnings).map(ToString::to_string).collect()
        };
        Ok(Self { statistics, transmittance, noise, notes: texts(false), warnings: texts(true) })
    }
}

/// What a table of counts shows: a [`Run`] whose remarks still have their types.
#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    /// What the covariance proofs take.
    pub statistics: Statistics,
    /// The fitted channel's η.
    pub transmittance: f64,
    /// The fitted channel's u.
    pub noise: f64,
    /// What is worth a remark.
    pub findings: Vec<Finding>,
}

impl Analysis {
    /// Analyses the counts of a receiver that has one of these `calibrations`.
    ///
    /// # Errors
    /// As [`Run::new`].
    pub fn new(scenario: &Scenario, cells: &[Cell], calibrations: &[Calibration]) -> error::Result<Self> {
        scenario.validate()?;
        Self::unvalidated(scenario, cells, calibrations)
    }

    /// As [`Self::new`], for a detector of our own making, whose range may be below the users' limit.
    pub(crate) fn unvalidated(
        scenario: &Scenario,
        cells: &[Cell],
        calibrations: &[Calibration],
    ) -> error::Result<Self> {
        Self::of_table(scenario, &CountTable::new(scenario, cells)?, calibrations)
    }

    /// As [`Self::unvalidated`], for counts that are already in order.
    pub(crate) fn of_table(
        scenario: &Scenario,
        table: &CountTable,
        calibrations: &[Calibration],
    ) -> error::Result<Self> {
        let mut statistics = table.statistics();
        let mut findings = Vec::from_iter(diagnosis::of_table(scenario, table, &statistics)?);
        let fitted = possibility::fitted_information(scenario, &statistics);
        if table.rounds < ROUNDS_PER_CELL * table.occupied() {
            statistics.mutual_information = fitted.min(statistics.mutual_information);
            findings.push(Finding::SparseTable { least: ROUNDS_PER_CELL });
        } else {
            let bias = table.information_bias();
            statistics.mutual_information = (statistics.mutual_information - bias).max(0.0);
            // The correction falls short where many cells expect about one round, which matters only if I is tiny.
            if possibility::is_far_above(&statistics, fitted) && statistics.mutual_information < fitted + bias / 2.0 {
                statistics.mutual_information = fitted;
                findings.push(Finding::FaintSignal);
            }
        }
        Calibration::possible(calibrations, scenario, &statistics)?;
        if let Some(factor) = common_factor(table.cells().iter().map(|cell| cell.count)) {
            return Err(DataError::MultipliedCounts { factor });
        }
        if possibility::is_far_above(&statistics, fitted) {
            findings.push(Finding::InformationAboveFit { counted: statistics.mutual_information, fitted });
            statistics.mutual_information = fitted;
        }
        let (channel, trusted) = (fit::channel(scenario, &statistics), scenario.trusted_transmittance());
        findings.extend(diagnosis::empty_cells(scenario, table, sqrt(channel.transmittance)));
        let (transmittance, noise) = (channel.transmittance / trusted, channel.noise / trusted);
        Ok(Self { statistics, transmittance, noise, findings })
    }
}
