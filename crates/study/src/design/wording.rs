//! An offer in an engineer's words and units.

use cvrate_formats::number::{duration, pretty, with_prefix};

use super::{Design, Offer};
use crate::query::Key;
use crate::result::{Field, ResultKind};
use crate::search::Answer;

/// The significant digits of a speed or a time. A design is not known better.
const DIGITS: usize = 2;

impl Offer {
    /// Its key in bits a second, or `None` if it has none.
    pub fn speed(&self) -> Option<String> {
        let speed = self.report.get(Field::BitsPerSecond).filter(|speed| *speed > 0.0)?;
        Some(with_prefix(speed, DIGITS, "bit/s"))
    }

    /// The time of the shortest block with key, from the `answer` to that question. `None` if no block has any.
    pub fn shortest_time(answer: &Answer) -> Option<String> {
        answer.fields.get(Field::MinSeconds).map(|seconds| duration(seconds, DIGITS))
    }

    /// The whole answer in one sentence. It ends early while the `shortest` block is not known.
    pub fn sentence(&self, shortest: Option<&Answer>) -> String {
        let blocks = match self.report.get(Field::BlockSeconds) {
            Some(seconds) => format!("in blocks of {}", duration(seconds, 3)),
            None => "in an endless block".into(),
        };
        let attacks = self.report.get_text(Field::Attacks).unwrap_or_default();
        let start = match self.speed() {
            Some(speed) if self.report.kind() == ResultKind::Bound => {
                format!("{speed} against {attacks} attacks, {blocks}")
            }
            Some(speed) => format!("An estimated {speed} against {attacks} attacks, {blocks}"),
            None => format!("No key {blocks}"),
        };
        match shortest.map(Self::shortest_time) {
            Some(Some(time)) => format!("{start}; key from {time}."),
            Some(None) if self.speed().is_none() => format!("{start}, nor in longer ones."),
            _ => format!("{start}."),
        }
    }

    /// Its values of the keys that `design` left to be chosen.
    pub fn chosen(&self, design: &Design) -> Vec<(Key, String)> {
        let is_blank = |key: &Key| !design.settings.is_given(*key) || design.settings.converted(*key).is_none();
        let value = |key: Key| {
            let number = self.settings.converted(key).filter(|_| self.settings.why_unused(key).is_none())?;
            Some((key, pretty(number, 3)))
        };
        Design::OPTIMISED.into_iter().filter(is_blank).filter_map(value).collect()
    }
}
