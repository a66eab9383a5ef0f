//! The key that a run's statistics give when its calibration is known only so well.

use cvrate_core::internal::{Analysis, AnnouncedRun, Calibration, Fit, Records};
use cvrate_core::{Budget, Calculator, Scenario, Statistics, Witness};
use serde::{Deserialize, Serialize};

use crate::query::Settings;
use crate::{Error, Result};
use cvrate_formats::number::pretty;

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
    Statistics(Statistics),
    /// With the plan whose odds they earn.
    Records(Box<AnnouncedRun>, Witness),
}

impl Observed {
    /// Without a `plan`, the odds are the best for the fitted channel.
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
        }
    }

    pub fn fit(&self, scenario: &Scenario) -> Fit {
        let (detector, statistics) = self.sample(scenario);
        Fit::new(detector, statistics)
    }

    pub fn rounds(&self) -> f64 {
        match self {
            Self::Statistics(statistics) => statistics.rounds,
            Self::Records(announced, _) => announced.detector.block_size,
        }
        .unwrap_or(0.0)
    }
}

/// What a result from data has besides its budget.
pub struct Measured {
    /// Under the stated calibration.
    pub observed: Observed,
    pub ends: Vec<CalibrationEnd>,
    /// The calibration that leaves least key.
    pub worst: Calibration,
    /// The rate that is left if shot noise is lower by [`SHOT_NOISE_PROBE`].
    pub probed_rate: Option<f64>,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    /// What is wrong with the record, and costs key that the channel would be blamed for.
    pub faults: Vec<String>,
}

/// The stated calibration, then the ends of its intervals, all with shot noise scaled by `shift`.
pub fn calibrations(settings: &Settings, shift: f64) -> Vec<Calibration> {
    let [shot_noise, alpha] = ["shot_noise_error", "alpha_error"].map(|key| settings.number(key).unwrap_or(0.0));
    let mut all = Vec::new();
    for (down, up) in [(0.0, 0.0), (1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
        let end = Calibration { shot_noise: shift * (1.0 - down * shot_noise), alpha: 1.0 + up * alpha };
        all.extend((!all.contains(&end)).then_some(end));
    }
    all
}

struct Search<'a> {
    calculator: &'a mut Calculator,
    settings: &'a Settings,
    scenario: &'a Scenario,
    observed: &'a Observed,
    stored: Option<&'a [CalibrationEnd]>,
    used: Vec<CalibrationEnd>,
}

impl Search<'_> {
    /// An end under which the data is impossible cannot be the true one, and is passed over.
    fn least(&mut self, shift: f64) -> Result<(Calibration, Budget)> {
        let mut least: Option<(Calibration, Budget)> = None;
        let (detector, statistics) = self.observed.sample(self.scenario);
        for calibration in Calibration::possible(&calibrations(self.settings, shift), detector, statistics)? {
            let find = |ends: &[CalibrationEnd]| ends.iter().find(|end| end.calibration == calibration).cloned();
            let missing = || Error::new("the dual points for an end of the calibration are missing");
            let stored = self.stored.map(|ends| find(ends).ok_or_else(missing)).transpose()?;
            let witness = stored.as_ref().map(|end| &end.duals);
            let budget = match self.observed {
                Observed::Statistics(statistics) => {
                    self.calculator.evaluate_at(self.scenario, Some(statistics), calibration, witness)
                }
                Observed::Records(announced, plan) => self.calculator.apply(announced, plan, calibration, witness),
            }?;
            self.used.extend(budget.witness.clone().map(|duals| CalibrationEnd { calibration, duals }));
            if least.as_ref().is_none_or(|(_, known)| budget.raw_rate < known.raw_rate) {
                least = Some((calibration, budget));
            }
        }
        least.ok_or_else(|| Error::new("no calibration fits the data"))
    }
}

/// The least key over the calibrations. With `stored` dual points no solver runs.
pub fn evaluate(
    calculator: &mut Calculator,
    settings: &Settings,
    observed: Observed,
    stored: Option<&[CalibrationEnd]>,
) -> Result<(Budget, Measured)> {
    let scenario = settings.scenario()?;
    let mut search =
        Search { calculator, settings, scenario: &scenario, observed: &observed, stored, used: Vec::new() };
    let (worst, budget) = search.least(1.0)?;
    let probed_rate = match budget.rate() {
        0.0 => Some(0.0),
        rate => search.least(1.0 - SHOT_NOISE_PROBE).ok().map(|(_, probed)| probed.rate().min(rate)),
    };
    let (ends, mut notes, mut warnings) = (search.used, Vec::new(), Vec::new());
    if let Observed::Records(announced, _) = &observed {
        (notes, warnings) = texts(&announced.analysis);
    }
    Ok((budget, Measured { observed, ends, worst, probed_rate, notes, warnings, faults: Vec::new() }))
}

/// The notes and the warnings on a table of counts.
pub fn texts(analysis: &Analysis) -> (Vec<String>, Vec<String>) {
    let of =
        |level| analysis.findings.iter().filter(|own| own.is_warning() == level).map(ToString::to_string).collect();
    (of(false), of(true))
}

impl Measured {
    /// Takes in remarks that it does not have yet.
    pub fn remark(&mut self, notes: &[String], warnings: &[String]) {
        for (known, more) in [(&mut self.notes, notes), (&mut self.warnings, warnings)] {
            known.retain(|own| !more.iter().any(|text| text.contains(own)));
            known.extend_from_slice(more);
        }
    }

    /// Whether the rounds were never split into tests and key, so that the entropy proof does not apply.
    pub fn is_mean_over_tests(&self) -> bool {
        matches!(&self.observed, Observed::Records(announced, _) if !announced.has_key_rounds())
    }

    pub fn note_on_calibration(&self) -> Option<String> {
        let part = |(name, ratio): (&str, f64)| {
            let direction = if ratio < 1.0 { "lower" } else { "higher" };
            (ratio != 1.0).then(|| format!("{name} {}% {direction}", pretty(100.0 * (ratio - 1.0).abs(), 3)))
        };
        let parts = [("shot noise", self.worst.shot_noise), ("alpha", self.worst.alpha)];
        let parts: Vec<String> = parts.into_iter().filter_map(part).collect();
        (!parts.is_empty())
            .then(|| format!("The figures are those of the calibration that leaves least: {}.", parts.join(" and ")))
    }
}
