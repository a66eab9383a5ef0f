//! Checks of a run in time. A table of counts forgets the order of the rounds, yet every proof needs them to be
//! independent, and the detector to stay the same. `docs/checks.md` gives each test and its limit.

mod choice;
mod gaps;
pub mod record;
pub mod shape;
mod spectrum;
mod steady;
pub mod symbols;
mod timeline;
pub mod trace;

use cvrate_core::Point;
use num_complex::Complex64;

use super::repeats::Repeats;
use crate::Result;
use crate::error::Cause;
use crate::result::Remark;
use choice::Choice;
use gaps::Gaps;
use spectrum::{Correlation, Spectrum};
use steady::{Law, Level, Swing};
use symbols::Symbols;
use timeline::{PIECE, Sums, Timeline};

/// The greatest chance that two symbols are equal with which a stretch of them cannot come again by chance.
const MOST_COINCIDENCE: f64 = 0.55;

/// What the order of a run's rounds has shown so far. Its size does not grow with them.
#[derive(Default)]
pub struct Checks {
    /// It sees Bob's values as the file has them, and all the others see them in Alice's frame.
    pub gaps: Gaps,
    timeline: Timeline,
    of_symbols: Spectrum,
    of_residuals: Spectrum,
    repeats: Repeats,
    choice: Choice,
}

impl Checks {
    /// Takes in the next rounds. With `is_announced`, the letters tell tests from key rounds.
    pub fn add(&mut self, symbols: &Symbols, letters: &[u16], values: &[[f64; 2]], is_announced: bool) {
        for (letters, values) in letters.chunks(PIECE).zip(values.chunks(PIECE)) {
            self.timeline.push(sums(symbols, letters, values));
        }
        self.of_symbols.add(letters.len(), &|index| symbols.get(letters[index]).point);
        self.of_residuals.add(letters.len(), &|index| symbols.residual(symbols.get(letters[index]), values[index]));
        if symbols.are_all_shown {
            self.repeats.add_all(letters.iter().map(|letter| symbols.get(*letter).token));
        }
        if is_announced {
            self.choice.add(letters);
        }
    }

    /// Ends a stream.
    pub fn close(&mut self) {
        self.of_symbols.close();
        self.of_residuals.close();
    }

    /// Appends what a later file of the run showed, so that the run is also checked from file to file.
    pub fn absorb(&mut self, later: &Self) {
        self.gaps.absorb(&later.gaps);
        self.timeline.absorb(&later.timeline);
        self.of_symbols.absorb(&later.of_symbols);
        self.of_residuals.absorb(&later.of_residuals);
        self.repeats.absorb(&later.repeats);
        self.choice.absorb(&later.choice);
    }

    /// Whether Bob's noise is correlated from round to round, which misleads the test of the phase.
    pub fn is_noise_correlated(&self) -> bool {
        self.of_residuals.correlation().is_some()
    }

    /// The warnings on a run of this constellation. It is an error if its tests were not chosen at random.
    pub fn findings(&self, points: &[Point]) -> Result<Vec<Remark>> {
        if let Some(pattern) = self.choice.pattern(&self.timeline) {
            return Err(Cause::TestsNotRandom { pattern }.into());
        }
        let mut findings = Vec::from_iter(self.gaps.finding());
        let coincidence: f64 = points.iter().map(|point| point.weight * point.weight).sum();
        if self.repeats.are_many() && coincidence <= MOST_COINCIDENCE {
            findings.push(Remark::RepeatingSymbols);
        } else if let Some(Correlation { lag, size }) = self.of_symbols.correlation() {
            findings.push(Remark::CorrelatedSymbols { lag, size });
        }
        if let Some(Correlation { lag, size }) = self.of_residuals.correlation() {
            findings.push(Remark::CorrelatedNoise { lag, size });
        }
        let memory = self.of_residuals.memory();
        if let Some(Swing { low, mean, high, .. }) = steady::variance_swing(&self.timeline, memory) {
            findings.push(Remark::NoiseDrift { low, high, covering: 1.0 - mean / high });
        } else if let Some(Swing { low, high, .. }) = self.power_swing(memory) {
            findings.push(Remark::PowerDrift { low, high });
        }
        Ok(findings)
    }

    /// How Bob's power moves, for a run in which most rounds have no residual to show a drift.
    fn power_swing(&self, memory: f64) -> Option<Swing> {
        let total = self.timeline.total();
        if total.known > 0.9 * total.rounds {
            return None;
        }
        let worth = total.worth() / memory;
        let level = |sums: &Sums| Level { value: sums.power / (2.0 * sums.rounds), samples: sums.rounds * worth };
        let stretches = self.timeline.merged(|sums| sums.rounds >= PIECE as f64);
        steady::swing(&stretches.iter().map(level).collect::<Vec<_>>(), Law::Variance, 0.0)
    }
}

/// The sums over a few rounds. The loop has no branch, and works on both quadratures at once.
fn sums(symbols: &Symbols, letters: &[u16], values: &[[f64; 2]]) -> Sums {
    let mut sums = Sums { rounds: letters.len() as f64, ..Sums::default() };
    for (letter, value) in letters.iter().zip(values) {
        let symbol = symbols.get(*letter);
        let residual = symbols.residual(symbol, *value);
        let square = residual.norm_sqr() * symbol.known;
        sums.tests += symbol.test;
        sums.known += symbol.known;
        sums.power += (residual + symbol.mean).norm_sqr();
        sums.square += square;
        sums.fourth += square * square;
        sums.energy += symbol.point.norm_sqr();
        sums.cross += Complex64::conj(&symbol.point) * residual;
    }
    sums.signal = sums.cross + symbols.gain * sums.energy;
    sums
}
