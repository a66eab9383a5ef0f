//! A run in time and its vacuum's spectrum, as numbers to draw.

use serde::{Deserialize, Serialize};

use super::Checks;
use super::timeline::Sums;

/// The most points of a series in time.
const POINTS: f64 = 48.0;
/// The fewest rounds with a known symbol behind one point.
const LEAST_KNOWN: f64 = 30.0;
/// The frequencies that one point of a spectrum stands for.
const FREQUENCIES: usize = 4;

/// A quantity along one axis.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// Each place along the axis, with its value.
    pub points: Vec<(f64, f64)>,
    /// The typical standard error of one value.
    pub error: f64,
}

impl Series {
    /// The series of a spectrum's `shape`, which is averaged over so many `segments`.
    pub(super) fn of_spectrum(shape: &[f64], segments: f64) -> Self {
        let point = |(index, band): (usize, &[f64])| {
            let middle = (index * FREQUENCIES) as f64 + (FREQUENCIES - 1) as f64 / 2.0;
            (middle / shape.len() as f64 - 0.5, band.iter().sum::<f64>() / FREQUENCIES as f64)
        };
        let points = shape.chunks(FREQUENCIES).enumerate().map(point).collect();
        Self { points, error: 1.0 / (segments * FREQUENCIES as f64).sqrt() }
    }

    /// The mean of its values.
    pub fn mean(&self) -> f64 {
        self.points.iter().map(|(_, value)| value).sum::<f64>() / self.points.len() as f64
    }
}

/// What shows a user the meaning of a warning. A series is empty where the files cannot give it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// The mean square of one of Bob's quadratures, in shot-noise units, against the round.
    pub power: Series,
    /// The variance about the fitted signal, less shot noise.
    pub noise: Series,
    /// The phase of Bob's signal against Alice's, in degrees.
    pub phase: Series,
    /// The vacuum record's power over its mean, against the frequency in cycles a sample.
    pub spectrum: Series,
}

impl Checks {
    /// The run in time, with the `spectrum` of its vacuum record.
    pub fn trace(&self, spectrum: Series) -> Trace {
        let total = self.timeline.total();
        let stretches = self.timeline.merged(|sums| sums.rounds >= total.rounds / POINTS && sums.known >= LEAST_KNOWN);
        let series = |value: &dyn Fn(&Sums) -> f64, error_of_total: f64| {
            let (mut passed, mut points) = (0.0, Vec::new());
            for sums in &stretches {
                points.push((passed + sums.rounds / 2.0, value(sums)));
                passed += sums.rounds;
            }
            Series { points, error: error_of_total * (stretches.len() as f64).sqrt() }
        };
        let power = |sums: &Sums| sums.power / (2.0 * sums.rounds);
        let phase_error = (total.variance() * total.energy / total.signal.norm_sqr()).sqrt();
        Trace {
            power: series(&power, power(&total) / total.rounds.sqrt()),
            noise: series(&|sums| sums.variance() - 1.0, total.variance() / total.known.sqrt()),
            phase: series(&|sums| sums.signal.arg().to_degrees(), phase_error.to_degrees()),
            spectrum,
        }
    }
}
