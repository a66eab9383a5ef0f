//! Curves to compare with. They assume an ideal detector and an infinite block.

use core::f64::consts::LOG2_E;

use libm::{log1p, sqrt};

use crate::physics::gaussian_state::Covariance;
use crate::physics::source::Source;
use crate::physics::statistics::ideal_information;
use crate::{Budget, Error, Result, Scenario};

/// Denys, Brown and Leverrier's bound for any constellation.
pub fn ideal(scenario: &Scenario, source: &Source) -> Result<Budget> {
    let channel = scenario.untrusted_channel();
    let correlation =
        sqrt(channel.transmittance) * source.correlation() - sqrt(source.least_residual() * channel.noise);
    budget(scenario, ideal_information(scenario, scenario.whole_channel()), correlation.max(0.0))
}

pub fn gaussian(scenario: &Scenario) -> Result<Budget> {
    let (photons, whole) = (scenario.mean_photons(), scenario.whole_channel());
    let information = log1p(whole.transmittance * photons / (1.0 + whole.noise)) * LOG2_E;
    budget(scenario, information, sqrt(scenario.untrusted_channel().transmittance * photons * (photons + 1.0)))
}

/// The repeaterless bound of Pirandola, Laurenza, Ottaviani and Banchi.
pub fn plob(scenario: &Scenario) -> Result<Budget> {
    let transmittance = scenario.untrusted_channel().transmittance;
    if transmittance == 1.0 {
        return Err(Error::setting("loss", "the PLOB bound is infinite at 0 dB; choose a loss above 0"));
    }
    Ok(Budget { raw_rate: -log1p(-transmittance) * LOG2_E, ..Budget::default() })
}

fn budget(scenario: &Scenario, information: f64, correlation: f64) -> Result<Budget> {
    let covariance = Covariance { correlation, ..honest_photons(scenario) }.physical()?;
    let mut budget = Budget {
        mutual_information: Some(information),
        reconciled: Some(scenario.reconciliation_efficiency * information),
        ..Budget::default()
    };
    budget.charge_eve(scenario, &covariance);
    Ok(budget)
}

/// The photon numbers of the simulated channel, with no correlation yet.
pub fn honest_photons(scenario: &Scenario) -> Covariance {
    let (alice, channel) = (scenario.mean_photons(), scenario.untrusted_channel());
    Covariance { alice, bob: channel.transmittance * alice + channel.noise, correlation: 0.0 }
}
