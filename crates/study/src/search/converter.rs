//! Whether a range and its bins suit the signal, and which would suit it better.

use std::f64::consts::SQRT_2;

use cvrate_core::{Proof, Scenario, limits};
use cvrate_formats::number::exact;

use crate::query::{Key, Settings};

/// The standard deviations beyond which so few outcomes lie that no proof feels them: about one in 1e12.
const AMPLE_DEVIATIONS: f64 = 7.3;
/// With fewer, `proof=paper` may lose much key. It pays for the square root of the share that is out of range.
const LEAST_FOR_PAPER: f64 = 6.2;
/// The same for the other proofs, which pay for that share itself.
const LEAST_FOR_OTHERS: f64 = 5.0;
/// Bins of this width, in vacuum standard deviations, lose about half a percent of the shared bits.
const FINE_WIDTH: f64 = 0.25;
/// Wider bins than this loosen the proofs by more than the information that they lose.
const COARSE_WIDTH: f64 = 1.1;

/// A change to the converter. `None` keeps the value in force.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ConverterChange {
    /// A wider range.
    pub range: Option<f64>,
    /// More bins.
    pub bins: Option<f64>,
}

/// How far Bob's outcomes reach, out to so many standard `deviations`.
fn reach(scenario: &Scenario, deviations: f64) -> f64 {
    let efficiency = scenario.detector_efficiency;
    let gain = scenario.alpha * (scenario.transmittance * efficiency).sqrt();
    let noise = 1.0 + efficiency * scenario.noise + scenario.electronic_noise;
    let corner = scenario.constellation.points().iter().map(|point| point.re.abs().max(point.im.abs()));
    // A shaped constellation seldom sends its corners, and is then closer to one wide Gaussian.
    let around_corner = SQRT_2 * gain * corner.fold(0.0, f64::max) + deviations * noise.sqrt();
    around_corner.min(deviations * (noise + gain * gain).sqrt())
}

/// A whole range that leaves next to nothing outside, as far as ranges go.
pub fn ample_range(scenario: &Scenario) -> f64 {
    reach(scenario, AMPLE_DEVIATIONS).ceil().min(*limits::RANGE.end())
}

/// Whether the range may cost much of the key.
pub fn is_narrow(scenario: &Scenario) -> bool {
    let least = if scenario.proof == Proof::Paper { LEAST_FOR_PAPER } else { LEAST_FOR_OTHERS };
    scenario.proof.info().has_real_detector() && scenario.range < reach(scenario, least)
}

/// Whether the bins may cost as much as the `rate` that is left of so many `shared` bits.
pub fn is_coarse(scenario: &Scenario, shared: f64, rate: f64) -> bool {
    let width = 2.0 * scenario.range / scenario.bins as f64;
    // Rounding adds a variance of width²/12. Half as much again allows for the looser proof.
    scenario.proof.info().has_real_detector() && (width > COARSE_WIDTH || shared * width * width / 8.0 >= rate)
}

impl ConverterChange {
    /// An ample range and fine bins, as far as `scenario` lacks them.
    pub(super) fn ample(scenario: &Scenario) -> Self {
        let range = ample_range(scenario).max(scenario.range);
        let bins = ((2.0 * range / FINE_WIDTH) as usize).next_power_of_two();
        Self { range: (range > scenario.range).then_some(range), bins: (bins > scenario.bins).then_some(bins as f64) }
    }

    /// Each of its parts alone, if it has two.
    pub(super) fn parts(self) -> Vec<Self> {
        let has_both = self.range.is_some() && self.bins.is_some();
        if has_both { vec![Self { bins: None, ..self }, Self { range: None, ..self }] } else { Vec::new() }
    }

    /// The keys that it sets, with their values. The bins keep the spelling that `settings` give them.
    pub fn values(self, settings: &Settings) -> Vec<(Key, f64)> {
        let in_bits = settings.spelling(Key::Bins) == Key::Bits;
        let bins =
            self.bins.map(|bins| if in_bits { (Key::Bits, libm::log2(bins).round()) } else { (Key::Bins, bins) });
        self.range.map(|range| (Key::Range, range)).into_iter().chain(bins).collect()
    }

    /// A copy of `settings` with the change made.
    pub(super) fn applied(self, settings: &Settings) -> Settings {
        self.values(settings)
            .into_iter()
            .fold(settings.clone(), |changed, (key, value)| changed.with_number(key, value))
    }

    /// What is wrong with a converter that it improves, up to the verb of its cost.
    pub(crate) fn fault(self) -> &'static str {
        match (self.range, self.bins) {
            (Some(_), Some(_)) => "The range is too narrow for this signal, and the bins are too coarse. They cost",
            (Some(_), None) => "The range is too narrow for this signal. It costs",
            _ => "The bins are too coarse. They cost",
        }
    }

    /// The change as the user would type it.
    pub fn spelled(self, settings: &Settings) -> String {
        let pairs = self.values(settings).into_iter().map(|(key, value)| format!("{key}={}", exact(value)));
        pairs.collect::<Vec<_>>().join(" and ")
    }
}
