//! Fair odds from a score, and what a key must pay whatever it earns.

use core::f64::consts::{LN_2, TAU};

use libm::{ceil, expm1, log, log1p, log2};

use crate::Scenario;
use crate::physics::detector::Grid;
use crate::special::sqrt;

/// γ: the power to which a stake is raised.
pub const POWER: f64 = 0.75;
/// The largest θ that the argument allows.
pub const MAX_THETA: f64 = 0.1;
/// The least stake that a plan may have. It limits what one stray round can cost.
pub const MIN_STAKE: f64 = 0.001;
/// The bits that announce the verdict, the length and the plan's index.
const ANNOUNCED_BITS: f64 = 128.0;

/// What the odds need to know about a window's outcomes.
#[derive(Clone, Copy)]
pub struct Outcomes {
    /// r: the root of the sum of the bounds `a_z` on their POVM elements.
    root: f64,
    /// arcosh r.
    angle: f64,
    /// ln(`a_z`/r) for a cell, and for `outside`.
    offsets: [f64; 2],
}

impl Outcomes {
    /// For the cells of `window`, and `outside`.
    #[inline(never)]
    pub fn new(window: Grid) -> Self {
        let cell = (window.width() * window.width() / TAU).min(1.0);
        let cells = cell * (window.bins * window.bins) as f64;
        let root = sqrt(1.0 + cells);
        Self { root, angle: log(root + sqrt(cells)), offsets: [log(cell / root), -log(root)] }
    }

    /// The odds at this θ. At θ = 0 a round earns its score.
    #[inline(never)]
    pub fn odds(&self, theta: f64) -> Odds {
        let order = theta / (1.0 - POWER - theta);
        let growth = expm1(order * self.angle);
        let cosh_less_one = growth * growth / (2.0 * (1.0 + growth));
        let toll = if theta > 0.0 { cosh_less_one / order + order * order * self.root } else { 0.0 };
        Odds { theta, toll, offsets: self.offsets }
    }

    /// Nearly the largest θ at which these least scores of a cell and of `outside` leave the least stake.
    pub fn largest_theta(&self, least_scores: [f64; 2]) -> f64 {
        let loss = -(least_scores[0] + self.offsets[0]).min(least_scores[1] + self.offsets[1]).min(-1.0);
        let room = (1.0 - MIN_STAKE) * POWER * (1.0 - 1e-9);
        let above = (room / loss).min(MAX_THETA);
        (room / (loss + self.odds(above).toll)).min(above)
    }
}

/// Where a round landed.
#[derive(Clone, Copy)]
pub enum Place {
    /// In a cell of the window.
    Cell,
    /// Anywhere else.
    Outside,
}

/// The odds stake^γ·(r/`a_z`)^θ of a score.
pub struct Odds {
    pub theta: f64,
    /// What every round pays for the step from the von Neumann entropy to Rényi's, in nats.
    pub toll: f64,
    offsets: [f64; 2],
}

impl Odds {
    /// What a round with this score wins for each unit that is staked, in nats.
    pub fn gain(&self, score: f64, place: Place) -> f64 {
        score + self.offsets[place as usize] - self.toll
    }

    /// 1 + (θ/γ)·gain.
    pub fn stake(&self, score: f64, place: Place) -> f64 {
        1.0 + self.theta / POWER * self.gain(score, place)
    }

    /// ln(odds)/θ: what the round adds to the key, in nats.
    pub fn earnings(&self, score: f64, place: Place) -> f64 {
        if self.theta == 0.0 {
            return score;
        }
        let share = self.theta / POWER;
        log1p(share * self.gain(score, place)) / share - self.offsets[place as usize]
    }
}

/// What hashing and verification cost a block.
#[derive(Clone, Copy)]
pub struct Penalty {
    /// (B + log₂(1/`ε_h`))/n, which is divided by θ.
    hashing: f64,
    /// The bits a round that are simply disclosed.
    disclosed: f64,
}

impl Penalty {
    /// For a plan that is chosen from a list of 2^`choice_bits`.
    #[inline(never)]
    pub fn new(scenario: &Scenario, choice_bits: f64) -> Self {
        let rounds = scenario.block_size.unwrap_or(f64::INFINITY);
        Self {
            hashing: (choice_bits - log2(scenario.eps_hashing)) / rounds,
            disclosed: (ceil(-log2(scenario.eps_correctness)) + ANNOUNCED_BITS) / rounds,
        }
    }

    /// In bits a round.
    pub fn bits(&self, theta: f64) -> f64 {
        if self.hashing == 0.0 { 0.0 } else { self.hashing / theta + self.disclosed }
    }

    /// The θ that balances hashing against a loss of `slope`·θ nats a round.
    pub fn balanced_theta(&self, slope: f64) -> f64 {
        sqrt(self.hashing * LN_2 / slope)
    }
}
