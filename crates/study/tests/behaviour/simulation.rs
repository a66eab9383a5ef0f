//! Simulated rounds, and the files that a laboratory would make of them.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;
use std::fmt::Write;

use cvrate_study::frontend::{Query, Settings};
use npyz::WriterBuilder;
use rand::distr::weighted::WeightedIndex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

type Complex = nalgebra::Complex<f64>;

pub struct Round {
    pub symbol: usize,
    pub alice: Complex,
    /// q + ip.
    pub bob: Complex,
}

pub struct Rounds {
    pub all: Vec<Round>,
    range: f64,
    bins: f64,
}

impl Rounds {
    pub fn simulate(query: &str, count: usize) -> Self {
        let scenario = Settings::of(&Query::parse(query).unwrap(), false).unwrap().scenario().unwrap();
        let points = scenario.constellation.points();
        let (mut random, symbols) =
            (ChaCha8Rng::seed_from_u64(1), WeightedIndex::new(points.iter().map(|point| point.weight)).unwrap());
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

    fn table(&self, header: &str, row: impl Fn(&Round) -> String) -> String {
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
        let mut counts = BTreeMap::<_, u64>::new();
        for Round { symbol, bob, .. } in &self.all {
            let bins = [bob.re, bob.im].map(|value| ((value / self.range + 1.0) * self.bins / 2.0).ceil() as u64);
            *counts
                .entry((symbol, if bob.re.abs().max(bob.im.abs()) > self.range { [0, 0] } else { bins }))
                .or_default() += 1;
        }
        let mut text = String::from("symbol,q_bin,p_bin,count\n");
        for ((symbol, [q, p]), count) in counts {
            writeln!(text, "{symbol},{q},{p},{count}").unwrap();
        }
        text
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
