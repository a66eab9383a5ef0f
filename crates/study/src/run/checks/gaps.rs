//! Gaps in Bob's record that were filled with zeros or with a held value. They have no shot noise, so they hide the
//! noise of other rounds.

use cvrate_core::internal::poisson_surprise;

use crate::result::Remark;

/// How far apart the values are that show how often two are equal by chance, as a converter's codes are.
const FAR: usize = 61;
/// The surprise from which a finding counts.
const BAR: f64 = 16.0;
/// How much likelier than by independence both quadratures may be 0 at once, since Alice's symbol links them.
const ZERO_DEPENDENCE: f64 = 3.0;

/// Counts of equal values, over both quadratures.
#[derive(Default)]
pub struct Gaps {
    rounds: f64,
    /// The values that were compared with earlier ones.
    compared: f64,
    /// Those that equal the one before.
    held: f64,
    /// Those that equal one far before.
    matched: f64,
    /// The rounds with q = 0, with p = 0, and with both.
    zeros: [f64; 3],
    /// The most equal values in a row, less 1.
    longest: u64,
    /// The same for the rows of q and p that are still going on.
    streaks: [u64; 2],
    last: Option<[f64; 2]>,
}

impl Gaps {
    /// Takes in the next values, before any offset is taken from them.
    pub fn add(&mut self, values: &[[f64; 2]]) {
        let later = values.get(FAR..).unwrap_or_default();
        let held = equal_values(later, values.get(FAR - 1..).unwrap_or_default());
        self.rounds += values.len() as f64;
        self.compared += 2.0 * later.len() as f64;
        self.held += held as f64;
        self.matched += equal_values(later, values) as f64;

        let (mut q_zeros, mut p_zeros, mut both) = (0_u64, 0_u64, 0_u64);
        for &[q, p] in values {
            q_zeros += u64::from(q == 0.0);
            p_zeros += u64::from(p == 0.0);
            both += u64::from(q == 0.0) & u64::from(p == 0.0);
        }
        self.add_zeros([q_zeros as f64, p_zeros as f64, both as f64]);

        // With no equal neighbours among the later values, only the first need a closer look.
        self.follow(if held > 0 { values } else { &values[..values.len() - later.len()] });
        if held == 0 && !later.is_empty() {
            (self.streaks, self.last) = ([0, 0], later.last().copied());
        }
    }

    /// Adds to the counts of zeros.
    fn add_zeros(&mut self, zeros: [f64; 3]) {
        self.zeros.iter_mut().zip(zeros).for_each(|(sum, count)| *sum += count);
    }

    /// Follows the rows of equal values through `values`.
    fn follow(&mut self, values: &[[f64; 2]]) {
        let ([mut q_streak, mut p_streak], mut last) = (self.streaks, self.last.unwrap_or([f64::NAN; 2]));
        for value in values {
            q_streak = (q_streak + 1) * u64::from(value[0] == last[0]);
            p_streak = (p_streak + 1) * u64::from(value[1] == last[1]);
            self.longest = self.longest.max(q_streak.max(p_streak));
            last = *value;
        }
        (self.streaks, self.last) = ([q_streak, p_streak], Some(last));
    }

    /// Adds the counts of another record.
    pub fn absorb(&mut self, other: &Self) {
        self.rounds += other.rounds;
        self.compared += other.compared;
        self.held += other.held;
        self.matched += other.matched;
        self.add_zeros(other.zeros);
        self.longest = self.longest.max(other.longest);
    }

    /// The warning of filled gaps, if there are more equal values than chance gives.
    pub fn finding(&self) -> Option<Remark> {
        // No value of a quadrature is likelier than the root of the chance that two of them are equal.
        let likeliest = (2.0 * (self.held + 20.0) / self.compared).sqrt();
        let of_longest = -(self.longest as f64) * libm::log(likeliest) - libm::log(2.0 * self.rounds);
        let expected = f64::midpoint(self.held, self.matched);
        let of_neighbours = poisson_surprise(self.held, expected) + poisson_surprise(self.matched, expected);
        if of_longest > BAR || self.held > self.matched && of_neighbours > BAR {
            return Some(Remark::EqualValues { longest: self.longest + 1 });
        }
        let [q_zeros, p_zeros, both] = self.zeros;
        let expected = ZERO_DEPENDENCE * q_zeros * p_zeros / self.rounds;
        (both > expected && poisson_surprise(both, expected) > BAR).then_some(Remark::ZeroValues { rounds: both })
    }
}

/// How many values of `first` equal the one at the same place in `second`.
fn equal_values(first: &[[f64; 2]], second: &[[f64; 2]]) -> u64 {
    let mut equal = 0;
    for (own, other) in first.as_flattened().iter().zip(second.as_flattened()) {
        equal += u64::from(own == other);
    }
    equal
}
