//! What the first rounds show of Bob's frame: it is corrected with `align=auto`, and otherwise named.

use std::f64::consts::FRAC_PI_2;

use num_complex::Complex64;

use super::correction::Correction;
use super::delay::{self, MOST_DELAY, Peak};
use super::stated::StatedFrame;
use crate::result::Remark;
use crate::run::counter::Batch;
use crate::run::tally::Tally;

/// The rounds that the frame is fitted to. What it then misses adds about 1e-5 photon of noise.
pub const ALIGNED_ROUNDS: usize = 1 << 18;
/// The fewest rounds that are examined at all.
const FEWEST_ROUNDS: usize = 100;
/// The logarithm of the odds against chance at which a match at some delay counts.
const DELAY_EVIDENCE: f64 = 24.0;
/// The same for a match with no delay.
const PHASE_EVIDENCE: f64 = 8.0;
/// The multiple of the median power from which a value is taken for a pilot. Noise alone gets there once in 1e12
/// rounds.
const PILOT_POWER: f64 = 40.0;

/// The most files whose fitted frames are reported one by one.
const MOST_REPORTED: usize = 10;

/// How Bob's first values lie against Alice's.
pub struct Alignment {
    pub correction: Correction,
    is_fitted: bool,
    /// What turns a constellation on the axes to the usual one. The correction includes it.
    axes_turn: Option<Complex64>,
    /// The best match of the two records, if it is beyond chance.
    peak: Option<Peak>,
    /// Bob's mean less what Alice's explains, if it is too large for the bins to show.
    far_offset: Option<Complex64>,
    bright_share: f64,
    rounds: usize,
}

impl Alignment {
    /// Finds the frame of a stream from its `head`, and takes out the values that a delay leaves with no partner. The
    /// letters stand for `points`, to which `turn` took Alice's values.
    pub fn settle(head: &mut Batch, points: &[Complex64], turn: Option<Complex64>, tally: &Tally) -> Self {
        let examine = |letters: &[u16], values: &[[f64; 2]]| {
            let sent = |index: usize| points.get(usize::from(*letters.get(index)?)).copied();
            Self::examine(sent, letters.len(), values, tally.is_aligning(), turn)
        };
        let Some(stated) = tally.stated_frame.map(|frame| frame.correction(tally.unit)) else {
            let found = examine(&head.letters, &head.values);
            drop_unpaired(head, found.correction.delay);
            return found;
        };
        // What is left after the stated frame is undone is a fault, as in any other stream.
        drop_unpaired(head, stated.delay);
        let mut found =
            examine(&head.letters, &head.values.iter().map(|value| stated.apply(*value)).collect::<Vec<_>>());
        found.correction = Correction { turn: stated.turn * found.correction.turn, delay: 0, ..stated };
        found
    }

    /// How many real numbers were fitted to the stream: the offset's two, and the phase if a signal showed it.
    pub fn fitted_numbers(&self) -> f64 {
        if self.is_fitted && self.rounds >= FEWEST_ROUNDS {
            2.0 + f64::from(u8::from(self.peak.is_some()))
        } else {
            0.0
        }
    }

    /// Compares the first rounds, and fits a correction if it `is_fitted`. `sent` gives Alice's point in each of her
    /// `length` rounds, if she announced it. `turn` took her values to those points.
    fn examine(
        sent: impl Fn(usize) -> Option<Complex64>,
        length: usize,
        got: &[[f64; 2]],
        is_fitted: bool,
        turn: Option<Complex64>,
    ) -> Self {
        let correction = Correction { turn: turn.unwrap_or(Complex64::ONE), ..Correction::NONE };
        let rounds = length.min(got.len());
        let mut found =
            Self { correction, is_fitted, axes_turn: turn, peak: None, far_offset: None, bright_share: 0.0, rounds };
        let announced = (0..length).filter_map(&sent).count() as f64;
        if announced.min(rounds as f64) < FEWEST_ROUNDS as f64 {
            return found;
        }
        let value = |index: usize| got.get(index).map(|&[q, p]| Complex64::new(q, p));
        let sent_mean = (0..length).filter_map(&sent).sum::<Complex64>() / announced;
        let got_mean = (0..got.len()).filter_map(value).sum::<Complex64>() / got.len() as f64;
        let alice = |index| sent(index).map_or(Complex64::ZERO, |point| point - sent_mean);
        let bob = |index| value(index).map_or(Complex64::ZERO, |value| value - got_mean);

        let mut powers: Vec<f64> = (0..got.len()).map(|index| bob(index).norm_sqr()).collect();
        let (energy, power) = (
            (0..length).map(|index| alice(index).norm_sqr()).sum::<f64>(),
            powers.iter().sum::<f64>() / got.len() as f64,
        );
        powers.sort_unstable_by(f64::total_cmp);
        let median = powers[got.len() / 2];
        found.bright_share = powers.iter().filter(|own| **own > PILOT_POWER * median).count() as f64 / got.len() as f64;
        found.peak = best(&delay::correlations(alice, length, bob), energy * power)
            .filter(|peak| peak.delay.unsigned_abs() < rounds);

        let signal = found.peak.map_or(Complex64::ZERO, |peak| {
            let seen = peak.sum / energy * sent_mean;
            if peak.is_mirrored { seen.conj() } else { seen }
        });
        let offset = got_mean - signal;
        if is_fitted {
            let aligned = |peak: Peak| Correction {
                delay: peak.delay,
                offset,
                is_mirrored: peak.is_mirrored,
                turn: turn_against(peak.sum, (energy * power / 2.0).sqrt()),
            };
            found.correction = found.peak.map_or(Correction { offset, ..correction }, aligned);
        } else {
            found.far_offset = Some(offset).filter(|offset| offset.norm_sqr() > power / 2.0);
        }
        found
    }

    /// Remarks on what was corrected or found in the file with this quoted `name`. `drift` is the spread of its phase.
    pub fn report(&self, tally: &mut Tally, name: &str, drift: Option<f64>) {
        let Correction { delay, offset, is_mirrored, turn } = self.correction;
        let (earlier_files, remarks) = (tally.parts.count(), &mut tally.remarks);
        if self.axes_turn.is_some() {
            remarks.push(Remark::ConstellationOnAxes);
        }
        if self.is_fitted && earlier_files >= MOST_REPORTED {
            remarks.push(Remark::MoreAligned);
        } else if self.is_fitted {
            let (offset, degrees) = ([offset.re, offset.im], 0.0 - turn.arg().to_degrees());
            remarks.push(Remark::Aligned { file: name.into(), offset, is_mirrored, degrees, delay });
            let own = Correction { turn: turn / self.axes_turn.unwrap_or(Complex64::ONE), ..self.correction };
            remarks.push(Remark::FrameKeys { keys: StatedFrame::undone_by(own, tally.unit).to_string() });
        }
        if let Some(offset) = self.far_offset {
            remarks.push(Remark::Offset { offset: [offset.re, offset.im] });
        }
        if let Some(peak) = self.peak.filter(|peak| peak.delay != delay) {
            remarks.push(Remark::Delay { rounds: peak.delay + tally.stated_frame.map_or(0, |frame| frame.delay) });
        } else if let Some(spread) = drift {
            remarks.push(Remark::PhaseDrift { spread });
        } else if self.is_fitted && self.peak.is_none() {
            remarks.push(Remark::Uncorrelated { rounds: self.rounds, most_delay: MOST_DELAY });
        }
        if self.bright_share * self.rounds as f64 >= 5.0 && self.bright_share < 0.5 {
            remarks.push(Remark::Pilots { share: self.bright_share });
        }
    }
}

/// Takes out the first values of the party whose record is late by `delay`, which is positive for Bob.
fn drop_unpaired(Batch { letters, values }: &mut Batch, delay: isize) {
    if delay > 0 {
        drop(values.drain(..delay.unsigned_abs().min(values.len())));
    } else {
        drop(letters.drain(..delay.unsigned_abs().min(letters.len())));
    }
}

/// The simplest match that is nearly the best: a pattern may repeat, and BPSK is its own mirror image.
fn best(peaks: &[Peak], chance: f64) -> Option<Peak> {
    let evidence = |peak: &Peak| peak.sum.norm_sqr() / chance;
    let is_real = |peak: &&Peak| evidence(peak) > if peak.delay == 0 { PHASE_EVIDENCE } else { DELAY_EVIDENCE };
    let most = peaks.iter().filter(is_real).map(evidence).fold(0.0, f64::max);
    let rivals = peaks.iter().filter(is_real).filter(|peak| evidence(peak) > 0.9 * most);
    rivals.min_by_key(|peak| (peak.delay.abs(), peak.is_mirrored)).copied()
}

/// What undoes the phase of `sum`. A quarter turn keeps the converter's codes whole, so it is
/// preferred within three times `error`.
fn turn_against(sum: Complex64, error: f64) -> Complex64 {
    let quarters = (-sum.arg() / FRAC_PI_2).round();
    let square = Complex64::I.powi(quarters as i32);
    if (sum * square).im.abs() < 3.0 * error { square } else { sum.conj() / sum.norm() }
}
