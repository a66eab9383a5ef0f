//! Whether a quantity stays at one level from stretch to stretch.
//!
//! A *surprise* is the logarithm of the odds against chance. Each bar lets about one steady record in 100,000 pass it.

use cvrate_core::internal::poisson_surprise;

use super::timeline::{Sums, Timeline};

/// The surprise from which a window differs from the rest. There are thousands of windows.
const WINDOW_BAR: f64 = 17.5;
/// The same for the slope, and for the scatter.
const SINGLE_BAR: f64 = 11.0;
/// The fewest Gaussian samples of a stretch whose variance is compared.
const LEAST_SAMPLES: f64 = 100.0;

/// The value of one stretch, and the independent samples behind it.
#[derive(Clone, Copy, Default)]
pub struct Level {
    pub value: f64,
    pub samples: f64,
}

/// How a level scatters by chance.
#[derive(Clone, Copy)]
pub enum Law {
    /// A mean of samples whose variance is 1.
    Mean,
    /// A variance, from complex Gaussian samples.
    Variance,
    /// The share of the samples that have some property.
    Share,
}

impl Law {
    /// The variance of one sample, if the true level is `mean`.
    fn variance(self, mean: f64) -> f64 {
        match self {
            Self::Mean => 1.0,
            Self::Variance => mean * mean,
            Self::Share => mean * (1.0 - mean),
        }
    }

    /// The surprise of `level`, if the true one is `mean`. A skewed law counts on its heavy side only.
    fn surprise(self, Level { value, samples }: Level, mean: f64) -> f64 {
        let normal = samples * (value - mean).powi(2) / (2.0 * self.variance(mean));
        match self {
            Self::Variance if value > mean => samples * ratio_surprise(value / mean),
            Self::Mean | Self::Variance => normal,
            Self::Share => {
                let of_side = |seen: f64, expected: f64| poisson_surprise(samples * seen.max(0.0), samples * expected);
                of_side(value, mean) + of_side(1.0 - value, 1.0 - mean)
            }
        }
    }
}

/// The surprise, for each complex sample, of a variance that is `ratio` times the true one.
pub fn ratio_surprise(ratio: f64) -> f64 {
    ratio - 1.0 - libm::log(ratio)
}

/// The surprise of a sum of surprises with so many degrees of `freedom`, by the χ² law.
pub fn summed_surprise(sum: f64, freedom: f64) -> f64 {
    let ratio = 2.0 * sum / freedom;
    if freedom > 0.0 && ratio > 1.0 { freedom / 2.0 * ratio_surprise(ratio) } else { 0.0 }
}

/// How far an unsteady quantity moves.
#[derive(Clone, Copy)]
pub struct Swing {
    pub low: f64,
    pub mean: f64,
    pub high: f64,
    /// The variance of its true level over the record.
    pub variance: f64,
}

impl Swing {
    /// Widens it to hold two levels between which the quantity has this `variance`.
    fn include(&mut self, first: f64, second: f64, variance: f64) {
        self.low = self.low.min(first.min(second));
        self.high = self.high.max(first.max(second));
        self.variance = self.variance.max(variance);
    }
}

/// How `levels` move, if that is beyond chance. It looks for a window that differs from the rest, for a slope, and for
/// too much scatter. `caution` raises the bars.
pub fn swing(levels: &[Level], law: Law, caution: f64) -> Option<Swing> {
    let samples: f64 = levels.iter().map(|level| level.samples).sum();
    let sum: f64 = levels.iter().map(|level| level.samples * level.value).sum();
    let mean = sum / samples;
    let mut swing = Swing { low: mean, mean, high: mean, variance: 0.0 };

    // A window that reaches the end is the rest of one that starts at the beginning.
    for start in 0..levels.len() {
        let (mut own_samples, mut own_sum) = (0.0, 0.0);
        for level in &levels[start..levels.len() - 1] {
            (own_samples, own_sum) = (own_samples + level.samples, own_sum + level.samples * level.value);
            let inside = Level { value: own_sum / own_samples, samples: own_samples };
            let outside = Level { value: (sum - own_sum) / (samples - own_samples), samples: samples - own_samples };
            if law.surprise(inside, mean) + law.surprise(outside, mean) > WINDOW_BAR + caution {
                swing.include(inside.value, outside.value, (inside.value - mean) * (mean - outside.value));
            }
        }
    }

    let (mut passed, mut moment, mut spread, mut scatter) = (0.0, 0.0, 0.0, 0.0);
    for level in levels {
        let time = (passed + level.samples / 2.0) / samples - 0.5;
        passed += level.samples;
        moment += level.samples * time * (level.value - mean);
        spread += level.samples * time * time;
        scatter += law.surprise(*level, mean);
    }
    if moment * moment / (2.0 * spread * law.variance(mean)) > SINGLE_BAR + caution {
        let slope = moment / spread;
        swing.include(mean - slope / 2.0, mean + slope / 2.0, slope * slope / 12.0);
    }
    let freedom = levels.len() as f64 - 1.0;
    if summed_surprise(scatter, freedom) > SINGLE_BAR + caution {
        let variance = (2.0 * scatter - freedom) * law.variance(mean) / samples;
        // A wave reaches further than its deviation, but a short burst no further than the stretches show.
        let (values, reach) = (levels.iter().map(|level| level.value), 2.0 * variance.sqrt());
        let (lowest, highest) = (values.clone().fold(mean, f64::min), values.fold(mean, f64::max));
        swing.include(lowest.max(mean - reach), highest.min(mean + reach), variance);
    }
    (swing.high > swing.low).then_some(swing)
}

/// How the variance of a record's residuals moves, if that is beyond chance. `memory` is the number of its samples
/// that are worth one independent sample.
pub fn variance_swing(timeline: &Timeline, memory: f64) -> Option<Swing> {
    let worth = timeline.total().worth() / memory;
    let level = |sums: &Sums| Level { value: sums.variance(), samples: (sums.known - 1.0) * worth };
    let stretches = timeline.merged(|sums| sums.known * worth >= LEAST_SAMPLES);
    swing(&stretches.iter().map(level).collect::<Vec<_>>(), Law::Variance, 0.0)
}
