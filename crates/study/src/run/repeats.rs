//! Recognises rounds that were given before, by their content, in memory that does not grow with them.

use rustc_hash::FxHashSet;

use super::counts::Counts;

/// The merged cells of a sketch.
const BUCKETS: usize = 1024;
/// The most stretches that are remembered.
const MOST_LANDMARKS: usize = 4096;
/// How many stretches two records must share to count as overlapping. Fewer could be chance.
const SHARED_LANDMARKS: usize = 3;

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

/// Finds stretches of a sequence that come again. It remembers a sample of them, its landmarks, which are chosen by
/// their content so that a copy of one is chosen too.
pub struct Repeats {
    /// A hash of the latest tokens. Older ones are shifted out.
    window: u64,
    /// The bits that were shifted in so far.
    bits: u64,
    ceiling: u64,
    landmarks: FxHashSet<u64>,
    /// How many were met again.
    met_again: usize,
}

impl Default for Repeats {
    fn default() -> Self {
        Self { window: 0, bits: 0, ceiling: u64::MAX, landmarks: FxHashSet::default(), met_again: 0 }
    }
}

impl Repeats {
    /// Takes in the next token, whose bits look random. A stretch is 64 of them.
    pub fn add(&mut self, token: u64) {
        self.shift_in([token].into_iter(), 1);
    }

    /// As [`Self::add`], for many. Once repeats are certain, it spares the work.
    pub fn add_all(&mut self, tokens: impl Iterator<Item = u64>) {
        if !self.are_many() {
            self.shift_in(tokens, 1);
        }
    }

    /// Takes in Bob's next outcomes, in σ. One noisy bit stands for each value, and a stretch is 32 rounds.
    pub fn add_outcomes(&mut self, outcomes: impl Iterator<Item = [f64; 2]>) {
        // The odd offset keeps round numbers away from where the bit flips.
        let bit = |value: f64| (value * 3.3 + 1_000.123_457) as i64 as u64 & 1;
        self.shift_in(outcomes.map(|[q, p]| bit(q) << 1 | bit(p)), 2);
    }

    /// Moves the window on by `shift` bits for each token.
    #[inline]
    fn shift_in(&mut self, tokens: impl Iterator<Item = u64>, shift: u64) {
        let (mut window, mut bits) = (self.window, self.bits);
        for token in tokens {
            (window, bits) = ((window << shift).wrapping_add(token), bits + shift);
            let hash = window.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            if hash <= self.ceiling && bits >= 64 {
                self.keep(hash);
            }
        }
        (self.window, self.bits) = (window, bits);
    }

    /// Remembers a stretch, and halves the sample when it has grown too large.
    fn keep(&mut self, hash: u64) {
        self.met_again += usize::from(!self.landmarks.insert(hash));
        while self.landmarks.len() > MOST_LANDMARKS {
            self.ceiling /= 2;
            self.landmarks.retain(|hash| *hash <= self.ceiling);
        }
    }

    /// Takes in the landmarks of another sequence. Those that both have count as met again.
    pub fn absorb(&mut self, other: &Self) {
        self.met_again += other.met_again;
        for hash in &other.landmarks {
            if *hash <= self.ceiling {
                self.keep(*hash);
            }
        }
    }

    /// Whether more stretches came again than chance allows.
    pub fn are_many(&self) -> bool {
        self.met_again >= SHARED_LANDMARKS
    }

    /// Whether the two sequences share stretches.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.landmarks.intersection(&other.landmarks).count() >= SHARED_LANDMARKS
    }
}
