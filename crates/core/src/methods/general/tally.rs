//! The sums over a run's rounds that give its earnings under one plan.
//!
//! A table can have millions of cells, too many for a certificate. A run's mean score is linear in a few sums, so a
//! verifier works it out again from those. Only what the logarithm takes from it needs every cell.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use serde::{Deserialize, Serialize};

use super::check::Checked;
use super::moments::{Moments, terms};
use super::odds::{POWER, Place};
use super::simulated::Earnings;
use super::sums::{add, dot};
use crate::measured::{Calibration, CountTable};
use crate::physics::detector::Grid;
use crate::{Cell, Scenario};

/// A run's rounds as one plan's window sees them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tally {
    /// Under the stated calibration.
    pub moments: Moments,
    /// For the rounds inside: how often either quadrature fell in each bin or its mirror image, from the edge inward.
    pub bins: Vec<f64>,
    /// The mean of score − toll − earnings, in nats: what the logarithm's curvature takes. It is never negative.
    pub shortfall: f64,
    /// The variance of a round's earnings.
    pub variance: f64,
}

impl Tally {
    /// What `rounds` rounds earn under this plan, if the receiver has this `calibration`.
    pub fn earnings(&self, plan: &Checked, calibration: Calibration, rounds: f64) -> Earnings {
        let (score, moments) = (&plan.priced.score, self.moments.calibrated(calibration));
        let surprisal = dot(&self.bins, &plan.priced.surprisals);
        let inside = surprisal / rounds + moments.mean(&score.coefficients());
        let outside = moments.outside[0] * score.outside(moments.outside_photons(), plan.priced.price);
        Earnings { mean: inside + outside - plan.odds.toll - self.shortfall, variance: self.variance }
    }

    /// Whether its parts agree with each other, for this window of the stated bins and a source of these mean photons.
    pub fn is_consistent(&self, window: Grid, rounds: f64, photons: f64) -> bool {
        let Moments { inside, outside } = self.moments;
        let counted = self.bins.iter().enumerate().fold([0.0; 2], |[all, power], (bin, count)| {
            [all + count / rounds, power + count / rounds * window.centre(bin) * window.centre(bin)]
        });
        let equal = [
            (counted[0], 2.0 * inside[0][0]),
            (counted[1], inside[0][2]),
            (inside[0][0] + outside[0], 1.0),
            (inside[0][1] + outside[1], photons),
        ];
        let mut signed = self.bins.iter().chain(&outside).chain([&self.shortfall, &self.variance]);
        self.bins.len() == window.bins.div_ceil(2)
            && signed.all(|value| *value >= 0.0)
            && equal.iter().all(|(left, right)| (left - right).abs() <= 1e-9 * (1.0 + right.abs()))
    }

    /// Whether the shortfall is nearly as large as the spread of the score demands. A round with stake 1 + u loses at
    /// least u²/(2 max(1, 1 + u)). The 5% are for the forecast of u², which takes −ln Q(z) to be quadratic.
    pub fn covers_spread(&self, plan: &Checked, calibration: Calibration) -> bool {
        let (priced, odds) = (&plan.priced, &plan.odds);
        let mut gains = priced.score.approximate_coefficients();
        gains[0] = odds.gain(gains[0], Place::Cell);
        let largest_stake = odds.stake(priced.largest_score, Place::Cell).max(1.0);
        let least =
            odds.theta / POWER * self.moments.calibrated(calibration).mean_square(&gains) / (2.0 * largest_stake);
        self.shortfall >= 0.95 * least
    }
}

/// A run's counts, ready to be tallied for any window.
pub struct Rounds {
    cells: Vec<Cell>,
    total: f64,
    bins: usize,
    /// `α_q` and `α_p` of each symbol, as stated.
    sent: Vec<[f64; 2]>,
    /// The moments for each window, by half its number of bins, rounded up.
    moments: Vec<Moments>,
}

/// The bins of the least central window that holds this cell, or `None` if it is out of range.
fn least_window(cell: &Cell, bins: usize) -> Option<usize> {
    let [q, p] = cell.bins.map(|bin| (2 * bin).abs_diff(bins + 1) + 1);
    (cell.bins != [0, 0]).then_some(q.max(p))
}

impl Rounds {
    /// Sums the table ring by ring about the centre, which gives every window's moments in one pass.
    pub fn new(scenario: &Scenario, table: CountTable) -> Self {
        let (grid, rounds, points) = (scenario.grid(), table.rounds, scenario.constellation.points());
        let sent: Vec<[f64; 2]> =
            points.iter().map(|point| [point.re, point.im].map(|part| SQRT_2 * scenario.alpha * part)).collect();
        // The last ring is all that is out of range.
        let mut rings = vec![[[0.0; 4]; 4]; grid.bins.div_ceil(2) + 2];
        for cell in table.cells() {
            let ring = least_window(cell, grid.bins).map_or(rings.len() - 1, |window| window.div_ceil(2));
            let terms = terms(sent[cell.symbol], cell.bins.map(|bin| grid.centre(bin.max(1) - 1)));
            for (row, left) in rings[ring].iter_mut().zip(terms) {
                add(row, cell.count * left, &terms);
            }
        }
        let mut moments = vec![Moments::default(); rings.len()];
        for ring in 1..rings.len() {
            moments[ring].inside = moments[ring - 1].inside;
            add(moments[ring].inside.as_flattened_mut(), 1.0 / rounds, rings[ring].as_flattened());
        }
        for ring in (1..rings.len()).rev() {
            moments[ring - 1].outside = [0, 1].map(|term| moments[ring].outside[term] + rings[ring][0][term] / rounds);
        }
        Self { cells: table.into_cells(), total: rounds, bins: grid.bins, sent, moments }
    }

    /// The moments for a `window`, under the stated calibration.
    pub fn moments(&self, window: usize) -> Moments {
        self.moments[window.div_ceil(2)]
    }

    /// Scores every cell under this plan, for a source whose amplitudes are `alpha` times the stated ones.
    pub fn tally(&self, plan: &Checked, alpha: f64) -> Tally {
        let (priced, odds, window) = (&plan.priced, &plan.odds, plan.priced.score.window);
        let (coefficients, first) = (priced.score.coefficients(), (self.bins - window.bins) / 2 + 1);
        let (mut bins, mut sums) = (vec![0.0; window.bins.div_ceil(2)], [0.0; 3]);
        for cell in &self.cells {
            let sent = self.sent[cell.symbol].map(|part| alpha * part);
            let (score, place) = if least_window(cell, self.bins).is_some_and(|least| least <= window.bins) {
                let own = cell.bins.map(|bin| bin - first);
                for bin in own {
                    bins[bin.min(window.bins - 1 - bin)] += cell.count;
                }
                let terms = terms(sent, own.map(|bin| window.centre(bin)));
                (priced.surprisals[own[0]] + priced.surprisals[own[1]] + dot(&terms, &coefficients), Place::Cell)
            } else {
                (priced.score.outside(terms(sent, [0.0; 2])[1], priced.price), Place::Outside)
            };
            let earned = odds.earnings(score, place);
            let own = [score - odds.toll - earned, earned, earned * earned];
            sums.iter_mut().zip(own).for_each(|(sum, term)| *sum += cell.count * term);
        }
        let [shortfall, mean, square] = sums.map(|sum| sum / self.total);
        let variance = (square - mean * mean).max(0.0);
        Tally { moments: self.moments(window.bins), bins, shortfall: shortfall.max(0.0), variance }
    }
}
