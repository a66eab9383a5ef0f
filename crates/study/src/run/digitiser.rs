//! Puts Bob's values in bins, and checks afterwards that the bins had the edges that they claim.

use super::codes::{Codes, FINEST_STEP, Grid};
use super::saturation::Saturation;
use cvrate_formats::number::pretty;

/// The rounds that are looked at before the grid is fixed.
pub const HEAD_ROUNDS: usize = 65_536;
/// Finer codes, such as four decimals, cannot matter in a run that is no longer than the head.
const FINEST_STEP_OF_SHORT_RUN: f64 = 1.25e-4;

/// What fell in one bin of one quadrature.
#[derive(Clone, Copy)]
struct Content {
    count: f64,
    least: f64,
    most: f64,
}

pub struct Digitiser {
    pub grid: Grid,
    pub saturation: Saturation,
    pub notes: Vec<String>,
    lattices: [Option<Codes>; 2],
    shifts: [f64; 2],
    contents: [Vec<Content>; 2],
}

impl Digitiser {
    /// `head` holds the first values, in vacuum standard deviations. The grid is moved to whole
    /// codes, unless `pinned` gives a reason why it must not be.
    pub fn new(asked: Grid, head: &[[f64; 2]], pinned: Option<&str>) -> Result<Self, String> {
        let finest = if head.len() < HEAD_ROUNDS { FINEST_STEP_OF_SHORT_RUN } else { FINEST_STEP };
        let lattices = [0, 1].map(|axis| Codes::find(head.iter().map(|value| value[axis])));
        let saturation = Saturation::with_codes(&lattices);
        let (mut grid, mut notes) = (asked, Vec::new());
        if let [Some(q), Some(p)] = lattices
            && q.step >= finest
            && !(q.fits(asked) && p.fits(asked))
            && let Some(whole) = q.nearest(asked).filter(|grid| p.fits(*grid))
        {
            let finding = format!(
                "Bob's values are converter codes, {} to a σ, and with {asked} the bins hold unequal numbers of them",
                q.codes_to_a_sigma()
            );
            match pinned {
                None => {
                    notes.push(format!("{finding}, so {whole} is used."));
                    grid = whole;
                }
                Some(reason) if q.step >= FINEST_STEP_OF_SHORT_RUN => {
                    return Err(format!("{finding}; {whole} would fit, but {reason}"));
                }
                Some(_) => {}
            }
        }
        let fitting = lattices.map(|lattice| lattice.filter(|lattice| lattice.fits(grid)));
        notes.extend(fitting[0].and_then(|lattice| lattice.centring_advice(grid)));
        let shifts = fitting.map(|lattice| lattice.map_or(0.0, |lattice| lattice.shift(grid)));
        let empty = Content { count: 0.0, least: f64::INFINITY, most: f64::NEG_INFINITY };
        Ok(Self { grid, saturation, notes, lattices, shifts, contents: [(); 2].map(|()| vec![empty; grid.bins]) })
    }

    /// Bob's bins, from 1; both 0 out of range.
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
    pub fn audit(&self) -> Result<(), String> {
        let rounds: f64 = self.contents[0].iter().map(|content| content.count).sum();
        let bias = self.contents.iter().map(|contents| self.displacement(contents).abs()).sum::<f64>() / (2.0 * rounds);
        if rounds == 0.0 || bias <= 0.25 / rounds.sqrt() + 200.0 / rounds + FINEST_STEP {
            return Ok(());
        }
        let advice = match self.lattices {
            [Some(q), Some(p)] if !(q.fits(self.grid) && p.fits(self.grid)) => match q.nearest(self.grid) {
                Some(whole) if p.fits(whole) => format!("{whole} would fit"),
                _ => format!(
                    "no range and bins fit both q, with {} codes to a σ, and p, with {}, so give the unscaled codes and one shot_noise",
                    q.codes_to_a_sigma(),
                    p.codes_to_a_sigma()
                ),
            },
            _ => "save more digits or the converter's own codes, with one gain in a file; then range and bins can be fitted".into(),
        };
        Err(format!(
            "Bob's values are rounded so that the bins hold unequal shares of them, which moves v by about {}; {advice}",
            pretty(bias, 1)
        ))
    }
}
