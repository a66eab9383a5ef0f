//! Gaussian modulation with ideal heterodyne detection and n = ∞.

use core::f64::consts::LOG2_E;

use libm::log1p;

use crate::cache::Cache;
use crate::special::sqrt;
use crate::{Budget, Result, Scenario};

/// The budget of `proof=gaussian`.
pub fn rate(_: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    let (photons, whole) = (scenario.mean_photons(), scenario.whole_channel());
    let information = log1p(whole.transmittance * photons / (1.0 + whole.noise)) * LOG2_E;
    let correlation = sqrt(scenario.untrusted_channel().transmittance * photons * (photons + 1.0));
    Budget::asymptotic(scenario, information, correlation)
}
