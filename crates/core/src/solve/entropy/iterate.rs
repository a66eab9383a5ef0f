//! A point on the way to the optimum, and what can be computed there.

use alloc::vec::Vec;
use core::array::from_fn;
use core::f64::consts::LN_2;

use libm::log1p;

use super::coherence::{Coherence, Columns, Frame};
use super::factor;
use super::jacobian::Jacobian;
use super::objective::{Costs, Tuning, divergence};
use super::program::{BLOCKS, Blocks, Program, Row};
use crate::solve::cholesky::factorise;
use crate::{Matrix, Vector};

/// The duality gap at the start, which sets the first slack.
const FIRST_GAP: f64 = 20.0;
/// The share of δ that a column must weigh to enter G. Lighter ones hardly change a logarithm.
const ACTIVE_SHARE: f64 = 0.3;

/// What the solver proposes: multipliers, and the state at which their tangents are taken.
pub struct Solution {
    pub tuning: Tuning,
    /// y for a record, and Λ's coordinate for an exact row.
    pub multipliers: Vector,
    /// The columns that the tangents are taken at, and δ for a class of share 1.
    pub factors: Blocks,
    pub floor: f64,
    /// The objective at a real state, which no odds can beat.
    pub ceiling: f64,
    /// Σ χ at that state, less the price of what the exact rows still miss.
    pub coherence: f64,
}

/// The state, its slack and the multipliers at one step of the method.
#[derive(Clone)]
pub struct Iterate<'a> {
    pub program: &'a Program,
    pub factors: Blocks,
    pub slack: Blocks,
    pub multipliers: Vector,
    pub tuning: Tuning,
    /// Whether the odds are given, so that only Λ moves.
    pub is_fixed: bool,
}

/// The masses, the derivatives and the costs at one iterate.
pub struct Evaluation {
    pub columns: Columns,
    pub floor: f64,
    pub coherences: Vec<Coherence>,
    /// ν, or ⟨A, ρ⟩ for an exact row.
    pub masses: Vector,
    /// The slack that the multipliers really give, packed.
    pub slack: Vector,
    pub costs: Costs,
}

impl<'a> Iterate<'a> {
    /// Starts at the program's own state. With `fixed_odds`, the records keep those multipliers. Returns `None` if
    /// that state is not positive.
    pub fn new(program: &'a Program, tuning: Tuning, fixed_odds: Option<&Vector>) -> Option<Self> {
        let size = program.size;
        let factors: Vec<Matrix> = program.start.iter().map(factor::of).collect::<Option<_>>()?;
        Some(Self {
            program,
            factors: factors.try_into().ok()?,
            slack: from_fn(|_| Matrix::identity(size, size) * (FIRST_GAP / (BLOCKS * size) as f64)),
            multipliers: fixed_odds.cloned().unwrap_or_else(|| Vector::zeros(program.rows.len())),
            tuning,
            is_fixed: fixed_odds.is_some(),
        })
    }

    /// The barrier parameter μ, which is the mean eigenvalue of ρZ.
    pub fn barrier(&self) -> f64 {
        self.slack.iter().map(Matrix::trace).sum::<f64>() / (BLOCKS * self.program.size) as f64
    }

    /// A record's chance, and the share of the rounds that can give it.
    pub fn record(&self, row: usize) -> Option<(f64, f64)> {
        match self.program.rows[row] {
            Row::Exact(_) => None,
            Row::Test(chance) => Some((chance, self.tuning.test)),
            Row::Key(chance) => Some((chance, 1.0 - self.tuning.test)),
        }
    }

    /// A record's odds, w = 1 + θy.
    pub fn odds(&self, row: usize) -> f64 {
        1.0 + self.tuning.theta() * self.multipliers[row]
    }

    /// Moves to another tuning, and changes the multipliers so that the slack stays about as it was.
    pub fn retune(&mut self, tuning: Tuning) {
        for row in 0..self.multipliers.len() {
            let ratio = match self.program.rows[row] {
                Row::Exact(_) => continue,
                Row::Test(_) => self.tuning.test / tuning.test,
                Row::Key(_) => 1.0,
            };
            // Odds near 1 keep their part of the slack, and small odds keep themselves.
            let smallness = (1.0 - self.odds(row)).clamp(0.0, 1.0);
            let power =
                libm::pow(ratio * tuning.theta() / self.tuning.theta(), 1.0 - smallness * smallness * smallness);
            self.multipliers[row] =
                libm::expm1(power * log1p(self.tuning.theta() * self.multipliers[row])) / tuning.theta();
        }
        self.tuning = tuning;
    }

    /// Evaluates the iterate, and leaves the gradients of the masses in `rows`. δ falls with the barrier, down to
    /// `least_floor`. Returns `None` if anything is not finite.
    pub fn evaluate(&self, rows: &mut Jacobian, least_floor: f64) -> Option<Evaluation> {
        let (program, renyi, barrier) = (self.program, self.tuning.renyi, self.barrier());
        let floor = barrier.max(least_floor);
        let active = self
            .factors
            .each_ref()
            .map(|own| factor::weights(own).iter().filter(|weight| **weight > ACTIVE_SHARE * floor).count());
        let leading = (active.iter().max()? + 2).min(program.size);
        let frame = Frame::new(program, &self.factors, Columns { active, leading });
        rows.update(&self.factors);
        let identity = program.pack(&from_fn(|_| Matrix::identity(program.size, program.size)));
        let mut masses = rows.image(&identity);

        let mut weights =
            self.multipliers.map_with_location(|row, _, y| self.record(row).map_or(y, |(_, share)| -share * y));
        let (mut costs, mut coherences) = (Costs::default(), Vec::new());
        let mut exact_masses = masses.clone();
        for class in &program.classes {
            weights[class.row] -= (1.0 - self.tuning.test) * 3.0 * renyi * self.odds(class.row);
        }
        let mut slack = rows.pull_back(&weights);
        for class in &program.classes {
            let coherence = Coherence::new(program, class, &frame, floor * class.share)?;
            let slope = program.pack(&coherence.slope);
            slack.axpy(-(1.0 - self.tuning.test) * self.odds(class.row), &slope, 1.0);
            let entropy = (2.0 * LN_2 - 3.0 * renyi) * masses[class.row] - coherence.value;
            costs.entropy += entropy;
            costs.drift += self.multipliers[class.row] * entropy
                - 3.0 * (1.0 + renyi) * (1.0 + renyi) * self.odds(class.row) * masses[class.row];
            exact_masses[class.row] -= self.tuning.theta() * entropy;
            let growth = 1.0 + 3.0 * self.tuning.theta() * renyi;
            masses[class.row] = growth * masses[class.row] + self.tuning.theta() * slope.dot(&identity);
            rows.singles.column_mut(class.row - rows.first_single()).axpy(self.tuning.theta(), &slope, growth);
            coherences.push(coherence);
        }
        for (row, mass) in program.rows.iter().zip(&exact_masses) {
            match *row {
                Row::Exact(_) => {}
                Row::Test(chance) => costs.divergence[0] += divergence(chance, *mass) / self.tuning.theta(),
                Row::Key(chance) => costs.divergence[1] += divergence(chance, *mass) / self.tuning.theta(),
            }
        }
        costs.drift -= costs.divergence[1] / self.tuning.theta();
        slack.iter().all(|entry| entry.is_finite()).then_some(Evaluation {
            columns: frame.columns,
            floor,
            coherences,
            masses,
            slack,
            costs,
        })
    }

    /// The price of what the exact rows still miss.
    fn infeasibility(&self, evaluation: &Evaluation) -> f64 {
        let of_row = |(row, kind): (usize, &Row)| match kind {
            Row::Exact(wanted) => (self.multipliers[row] * (evaluation.masses[row] - wanted)).abs(),
            _ => 0.0,
        };
        self.program.rows.iter().enumerate().map(of_row).sum()
    }

    /// The primal objective, with the price of what the exact rows still miss.
    fn ceiling(&self, evaluation: &Evaluation) -> f64 {
        evaluation.costs.total(self.tuning.test) + self.infeasibility(evaluation)
    }

    /// How far the odds are from Q/ν, in the objective's units.
    pub fn imbalance(&self, evaluation: &Evaluation) -> f64 {
        let of_row = |row| {
            self.record(row).map(|(chance, share)| share * divergence(chance, self.odds(row) * evaluation.masses[row]))
        };
        (0..self.multipliers.len()).filter_map(of_row).sum::<f64>() / self.tuning.theta()
    }

    /// The primal value less the dual one. It is infinite if the multipliers are not feasible.
    pub fn gap(&self, evaluation: &Evaluation) -> f64 {
        if self.program.unpack(&evaluation.slack).into_iter().any(|block| factorise(block).is_none()) {
            return f64::INFINITY;
        }
        if self.is_fixed {
            let trace: f64 = self.program.unpack(&evaluation.slack).iter().map(Matrix::trace).sum();
            return trace + self.infeasibility(evaluation);
        }
        let earned = |(row, kind): (usize, &Row)| match (kind, self.record(row)) {
            (Row::Exact(wanted), _) => -wanted * self.multipliers[row],
            (_, record) => record.map_or(0.0, |(chance, share)| {
                share * chance * log1p(self.tuning.theta() * self.multipliers[row]) / self.tuning.theta()
            }),
        };
        self.ceiling(evaluation) - self.program.rows.iter().enumerate().map(earned).sum::<f64>()
    }

    /// Copies out what a caller needs of this iterate.
    pub fn solution(&self, evaluation: &Evaluation) -> Solution {
        Solution {
            tuning: self.tuning,
            multipliers: self.multipliers.clone(),
            factors: from_fn(|block| self.factors[block].columns(0, evaluation.columns.active[block]).into()),
            floor: evaluation.floor,
            ceiling: self.ceiling(evaluation),
            coherence: evaluation.coherences.iter().map(|class| class.value).sum::<f64>()
                - self.infeasibility(evaluation),
        }
    }
}
