//! A frame that the user states, with `offset`, `phase`, `mirror` and `delay`. It is fixed before the run, so a plan
//! takes it.

use std::fmt;

use cvrate_formats::number::{exact, round_to};
use num_complex::Complex64;

use super::correction::Correction;
use crate::query::{Key, Settings, Value, Word};

/// The keys that state a frame.
pub const FRAME_KEYS: [Key; 4] = [Key::Offset, Key::Phase, Key::Mirror, Key::Delay];

/// What was done to Bob's true values, in this order. It displays as its keys.
#[derive(Clone, Copy)]
pub struct StatedFrame {
    is_mirrored: bool,
    /// Anticlockwise.
    degrees: f64,
    /// In the file's units.
    offset: Complex64,
    /// The rounds by which his record is late.
    pub delay: isize,
}

impl StatedFrame {
    /// The frame that `settings` state, if they state any.
    pub fn of(settings: &Settings) -> Option<Self> {
        let [q, p] = if let Some(Value::Pair(pair)) = settings.get(Key::Offset) { *pair } else { [0.0; 2] };
        let frame = Self {
            is_mirrored: settings.is(Key::Mirror, Word::Yes),
            degrees: settings.number(Key::Phase).unwrap_or(0.0),
            offset: Complex64::new(q, p),
            delay: settings.number(Key::Delay).unwrap_or(0.0) as isize,
        };
        FRAME_KEYS.iter().any(|key| !settings.is_default(*key)).then_some(frame)
    }

    /// The frame that `correction` undoes, for values that were divided by `unit`.
    pub fn undone_by(correction: Correction, unit: f64) -> Self {
        let Correction { delay, offset, is_mirrored, turn } = correction;
        let degrees = if is_mirrored { turn.arg() } else { -turn.arg() }.to_degrees();
        Self { is_mirrored, degrees, offset: offset * unit, delay }
    }

    /// What undoes it, for values that were divided by `unit`.
    pub fn correction(self, unit: f64) -> Correction {
        // Mirroring comes first in a correction, and reverses the sense of a turn.
        let degrees = if self.is_mirrored { self.degrees } else { -self.degrees };
        // A quarter turn must be exact, so that it keeps the converter's codes whole.
        let turn = if degrees % 90.0 == 0.0 {
            Complex64::I.powi((degrees / 90.0) as i32)
        } else {
            let (sine, cosine) = libm::sincos(degrees.to_radians());
            Complex64::new(cosine, sine)
        };
        Correction { delay: self.delay, offset: self.offset / unit, is_mirrored: self.is_mirrored, turn }
    }
}

impl fmt::Display for StatedFrame {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let [q, p] = [self.offset.re, self.offset.im].map(|part| exact(round_to(part, 6) + 0.0));
        let degrees = exact((self.degrees * 1000.0).round() / 1000.0 + 0.0);
        let mirror = if self.is_mirrored { Word::Yes } else { Word::No }.name();
        let [offset_key, phase_key, mirror_key, delay_key] = FRAME_KEYS;
        write!(formatter, "{offset_key}={q}:{p} {phase_key}={degrees} {mirror_key}={mirror} {delay_key}={}", self.delay)
    }
}
