//! A stream of rounds, from any format, on its way into a tally.

use num_complex::Complex64;

use super::alice::AliceValues;
use super::checks::Checks;
use super::checks::symbols::Symbols;
use super::counter::{Batch, Counter};
use super::counts::RoundCounts;
use super::digitiser::{Digitiser, HEAD_ROUNDS};
use super::frame::alignment::{ALIGNED_ROUNDS, Alignment};
use super::frame::correction::Frame;
use super::frame::drift::Drift;
use super::parts::Part;
use super::pipeline::Pipeline;
use super::repeats::Repeats;
use super::tally::Tally;
use crate::Result;
use crate::error::Cause;
use crate::result::Remark;

/// The rounds that are counted at a time.
const BATCH_ROUNDS: usize = 1 << 14;

/// One stream of rounds. It holds the first back until they have settled the frame and the grid, and counts the rest as
/// they come.
#[derive(Default)]
pub struct Rounds {
    pub alice: AliceValues,
    /// The rounds that are not counted yet, with the values of one party that wait for a delayed partner.
    waiting: Batch,
    /// An empty batch, whose memory is used again.
    spare: Batch,
    /// How many of Bob's values must wait before it is time to count.
    due: usize,
    /// What the first rounds have settled.
    settled: Option<(Pipeline, Alignment)>,
    /// Whether the file tells test rounds from key rounds.
    pub is_announced: bool,
}

impl Rounds {
    /// Takes in one round: Alice's letter, and Bob's values in the file's units.
    #[inline]
    pub fn add(&mut self, tally: &mut Tally, letter: u16, bob: [f64; 2]) -> Result<()> {
        self.add_sent(letter);
        self.add_got(tally, bob);
        if self.waiting.values.len() < self.due { Ok(()) } else { self.advance(tally, false) }
    }

    /// Takes in a letter of Alice's, which may be from past the end of Bob's record.
    #[inline]
    pub fn add_sent(&mut self, letter: u16) {
        self.waiting.letters.push(letter);
    }

    /// Takes in values of Bob's, which may be from past the end of Alice's record.
    #[inline]
    pub fn add_got(&mut self, tally: &Tally, [q, p]: [f64; 2]) {
        self.waiting.values.push([q / tally.unit, p / tally.unit]);
    }

    /// Counts the rounds that are waiting, once enough have come to settle how.
    #[cold]
    fn advance(&mut self, tally: &mut Tally, is_last: bool) -> Result<()> {
        if self.settled.is_none() {
            self.due = if tally.is_aligning() { ALIGNED_ROUNDS } else { HEAD_ROUNDS + tally.stated_delay() };
            if self.waiting.values.len() < self.due && !is_last {
                return Ok(());
            }
            let (counter, alignment) = self.settle(tally, !is_last)?;
            self.settled = Some((Pipeline::new(counter, !is_last), alignment));
        }
        if let Some((pipeline, _)) = &mut self.settled {
            let batch = self.waiting.take_pairs(std::mem::take(&mut self.spare));
            self.spare = pipeline.send(batch)?;
        }
        self.due = self.waiting.values.len() + BATCH_ROUNDS;
        Ok(())
    }

    /// Fixes the frame and the grid from the rounds that are waiting. A stream that `is_long` has more to come.
    fn settle(&mut self, tally: &mut Tally, is_long: bool) -> Result<(Counter, Alignment)> {
        if tally.is_aligning() && self.is_announced {
            return Err(Cause::AlignUnderPlan.into());
        }
        let is_signal = |opening: &Vec<[f64; 2]>| {
            let scaled = opening.iter().map(|value| value.map(|part| part / tally.unit));
            !opening.is_empty() && scaled.eq(self.waiting.values.iter().take(opening.len()).copied())
        };
        if tally.calibration_openings.iter().any(is_signal) {
            return Err(Cause::SignalAsRecord.into());
        }
        let (points, turn) = self.alice.points(tally)?;
        let alignment = Alignment::settle(&mut self.waiting, &points, turn, tally);
        let Batch { letters, values } = &self.waiting;
        let head: Vec<[f64; 2]> =
            values.iter().take(HEAD_ROUNDS).map(|value| alignment.correction.apply(*value)).collect();
        let digitiser = Digitiser::new(tally.grid(), &head, tally.grid_lock())?;
        tally.move_grid(digitiser.grid)?;

        let constellation = tally.scenario.constellation.points();
        let centre = constellation.iter().map(|point| Complex64::new(point.re, point.im) * point.weight).sum();
        let counter = Counter {
            symbols: Symbols::fit(&points, centre, letters, &head),
            frame: Frame::new(alignment.correction, values),
            counts: RoundCounts::new(digitiser.grid.bins, if is_long { points.len() } else { 0 }),
            points,
            digitiser,
            drift: Drift::default(),
            repeats: Repeats::default(),
            checks: Checks::default(),
            is_announced: self.is_announced,
        };
        Ok((counter, alignment))
    }

    /// Ends the stream of the file with this quoted `name`, and adds its counts and remarks to the tally.
    pub fn finish(mut self, tally: &mut Tally, name: &str) -> Result<()> {
        if self.settled.is_none() && self.waiting.values.is_empty() {
            return Ok(());
        }
        self.advance(tally, true)?;
        let Some((pipeline, alignment)) = self.settled else { return Ok(()) };
        let Counter { frame, mut digitiser, drift, repeats, mut checks, counts, is_announced, .. } =
            *pipeline.finish()?;
        let counts = counts.finish()?.renamed(&self.alice.settle(tally, name)?);
        checks.close();
        digitiser.audit()?;
        if repeats.are_many() {
            tally.remarks.push(Remark::RepeatingRounds { file: name.into() });
        }
        alignment.report(tally, name, drift.finish().filter(|_| !checks.is_noise_correlated()));
        if let Some(saturation) = frame.and_then(|frame| frame.finish(tally, counts.rounds())) {
            digitiser.saturation = saturation;
        }
        tally.remarks.absorb(&digitiser.remarks);
        let (saturation, fitted_numbers) = (digitiser.saturation, alignment.fitted_numbers());
        tally.add(name, Part { counts, saturation, repeats, checks, fitted_numbers, sources: Vec::new(), is_announced })
    }
}
