//! Faults that show in the mean of Bob's outcomes for each symbol, and so in counts too.

use num_complex::Complex64;

use crate::result::Remark;
use crate::run::tally::Tally;

/// The smallest offset that is reported, in σ.
const LEAST_OFFSET: f64 = 0.04;
/// The logarithm of the odds against chance at which an offset counts.
const EVIDENCE: f64 = 12.0;
/// The widest bin with which an offset is looked for, in σ. Wider ones distort the means.
const WIDEST_BIN: f64 = 2.5;

/// The mean of Bob's outcomes in range, for each symbol and over all.
struct Means {
    points: Vec<Complex64>,
    /// For each symbol, its rounds in range, and their mean less the mean of all.
    symbols: Vec<(f64, Complex64)>,
    mean: Complex64,
    rounds: f64,
    /// Of one quadrature.
    variance: f64,
}

/// The faults that the tally's means show: a wrong order of the symbols, and an offset.
pub fn faults(tally: &Tally) -> Vec<Remark> {
    let Some(means) = Means::of(tally) else { return Vec::new() };
    let order = tally.labels.as_ref().and_then(|labels| means.disorder(labels));
    let offset = means
        .offset()
        .filter(|_| tally.grid().width() <= WIDEST_BIN)
        .map(|offset| Remark::Offset { offset: [offset.re, offset.im] });
    order.into_iter().chain(offset).collect()
}

impl Means {
    /// The means, if the tally has enough rounds and all show their symbols.
    fn of(tally: &Tally) -> Option<Self> {
        let points: Vec<_> =
            tally.scenario.constellation.points().iter().map(|point| Complex64::new(point.re, point.im)).collect();
        let (grid, mut symbols, mut power) = (tally.grid(), vec![(0.0, Complex64::ZERO); points.len()], 0.0);
        for ([symbol, q, p], count) in tally.counts.iter().filter(|(cell, _)| cell[1] > 0) {
            let [q, p] = [q, p].map(|bin| (f64::from(bin) - 0.5) * grid.width() - grid.range);
            let (rounds, sum) = symbols.get_mut(usize::from(symbol))?;
            (*rounds, *sum, power) =
                (*rounds + count, *sum + Complex64::new(q, p) * count, power + (q * q + p * p) * count);
        }
        let rounds: f64 = symbols.iter().map(|(rounds, _)| rounds).sum();
        let mean = symbols.iter().map(|(_, sum)| sum).sum::<Complex64>() / rounds;
        for (rounds, sum) in &mut symbols {
            *sum = *sum / rounds.max(1.0) - mean;
        }
        let variance = (power / rounds - mean.norm_sqr()) / 2.0;
        (!tally.is_announced && rounds >= 100.0 && variance > 0.0).then_some(Self {
            points,
            symbols,
            mean,
            rounds,
            variance,
        })
    }

    /// Alice's mean, the best gain from her points to Bob's means, and the χ² that it explains.
    fn fit(&self, point: impl Fn(usize) -> Complex64) -> (Complex64, Complex64, f64) {
        let terms = || self.symbols.iter().enumerate().map(|(symbol, (rounds, mean))| (point(symbol), *rounds, mean));
        let centre = terms().map(|(point, rounds, _)| point * rounds).sum::<Complex64>() / self.rounds;
        let energy: f64 = terms().map(|(point, rounds, _)| (point - centre).norm_sqr() * rounds).sum();
        let gain =
            terms().map(|(point, rounds, mean)| (point - centre).conj() * mean * rounds).sum::<Complex64>() / energy;
        (centre, gain, gain.norm_sqr() * energy / self.variance)
    }

    /// Bob's offset, if it is beyond chance. Those beyond the noise are named from the rounds themselves, or refused.
    fn offset(&self) -> Option<Complex64> {
        let (centre, gain, _) = self.fit(|symbol| self.points[symbol]);
        let offset = self.mean - gain * centre;
        let chance = 2.0 * self.variance * (1.0 + centre.norm_sqr() / (1.0 - centre.norm_sqr())) / self.rounds;
        let size = offset.norm_sqr();
        (size > EVIDENCE * chance && (LEAST_OFFSET * LEAST_OFFSET..self.variance).contains(&size)).then_some(offset)
    }

    /// The remark that the symbols are in another order, if so. `labels` are the file's numbers for them, as they were
    /// taken.
    fn disorder(&self, labels: &[f64]) -> Option<Remark> {
        let size = self.points.len();
        let between: f64 =
            self.symbols.iter().map(|(rounds, mean)| rounds * mean.norm_sqr()).sum::<f64>() / self.variance;
        let chance = 2.0 * size as f64 + 16.0 * (size as f64).sqrt() + 20.0;
        let (centre, gain, direct) = self.fit(|symbol| self.points[symbol]);
        if between - direct * gain.arg().cos().max(0.0).powi(2) < chance + 0.2 * between {
            return None;
        }
        let scale = (between * self.variance / self.rounds).sqrt();
        let nearest = |mean: Complex64| {
            let distance = |symbol: &usize| (mean / scale + centre - self.points[*symbol]).norm();
            (0..size).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
        };
        let places: Vec<usize> = self.symbols.iter().map(|(_, mean)| nearest(*mean)).collect();
        let order: Option<Vec<f64>> =
            (0..size).map(|place| Some(labels[places.iter().position(|own| *own == place)?])).collect();
        let (_, gain, reordered) = self.fit(|symbol| self.points[places[symbol]]);
        let rigid = direct.max(self.fit(|symbol| self.points[symbol].conj()).2);
        match order.filter(|_| between - reordered * gain.arg().cos().powi(2) < chance + 0.03 * between) {
            Some(labels) => Some(Remark::OtherSymbolOrder { labels }),
            None if between - rigid > chance + 0.2 * between => Some(Remark::UnknownSymbolOrder),
            None => None,
        }
    }
}
