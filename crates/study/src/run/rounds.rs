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

#[derive(Default)]
pub struct Rounds {
    pub sender: AliceValues,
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
    head: Alignment,
}

impl Counter {
    #[inline]
    fn count(&mut self, part: &mut Part, letter: u16, outcome: [f64; 2]) -> Result<(), String> {
        let outcome = self.frame.as_mut().map_or(outcome, |frame| frame.pass(outcome));
        self.drift.add(self.points.get(usize::from(letter)).copied().unwrap_or_default(), outcome);
        part.counts.add(letter, self.digitiser.bins(outcome), 1.0)
    }
}

impl Rounds {
    #[inline]
    pub fn add(&mut self, tally: &mut Tally, letter: u16, bob: [f64; 2]) -> Result<(), String> {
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

    /// Past the end of Bob's record.
    pub fn add_sent(&mut self, letter: u16) {
        self.sent.push_back(letter);
    }

    /// Past the end of Alice's.
    pub fn add_got(&mut self, tally: &Tally, bob: [f64; 2]) {
        self.got.push_back(bob.map(|value| value / tally.unit));
    }

    #[inline]
    fn advance(&mut self, tally: &mut Tally, is_last: bool) -> Result<(), String> {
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

    #[cold]
    fn settle(&mut self, tally: &mut Tally) -> Result<Counter, String> {
        if tally.is_aligning() && self.is_announced {
            return Err("align=auto fits the frame to the run, but a plan needs it fixed beforehand".into());
        }
        let is_signal = |opening: &Vec<[f64; 2]>| {
            let scaled = opening.iter().map(|value| value.map(|part| part / tally.unit));
            !opening.is_empty() && scaled.eq(self.got.iter().take(opening.len()).copied())
        };
        if tally.calibration_openings.iter().any(is_signal) {
            return Err(
                "Bob's values here are those of the vacuum or dark record, which must be taken with no signal".into()
            );
        }
        let (points, turn) = self.sender.points(tally)?;
        let (sent, got) = (self.sent.make_contiguous(), self.got.make_contiguous());
        let point = |letter: &u16| points.get(usize::from(*letter)).copied();
        let head =
            Alignment::examine(|index| sent.get(index).and_then(point), sent.len(), got, tally.is_aligning(), turn);
        let frame = Frame::new(head.correction, got);

        let late = head.correction.delay.unsigned_abs();
        if head.correction.delay > 0 {
            drop(self.got.drain(..late));
        } else {
            drop(self.sent.drain(..late));
        }
        let outcomes = self.got.iter().take(HEAD_ROUNDS).map(|outcome| head.correction.apply(*outcome));
        let digitiser = Digitiser::new(tally.grid(), &outcomes.collect::<Vec<_>>(), tally.why_grid_is_pinned())?;
        tally.move_grid(digitiser.grid)?;
        Ok(Counter { points, frame, digitiser, drift: Drift::default(), head })
    }

    /// `name` is quoted.
    pub fn finish(mut self, tally: &mut Tally, name: &str) -> Result<(), String> {
        if self.counter.is_none() && self.got.is_empty() {
            return Ok(());
        }
        self.advance(tally, true)?;
        let Some(Counter { frame, mut digitiser, drift, head, .. }) = self.counter else { return Ok(()) };
        self.part.counts = self.part.counts.renamed(&self.sender.settle(tally, name)?);
        digitiser.audit()?;
        if self.part.landmarks.repeats >= SHARED_LANDMARKS {
            tally.warn(format!("Stretches of rounds repeat in {name}, and count each time."));
        }
        head.report(tally, name, drift.finish());
        if let Some(saturation) = frame.and_then(|frame| frame.finish(tally, self.part.counts.rounds())) {
            digitiser.saturation = saturation;
        }
        digitiser.notes.into_iter().for_each(|note| tally.note(note));
        tally.add(name, Part { saturation: digitiser.saturation, is_announced: self.is_announced, ..self.part })
    }
}
