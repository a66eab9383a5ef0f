//! From a table of counts to the statistics that a proof takes.

mod calibration;
mod counts;
mod diagnosis;
pub mod fit;
pub mod possibility;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{Error, Result, Scenario, Statistics};
pub use calibration::Calibration;
pub use counts::Cell;
use counts::CountTable;
pub use diagnosis::common_factor;
pub use fit::Fit;

/// With fewer rounds than this for each occupied cell, counting cannot estimate I(X;Y).
const ROUNDS_PER_CELL: f64 = 100.0;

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
    pub fn new(scenario: &Scenario, cells: &[Cell]) -> Result<Self> {
        Self::calibrated(scenario, cells, &[Calibration::EXACT])
    }

    /// As [`Self::new`], for a receiver that has one of these `calibrations`.
    #[doc(hidden)]
    pub fn calibrated(scenario: &Scenario, cells: &[Cell], calibrations: &[Calibration]) -> Result<Self> {
        scenario.validate()?;
        Self::unvalidated(scenario, cells, calibrations)
    }

    pub(crate) fn unvalidated(scenario: &Scenario, cells: &[Cell], calibrations: &[Calibration]) -> Result<Self> {
        let table = CountTable::new(scenario, cells)?;
        let mut statistics = table.statistics();
        let (mut notes, mut warnings) = (diagnosis::of_table(scenario, &table, &statistics)?, Vec::new());
        let fitted = possibility::fitted_information(scenario, &statistics);
        if table.rounds < ROUNDS_PER_CELL * table.occupied() {
            statistics.mutual_information = fitted.min(statistics.mutual_information);
            notes.push(format!(
                "The table is sparse (under {ROUNDS_PER_CELL} rounds an occupied cell), so I(X;Y) is taken from the fitted Gaussian channel."
            ));
        } else {
            statistics.mutual_information = (statistics.mutual_information - table.information_bias()).max(0.0);
        }
        Calibration::possible(calibrations, scenario, &statistics)?;
        if let Some(factor) = common_factor(table.cells().iter().map(|cell| cell.count)) {
            return Err(Error::Data(multiplied(factor)));
        }
        if possibility::is_far_above(&statistics, fitted) {
            warnings.push(format!(
                "The counts give I(X;Y) = {:.4} bit, far above the {fitted:.4} of the fitted channel, which is used in its \
                 place. Check that they are as counted, and the order of the symbols.",
                statistics.mutual_information
            ));
            statistics.mutual_information = fitted;
        }
        let (channel, trusted) = (fit::channel(scenario, &statistics), scenario.trusted_transmittance());
        warnings.extend(diagnosis::empty_cells(scenario, &table, libm::sqrt(channel.transmittance)));
        let (transmittance, noise) = (channel.transmittance / trusted, channel.noise / trusted);
        Ok(Self { statistics, transmittance, noise, notes, warnings })
    }
}

/// Why counts with a [`common_factor`] are refused.
#[must_use]
pub fn multiplied(factor: f64) -> String {
    format!(
        "every count is a multiple of {factor}, so the counts were multiplied or the rounds repeat; give each round \
         once, and simulate the fitted channel to see what a longer run would give"
    )
}
