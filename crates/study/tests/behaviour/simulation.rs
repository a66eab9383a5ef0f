//! Simulated rounds, and the files that a laboratory would make of them.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;

use cvrate_core::Scenario;
use cvrate_formats::npy_file;
use cvrate_study::query::{Query, Settings};
use npyz::WriterBuilder;
use rand::distr::weighted::WeightedIndex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Poisson, StandardNormal};

type Complex = nalgebra::Complex<f64>;

#[derive(Clone)]
pub struct Round {
    pub symbol: usize,
    pub alice: Complex,
    /// q + ip.
    pub bob: Complex,
}

#[derive(Clone)]
pub struct Rounds {
    pub all: Vec<Round>,
    range: f64,
    bins: f64,
}

impl Rounds {
    pub fn simulate(query: &str, count: usize) -> Self {
        Self::seeded(query, count, 1)
    }

    pub fn seeded(query: &str, count: usize, seed: u64) -> Self {
        let scenario = scenario(query);
        let points = scenario.constellation.points();
        let (mut random, symbols) =
            (ChaCha8Rng::seed_from_u64(seed), WeightedIndex::new(points.iter().map(|point| point.weight)).unwrap());
        let round = |_| {
            let symbol = random.sample(&symbols);
            let alice = Complex::new(points[symbol].re, points[symbol].im) * scenario.alpha;
            let noise = Complex::new(random.sample(StandardNormal), random.sample(StandardNormal));
            Round {
                symbol,
                alice,
                bob: alice * SQRT_2 * scenario.transmittance.sqrt() + noise * (1.0 + scenario.noise).sqrt(),
            }
        };
        Self { all: (0..count).map(round).collect(), range: scenario.range, bins: scenario.bins as f64 }
    }

    pub fn distorted(mut self, bob: impl Fn(&Round) -> Complex) -> Self {
        self.all.iter_mut().for_each(|round| round.bob = bob(round));
        self
    }

    /// Bob's values.
    pub fn values(&self) -> Vec<Complex> {
        self.all.iter().map(|round| round.bob).collect()
    }

    pub fn with_values(mut self, values: &[Complex]) -> Self {
        self.all.iter_mut().zip(values).for_each(|(round, value)| round.bob = *value);
        self
    }

    /// The `.npy` file of the symbols' numbers.
    pub fn symbol_array(&self) -> Vec<u8> {
        let numbers: Vec<u8> = self.all.iter().flat_map(|round| (round.symbol as u16).to_le_bytes()).collect();
        npy_file("u2", &format!("({},)", self.all.len()), &numbers)
    }

    /// The run as pairs of files, each with so many `rounds`.
    pub fn parts(&self, rounds: usize) -> Vec<(&'static str, Vec<u8>)> {
        let parts = self.all.chunks(rounds).map(|all| Self { all: all.into(), ..*self });
        parts
            .flat_map(|part| {
                [("--alice a", part.array(|round| round.alice)), ("--bob b", complex_array(&part.values()))]
            })
            .collect()
    }

    /// As a converter with `gain` codes to a σ gives them.
    pub fn coded(self, gain: f64) -> Self {
        self.distorted(|round| Complex::new((round.bob.re * gain).round(), (round.bob.im * gain).round()))
    }

    /// As a converter that saturates at `limit` gives them.
    pub fn clipped(self, limit: f64) -> Self {
        self.distorted(|round| Complex::new(round.bob.re.clamp(-limit, limit), round.bob.im.clamp(-limit, limit)))
    }

    pub fn arrays(&self) -> [Vec<u8>; 2] {
        [self.array(|round| round.alice), self.array(|round| round.bob)]
    }

    pub fn table(&self, header: &str, row: impl Fn(&Round) -> String) -> String {
        self.all.iter().fold(format!("{header}\n"), |text, round| text + &row(round) + "\n")
    }

    pub fn amplitudes(&self, scale: f64) -> String {
        let row = |Round { alice, bob, .. }: &Round| {
            format!("{},{},{},{}", alice.re * scale, alice.im * scale, bob.re, bob.im)
        };
        self.table("alice_q,alice_p,bob_q,bob_p", row)
    }

    pub fn symbols(&self) -> String {
        self.table("symbol,bob_q,bob_p", |Round { symbol, bob, .. }| format!("{symbol},{},{}", bob.re, bob.im))
    }

    pub fn counts(&self) -> String {
        let mut counts = BTreeMap::new();
        for Round { symbol, bob, .. } in &self.all {
            let [q, p] = [bob.re, bob.im].map(|value| ((value / self.range + 1.0) * self.bins / 2.0).ceil() as usize);
            let is_outside = bob.re.abs().max(bob.im.abs()) > self.range;
            *counts.entry(if is_outside { [*symbol, 0, 0] } else { [*symbol, q, p] }).or_default() += 1;
        }
        Table(counts).csv()
    }

    pub fn array(&self, side: fn(&Round) -> Complex) -> Vec<u8> {
        let mut bytes = Vec::new();
        let options = npyz::WriteOptions::new().default_dtype().shape(&[self.all.len() as u64]);
        let mut writer = options.writer(&mut bytes).begin_nd().unwrap();
        writer.extend(self.all.iter().map(side)).unwrap();
        writer.finish().unwrap();
        bytes
    }
}

/// Complex Gaussian noise with this `variance` in each quadrature.
pub fn gaussian_noise(variance: f64, samples: usize, seed: u64) -> Vec<Complex> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let sample = |_| Complex::new(random.sample(StandardNormal), random.sample(StandardNormal)) * variance.sqrt();
    (0..samples).map(sample).collect()
}

/// The `.npy` file of complex values.
pub fn complex_array(values: &[Complex]) -> Vec<u8> {
    let parts: Vec<[u8; 8]> = values.iter().flat_map(|value| [value.re, value.im]).map(f64::to_le_bytes).collect();
    npy_file("c16", &format!("({},)", values.len()), parts.as_flattened())
}

pub fn scenario(query: &str) -> Scenario {
    Settings::of(&Query::parse(query).unwrap(), false).unwrap().scenario().unwrap()
}

/// Counts by symbol and bins, drawn cell by cell, so that a run can be as long as a key needs.
#[derive(Clone)]
pub struct Table(pub BTreeMap<[usize; 3], u64>);

impl Table {
    /// About `rounds` rounds, with Bob's values multiplied by `scale` before they are binned.
    pub fn simulate(query: &str, rounds: f64, scale: f64, seed: u64) -> Self {
        let (scenario, mut random) = (scenario(query), ChaCha8Rng::seed_from_u64(seed));
        let (gain, deviation) = (scenario.alpha * (2.0 * scenario.transmittance).sqrt(), (1.0 + scenario.noise).sqrt());
        let mut draw = |mean: f64| if mean > 1e-12 { random.sample(Poisson::new(mean).unwrap()) as u64 } else { 0 };
        let mut table = BTreeMap::new();
        for (symbol, point) in scenario.constellation.points().iter().enumerate() {
            let [q, p] = [point.re, point.im].map(|part| {
                let edge = |index: usize| scenario.range * (2.0 * index as f64 / scenario.bins as f64 - 1.0) / scale;
                let above = |index| libm::erfc((edge(index) - gain * part) / deviation / SQRT_2) / 2.0;
                (0..scenario.bins).map(|bin| above(bin) - above(bin + 1)).collect::<Vec<f64>>()
            });
            let sent = rounds * point.weight;
            table.insert([symbol, 0, 0], draw(sent * (1.0 - q.iter().sum::<f64>() * p.iter().sum::<f64>())));
            for (i, j) in (0..q.len()).flat_map(|i| (0..p.len()).map(move |j| (i, j))) {
                table.insert([symbol, i + 1, j + 1], draw(sent * q[i] * p[j]));
            }
        }
        table.retain(|_, count| *count > 0);
        Self(table)
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.0.values_mut().for_each(|count| *count = (*count as f64 * factor).round() as u64);
        self
    }

    pub fn csv(&self) -> String {
        let row =
            |text: String, ([symbol, q, p], count): (&[usize; 3], &u64)| text + &format!("{symbol},{q},{p},{count}\n");
        self.0.iter().fold("symbol,q_bin,p_bin,count\n".into(), row)
    }
}
