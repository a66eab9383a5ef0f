//! The statistics of a Gaussian channel in closed form. Given Alice's symbol the two quadratures
//! are independent, so all but H(Y) comes from one-dimensional sums.

use alloc::vec::Vec;
use core::f64::consts::FRAC_1_SQRT_2;

use super::{Quadrature, Statistics};
use crate::physics::channel::Channel;
use crate::physics::detector::Grid;
use crate::physics::gaussian_state::surprisal_term;
use crate::special::{flush, sqrt};
use crate::{Matrix, Point, Scenario};

/// Bob's outcomes for each of Alice's symbols.
pub struct Reception {
    /// One for each distinct real part, and one for each distinct imaginary part.
    levels: [Vec<Quadrature>; 2],
    /// Alice's amplitudes, each with its two levels.
    symbols: Vec<(Point, [usize; 2])>,
    /// One for each distinct size of a part. Square QAM has each size four times, and the slow steps are shared.
    sizes: Vec<(f64, Quadrature)>,
    /// Where each level stands in `sizes`.
    places: [Vec<usize>; 2],
}

impl Reception {
    /// Simulates the scenario's constellation and bins behind `channel`.
    pub fn new(scenario: &Scenario, channel: Channel) -> Self {
        let (gain, deviation) = (sqrt(2.0 * channel.transmittance), sqrt(1.0 + channel.noise));
        let grid = scenario.grid();
        Self::with(scenario, |part| Quadrature::binned(grid, gain * part, deviation))
    }

    /// Builds it from `quadrature`, which gives Bob's distribution for a real or imaginary part of Alice's amplitude.
    fn with(scenario: &Scenario, quadrature: impl Fn(f64) -> Quadrature) -> Self {
        let mut parts = [Vec::new(), Vec::new()];
        let mut level = |axis: usize, part: f64| {
            parts[axis].iter().position(|known| *known == part).unwrap_or_else(|| {
                parts[axis].push(part);
                parts[axis].len() - 1
            })
        };
        let symbols = scenario.constellation.points().iter().map(|point| {
            let (re, im) = (scenario.alpha * point.re, scenario.alpha * point.im);
            (Point { re, im, weight: flush(point.weight, 1e-100) }, [level(0, re), level(1, im)])
        });
        let symbols = symbols.collect();
        let mut reception = Self { levels: Default::default(), symbols, sizes: Vec::new(), places: Default::default() };
        for (axis, parts) in parts.into_iter().enumerate() {
            for part in parts {
                let sizes = &mut reception.sizes;
                let place = sizes.iter().position(|(size, _)| *size == part.abs()).unwrap_or(sizes.len());
                if place == sizes.len() {
                    sizes.push((part.abs(), quadrature(part.abs())));
                }
                let own = &sizes[place].1;
                reception.levels[axis].push(if part < 0.0 { own.mirrored() } else { own.clone() });
                reception.places[axis].push(place);
            }
        }
        reception
    }

    /// Each distinct size of a real or imaginary part of Alice's amplitudes, with the distribution of Bob's bin.
    pub fn sizes(&self) -> &[(f64, Quadrature)] {
        &self.sizes
    }

    /// The distributions of Bob's two bins, given this symbol.
    pub fn quadratures(&self, symbol: usize) -> [&Quadrature; 2] {
        [0, 1].map(|axis| &self.levels[axis][self.symbols[symbol].1[axis]])
    }

    /// All statistics but the entropies, which cost more.
    pub fn moments(&self) -> Statistics {
        let mut sums = Statistics::default();
        for (point, [i, j]) in &self.symbols {
            let (along_q, along_p) = (&self.levels[0][*i], &self.levels[1][*j]);
            let mean = |a: usize, b: usize| point.weight * along_q.moments[a] * along_p.moments[b];
            let (re, im) = (point.re * FRAC_1_SQRT_2, point.im * FRAC_1_SQRT_2);
            sums.v += f64::midpoint(mean(2, 0), mean(0, 2));
            sums.c += re * mean(1, 0) + im * mean(0, 1);
            sums.p0 += point.weight * outside(along_q, along_p);
            sums.v_variance += (mean(4, 0) + 2.0 * mean(2, 2) + mean(0, 4)) / 4.0;
            sums.c_variance += re * re * mean(2, 0) + 2.0 * re * im * mean(1, 1) + im * im * mean(0, 2);
        }
        sums.p0 = sums.p0.min(1.0);
        sums.v_variance = (sums.v_variance - sums.v * sums.v).max(0.0);
        sums.c_variance = (sums.c_variance - sums.c * sums.c).max(0.0);
        sums
    }

    /// The mean of one round's term in v times its term in c.
    pub fn mean_product(&self) -> f64 {
        let term = |(point, [i, j]): &(Point, [usize; 2])| {
            let (q, p) = (&self.levels[0][*i].moments, &self.levels[1][*j].moments);
            point.weight * (point.re * (q[3] * p[0] + q[1] * p[2]) + point.im * (q[2] * p[1] + q[0] * p[3]))
        };
        self.symbols.iter().map(term).sum::<f64>() * FRAC_1_SQRT_2 / 2.0
    }

    /// All statistics, for the asymptotic limit.
    pub fn statistics(&self) -> Statistics {
        let moments = self.moments();
        let entropies: Vec<f64> = self.sizes.iter().map(|(_, quadrature)| quadrature.entropy()).collect();
        let given_symbol = self.symbols.iter().map(|(point, [i, j])| {
            let (along_q, along_p) = (&self.levels[0][*i], &self.levels[1][*j]);
            let (of_q, of_p) = (entropies[self.places[0][*i]], entropies[self.places[1][*j]]);
            let in_range = of_q * along_p.moments[0] + along_q.moments[0] * of_p;
            point.weight * (in_range + surprisal_term(outside(along_q, along_p)))
        });
        let entropy = self.in_range_entropy() + surprisal_term(moments.p0);
        Statistics { entropy, mutual_information: (entropy - given_symbol.sum::<f64>()).max(0.0), ..moments }
    }

    /// The part of H(Y) that comes from the outcomes in range.
    fn in_range_entropy(&self) -> f64 {
        let [along_q, along_p] = self.levels.each_ref().map(|axis| {
            Matrix::from_fn(axis[0].probabilities.len(), axis.len(), |bin, level| axis[level].probabilities[bin])
        });
        let mut weights = Matrix::zeros(along_q.ncols(), along_p.ncols());
        self.symbols.iter().for_each(|(point, [i, j])| weights[(*i, *j)] += point.weight);
        let entropy =
            |cells: &[f64]| cells.iter().filter(|cell| **cell > 1e-30).map(|cell| surprisal_term(*cell)).sum::<f64>();

        // With independent axes, as in square QAM, the work is d and not d².
        let (q_weights, p_weights) = (weights.column_sum(), weights.row_sum());
        if (&q_weights * &p_weights - &weights).abs().sum() < 1e-14 {
            let (q, p) = (along_q * q_weights, along_p * p_weights.transpose());
            return entropy(q.as_slice()) * p.sum() + q.sum() * entropy(p.as_slice());
        }
        let (mixed, along_p) = (along_q * weights, along_p.transpose());
        let strips = (0..along_p.ncols()).step_by(64).map(|first| {
            let cells = &mixed * along_p.columns(first, 64.min(along_p.ncols() - first));
            entropy(cells.as_slice())
        });
        strips.sum()
    }
}

/// The chance that either quadrature is out of range.
fn outside(along_q: &Quadrature, along_p: &Quadrature) -> f64 {
    along_q.outside + along_p.outside - along_q.outside * along_p.outside
}

/// I(X;Y) of the constellation with ideal heterodyne detection.
pub fn ideal_information(scenario: &Scenario, channel: Channel) -> f64 {
    let gain = sqrt(2.0 * channel.transmittance / (1.0 + channel.noise));
    let likely = scenario.constellation.points().iter().filter(|point| point.weight > 1e-20);
    let reach = likely.map(|point| point.re.abs().max(point.im.abs())).fold(0.0, f64::max);
    // The trapezoid rule converges geometrically here: eight samples a deviation are ample.
    let range = gain * scenario.alpha * reach + 9.0;
    let grid = Grid { range, bins: (16.0 * range) as usize };
    Reception::with(scenario, |part| Quadrature::sampled(grid, gain * part)).statistics().mutual_information
}
