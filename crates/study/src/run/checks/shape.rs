//! The shape of Bob's noise. A converter that compresses large values hides noise, and leaves lighter tails than a
//! Gaussian has. This test needs only the counts.

use cvrate_core::Point;
use cvrate_core::internal::normal_between;

use crate::result::Remark;
use crate::run::codes::Grid;
use crate::run::plan;
use crate::run::tally::Tally;

/// The most cells along a quadrature. Finer bins are merged.
const MOST_CELLS: usize = 48;
/// The widest cell that shows a shape, in σ.
const WIDEST_CELL: f64 = 2.0;
/// The standard errors from which the tails count as light.
const BAR: f64 = 4.5;
/// The smallest lack of kurtosis that is reported. Less hides under 0.0003 of shot noise.
const LEAST_KURTOSIS: f64 = 0.001;
/// The most steps of the fit.
const STEPS: usize = 30;
/// The terms that are fitted: the residual r, r times each part of Alice's point, and r². The last, r⁴, is tested.
const TERMS: usize = 5;

/// A number for each term.
type Terms = [f64; TERMS];

/// One quadrature's counts in range, for each symbol and cell.
struct Marginal<'a> {
    points: &'a [Point],
    edges: &'a [f64],
    counts: Vec<Vec<f64>>,
}

/// A Gaussian whose mean is linear in Alice's point.
struct Gaussian {
    /// The offset, and the gains from her q and p.
    line: [f64; 3],
    deviation: f64,
}

/// The warning of light tails, if the tally's counts show them.
pub fn finding(tally: &Tally) -> Option<Remark> {
    let (grid, points) = (tally.grid(), tally.scenario.constellation.points());
    let edge_bins = match tally.announcement() {
        Some(plan) if tally.is_announced => plan::edge_bins(&plan.protocol),
        _ => merged_edges(grid),
    };
    let edges: Vec<f64> = edge_bins.iter().map(|bins| grid.edge(*bins)).collect();
    if edges.len() < 6 || edges.windows(2).any(|cell| cell[1] - cell[0] > WIDEST_CELL) {
        return None;
    }
    let (mut score, mut variance) = (0.0, 0.0);
    for axis in [1, 2] {
        let mut counts = vec![vec![0.0; edges.len() - 1]; points.len()];
        for (cell, count) in tally.counts.iter().filter(|(cell, _)| cell[axis] > 0) {
            if let Some(row) = counts.get_mut(usize::from(cell[0])) {
                row[edge_bins.partition_point(|bins| *bins < usize::from(cell[axis])) - 1] += count;
            }
        }
        let (own_score, own_variance) = Marginal { points, edges: &edges, counts }.tails()?;
        (score, variance) = (score + own_score, variance + own_variance);
    }
    let kurtosis = 24.0 * score / variance;
    (score < -BAR * variance.sqrt() && kurtosis < -LEAST_KURTOSIS).then_some(Remark::LightTails { kurtosis })
}

/// The bins below each edge of at most [`MOST_CELLS`] cells.
fn merged_edges(grid: Grid) -> Vec<usize> {
    (0..grid.bins).step_by(grid.bins.div_ceil(MOST_CELLS)).chain([grid.bins]).collect()
}

impl Marginal<'_> {
    /// The excess of Σr⁴ over the Gaussian that fits best, and its variance by chance. `None` if none fits.
    fn tails(&self) -> Option<(f64, f64)> {
        let mut gaussian = Gaussian { line: [0.0; 3], deviation: 0.0 };
        let (mut rounds, mut power) = (0.0, 0.0);
        for (count, cell) in self.counts.iter().flat_map(|row| row.iter().zip(self.edges.windows(2))) {
            (rounds, power) = (rounds + count, power + count * f64::midpoint(cell[0], cell[1]).powi(2));
        }
        gaussian.deviation = (power / rounds).sqrt();
        for _ in 0..STEPS {
            let (excess, covariance) = self.compare(&gaussian);
            let (step, score, variance) = eliminate(excess, covariance);
            // What a further step would gain, in χ².
            if step.iter().zip(excess).map(|(step, excess)| step * excess).sum::<f64>() < 0.01 {
                return Some((score, variance));
            }
            for (parameter, step) in gaussian.line.iter_mut().zip(step) {
                *parameter += gaussian.deviation * step;
            }
            // The means have taken their share of the spread.
            let explained: f64 = step.iter().zip(excess).take(3).map(|(step, excess)| step * excess / rounds).sum();
            gaussian.deviation *= (1.0 + 2.0 * step[3] - explained).clamp(0.1, 4.0).sqrt();
        }
        None
    }

    /// Each term's sum less what `gaussian` expects within the range, and the covariance of those sums.
    fn compare(&self, Gaussian { line, deviation }: &Gaussian) -> (Terms, [Terms; TERMS]) {
        let (mut excess, mut covariance) = ([0.0; TERMS], [[0.0; TERMS]; TERMS]);
        for (point, counts) in self.points.iter().zip(&self.counts) {
            let scaled = |value: f64| (value - line[0] - line[1] * point.re - line[2] * point.im) / deviation;
            let inside = normal_between(scaled(self.edges[0]), scaled(self.edges[self.edges.len() - 1]));
            let rounds: f64 = counts.iter().sum();
            if rounds == 0.0 {
                continue;
            }
            let mut expected = [0.0; TERMS];
            for (count, cell) in counts.iter().zip(self.edges.windows(2)) {
                let share = rounds * normal_between(scaled(cell[0]), scaled(cell[1])) / inside;
                let r = scaled(f64::midpoint(cell[0], cell[1]));
                let terms = [r, r * point.re, r * point.im, r * r, r * r * r * r];
                for (row, term) in terms.iter().enumerate() {
                    excess[row] += (count - share) * term;
                    expected[row] += share * term;
                    covariance[row].iter_mut().zip(terms).for_each(|(sum, other)| *sum += share * term * other);
                }
            }
            for (row, own) in covariance.iter_mut().zip(expected) {
                row.iter_mut().zip(expected).for_each(|(sum, other)| *sum -= own * other / rounds);
            }
        }
        (excess, covariance)
    }
}

/// Solves for the fitted terms by Gauss and Jordan. Returns their step, then what is left of the last term's excess and
/// of its variance. A term that repeats others, as for BPSK, is passed over.
fn eliminate(mut excess: Terms, mut matrix: [Terms; TERMS]) -> (Terms, f64, f64) {
    let least = 1e-9 * matrix[0][0];
    let mut pivots = Vec::new();
    for pivot in 0..TERMS - 1 {
        let (pivot_row, pivot_excess) = (matrix[pivot], excess[pivot]);
        if pivot_row[pivot] <= least {
            continue;
        }
        for row in (0..TERMS).filter(|row| *row != pivot) {
            let factor = matrix[row][pivot] / pivot_row[pivot];
            matrix[row].iter_mut().zip(pivot_row).for_each(|(entry, other)| *entry -= factor * other);
            excess[row] -= factor * pivot_excess;
        }
        pivots.push(pivot);
    }
    let mut step = [0.0; TERMS];
    for pivot in pivots {
        step[pivot] = excess[pivot] / matrix[pivot][pivot];
    }
    (step, excess[TERMS - 1], matrix[TERMS - 1][TERMS - 1])
}
