//! Between a slider's position and its key's value.

use cvrate_formats::number::round_to;
use cvrate_study::query::Numeric;

/// The scale of a slider.
pub struct Slider {
    /// The first and the last position.
    pub ends: [f64; 2],
    /// The distance between two positions.
    pub step: f64,
    /// If there is one, positions are logarithms to this base.
    base: Option<f64>,
}

impl Slider {
    /// The scale for a numeric key.
    pub fn of(numeric: &Numeric) -> Self {
        let (ends, in_ratios) = numeric.slider;
        match (in_ratios, numeric.whole) {
            // A converter has a whole number of bits.
            (true, true) => Self { ends: ends.map(|end| end.log2().round()), step: 1.0, base: Some(2.0) },
            (true, false) => {
                let step = if ends[1] / ends[0] > 1e3 { 0.05 } else { 0.02 };
                Self { ends: ends.map(|end| round_to((end.log10() / step).round() * step, 6)), step, base: Some(10.0) }
            }
            (false, true) => Self { ends, step: 1.0, base: None },
            (false, false) => {
                let step = 10_f64.powf(((ends[1] - ends[0]) / 70.0).log10().floor());
                Self { ends, step: round_to(step, 1), base: None }
            }
        }
    }

    /// The value at a position. It has few digits, since it ends up in links.
    pub fn value(&self, position: f64) -> f64 {
        match self.base {
            Some(2.0) => position.exp2().round(),
            Some(base) => round_to(base.powf(position), 2),
            None => round_to(position, 6),
        }
    }

    /// The position of a value, or the nearer end if it lies outside.
    pub fn position(&self, value: f64) -> f64 {
        self.base.map_or(value, |base| value.log(base)).clamp(self.ends[0], self.ends[1])
    }

    /// Values to compare `value` with, the nearest first.
    pub fn neighbours(&self, value: f64) -> impl Iterator<Item = f64> {
        let stride = ((self.ends[1] - self.ends[0]) / 14.0 / self.step).round().max(1.0) * self.step;
        let start = self.position(value);
        let positions = (1..=14).chain((-14..0).rev()).map(move |strides| start + f64::from(strides) * stride);
        positions
            .filter(|position| (self.ends[0]..=self.ends[1]).contains(position))
            .map(|position| self.value(position))
    }
}
