//! A converter gives codes, not real numbers. Bins that hold unequal numbers of them are not the
//! equal bins of the proofs, so this finds the codes and a grid made of whole ones.

use cvrate_core::limits;
use cvrate_formats::number::{exact, round_to};

use crate::result::Remark;

/// The smallest code that is looked for, in vacuum standard deviations. Finer ones move v by less than this.
pub const FINEST_STEP: f64 = 2e-5;
/// How far from its code a value may be printed, in steps.
const PRINTING_ERROR: f64 = 0.3;
/// The fewest distinct values from which codes can be told.
const FEWEST_VALUES: usize = 8;

/// Equal bins over ±`range` vacuum standard deviations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// How far the bins reach on each side of 0.
    pub range: f64,
    /// How many there are along one quadrature.
    pub bins: usize,
}

impl Grid {
    /// The width of one bin.
    pub fn width(self) -> f64 {
        2.0 * self.range / self.bins as f64
    }

    /// The edge that has so many `bins` below it.
    pub fn edge(self, bins: usize) -> f64 {
        (bins as f64 - self.bins as f64 / 2.0) * self.width()
    }

    /// Whether a query could give this range and these bins.
    pub fn is_allowed(self) -> bool {
        limits::RANGE.contains(&self.range) && limits::BINS.contains(&(self.bins as f64))
    }
}

impl std::fmt::Display for Grid {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "range={} bins={}", exact(self.range), self.bins)
    }
}

/// The values `origin` + k·`step` that a converter gives for one quadrature.
#[derive(Clone, Copy, Debug)]
pub struct Codes {
    pub step: f64,
    origin: f64,
    /// The relative error that `step` may have.
    doubt: f64,
}

impl Codes {
    /// The codes that all of `values` lie on, if they do.
    pub fn find(values: impl Iterator<Item = f64>) -> Option<Self> {
        let mut values: Vec<f64> = values.collect();
        values.sort_unstable_by(f64::total_cmp);
        // Arithmetic in single precision can give one code two spellings.
        values.dedup_by(|later, kept| *later - *kept < 1e-6 * kept.abs().max(1e-3));
        let gaps = || values.windows(2).map(|pair| pair[1] - pair[0]);
        let least = gaps().fold(f64::INFINITY, f64::min);
        if values.len() < FEWEST_VALUES || least < 0.7 * FINEST_STEP {
            return None;
        }
        // Each pass counts the codes in wider gaps, with the step that the narrower ones gave.
        let mut step = least;
        for widest in [1.6, 2.5, 4.5, 16.5, 64.5, 512.5] {
            let near = || gaps().filter(|gap| *gap < widest * step);
            step = near().sum::<f64>() / near().map(|gap| (gap / step).round().max(1.0)).sum::<f64>();
        }
        // Likewise outwards from the middle, where the codes are dense.
        let middle = values.len() / 2;
        let mut codes = Self { step, origin: values[middle], doubt: 0.0 };
        for reach in [256, 16, 4, 2].map(|part| (values.len() / part).max(FEWEST_VALUES)) {
            codes = codes.refitted(&values[middle.saturating_sub(reach)..values.len().min(middle + reach + 1)]);
        }
        let worst = values.iter().map(|value| codes.miss(*value).abs()).fold(0.0, f64::max);
        // A few values fit some lattice by chance.
        let chance = (2.0 * worst).powf(values.len() as f64 - 3.0);
        (codes.step.is_finite() && worst < PRINTING_ERROR && chance < 1e-12).then_some(codes)
    }

    /// How far `value` is from the nearest code, in steps.
    fn miss(&self, value: f64) -> f64 {
        let position = (value - self.origin) / self.step;
        position - position.round()
    }

    /// The least-squares line through `values` against their codes.
    fn refitted(&self, values: &[f64]) -> Self {
        let count = values.len() as f64;
        let code = |value: f64| ((value - self.origin) / self.step).round();
        let mean = |term: &dyn Fn(f64) -> f64| values.iter().map(|value| term(*value)).sum::<f64>() / count;
        let (centre, mean_value) = (mean(&code), mean(&|value| value));
        let spread = mean(&|value| (code(value) - centre).powi(2));
        let step = mean(&|value| (code(value) - centre) * (value - mean_value)) / spread;
        let line = Self { step, origin: mean_value - centre * step, doubt: 0.0 };
        let scatter = mean(&|value| line.miss(value).powi(2));
        Self { doubt: 2e-6 + 6.0 * (scatter / (spread * count)).sqrt(), ..line }
    }

    /// Whether each bin of `grid` holds a whole number of codes.
    pub fn fits(&self, grid: Grid) -> bool {
        let codes = grid.width() / self.step;
        (codes - codes.round()).abs() <= codes * self.doubt
    }

    /// What to add to the values so that the edges of a grid that fits fall midway between codes.
    /// A code on an edge goes to the bin above.
    pub fn shift(&self, grid: Grid) -> f64 {
        let edge = if grid.bins.is_multiple_of(2) { 0.0 } else { grid.width() / 2.0 };
        let above_code = self.miss(edge);
        (above_code - if above_code > 0.01 { 0.5 } else { -0.5 }) * self.step
    }

    /// The allowed grid near `range` with `codes` in a bin, and a number of bins that is even or odd as `parity` is.
    fn grid(&self, range: f64, codes: f64, parity: usize) -> Option<Grid> {
        let (width, odd) = (codes * self.step, (parity % 2) as f64);
        let pairs = range / width - odd / 2.0;
        let with_pairs = |pairs: f64| {
            let bins = 2.0 * pairs + odd;
            Grid { range: round_to(bins * width / 2.0, 7), bins: bins as usize }
        };
        [pairs.round(), pairs.floor(), pairs.ceil()].into_iter().map(with_pairs).find(|grid| grid.is_allowed())
    }

    /// The grid of whole codes that is nearest to `asked`.
    pub fn nearest(&self, asked: Grid) -> Option<Grid> {
        let codes = asked.width() / self.step;
        let choices = [codes.round(), codes.floor(), codes.ceil()];
        choices.into_iter().find_map(|codes| self.grid(asked.range, codes.max(1.0), asked.bins))
    }

    /// The remark that names a centred grid, if `grid` sits off centre enough to cost key.
    pub fn centring_advice(&self, grid: Grid) -> Option<Remark> {
        let is_centred = |grid: &Grid| self.shift(*grid).abs() < 0.1 * self.step;
        let codes = (grid.width() / self.step).round();
        let others =
            [codes, codes + 1.0].into_iter().flat_map(|codes| [0, 1].map(|odd| self.grid(grid.range, codes, odd)));
        let centred = others.flatten().find(is_centred).filter(|_| self.shift(grid).abs() > 0.005)?;
        Some(Remark::GridOffCentre { shift: self.shift(grid).abs(), centred })
    }
}
