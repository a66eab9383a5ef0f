//! The scale along which `opt` searches one key.

use cvrate_formats::number::round_to;

use crate::query::{Key, Value};

/// A key, with positions 0 to `steps` spread evenly in log(value + `offset`).
#[derive(Clone, Copy)]
pub struct Axis {
    /// The key that is searched.
    pub key: Key,
    ends: [f64; 2],
    offset: f64,
    /// The last position.
    pub steps: usize,
    start: f64,
}

impl Axis {
    /// The axis of a key that can be `opt`, for a constellation of so many `points`.
    pub fn new(key: Key, points: usize, is_guided: bool) -> Self {
        let ends = key.numeric().map_or([0.0; 2], |numeric| [*numeric.limits.start(), *numeric.limits.end()]);
        let default = key.info().default.as_ref().and_then(Value::number).unwrap_or(ends[0]);
        // Shaping starts to tell once ν times the largest i² + j² nears 1.
        let gentle = 1.0 / points as f64;
        let (offset, steps, start) = match key {
            Key::Alpha => (0.05, 17, default),
            Key::Range => (0.0, 16, default),
            Key::Cut => (3.0, 8, default),
            // This has the variance of binomial weights, which is near the best under the proof that has a guide.
            _ if is_guided => (gentle, 11, 0.5 / ((points as f64).sqrt() - 1.0)),
            _ => (gentle, 11, (2.0 * gentle).min(1.0)),
        };
        Self { key, ends, offset, steps, start }
    }

    /// The logarithm of the ratio from one position to the next.
    fn growth(&self) -> f64 {
        libm::log((self.ends[1] + self.offset) / (self.ends[0] + self.offset)) / self.steps as f64
    }

    /// The value at a position. It has six digits, so that typing the reported value gives the same rate.
    pub fn value(&self, position: f64) -> f64 {
        let value = (self.ends[0] + self.offset) * libm::exp(position * self.growth()) - self.offset;
        round_to(value, 6).clamp(self.ends[0], self.ends[1])
    }

    /// The position at which the search begins.
    pub fn start_position(&self) -> f64 {
        libm::log((self.start + self.offset) / (self.ends[0] + self.offset)) / self.growth()
    }
}
