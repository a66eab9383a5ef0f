//! A record as sums over stretches of time, in memory that does not grow with it.

use std::ops::AddAssign;

use num_complex::Complex64;

/// The rounds of the shortest stretch.
pub const PIECE: usize = 256;
/// The most stretches that are kept. Then neighbours are merged.
const MOST_STRETCHES: usize = 128;

/// Sums over one stretch. A residual is Bob's value less the mean that Alice's symbol gives it.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    /// All of its rounds.
    pub rounds: f64,
    /// Those that are tests.
    pub tests: f64,
    /// Those whose symbol is known. Only they have a residual.
    pub known: f64,
    /// Of the square of Bob's value, over all rounds and both quadratures.
    pub power: f64,
    /// Of the residual. Only a record of the calibration keeps it.
    pub residual: Complex64,
    /// Of the residual's square.
    pub square: f64,
    /// Of the residual's fourth power.
    pub fourth: f64,
    /// Of the square of Alice's point.
    pub energy: f64,
    /// Of the residual times the conjugate of her point.
    pub cross: Complex64,
    /// Of Bob's value times the conjugate of her point.
    pub signal: Complex64,
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.rounds += other.rounds;
        self.tests += other.tests;
        self.known += other.known;
        self.power += other.power;
        self.residual += other.residual;
        self.square += other.square;
        self.fourth += other.fourth;
        self.energy += other.energy;
        self.cross += other.cross;
        self.signal += other.signal;
    }
}

impl Sums {
    /// The variance of one quadrature about the stretch's own mean and gain, so that a fading signal is not noise.
    pub fn variance(&self) -> f64 {
        let of_gain = if self.energy > 0.0 { self.cross.norm_sqr() / self.energy } else { 0.0 };
        let of_mean = self.residual.norm_sqr() / self.known;
        (self.square - of_gain - of_mean) / (2.0 * (self.known - 1.0))
    }

    /// What one residual tells of the variance, against a Gaussian one. Rare large values make it less than 1.
    pub fn worth(&self) -> f64 {
        let square = self.square * self.square;
        (square / (self.known * self.fourth - square)).min(1.0)
    }
}

/// The stretches of a record, in order.
#[derive(Default)]
pub struct Timeline {
    stretches: Vec<Sums>,
    /// The rounds from which the last stretch is full.
    length: f64,
}

impl Timeline {
    /// Appends the sums of the next rounds.
    pub fn push(&mut self, sums: Sums) {
        match self.stretches.last_mut() {
            Some(last) if last.rounds < self.length.max(PIECE as f64) => *last += sums,
            _ => self.stretches.push(sums),
        }
        if self.stretches.len() > MOST_STRETCHES {
            let length = 2.0 * self.total().rounds / MOST_STRETCHES as f64;
            (self.stretches, self.length) = (self.merged(|sums| sums.rounds >= length), length);
        }
    }

    /// Appends a later record.
    pub fn absorb(&mut self, later: &Self) {
        later.stretches.iter().for_each(|sums| self.push(*sums));
    }

    /// The sums over the whole record.
    pub fn total(&self) -> Sums {
        let mut total = Sums::default();
        self.stretches.iter().for_each(|sums| total += *sums);
        total
    }

    /// Neighbours, merged until each stretch `is_enough`. What is left at the end joins the last.
    pub fn merged(&self, is_enough: impl Fn(&Sums) -> bool) -> Vec<Sums> {
        let (mut merged, mut open) = (Vec::new(), Sums::default());
        for sums in &self.stretches {
            open += *sums;
            if is_enough(&open) {
                merged.push(std::mem::take(&mut open));
            }
        }
        if let Some(last) = merged.last_mut() {
            *last += open;
        }
        merged
    }
}
