//! A stream of rounds, from any format, on its way into a tally.

use std::collections::VecDeque;

use num_complex::Complex64;

use super::alice::AliceValues;
use super::digitiser::{Digitiser, HEAD_ROUNDS};
use super::frame::alignment::{ALIGNED_ROUNDS, Alignment};
use super::frame::correction::Frame;
use super::frame::drift::Drift;
use super::parts::Part;
use super::repeats::SHARED_LANDMARKS;
use super::tally::Tally;
use crate::Result;
use crate::error::Cause;
use crate::result::Remark;

/// One stream of rounds. It holds the first back until they have settled the frame and the grid, and counts the rest as
/// they come.
#[derive(Default)]
pub struct Rounds {
    pub alice: AliceValues,
    /// The first rounds wait here, since they decide the frame and the grid. Later, what waits for
    /// a delayed partner.
    sent: VecDeque<u16>,
    got: VecDeque<[f64; 2]>,
    counter: Option<Counter>,
    part: Part,
    /// Whether the file tells test rounds from key rounds.
    pub is_announced: bool,
}

/// What the first rounds have settled.
struct Counter {
    points: Vec<Complex64>,
    frame: Option<Frame>,
    digitiser: Digitiser,
    drift: Drift,
    alignment: Alignment,
}

impl Counter {
    /// Takes one outcome into Alice's frame, bins it, and counts it.
    #[inline]
    fn count(&mut self, part: &mut Part, letter: u16, outcome: [f64; 2]) -> Result<()> {
        let outcome = self.frame.as_mut().map_or(outcome, |frame| frame.pass(outcome));
        self.drift.add(self.points.get(usize::from(letter)).copied().unwrap_or_default(), outcome);
        part.counts.add(letter, self.digitiser.bins(outcome), 1.0)
    }
}

impl Rounds {
    /// Takes in one round: Alice's letter, and Bob's values in the file's units.
    #[inline]
    pub fn add(&mut self, tally: &mut Tally, letter: u16, bob: [f64; 2]) -> Result<()> {
        let outcome = bob.map(|value| value / tally.unit);
        self.part.landmarks.add(outcome);
        match &mut self.counter {
            Some(counter) if self.sent.is_empty() && self.got.is_empty() => {
                counter.count(&mut self.part, letter, outcome)
            }
            _ => {
                self.sent.push_back(letter);
                self.got.push_back(outcome);
                self.advance(tally, false)
            }
        }
    }

    /// Takes in a letter of Alice's from past the end of Bob's record.
    pub fn add_sent(&mut self, letter: u16) {
        self.sent.push_back(letter);
    }

    /// Takes in values of Bob's from past the end of Alice's record.
    pub fn add_got(&mut self, tally: &Tally, bob: [f64; 2]) {
        self.got.push_back(bob.map(|value| value / tally.unit));
    }

    /// Counts the rounds that are waiting, once enough have come to settle how.
    #[inline]
    fn advance(&mut self, tally: &mut Tally, is_last: bool) -> Result<()> {
        let is_due = |waiting: usize| waiting == HEAD_ROUNDS && !tally.is_aligning() || waiting == ALIGNED_ROUNDS;
        if self.counter.is_none() && (is_last || is_due(self.got.len())) {
            self.counter = Some(self.settle(tally)?);
        }
        if let Some(counter) = &mut self.counter {
            while let (Some(letter), Some(outcome)) = (self.sent.front(), self.got.front()) {
                counter.count(&mut self.part, *letter, *outcome)?;
                self.sent.pop_front();
                self.got.pop_front();
            }
        }
        Ok(())
    }

    /// Fixes the frame and the grid from the rounds that are waiting.
    #[cold]
    fn settle(&mut self, tally: &mut Tally) -> Result<Counter> {
        if tally.is_aligning() && self.is_announced {
            return Err(Cause::AlignUnderPlan.into());
        }
        let is_signal = |opening: &Vec<[f64; 2]>| {
            let scaled = opening.iter().map(|value| value.map(|part| part / tally.unit));
            !opening.is_empty() && scaled.eq(self.got.iter().take(opening.len()).copied())
        };
        if tally.calibration_openings.iter().any(is_signal) {
            return Err(Cause::SignalAsRecord.into());
        }
        let (points, turn) = self.alice.points(tally)?;
        let (sent, got) = (self.sent.make_contiguous(), self.got.make_contiguous());
        let point = |letter: &u16| points.get(usize::from(*letter)).copied();
        let alignment =
            Alignment::examine(|index| sent.get(index).and_then(point), sent.len(), got, tally.is_aligning(), turn);
        let frame = Frame::new(alignment.correction, got);

        let late = alignment.correction.delay.unsigned_abs();
        if alignment.correction.delay > 0 {
            drop(self.got.drain(..late));
        } else {
            drop(self.sent.drain(..late));
        }
        let outcomes = self.got.iter().take(HEAD_ROUNDS).map(|outcome| alignment.correction.apply(*outcome));
        let digitiser = Digitiser::new(tally.grid(), &outcomes.collect::<Vec<_>>(), tally.grid_lock())?;
        tally.move_grid(digitiser.grid)?;
        Ok(Counter { points, frame, digitiser, drift: Drift::default(), alignment })
    }

    /// Ends the stream of the file with this quoted `name`, and adds its counts and remarks to the tally.
    pub fn finish(mut self, tally: &mut Tally, name: &str) -> Result<()> {
        if self.counter.is_none() && self.got.is_empty() {
            return Ok(());
        }
        self.advance(tally, true)?;
        let Some(Counter { frame, mut digitiser, drift, alignment, .. }) = self.counter else { return Ok(()) };
        self.part.counts = self.part.counts.renamed(&self.alice.settle(tally, name)?);
        digitiser.audit()?;
        if self.part.landmarks.repeats >= SHARED_LANDMARKS {
            tally.remarks.push(Remark::RepeatingRounds { file: name.into() });
        }
        alignment.report(tally, name, drift.finish());
        if let Some(saturation) = frame.and_then(|frame| frame.finish(tally, self.part.counts.rounds())) {
            digitiser.saturation = saturation;
        }
        tally.remarks.absorb(&digitiser.remarks);
        tally.add(name, Part { saturation: digitiser.saturation, is_announced: self.is_announced, ..self.part })
    }
}
