//! One point as it looks in phase space.

use std::f64::consts::SQRT_2;

use cvrate_study::Report;
use cvrate_study::query::{Key, Settings, Value};
use cvrate_study::result::Field;

/// The constellation, the channel and the detector of one point. Lengths are in vacuum standard deviations.
#[derive(Clone)]
pub struct Scene {
    /// The q, p and probability of each of Alice's states.
    pub sent: Vec<[f64; 3]>,
    /// The factor by which an amplitude shrinks on its way to Bob's outcome.
    pub gain: f64,
    /// The standard deviation of each outcome.
    pub deviation: f64,
    /// Range and bins; none for an ideal detector.
    pub detector: Option<(f64, usize)>,
}

impl Scene {
    /// The scene of a point that has a constellation. The report holds what `opt` chose, and the fit of measured data.
    pub fn of(settings: &Settings, report: Option<&Report>) -> Option<Self> {
        let number = |field| report?.get(field);
        let mut fixed = settings.clone();
        for key in [Key::Alpha, Key::Range, Key::Shaping] {
            if let Some(chosen) = key.info().field.and_then(number) {
                fixed.set(key, Value::Number(chosen));
            }
        }
        let scenario = fixed.scenario().ok().filter(|_| settings.why_unused(Key::Modulation).is_none())?;

        let fit = number(Field::FitTransmittance).zip(number(Field::FitNoise));
        let (transmittance, noise) = fit.unwrap_or((scenario.transmittance, scenario.noise));
        // The fit of an untrusted detector's data has that detector in it already.
        let is_separate = fit.is_none() || scenario.trusted_detector;
        let (efficiency, electronic) =
            if is_separate { (scenario.detector_efficiency, scenario.electronic_noise) } else { (1.0, 0.0) };
        let scale = SQRT_2 * scenario.alpha;
        Some(Self {
            sent: scenario
                .constellation
                .points()
                .iter()
                .map(|point| [scale * point.re, scale * point.im, point.weight])
                .collect(),
            gain: (transmittance * efficiency).sqrt(),
            deviation: (1.0 + efficiency * noise + electronic).max(0.0).sqrt(),
            detector: (!settings.is_reference()).then_some((scenario.range, scenario.bins)),
        })
    }

    /// Half the width of a picture that holds all that the detector sees.
    pub fn detector_view(&self) -> f64 {
        1.2 * self.detector.map_or(self.gain * self.reach() + 4.0 * self.deviation, |(range, _)| range)
    }

    /// The largest q or p that Alice sends.
    pub fn reach(&self) -> f64 {
        self.sent.iter().map(|[q, p, _]| q.abs().max(p.abs())).fold(0.0, f64::max)
    }
}
