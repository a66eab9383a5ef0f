//! Watches the phase between Alice and Bob over a run, in memory that does not grow with it.

use num_complex::Complex64;

/// The most blocks that are kept. Then neighbours are merged.
const MOST_BLOCKS: usize = 4096;
/// The logarithm of the odds against chance at which a drift counts.
const EVIDENCE: f64 = 25.0;
/// The smallest drift that is reported, in radians. Less costs next to nothing.
const LEAST_DRIFT: f64 = 0.035;

/// The phase of a run, block by block.
pub struct Drift {
    /// Sums of conj(sent)·got.
    blocks: Vec<Complex64>,
    length: u64,
    open: (Complex64, u64),
    /// The sum of the terms' squares.
    power: f64,
    /// What shorter blocks showed before they were merged.
    found: Option<f64>,
}

impl Default for Drift {
    fn default() -> Self {
        Self { blocks: Vec::new(), length: 16, open: Default::default(), power: 0.0, found: None }
    }
}

/// The sums of neighbouring blocks.
fn merged(blocks: &[Complex64]) -> Vec<Complex64> {
    blocks.chunks_exact(2).map(|pair| pair[0] + pair[1]).collect()
}

impl Drift {
    /// Takes in one round.
    #[inline]
    pub fn add(&mut self, sent: Complex64, [q, p]: [f64; 2]) {
        let term = sent.conj() * Complex64::new(q, p);
        self.power += term.norm_sqr();
        self.open = (self.open.0 + term, self.open.1 + 1);
        if self.open.1 == self.length {
            self.close_block();
        }
    }

    /// Ends the open block, and doubles the blocks' length if there are too many.
    fn close_block(&mut self) {
        self.blocks.push(std::mem::take(&mut self.open).0);
        if self.blocks.len() == MOST_BLOCKS {
            self.found = self.found.or_else(|| self.spread(&self.blocks));
            (self.blocks, self.length) = (merged(&self.blocks), 2 * self.length);
        }
    }

    /// The blocks' scatter across their mean direction, less what noise explains, over that mean.
    fn spread(&self, blocks: &[Complex64]) -> Option<f64> {
        let (count, mean) = (blocks.len() as f64, blocks.iter().sum::<Complex64>() / blocks.len() as f64);
        let across = Complex64::cis(-mean.arg());
        let scatter = blocks.iter().map(|block| (block * across).im.powi(2)).sum::<f64>() / (count - 1.0);
        // The signal is counted as noise, which errs towards silence.
        let noise = self.power / count / 2.0;
        let (ratio, spread) = (scatter / noise, (scatter - noise).sqrt() / mean.norm());
        ((count - 1.0) / 2.0 * (ratio - 1.0 - ratio.ln()) > EVIDENCE && spread > LEAST_DRIFT).then_some(spread)
    }

    /// The tangent of the phase's spread over the run, if it drifts beyond chance.
    pub fn finish(self) -> Option<f64> {
        let scales = std::iter::successors(Some(self.blocks.clone()), |blocks| Some(merged(blocks)));
        let spreads = scales.take_while(|blocks| blocks.len() >= 4).filter_map(|blocks| self.spread(&blocks));
        spreads.chain(self.found).reduce(f64::max)
    }
}
