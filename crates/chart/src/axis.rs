//! A scale and its ticks.

use cvrate_formats::number::{power_of_ten, pretty, round_to};
use cvrate_study::query::Key;

/// A linear or logarithmic scale between two values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    /// The lower and the upper end.
    pub ends: [f64; 2],
    /// Whether equal ratios get equal lengths.
    pub logarithmic: bool,
    /// Whether the ticks of a wide axis go at powers of two.
    pub in_powers_of_two: bool,
}

/// A mark on an axis.
pub struct Tick {
    /// Where it is.
    pub value: f64,
    /// Empty for a minor tick.
    pub label: String,
}

impl Axis {
    /// Round ends that hold `low` to `high`. Few are possible, which keeps the axis still in a drag.
    pub fn around(low: f64, high: f64, logarithmic: bool, most_ticks: usize) -> Self {
        if logarithmic {
            let top = high.log10().ceil();
            let bottom = low.log10().floor().min(top - 1.0);
            let ends = [bottom, top].map(|power| round_to(libm::exp10(power), 1));
            let has_headroom = top - bottom > 1.5 && high <= 0.3 * ends[1];
            return Self {
                ends: [ends[0], if has_headroom { 0.3 * ends[1] } else { ends[1] }],
                logarithmic,
                in_powers_of_two: false,
            };
        }
        let least_span = (high.abs().max(low.abs()) * 1e-8).max(1e-100);
        let margin =
            if high - low < least_span { (0.05 * high.abs()).max(if high == 0.0 { 1.0 } else { 0.0 }) } else { 0.0 };
        let (low, high) = (if low == 0.0 { 0.0 } else { low - margin }, high + margin);
        let step = round_step((high - low) / most_ticks as f64);
        Self { ends: [(low / step).floor() * step, (high / step).ceil() * step], logarithmic, in_powers_of_two: false }
    }

    /// The axis from the least of a swept key's `values` to the largest.
    pub fn along(key: Key, values: &[f64]) -> Self {
        let (first, last) = (values[0], values[values.len() - 1]);
        let logarithmic = key.numeric().is_some_and(|numeric| numeric.geometric);
        Self { ends: [first.min(last), first.max(last)], logarithmic, in_powers_of_two: key == Key::Bins }
    }

    /// The axis with the ends that the user gave. A free end makes way for a given one.
    pub fn limited(self, limits: [Option<f64>; 2]) -> Self {
        let beyond = |end: f64, sign: f64| {
            if self.logarithmic { end * 10_f64.powf(sign) } else { end + sign * end.abs().max(1e-3) }
        };
        let is_clear = |low: f64, high: f64| high - low > 1e-8 * low.abs().max(high.abs());
        let ends = match (limits, self.ends) {
            ([Some(low), None], [_, high]) if !is_clear(low, high) => [low, beyond(low, 1.0)],
            ([None, Some(high)], [low, _]) if !is_clear(low, high) => [beyond(high, -1.0), high],
            _ => [0, 1].map(|end| limits[end].unwrap_or(self.ends[end])),
        };
        Self { ends, ..self }
    }

    /// Whether `value` lies between the ends, up to rounding.
    pub fn holds(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.share(value))
    }

    /// How far along `value` lies: 0 at the first end, 1 at the second.
    pub fn share(&self, value: f64) -> f64 {
        let [value, low, high] =
            [value, self.ends[0], self.ends[1]].map(|value| if self.logarithmic { value.ln() } else { value });
        (value - low) / (high - low)
    }

    /// The ticks between the ends. About `most` of them are labelled.
    pub fn ticks(&self, most: usize) -> Vec<Tick> {
        let mut ticks = if self.in_powers_of_two && self.ends[1] / self.ends[0] >= 4.0 {
            self.octaves(most)
        } else if self.logarithmic && self.ends[1] / self.ends[0] > 9.0 {
            self.decades(most)
        } else {
            self.even_ticks(most)
        };
        ticks.retain(|tick| self.holds(tick.value));
        ticks
    }

    /// Ticks at the multiples of a round step.
    fn even_ticks(&self, most: usize) -> Vec<Tick> {
        let step = round_step((self.ends[1] - self.ends[0]) / most as f64);
        let first = (self.ends[0] / step).floor();
        let value = |index: usize| (first + index as f64) * step;
        (0..most + 3).map(|index| Tick { value: value(index), label: pretty(value(index), 12) }).collect()
    }

    /// Ticks at the powers of two.
    fn octaves(&self, most: usize) -> Vec<Tick> {
        let stride = ((self.ends[1] / self.ends[0]).log2() / most as f64).ceil() as u32;
        let tick = |power: u32| {
            let value = f64::from(1_u32 << power);
            Tick { value, label: if power.is_multiple_of(stride) { value.to_string() } else { String::new() } }
        };
        (0..=self.ends[1].log2() as u32).map(tick).collect()
    }

    /// Ticks at the powers of ten, and at their multiples if there is room.
    fn decades(&self, most: usize) -> Vec<Tick> {
        let [bottom, top] = self.ends.map(|end| end.log10().floor() as i32);
        let decades = (self.ends[1] / self.ends[0]).log10();
        let stride = (decades / most as f64).ceil() as i32;
        let (with_minor, name_minor) = (stride == 1, decades * 3.0 <= most as f64);
        let mut ticks = Vec::new();
        for power in (bottom..=top).filter(|power| power % stride == 0) {
            for digit in 1..if with_minor { 10 } else { 2 } {
                let value = f64::from(digit) * libm::exp10(f64::from(power));
                let label = match digit {
                    1 | 2 | 5 if name_minor || (digit == 1 && bottom >= 0 && top <= 4) => pretty(value, 1),
                    1 => power_of_ten(power),
                    _ => String::new(),
                };
                ticks.push(Tick { value, label });
            }
        }
        ticks
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `rough`.
fn round_step(rough: f64) -> f64 {
    let decade = libm::exp10(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().find(|factor| factor * decade >= rough * 0.999).unwrap_or(10.0) * decade
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The labels of an axis, joined by spaces.
    fn labels(axis: Axis, most: usize) -> String {
        axis.ticks(most)
            .into_iter()
            .map(|tick| tick.label)
            .filter(|label| !label.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(Axis { ends: [0.0, 6.0], logarithmic: false, in_powers_of_two: false }, 8), "0 1 2 3 4 5 6");
        assert_eq!(labels(Axis::around(-0.021, 0.13, false, 4), 4), "−0.05 0 0.05 0.1 0.15");
        assert_eq!(labels(Axis::around(3e-4, 0.15, true, 6), 6), "10⁻⁴ 10⁻³ 10⁻² 10⁻¹");
        let wide = |in_powers_of_two| Axis { ends: [4.0, 256.0], logarithmic: true, in_powers_of_two };
        assert_eq!(labels(wide(false), 8), "5 10 20 50 100 200");
        assert_eq!(labels(wide(true), 4), "4 16 64 256");
    }
}
