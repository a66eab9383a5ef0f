//! Checks of a vacuum or dark record: a steady mean, a steady variance and a flat spectrum. Whatever else is in the
//! record counts as shot noise, which hides as much of the channel's noise.

use num_complex::Complex64;

use super::spectrum::Spectrum;
use super::steady::{self, Law, Level};
use super::timeline::{PIECE, Sums, Timeline};
use super::trace::Series;
use crate::result::Remark;
use crate::run::NoiseKind;

/// The frequencies on each side of 0 that show how far a mean wanders by chance.
const NEAR_ZERO: usize = 4;

/// What the order of a record's samples has shown so far.
#[derive(Default)]
pub struct RecordChecks {
    timeline: Timeline,
    spectrum: Spectrum,
}

/// A fault of a record, and by how much it may have moved the record's variance.
pub struct RecordFault {
    pub remark: Remark,
    pub shift: f64,
}

impl RecordChecks {
    /// Takes in the next samples, whose mean is near 0.
    pub fn add(&mut self, samples: &[Complex64]) {
        for piece in samples.chunks(PIECE) {
            let mut sums = Sums { rounds: piece.len() as f64, known: piece.len() as f64, ..Sums::default() };
            for sample in piece {
                sums.residual += sample;
                sums.square += sample.norm_sqr();
                sums.fourth += sample.norm_sqr() * sample.norm_sqr();
            }
            self.timeline.push(sums);
        }
        self.spectrum.add(samples.len(), &|index| samples[index]);
    }

    /// Ends the record, and returns its faults.
    pub fn finish(&mut self, kind: NoiseKind) -> Vec<RecordFault> {
        self.spectrum.close();
        self.spectrum.drop_mean();
        let (variance, mut faults) = (self.timeline.total().variance(), Vec::new());
        if let Some(swing) = steady::variance_swing(&self.timeline, self.spectrum.memory()) {
            // A vacuum record cannot be quieter than shot noise, so its louder stretches are the wrong ones.
            let above = if kind == NoiseKind::Dark { swing.high - swing.mean } else { 0.0 };
            let remark = Remark::UnsteadyVariance { kind, low: swing.low / swing.mean, high: swing.high / swing.mean };
            faults.push(RecordFault { remark, shift: above.max(swing.mean - swing.low) });
        }
        let share = self.spectrum.coloured_share();
        if let Some(shift) = self.wandering(variance, share.is_some()) {
            faults.push(RecordFault { remark: Remark::UnsteadyMean { kind, share: shift / variance }, shift });
        }
        if let Some(share) = share {
            faults.push(RecordFault { remark: Remark::UnevenSpectrum { kind, share }, shift: share * variance });
        }
        faults
    }

    /// What a moving mean adds to the `variance` of one quadrature, if it moves beyond chance.
    fn wandering(&self, variance: f64, is_coloured: bool) -> Option<f64> {
        let shape = self.spectrum.shape();
        let near_zero = &shape[shape.len() / 2 - NEAR_ZERO..=shape.len() / 2 + NEAR_ZERO];
        let slow = near_zero.iter().sum::<f64>() / (2 * NEAR_ZERO) as f64;
        let (memory, worth) = (if is_coloured { slow.max(1.0) } else { 1.0 }, self.timeline.total().worth());
        let stretches = self.timeline.merged(|sums| sums.known * worth >= PIECE as f64);
        let of_axis = |part: fn(Complex64) -> f64| {
            let level = |sums: &Sums| Level {
                value: part(sums.residual) / sums.known,
                samples: sums.known / (variance * memory),
            };
            steady::swing(&stretches.iter().map(level).collect::<Vec<_>>(), Law::Mean, 0.0)
                .map(|swing| swing.variance / 2.0)
        };
        [of_axis(|sum| sum.re), of_axis(|sum| sum.im)].into_iter().flatten().reduce(|q, p| q + p)
    }

    /// Its spectrum for a picture, once it has ended.
    pub fn picture(&self) -> Series {
        Series::of_spectrum(&self.spectrum.shape(), self.spectrum.segments())
    }
}
