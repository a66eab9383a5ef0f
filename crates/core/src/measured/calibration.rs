//! The same counts, read under another calibration.

use alloc::vec::Vec;

use super::error::Result;
use super::possibility;
use crate::special::sqrt;
use crate::{Scenario, Statistics};

/// The true values over the stated ones.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Calibration {
    /// Of the variance on vacuum.
    pub shot_noise: f64,
    /// Of Alice's amplitude.
    pub alpha: f64,
}

impl Calibration {
    /// As stated.
    pub const EXACT: Self = Self { shot_noise: 1.0, alpha: 1.0 };

    /// Those of `candidates` under which a receiver could have given these statistics.
    ///
    /// # Errors
    /// If there is none, with the reason against the first.
    pub fn possible(candidates: &[Self], scenario: &Scenario, statistics: &Statistics) -> Result<Vec<Self>> {
        let check = |own: &Self| possibility::check(&own.scenario(scenario), &own.statistics(statistics));
        let possible: Vec<Self> = candidates.iter().filter(|own| check(own).is_ok()).copied().collect();
        candidates.first().filter(|_| possible.is_empty()).map_or(Ok(()), check)?;
        Ok(possible)
    }

    /// The scenario as it really is. The counts are not binned again: their grid is scaled.
    pub(crate) fn scenario(self, stated: &Scenario) -> Scenario {
        Scenario { range: stated.range / sqrt(self.shot_noise), alpha: stated.alpha * self.alpha, ..stated.clone() }
    }

    /// The statistics as they really are.
    pub(crate) fn statistics(self, stated: &Statistics) -> Statistics {
        let (power, covariance) = (1.0 / self.shot_noise, self.alpha / sqrt(self.shot_noise));
        Statistics {
            v: stated.v * power,
            c: stated.c * covariance,
            v_variance: stated.v_variance * power * power,
            c_variance: stated.c_variance * covariance * covariance,
            ..*stated
        }
    }
}
