//! Denys, Brown and Leverrier's bound for any constellation, with an ideal detector and n = ∞.

use crate::cache::Cache;
use crate::physics::statistics::ideal_information;
use crate::special::sqrt;
use crate::{Budget, Result, Scenario};

/// The budget of `proof=ideal`.
pub fn rate(cache: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    let (source, channel) = (cache.source(scenario)?, scenario.untrusted_channel());
    let correlation =
        sqrt(channel.transmittance) * source.correlation() - sqrt(source.least_residual() * channel.noise);
    Budget::asymptotic(scenario, ideal_information(scenario, scenario.whole_channel()), correlation.max(0.0))
}
