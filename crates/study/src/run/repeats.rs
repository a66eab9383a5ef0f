//! Recognises rounds that were given before, by their content, in memory that does not grow with them.

use rustc_hash::FxHashSet;

use super::counts::Counts;

/// The merged cells of a sketch.
const BUCKETS: usize = 1024;
/// The most stretches that are remembered.
const MOST_LANDMARKS: usize = 4096;
/// How many stretches two records must share to count as overlapping. Fewer could be chance.
pub const SHARED_LANDMARKS: usize = 3;

/// `SplitMix64`'s finaliser. Exported tables store its values, so it must never change.
pub fn mix(mut bits: u64) -> u64 {
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// A table with its cells merged at random, which keeps their statistical independence.
pub struct Sketch {
    buckets: Vec<f64>,
    per_symbol: Vec<f64>,
}

/// How alike two tables are.
#[derive(PartialEq)]
pub enum Likeness {
    /// They hold the same rounds.
    Same,
    /// Closer than two samples of one channel would be.
    Suspicious,
    /// They differ as two samples would.
    Distinct,
}

impl Sketch {
    /// The sketch of `counts`, for a constellation of so many `symbols`.
    pub fn of(counts: &Counts, symbols: usize) -> Self {
        let mut sketch = Self { buckets: vec![0.0; BUCKETS], per_symbol: vec![0.0; symbols] };
        for (cell, count) in counts.iter() {
            let key = cell.iter().fold(1, |key, part| key << 16 | u64::from(*part));
            sketch.buckets[(mix(key) % BUCKETS as u64) as usize] += count;
            sketch.per_symbol[usize::from(cell[0]).min(symbols - 1)] += count;
        }
        sketch
    }

    /// The rounds in the table.
    pub fn rounds(&self) -> f64 {
        self.per_symbol.iter().sum()
    }

    /// A hash of the counts, which exported tables store.
    pub fn fingerprint(&self) -> u64 {
        self.buckets.iter().fold(0, |hash, count| mix(hash ^ count.to_bits()).wrapping_add(1))
    }

    /// Compares two tables. Another format rounds a few values into other bins, so equality is too much to ask. Two
    /// samples differ by a χ² of about 1 a bucket, and shared rounds lower it.
    pub fn likeness(&self, other: &Self) -> Likeness {
        if self.buckets == other.buckets {
            return Likeness::Same;
        }
        let ratio = (other.rounds() / self.rounds()).sqrt();
        let (mut square, mut freedom) = (0.0, -(self.per_symbol.len() as f64));
        // Where the shorter run expects few rounds, the terms are too skewed to judge by.
        let least = 5.0 * (ratio * ratio).max(1.0 / (ratio * ratio));
        for (own, theirs) in self.buckets.iter().zip(&other.buckets).filter(|(a, b)| *a + *b >= least) {
            square += (own * ratio - theirs / ratio).powi(2) / (own + theirs);
            freedom += 1.0;
        }
        let share = square / freedom;
        let surprise = if freedom > 0.0 && share < 1.0 { freedom / 2.0 * (share - 1.0 - share.ln()) } else { 0.0 };
        match surprise {
            14.0.. if self.per_symbol == other.per_symbol => Likeness::Same,
            30.0.. => Likeness::Suspicious,
            _ => Likeness::Distinct,
        }
    }
}

/// A sample of the stretches of 32 rounds, chosen by their content, so that a copy of a stretch is
/// chosen too. One noisy bit stands for each value.
pub struct Landmarks {
    window: u64,
    rounds: u64,
    ceiling: u64,
    chosen: FxHashSet<u64>,
    /// How many were met again.
    pub repeats: usize,
}

impl Default for Landmarks {
    fn default() -> Self {
        Self { window: 0, rounds: 0, ceiling: u64::MAX, chosen: FxHashSet::default(), repeats: 0 }
    }
}

impl Landmarks {
    /// Takes in the next outcome.
    #[inline]
    pub fn add(&mut self, outcome: [f64; 2]) {
        // The odd offset keeps round numbers away from where the bit flips.
        let [q, p] = outcome.map(|value| (value * 3.3 + 1_000.123_457) as i64 as u64 & 1);
        self.window = self.window << 2 | q << 1 | p;
        self.rounds += 1;
        let hash = self.window.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        if hash <= self.ceiling && self.rounds >= 32 {
            self.keep(hash);
        }
    }

    /// Remembers a stretch, and halves the sample when it has grown too large.
    fn keep(&mut self, hash: u64) {
        self.repeats += usize::from(!self.chosen.insert(hash));
        while self.chosen.len() > MOST_LANDMARKS {
            self.ceiling /= 2;
            self.chosen.retain(|hash| *hash <= self.ceiling);
        }
    }

    /// Whether the two records share stretches.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.chosen.intersection(&other.chosen).count() >= SHARED_LANDMARKS
    }
}
