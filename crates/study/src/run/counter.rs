//! Checks and counts the rounds of one stream, a batch at a time, once its frame and its grid are settled.

use num_complex::Complex64;

use super::checks::Checks;
use super::checks::symbols::Symbols;
use super::counts::RoundCounts;
use super::digitiser::Digitiser;
use super::frame::correction::Frame;
use super::frame::drift::Drift;
use super::repeats::Repeats;
use crate::Result;

/// Rounds that follow each other: Alice's letters, and Bob's values in σ.
#[derive(Default)]
pub struct Batch {
    pub letters: Vec<u16>,
    pub values: Vec<[f64; 2]>,
}

impl Batch {
    /// Moves the rounds that have both parties into `empty`, and returns that. The rest wait for their partners.
    pub fn take_pairs(&mut self, mut empty: Self) -> Self {
        let pairs = self.pairs();
        empty.letters.extend(self.letters.drain(pairs..));
        empty.values.extend(self.values.drain(pairs..));
        std::mem::replace(self, empty)
    }

    /// The rounds that have both parties.
    #[inline]
    pub fn pairs(&self) -> usize {
        self.letters.len().min(self.values.len())
    }
}

/// All that a stream's rounds go through. It needs nothing of the tally, so it can work on another thread.
pub struct Counter {
    /// Alice's point for each letter that the first rounds had.
    pub points: Vec<Complex64>,
    pub symbols: Symbols,
    pub frame: Option<Frame>,
    pub digitiser: Digitiser,
    pub drift: Drift,
    pub repeats: Repeats,
    pub checks: Checks,
    pub counts: RoundCounts,
    /// Whether the letters tell test rounds from key rounds.
    pub is_announced: bool,
}

impl Counter {
    /// Takes a batch into Alice's frame, checks it and counts it. The batch is left empty.
    pub fn count(&mut self, Batch { letters, values }: &mut Batch) -> Result<()> {
        self.repeats.add_outcomes(values.iter().copied());
        self.checks.gaps.add(values);
        if let Some(frame) = &mut self.frame {
            for value in values.iter_mut() {
                *value = frame.pass(*value);
            }
        }
        self.checks.add(&self.symbols, letters, values, self.is_announced);
        for (letter, value) in letters.iter().zip(values.iter()) {
            self.drift.add(self.points.get(usize::from(*letter)).copied().unwrap_or_default(), *value);
            self.counts.add(*letter, self.digitiser.bins(*value))?;
        }
        letters.clear();
        values.clear();
        Ok(())
    }
}
