//! What a plan earns on a Gaussian channel. Given Alice's symbol the two quadratures are independent.

use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use super::check::Checked;
use super::moments::Moments;
use super::odds::Place;
use super::score::{Score, Setup};
use super::sums::add;
use crate::physics::channel::Channel;
use crate::physics::statistics::{Quadrature, Reception};
use crate::special::sqrt;
use crate::{Scenario, Statistics};

/// The width of a pool of bins, in deviations of Bob's outcome from its mean.
const POOL_WIDTH: f64 = 0.75;
/// The number of pools. The last takes all that is further out.
const POOLS: usize = 10;

/// The mean and the variance of a round's earnings, in nats.
#[derive(Clone, Copy, Debug)]
pub struct Earnings {
    pub mean: f64,
    pub variance: f64,
}

/// The distribution of Bob's bin for each of Alice's levels.
pub struct Simulation<'a> {
    setup: &'a Setup,
    /// From Alice to the ideal heterodyne.
    channel: Channel,
    levels: Vec<Quadrature>,
    /// What the whole detector sees.
    pub statistics: Statistics,
}

impl<'a> Simulation<'a> {
    /// For the scenario's own channel.
    pub fn new(setup: &'a Setup, scenario: &Scenario) -> Self {
        Self::on_channel(setup, scenario, scenario.whole_channel())
    }

    /// For any `channel` from Alice to the ideal heterodyne.
    pub fn on_channel(setup: &'a Setup, scenario: &Scenario, channel: Channel) -> Self {
        let reception = Reception::new(scenario, channel);
        let of_level = |level: &f64| match reception.sizes().iter().find(|(size, _)| SQRT_2 * size == *level) {
            Some((_, known)) => known.clone(),
            None => Quadrature::binned(setup.grid, sqrt(channel.transmittance) * level, sqrt(1.0 + channel.noise)),
        };
        let statistics = Statistics { rounds: scenario.block_size, ..reception.statistics() };
        Self { setup, channel, levels: setup.alphabet.levels.iter().map(of_level).collect(), statistics }
    }

    /// A level's chances of the bins of `window`, and of anything else.
    fn split(&self, level: usize, window: usize) -> (&[f64], f64) {
        let Quadrature { probabilities, outside, .. } = &self.levels[level];
        let (low, rest) = probabilities.split_at((probabilities.len() - window) / 2);
        let (inside, high) = rest.split_at(window);
        (inside, outside + low.iter().chain(high).sum::<f64>())
    }

    /// The moments for a `window`.
    pub fn moments(&self, window: usize) -> Moments {
        let (alphabet, grid) = (&self.setup.alphabet, self.setup.central(window));
        let centres: Vec<f64> = (0..window).map(|bin| grid.centre(bin)).collect();
        let powers_of_level = |level: usize| {
            let ((inside, outside), mut sums) = (self.split(level, window), [0.0; 5]);
            for (chance, q) in inside.iter().zip(&centres) {
                let terms = [1.0, *q, q * q, q * q * q, q * q * (q * q)];
                sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += chance * term);
            }
            (sums, outside)
        };
        let levels: Vec<([f64; 5], f64)> = (0..self.levels.len()).map(powers_of_level).collect();

        let mut moments = Moments::default();
        for class in &alphabet.classes {
            let ([(q, q_outside), (p, p_outside)], e) = (class.levels.map(|level| levels[level]), class.photons);
            let [a, b] = class.levels.map(|level| alphabet.levels[level]);
            let (one, v, c) = (q[0] * p[0], q[2] * p[0] + q[0] * p[2], a * q[1] * p[0] + b * q[0] * p[1]);
            let vv = q[4] * p[0] + 2.0 * q[2] * p[2] + q[0] * p[4];
            let vc = a * (q[3] * p[0] + q[1] * p[2]) + b * (q[2] * p[1] + q[0] * p[3]);
            let cc = a * a * q[2] * p[0] + 2.0 * a * b * q[1] * p[1] + b * b * q[0] * p[2];
            let own =
                [[one, e * one, v, c], [e * one, e * e * one, e * v, e * c], [v, e * v, vv, vc], [c, e * c, vc, cc]];
            add(moments.inside.as_flattened_mut(), class.weight, own.as_flattened());
            let outside = class.weight * (q_outside + p_outside - q_outside * p_outside);
            moments.outside = [moments.outside[0] + outside, moments.outside[1] + outside * e];
        }
        moments
    }

    /// The mean of −ln Q(z) inside the window, with 0 for a round outside.
    pub fn mean_surprisal(&self, score: &Score) -> f64 {
        let window = score.window.bins;
        let surprisals: Vec<f64> = (0..window.div_ceil(2)).map(|bin| score.surprisal(bin)).collect();
        let of_level = |level: usize| {
            let (inside, outside) = self.split(level, window);
            let terms = inside.iter().enumerate().map(|(bin, chance)| chance * surprisals[bin.min(window - 1 - bin)]);
            (terms.sum::<f64>(), 1.0 - outside)
        };
        let levels: Vec<(f64, f64)> = (0..self.levels.len()).map(of_level).collect();
        let classes = self.setup.alphabet.classes.iter();
        classes
            .map(|class| (class.weight, class.levels.map(|level| levels[level])))
            .map(|(weight, [q, p])| weight * (q.0 * p.1 + q.1 * p.0))
            .sum()
    }

    /// A short list of chances and scores that stands for one level's bins, and its chance of `outside`.
    ///
    /// Bins at a like distance from the mean score alike. Each pool of them becomes three points with the same chance,
    /// mean, variance and third moment, so the work for a symbol does not grow with the number of bins.
    fn pooled(&self, plan: &Checked, level: usize) -> (Vec<(f64, f64)>, f64) {
        let (score, sent) = (&plan.priced.score, self.setup.alphabet.levels[level]);
        let (inside, outside) = self.split(level, score.window.bins);
        let (mean, width) = (sqrt(self.channel.transmittance) * sent, POOL_WIDTH * sqrt(1.0 + self.channel.noise));
        let mut pools = [Pool::default(); POOLS];
        for (bin, (&chance, surprisal)) in inside.iter().zip(&plan.priced.surprisals).enumerate() {
            let pool = ((score.window.centre(bin) - mean).abs() / width) as usize;
            pools[pool.min(POOLS - 1)].add(chance, surprisal - score.cost(bin, sent));
        }
        (pools.iter().flat_map(Pool::points).filter(|(chance, _)| *chance > 1e-30).collect(), outside)
    }

    /// What a round earns under this plan.
    pub fn earnings(&self, plan: &Checked) -> Earnings {
        let (score, odds) = (&plan.priced.score, &plan.odds);
        let levels: Vec<_> = (0..self.levels.len()).map(|level| self.pooled(plan, level)).collect();
        let (mut mean, mut square) = (0.0, 0.0);
        let mut count =
            |chance: f64, earned: f64| (mean, square) = (mean + chance * earned, square + chance * earned * earned);
        for class in &self.setup.alphabet.classes {
            let [(along_q, q_outside), (along_p, p_outside)] = class.levels.map(|level| &levels[level]);
            let base = score.of_symbol(class.photons);
            for (q_chance, q_score) in along_q {
                for (p_chance, p_score) in along_p {
                    count(class.weight * q_chance * p_chance, odds.earnings(base + q_score + p_score, Place::Cell));
                }
            }
            let outside = odds.earnings(score.outside(class.photons, plan.priced.price), Place::Outside);
            count(class.weight * (q_outside + p_outside - q_outside * p_outside), outside);
        }
        Earnings { mean, variance: (square - mean * mean).max(0.0) }
    }
}

/// The chances and scores of some bins, as sums of powers.
#[derive(Clone, Copy, Default)]
struct Pool {
    /// The score of its first bin, from which the others are measured to keep their digits.
    origin: f64,
    /// Σ chance·(score − origin)ᵏ.
    sums: [f64; 4],
    /// The least and the largest score − origin.
    span: [f64; 2],
}

impl Pool {
    /// Takes in one bin.
    fn add(&mut self, chance: f64, score: f64) {
        if chance < 1e-40 {
            return;
        }
        if self.sums[0] == 0.0 {
            self.origin = score;
        }
        let x = score - self.origin;
        self.sums.iter_mut().zip([1.0, x, x * x, x * x * x]).for_each(|(sum, power)| *sum += chance * power);
        self.span = [self.span[0].min(x), self.span[1].max(x)];
    }

    /// Lobatto's rule for it: its least score, its largest, and one between. Earnings are a logarithm of the score, whose
    /// fourth derivative is negative, so this rule can only understate them. Gauss's rule would overstate them.
    #[inline(never)]
    fn points(&self) -> [(f64, f64); 3] {
        let ([chance, first, second, third], [low, high]) = (self.sums, self.span);
        let width = high - low;
        // The sums of chance·(x − low)(high − x), and of x times that, see only what lies between the two ends.
        let between = (low + high) * first - second - low * high * chance;
        let (mut middle, mut of_middle) = (low, 0.0);
        if between > 1e-9 * chance * width * width {
            middle = ((low + high) * second - third - low * high * first) / between;
            middle = middle.max(low + 1e-6 * width).min(high - 1e-6 * width);
            of_middle = between / ((middle - low) * (high - middle));
        }
        let of_high = if width > 0.0 { (first - low * chance - (middle - low) * of_middle) / width } else { 0.0 };
        [(chance - of_middle - of_high, low), (of_middle, middle), (of_high, high)]
            .map(|(own, score)| (own, self.origin + score))
    }
}
