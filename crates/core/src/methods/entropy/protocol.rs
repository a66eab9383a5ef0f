//! What is announced in a round: the cells, the classes, and the records that they make.

use alloc::format;
use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use crate::physics::channel::Channel;
use crate::physics::gaussian_state::surprisal_term;
use crate::physics::source::Symmetry;
use crate::special::{normal_between, normal_tail, sqrt};
use crate::{Error, Result, Scenario};

/// The width that a cell comes as near to as whole bins allow, in the units of `range`.
const CELL_WIDTH: f64 = 0.75;
/// The most cells on each side of 0.
const MAX_CELLS: usize = 8;
/// The most points of a constellation.
const MAX_POINTS: usize = 16;
/// The index of `outside` among a symbol's outcomes, and among the key records.
pub const OUTSIDE: usize = 0;

/// A number for each record.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Records {
    /// For each symbol: `outside`, then the cells from the most negative q and p, with p running fastest.
    pub test: Vec<Vec<f64>>,
    /// `outside`, then the classes, with the level of p running fastest.
    pub key: Vec<f64>,
}

/// Test records that a turn or a mirror maps to each other.
#[derive(Clone)]
pub struct Orbit {
    /// The symbol of the first of them.
    pub symbol: usize,
    /// The outcome of the first of them.
    pub outcome: usize,
    /// The symbol and the outcome of each.
    pub members: Vec<(usize, usize)>,
}

/// The cells and classes of one detector.
#[derive(Clone)]
pub struct Protocol {
    /// The edges of the cells, from 0 to the window, in the units of the ideal heterodyne.
    pub(crate) edges: Vec<f64>,
    /// How many of the scenario's `levels` hold a cell.
    pub levels: usize,
    /// The orbits of the test records, in order of their first symbols.
    pub(crate) orbits: Vec<Orbit>,
    symbols: usize,
    bins: usize,
    bins_in_cell: usize,
}

impl Protocol {
    /// Merges the scenario's bins into cells, and finds the orbits of the test records.
    ///
    /// # Errors
    /// If the proof does not take this constellation or these bins.
    pub fn new(scenario: &Scenario) -> Result<Self> {
        let points = scenario.constellation.points();
        let refuse = |key, fault: &str| {
            Err(Error::setting(key, format!("proof=entropy {fault}; use proof=general or proof=tight for this")))
        };
        if points.len() > MAX_POINTS {
            return refuse("modulation", &format!("takes at most {MAX_POINTS} points, not {}", points.len()));
        }
        let symmetry = Symmetry::of(&scenario.constellation);
        let Some([turn, mirror]) = symmetry.of_square().filter(|_| points.iter().all(|point| point.energy() > 0.0))
        else {
            let fault = "needs points that a quarter turn and a mirror leave unchanged, none at the origin, as in qpsk, 8psk, \
                         12psk, 16psk and 16qam";
            return refuse("modulation", fault);
        };
        if !scenario.bins.is_multiple_of(2) {
            return refuse("bins", &format!("needs an even number of bins, not {}", scenario.bins));
        }
        let (grid, half) = (scenario.grid(), scenario.bins / 2);
        let bins_in_cell = ((CELL_WIDTH / (2.0 * scenario.range / scenario.bins as f64) + 0.5) as usize).max(1);
        let mut edges: Vec<f64> = (0..=MAX_CELLS).map(|cell| grid.edge(half + half.min(cell * bins_in_cell))).collect();
        edges.dedup();
        let levels = scenario.levels.min(edges.len() - 1);
        let mut protocol =
            Self { edges, levels, orbits: Vec::new(), symbols: points.len(), bins: scenario.bins, bins_in_cell };
        protocol.orbits = protocol.find_orbits(turn, mirror);
        Ok(protocol)
    }

    /// The same cells, if Bob's units are really this much larger.
    pub(crate) fn scaled(&self, factor: f64) -> Self {
        Self { edges: self.edges.iter().map(|edge| edge * factor).collect(), ..self.clone() }
    }

    /// The number of cells along one quadrature.
    #[must_use]
    pub fn side(&self) -> usize {
        2 * (self.edges.len() - 1)
    }

    /// The outer edge of the last cell.
    pub(crate) fn window(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The index of a cell among a symbol's outcomes.
    #[must_use]
    pub fn outcome(&self, q: usize, p: usize) -> usize {
        1 + q * self.side() + p
    }

    /// The cell of an outcome along q and p, counted from the most negative. It is `None` for `outside`.
    #[must_use]
    pub fn cell(&self, outcome: usize) -> Option<[usize; 2]> {
        outcome.checked_sub(1).map(|cell| [cell / self.side(), cell % self.side()])
    }

    /// The outcome of Bob's bins, which count from 1 and are 0 out of range.
    #[must_use]
    pub fn outcome_of_bins(&self, bins: [usize; 2]) -> usize {
        let cell = |bin: usize| {
            let from_middle = bin.checked_sub(1)? as isize - self.bins as isize / 2;
            usize::try_from(from_middle.div_euclid(self.bins_in_cell as isize) + self.side() as isize / 2)
                .ok()
                .filter(|cell| *cell < self.side())
        };
        cell(bins[0]).zip(cell(bins[1])).map_or(OUTSIDE, |(q, p)| self.outcome(q, p))
    }

    /// The first bins of an outcome's cell, which can stand for all of it.
    #[must_use]
    pub fn bins_of_outcome(&self, outcome: usize) -> [usize; 2] {
        let first = |cell: usize| {
            (self.bins / 2 + cell * self.bins_in_cell).saturating_sub(self.side() / 2 * self.bins_in_cell) + 1
        };
        self.cell(outcome).map_or([0, 0], |cell| cell.map(first))
    }

    /// The quarter turns Z that take a cell of the first quadrant to this one, and that cell, counted from the axes.
    pub(crate) fn folded(&self, [q, p]: [usize; 2]) -> (usize, [usize; 2]) {
        let half = self.side() / 2;
        match (q >= half, p >= half) {
            (true, true) => (0, [q - half, p - half]),
            (false, true) => (1, [p - half, half - 1 - q]),
            (false, false) => (2, [half - 1 - q, half - 1 - p]),
            (true, false) => (3, [half - 1 - p, q - half]),
        }
    }

    /// The key record of a cell of the first quadrant.
    pub(crate) fn class(&self, cell: [usize; 2]) -> usize {
        let [i, j] = cell.map(|index| index.min(self.levels - 1));
        1 + i * self.levels + j
    }

    /// One key record of each mirror pair of classes, with its image.
    pub(crate) fn class_pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        (0..self.levels).flat_map(move |j| (0..=j).map(move |i| [self.class([i, j]), self.class([j, i])]))
    }

    /// What a key round announces for this outcome.
    #[must_use]
    pub fn key_record(&self, outcome: usize) -> usize {
        self.cell(outcome).map_or(OUTSIDE, |cell| self.class(self.folded(cell).1))
    }

    /// Makes a table with `value` for each record.
    #[must_use]
    pub fn records(&self, value: f64) -> Records {
        Records {
            test: vec![vec![value; self.side().pow(2) + 1]; self.symbols],
            key: vec![value; self.levels.pow(2) + 1],
        }
    }

    /// Groups the test records into orbits. `turn` and `mirror` say where each symmetry sends each symbol.
    fn find_orbits(&self, turn: &[usize], mirror: &[usize]) -> Vec<Orbit> {
        let (last, outcomes) = (self.side() - 1, self.side().pow(2) + 1);
        let turned = |(symbol, outcome): (usize, usize)| {
            (turn[symbol], self.cell(outcome).map_or(OUTSIDE, |[q, p]| self.outcome(last - p, q)))
        };
        let mut is_seen = vec![false; self.symbols * outcomes];
        let mut orbits = Vec::new();
        for (symbol, outcome) in
            (0..self.symbols).flat_map(|symbol| (0..outcomes).map(move |outcome| (symbol, outcome)))
        {
            let mirrored = (mirror[symbol], self.cell(outcome).map_or(OUTSIDE, |[q, p]| self.outcome(q, last - p)));
            let images = [(symbol, outcome), mirrored]
                .into_iter()
                .flat_map(|first| core::iter::successors(Some(first), |record| Some(turned(*record))).take(4));
            let members: Vec<_> = images
                .filter(|(symbol, outcome)| !core::mem::replace(&mut is_seen[symbol * outcomes + outcome], true))
                .collect();
            orbits.extend((!members.is_empty()).then_some(Orbit { symbol, outcome, members }));
        }
        orbits
    }

    /// The chances of the records, given the kind of round, behind a Gaussian `channel`.
    pub(crate) fn chances(&self, scenario: &Scenario, channel: Channel) -> Records {
        let (gain, deviation) = (SQRT_2 * sqrt(channel.transmittance) * scenario.alpha, sqrt(1.0 + channel.noise));
        let edges: Vec<f64> =
            self.edges[1..].iter().rev().map(|edge| -edge).chain(self.edges.iter().copied()).collect();
        let test = scenario.constellation.points().iter().map(|point| {
            let [(along_q, beyond_q), (along_p, beyond_p)] = [point.re, point.im].map(|part| {
                let scaled = |edge: f64| (edge - gain * part) / deviation;
                let cells: Vec<f64> =
                    edges.windows(2).map(|cell| normal_between(scaled(cell[0]), scaled(cell[1]))).collect();
                (cells, normal_tail(scaled(self.window())) + normal_tail(-scaled(-self.window())))
            });
            let cells = along_q.iter().flat_map(|q| along_p.iter().map(move |p| q * p));
            [beyond_q + beyond_p - beyond_q * beyond_p]
                .into_iter()
                .chain(cells)
                .map(|chance| point.weight * chance)
                .collect()
        });
        self.with_key(test.collect())
    }

    /// Completes the test records with the key records that the same outcomes would give.
    pub(crate) fn with_key(&self, test: Vec<Vec<f64>>) -> Records {
        let mut key = self.records(0.0).key;
        for (outcome, chance) in test.iter().flat_map(|outcomes| outcomes.iter().enumerate()) {
            key[self.key_record(outcome)] += chance;
        }
        Records { test, key }
    }

    /// Regroups the test records: for each class and each Z, the chance of each symbol with them.
    pub(crate) fn by_class(&self, test: &[Vec<f64>]) -> Vec<[Vec<f64>; 4]> {
        let mut joint = vec![[(); 4].map(|()| vec![0.0; self.symbols]); self.levels.pow(2)];
        for (symbol, outcomes) in test.iter().enumerate() {
            for (cell, chance) in
                outcomes.iter().enumerate().filter_map(|(outcome, chance)| Some((self.cell(outcome)?, chance)))
            {
                let (turns, folded) = self.folded(cell);
                joint[self.class(folded) - 1][turns][symbol] += chance;
            }
        }
        joint
    }

    /// The entropies H(Z|T) and H(Z|X, T) in bits, to which `outside` adds nothing.
    pub(crate) fn entropies(&self, test: &[Vec<f64>]) -> [f64; 2] {
        let of_turns = |chances: [f64; 4]| {
            chances.into_iter().map(surprisal_term).sum::<f64>() - surprisal_term(chances.iter().sum())
        };
        self.by_class(test).iter().fold([0.0; 2], |[unknown, known], class| {
            let given_symbol = (0..self.symbols).map(|symbol| of_turns(class.each_ref().map(|turn| turn[symbol])));
            [unknown + of_turns(class.each_ref().map(|turn| turn.iter().sum())), known + given_symbol.sum::<f64>()]
        })
    }

    /// The mutual information I(X;Z|T), in bits.
    pub(crate) fn information(&self, test: &[Vec<f64>]) -> f64 {
        let [unknown, known] = self.entropies(test);
        (unknown - known).max(0.0)
    }
}
