//! The key that a run's statistics give when its calibration is known only so well.

use cvrate_core::internal::{AnnouncedRun, Calibration, Finding, Fit, Records};
use cvrate_core::{Budget, Calculator, Scenario, Statistics, Witness};
use serde::{Deserialize, Serialize};

use super::calibration::negative_noise;
use super::scored::Scored;
use crate::error::Cause;
use crate::query::{Key, Settings};
use crate::result::{Remark, Remarks};
use crate::{Error, Result};

/// The share by which shot noise is lowered to show how much the key leans on it.
pub const SHOT_NOISE_PROBE: f64 = 0.001;

/// The dual points for one calibration.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CalibrationEnd {
    pub calibration: Calibration,
    pub duals: Witness,
}

/// What a proof takes from a run.
pub enum Observed {
    /// The statistics that the covariance proofs take.
    Statistics(Statistics),
    /// The records that the entropy proof takes, with the plan whose odds they earn.
    Records(Box<AnnouncedRun>, Witness),
    /// The rounds that the general proof scores.
    Scored(Box<Scored>),
}

impl Observed {
    /// Checks a run's records. Without a `plan`, the odds are the best for the fitted channel.
    pub fn records(
        calculator: &mut Calculator,
        settings: &Settings,
        counts: Records,
        plan: Option<Witness>,
    ) -> Result<Self> {
        let announced = AnnouncedRun::new(&settings.scenario()?, counts, &calibrations(settings, 1.0))?;
        let plan = match plan {
            Some(plan) => plan,
            None => calculator.rate(&announced.nearest_simulation(), None)?.witness.unwrap_or_default(),
        };
        Ok(Self::Records(Box::new(announced), plan))
    }

    /// The statistics that the calibration is judged by, and the detector that they belong to.
    fn sample<'a>(&'a self, scenario: &'a Scenario) -> (&'a Scenario, &'a Statistics) {
        match self {
            Self::Statistics(statistics) => (scenario, statistics),
            Self::Records(announced, _) => (&announced.detector, &announced.analysis.statistics),
            Self::Scored(scored) => (scenario, &scored.run.summary.statistics),
        }
    }

    /// The Gaussian channel that fits best.
    pub fn fit(&self, scenario: &Scenario) -> Fit {
        let (detector, statistics) = self.sample(scenario);
        Fit::new(detector, statistics)
    }

    /// What the proof's own tests of the run found worth a remark.
    fn findings(&self) -> &[Finding] {
        match self {
            Self::Statistics(_) => &[],
            Self::Records(announced, _) => &announced.analysis.findings,
            Self::Scored(scored) => &scored.run.findings,
        }
    }

    /// The warning that the fitted noise is below shot noise, if it is.
    pub fn negative_noise(&self, settings: &Settings, scenario: &Scenario) -> Option<Remark> {
        let (detector, statistics) = self.sample(scenario);
        negative_noise(settings, detector, &self.fit(scenario), statistics.rounds?)
    }

    /// All the rounds of the run.
    pub fn rounds(&self) -> f64 {
        let rounds = match self {
            Self::Statistics(statistics) => statistics.rounds,
            Self::Records(announced, _) => announced.detector.block_size,
            Self::Scored(scored) => scored.run.summary.statistics.rounds,
        };
        rounds.unwrap_or(0.0)
    }
}

/// The stated calibration, then the ends of its intervals, all with shot noise scaled by `shift`.
pub fn calibrations(settings: &Settings, shift: f64) -> Vec<Calibration> {
    let [shot_noise, alpha] = [Key::ShotNoiseError, Key::AlphaError].map(|key| settings.number(key).unwrap_or(0.0));
    let mut all = Vec::new();
    for (down, up) in [(0.0, 0.0), (1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
        let end = Calibration { shot_noise: shift * (1.0 - down * shot_noise), alpha: 1.0 + up * alpha };
        if !all.contains(&end) {
            all.push(end);
        }
    }
    all
}

/// A search for the calibration that leaves least key.
struct WorstCase<'a> {
    calculator: &'a mut Calculator,
    settings: &'a Settings,
    scenario: &'a Scenario,
    observed: &'a Observed,
    /// A certificate's dual points, with which no solver runs.
    stored: Option<&'a [CalibrationEnd]>,
    /// The dual points of each calibration that was tried.
    used: Vec<CalibrationEnd>,
}

impl WorstCase<'_> {
    /// The budget under one calibration.
    fn budget(&mut self, calibration: Calibration) -> Result<Budget> {
        let stored = self.stored.map(|ends| ends.iter().find(|end| end.calibration == calibration));
        let witness = stored
            .map(|end| end.ok_or_else(|| Error::from(Cause::MissingCalibrationEnd)))
            .transpose()?
            .map(|end| &end.duals);
        let budget = match self.observed {
            Observed::Statistics(statistics) => {
                self.calculator.evaluate_at(self.scenario, Some(statistics), calibration, witness)
            }
            Observed::Records(announced, plan) => self.calculator.apply(announced, plan, calibration, witness),
            Observed::Scored(own) => self.calculator.score(&own.run, calibration, witness),
        }?;
        self.used.extend(budget.witness.clone().map(|duals| CalibrationEnd { calibration, duals }));
        Ok(budget)
    }

    /// The least budget with shot noise scaled by `shift`, and its calibration. An end under which the data is
    /// impossible cannot be the true one, and is passed over.
    fn least(&mut self, shift: f64) -> Result<(Calibration, Budget)> {
        let mut least: Option<(Calibration, Budget)> = None;
        let (detector, statistics) = self.observed.sample(self.scenario);
        for calibration in Calibration::possible(&calibrations(self.settings, shift), detector, statistics)? {
            let budget = self.budget(calibration)?;
            if least.as_ref().is_none_or(|(_, known)| budget.raw_rate < known.raw_rate) {
                least = Some((calibration, budget));
            }
        }
        least.ok_or_else(|| Cause::NoPossibleCalibration.into())
    }
}

/// What a result from data has besides its budget.
pub struct Measured {
    /// What the proof took from the run, under the stated calibration.
    pub observed: Observed,
    /// The dual points of each calibration that was tried.
    pub ends: Vec<CalibrationEnd>,
    /// The calibration that leaves least key.
    pub worst: Calibration,
    /// The rate that is left if shot noise is lower by [`SHOT_NOISE_PROBE`].
    pub probed_rate: Option<f64>,
    /// What only the data could show.
    pub remarks: Remarks,
}

impl Measured {
    /// Finds the least key over the calibrations. With `stored` dual points no solver runs.
    pub fn evaluate(
        calculator: &mut Calculator,
        settings: &Settings,
        observed: Observed,
        stored: Option<&[CalibrationEnd]>,
    ) -> Result<(Budget, Self)> {
        let scenario = settings.scenario()?;
        let mut search =
            WorstCase { calculator, settings, scenario: &scenario, observed: &observed, stored, used: Vec::new() };
        let (worst, budget) = search.least(1.0)?;
        if let Observed::Scored(scored) = &observed {
            scored.run.audit(&budget)?;
        }
        let probed_rate = match budget.rate() {
            0.0 => Some(0.0),
            rate => search.least(1.0 - SHOT_NOISE_PROBE).ok().map(|(_, probed)| probed.rate().min(rate)),
        };
        let (ends, mut remarks) = (search.used, Remarks::default());
        for finding in observed.findings() {
            remarks.insert((*finding).into());
        }
        Ok((budget, Self { observed, ends, worst, probed_rate, remarks }))
    }

    /// Whether the run was not made as its proof demands, so that its length is only an estimate.
    pub fn is_estimate(&self) -> bool {
        self.is_mean_over_tests() || matches!(&self.observed, Observed::Scored(scored) if scored.is_frame_fitted)
    }

    /// Whether the rounds were never split into tests and key, so that the entropy proof does not apply.
    pub fn is_mean_over_tests(&self) -> bool {
        matches!(&self.observed, Observed::Records(announced, _) if !announced.has_key_rounds())
    }
}
