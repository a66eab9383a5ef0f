//! Whether the test rounds were chosen at random. Eve could attack only the key rounds if she could foresee them.

use cvrate_core::internal::poisson_surprise;

use super::steady::{Law, Level, summed_surprise, swing};
use super::timeline::{Sums, Timeline};
use crate::error::Pattern;
use crate::run::counts::is_key_round;
use crate::run::repeats::{Repeats, mix};

/// The surprise from which the distances between tests are refused.
const BAR: f64 = 25.0;
/// What is added to the bars of a steady share, since this finding is a refusal.
const CAUTION: f64 = 12.0;
/// The fewest distances that a group of them is expected to hold.
const LEAST_EXPECTED: f64 = 20.0;
/// The fewest tests, and key rounds, that a stretch is expected to hold.
const LEAST_IN_STRETCH: f64 = 50.0;
/// The bits of a single-precision number below its exponent and two more, so four classes span a factor of 2.
const CLASS_SHIFT: u32 = 21;

/// The distances from each test to the next.
#[derive(Default)]
pub struct Choice {
    /// How many fell in each class of lengths.
    distances: Vec<f64>,
    /// The key rounds before the first test, once there is one.
    leading: Option<u64>,
    /// The key rounds since the last test.
    trailing: u64,
    /// The tests since the last key round.
    streak: u64,
    repeats: Repeats,
}

/// The class of a distance of at least 1.
fn class(distance: u64) -> usize {
    (((distance as f32).to_bits() - 1_f32.to_bits()) >> CLASS_SHIFT) as usize
}

/// The shortest distance of a class, or of the next that has any.
fn shortest(class: usize) -> f64 {
    f64::from(f32::from_bits(1_f32.to_bits() + ((class as u32) << CLASS_SHIFT))).ceil()
}

impl Choice {
    /// Takes in the next rounds.
    pub fn add(&mut self, letters: &[u16]) {
        for letter in letters {
            if is_key_round(*letter) {
                self.trailing += 1;
                continue;
            }
            if self.trailing > 0 {
                self.repeats.add(mix(self.trailing << 32 | std::mem::take(&mut self.streak)));
            }
            self.streak += 1;
            self.add_test();
        }
    }

    /// Ends the row of key rounds with a test.
    fn add_test(&mut self) {
        let keys = std::mem::take(&mut self.trailing);
        if self.leading.is_none() {
            self.leading = Some(keys);
        } else {
            self.count(class(keys + 1), 1.0);
        }
    }

    /// Adds to a class of distances.
    fn count(&mut self, class: usize, distances: f64) {
        if self.distances.len() <= class {
            self.distances.resize(class + 1, 0.0);
        }
        self.distances[class] += distances;
    }

    /// Appends a later record.
    pub fn absorb(&mut self, later: &Self) {
        if let Some(keys) = later.leading {
            self.trailing += keys;
            self.add_test();
        }
        self.trailing += later.trailing;
        later.distances.iter().enumerate().for_each(|(class, distances)| self.count(class, *distances));
        self.repeats.absorb(&later.repeats);
    }

    /// How the tests of the run with this `timeline` fall short of being random, if they do.
    pub fn pattern(&self, timeline: &Timeline) -> Option<Pattern> {
        let total = timeline.total();
        let share = total.tests / total.rounds;
        let level = |sums: &Sums| Level { value: sums.tests / sums.rounds, samples: sums.rounds };
        let stretches = timeline.merged(|sums| sums.rounds * share.min(1.0 - share) >= LEAST_IN_STRETCH);
        if swing(&stretches.iter().map(level).collect::<Vec<_>>(), Law::Share, CAUTION).is_some() {
            Some(Pattern::Bunched)
        } else if self.surprise(share) > BAR {
            Some(Pattern::Spaced)
        } else {
            self.repeats.are_many().then_some(Pattern::Repeated)
        }
    }

    /// The surprise of the distances, if each round is a test with probability `share`.
    fn surprise(&self, share: f64) -> f64 {
        let total: f64 = self.distances.iter().sum();
        let from = |class: usize| total * libm::pow(1.0 - share, shortest(class) - 1.0);
        let (mut sum, mut freedom, mut start, mut seen, mut left) = (0.0, 0.0, 0, 0.0, total);
        for (class, distances) in self.distances.iter().enumerate() {
            seen += distances;
            let expected = from(start) - from(class + 1);
            if expected >= LEAST_EXPECTED && from(class + 1) >= LEAST_EXPECTED {
                sum += poisson_surprise(seen, expected);
                (freedom, start, left, seen) = (freedom + 1.0, class + 1, left - seen, 0.0);
            }
        }
        summed_surprise(sum + poisson_surprise(left, from(start)), freedom)
    }
}
