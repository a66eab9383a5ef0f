//! Puts Bob's values in bins, and checks afterwards that the bins had the edges that they claim.

use super::codes::{Codes, FINEST_STEP, Grid};
use super::saturation::Saturation;
use crate::Result;
use crate::error::{Cause, GridLock};
use crate::result::{Remark, Remarks};

/// The rounds that are looked at before the grid is fixed.
pub const HEAD_ROUNDS: usize = 65_536;
/// The smallest code that matters in a run no longer than those rounds. Finer ones, such as four decimals, cannot.
const FINEST_STEP_OF_SHORT_RUN: f64 = 1.25e-4;

/// What fell in one bin of one quadrature.
#[derive(Clone, Copy)]
struct Content {
    count: f64,
    least: f64,
    most: f64,
}

/// Bins one stream of Bob's values, and watches for what its converter did to them.
pub struct Digitiser {
    pub grid: Grid,
    pub saturation: Saturation,
    pub remarks: Remarks,
    codes: [Option<Codes>; 2],
    shifts: [f64; 2],
    contents: [Vec<Content>; 2],
}

impl Digitiser {
    /// A digitiser for a stream whose first values are `head`, in vacuum standard deviations. The grid is moved to
    /// whole codes, unless `lock` gives a reason why it must not be.
    pub fn new(asked: Grid, head: &[[f64; 2]], lock: Option<GridLock>) -> Result<Self> {
        let finest = if head.len() < HEAD_ROUNDS { FINEST_STEP_OF_SHORT_RUN } else { FINEST_STEP };
        let codes = [0, 1].map(|axis| Codes::find(head.iter().map(|value| value[axis])));
        let saturation = Saturation::with_codes(&codes);
        let (mut grid, mut remarks) = (asked, Remarks::default());
        if let [Some(q), Some(p)] = codes
            && q.step >= finest
            && !(q.fits(asked) && p.fits(asked))
            && let Some(whole) = q.nearest(asked).filter(|grid| p.fits(*grid))
        {
            match lock {
                None => {
                    remarks.push(Remark::GridMoved { step: q.step, asked, used: whole });
                    grid = whole;
                }
                Some(lock) if q.step >= FINEST_STEP_OF_SHORT_RUN => {
                    return Err(Cause::UnevenCodes { step: q.step, asked, fitting: whole, lock }.into());
                }
                Some(_) => {}
            }
        }
        let fitting = codes.map(|codes| codes.filter(|codes| codes.fits(grid)));
        if let Some(advice) = fitting[0].and_then(|codes| codes.centring_advice(grid)) {
            remarks.push(advice);
        }
        let shifts = fitting.map(|codes| codes.map_or(0.0, |codes| codes.shift(grid)));
        let empty = Content { count: 0.0, least: f64::INFINITY, most: f64::NEG_INFINITY };
        Ok(Self { grid, saturation, remarks, codes, shifts, contents: [(); 2].map(|()| vec![empty; grid.bins]) })
    }

    /// Takes in one outcome, and returns its bins: from 1, or both 0 out of range.
    #[inline]
    pub fn bins(&mut self, outcome: [f64; 2]) -> [u16; 2] {
        let (range, bins) = (self.grid.range, self.grid.bins as f64);
        let outcome = [0, 1].map(|axis| outcome[axis] + self.shifts[axis]);
        self.saturation.add(0, outcome[0]);
        self.saturation.add(1, outcome[1]);
        // A converter's limit is often the range itself.
        if outcome.iter().any(|value| value.abs() >= range) {
            return [0, 0];
        }
        [0, 1].map(|axis| {
            let value = outcome[axis];
            let bin = ((value + range) * bins / (2.0 * range)).min(bins - 1.0) as u16;
            let content = &mut self.contents[axis][usize::from(bin)];
            content.count += 1.0;
            if value < content.least {
                content.least = value;
            }
            if value > content.most {
                content.most = value;
            }
            bin + 1
        })
    }

    /// How far misplaced edges have moved the sum of one quadrature's squares. An edge really lies
    /// midway between the values on its two sides.
    fn displacement(&self, contents: &[Content]) -> f64 {
        let centre = |bin: usize| (bin as f64 + 0.5) * self.grid.width() - self.grid.range;
        let occupied: Vec<(f64, &Content)> = contents
            .iter()
            .enumerate()
            .filter(|(_, own)| own.count > 0.0)
            .map(|(bin, own)| (centre(bin), own))
            .collect();
        let term = |pair: &[(f64, &Content)]| {
            let [(low, below), (high, above)] = [pair[0], pair[1]];
            // In a steep tail the fuller bin says little about the density at the edge.
            let density = f64::midpoint(below.count, above.count).min(3.0 * below.count.min(above.count));
            density * (f64::midpoint(below.most, above.least) - f64::midpoint(low, high)) * (low + high)
        };
        occupied.windows(2).map(term).sum()
    }

    /// Refuses values whose rounding, of whatever kind, moves v by a fair part of its sampling error.
    pub fn audit(&self) -> Result<()> {
        let rounds: f64 = self.contents[0].iter().map(|content| content.count).sum();
        let bias = self.contents.iter().map(|contents| self.displacement(contents).abs()).sum::<f64>() / (2.0 * rounds);
        if rounds == 0.0 || bias <= 0.25 / rounds.sqrt() + 200.0 / rounds + FINEST_STEP {
            return Ok(());
        }
        let cause = match self.codes {
            [Some(q), Some(p)] if !(q.fits(self.grid) && p.fits(self.grid)) => match q.nearest(self.grid) {
                Some(fitting) if p.fits(fitting) => Cause::RoundedToOtherGrid { bias, fitting },
                _ => Cause::RoundedWithTwoGains { bias, q_step: q.step, p_step: p.step },
            },
            _ => Cause::RoundedUnevenly { bias },
        };
        Err(cause.into())
    }
}
