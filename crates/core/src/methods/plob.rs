//! The repeaterless bound of Pirandola, Laurenza, Ottaviani and Banchi.

use core::f64::consts::LOG2_E;

use crate::cache::Cache;
use crate::{Budget, Error, Result, Scenario};

/// The bound −log₂(1 − η), as a budget with no other terms.
pub fn rate(_: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    let transmittance = scenario.untrusted_channel().transmittance;
    if transmittance == 1.0 {
        return Err(Error::setting("loss", "the PLOB bound is infinite at 0 dB; choose a loss above 0"));
    }
    Ok(Budget { raw_rate: -libm::log1p(-transmittance) * LOG2_E, ..Budget::default() })
}
