//! The key that a plan is expected to give when its run's calibration will be known only so well.

use cvrate_core::internal::Calibration;
use cvrate_core::{Budget, Calculator, Proof, Scenario, Witness, limits};

use super::key_length::{CalibrationEnd, calibrations};
use crate::Result;
use crate::error::Cause;
use crate::query::{Key, Settings};

/// What a simulated point has besides its budget, if it allows for `shot_noise_error` or `alpha_error`.
pub struct Margin {
    /// What shows that the plan is fair at each end of the calibration, if the proof needs a solver for that.
    pub ends: Vec<CalibrationEnd>,
    /// The calibration that leaves least key.
    pub worst: Calibration,
}

impl Margin {
    /// Whether the `settings` of a simulated point allow for any error of the calibration.
    pub fn is_asked(settings: &Settings) -> bool {
        settings.why_unused(Key::ShotNoiseError).is_none() && calibrations(settings, 1.0).len() > 1
    }

    /// Makes a plan, and returns the least budget that it gives.
    pub fn plan(calculator: &mut Calculator, settings: &Settings, scenario: &Scenario) -> Result<(Budget, Self)> {
        // Less shot noise reads as more noise, so the plan is made for that. Any plan is sound on any channel.
        let error = settings.number(Key::ShotNoiseError).unwrap_or(0.0);
        let hidden = error / (1.0 - error) * (1.0 + scenario.electronic_noise) / scenario.detector_efficiency;
        let mut noisier = scenario.clone();
        noisier.noise = (scenario.noise + hidden).min(*limits::NOISE.end());
        let plan = calculator.rate(&noisier, None)?.witness.unwrap_or_default();
        Self::least(calculator, settings, scenario, &plan, None)
    }

    /// The least budget of `plan` over the calibrations. With `stored` ends no solver runs.
    pub fn least(
        calculator: &mut Calculator,
        settings: &Settings,
        scenario: &Scenario,
        plan: &Witness,
        stored: Option<&[CalibrationEnd]>,
    ) -> Result<(Budget, Self)> {
        let mut least = calculator.verify(scenario, None, plan)?;
        let mut margin = Self { ends: Vec::new(), worst: Calibration::EXACT };
        for calibration in calibrations(settings, 1.0).into_iter().skip(1) {
            let end = stored.and_then(|ends| ends.iter().find(|end| end.calibration == calibration));
            if stored.is_some() && end.is_none() && scenario.proof == Proof::Entropy {
                return Err(Cause::MissingCalibrationEnd.into());
            }
            let mut budget = calculator.forecast(scenario, plan, calibration, end.map(|end| &end.duals))?;
            margin.ends.extend(budget.witness.replace(plan.clone()).map(|duals| CalibrationEnd { calibration, duals }));
            if budget.raw_rate < least.raw_rate {
                (least, margin.worst) = (budget, calibration);
            }
        }
        Ok((least, margin))
    }
}
