//! Decides whether odds are fair, on all of Bob's Fock space. It runs no solver.
//!
//! With y = (w − 1)/θ and X = (Λ − I)/θ, it proves that the slack X⊗I − (S − I)/θ is positive. Like
//! the other programs, it stands between two factors √σ, so that nothing divides by σ.

use alloc::format;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::f64::consts::LN_2;

use super::class_term::ClassTerm;
use super::odds::reject;
use super::protocol::{OUTSIDE, Protocol};
use super::slack::{is_positive, subtract_tangents};
use super::space::Space;
use crate::cache::Cache;
use crate::physics::detector::{Hermitian, Window, cutoff_chances};
use crate::physics::source::Source;
use crate::solve::entropy::{BLOCKS, Blocks};
use crate::special::{flush, sqrt};
use crate::witness::Odds;
use crate::{Complex, Error, Matrix, Result, Scenario, Vector, limits};

/// The most that the photons above the cutoff may cost, in nats of rate.
const TAIL_COST: f64 = 1e-8;
/// The most rows of a block in the check.
const MAX_ROWS: usize = 2800;

/// The operators that the slack of one set of odds is made of.
pub struct Check<'a> {
    space: Space<'a>,
    /// For one symbol of each orbit, its vector times √σ, and its share of the test rounds' operator.
    tests: Vec<(Vec<Complex>, Hermitian, f64)>,
    /// What the key rounds do without their tangents, and on the states beyond all cutoffs.
    key: (Hermitian, f64),
    classes: Vec<ClassTerm>,
    marginal: Matrix,
    factors: Blocks,
    /// δ/θ.
    tail: f64,
}

/// Finds how many Fock states the check needs, N + 1, and μ: the largest chance that more than N photons land in the
/// window. They depend on the odds only through θ, so that neighbouring points share their operators.
pub fn cutoff(scenario: &Scenario, protocol: &Protocol, theta: f64) -> Result<(usize, f64)> {
    let (transmittance, width) = (scenario.trusted_transmittance(), scenario.constellation.points().len() / BLOCKS);
    let most = limits::PHOTONS.min(MAX_ROWS / width);
    let enough = TAIL_COST * theta / 2.0;
    let mut chances = cutoff_chances(protocol.window(), transmittance).take(most).zip(1_usize..);
    let found = chances.find(|(chance, states)| *chance <= enough * enough && states % 8 == 0);
    found.map(|(chance, states)| (states, chance)).ok_or_else(|| {
        let cause = format!(
            "proof=entropy cannot check a window of ±{:.3} behind a trusted detector that passes {transmittance:.3} of the \
             light within {most} photons; lower range, add bins, raise det_eff, or use proof=general or proof=tight",
            protocol.window()
        );
        Error::setting(if transmittance < 1.0 { "detector" } else { "range" }, cause)
    })
}

impl<'a> Check<'a> {
    /// Validates `odds`, and builds their operators with a bound on every error.
    pub fn new(
        cache: &mut Cache,
        scenario: &Scenario,
        protocol: &Protocol,
        source: &'a Source,
        odds: &Odds,
    ) -> Result<Self> {
        let symbols = source.schmidt.len();
        let tangent_states = odds.validate(protocol, symbols)?;
        let (theta, key_share) = (odds.tuning().theta(), 1.0 - odds.test);
        let (states, in_window) = cutoff(scenario, protocol, theta)?;
        let space = Space::open(source, states.max(tangent_states));
        let window: Arc<Window> = cache.window(scenario, &protocol.edges, protocol.levels, space.states)?;
        let excess = |odds: f64| (odds - 1.0) / theta;

        let mut tests = Vec::new();
        let mut spread = 0.0_f64;
        for orbits in protocol.orbits.chunk_by(|a, b| a.symbol == b.symbol) {
            // The first orbit is `outside`, which has one member for each symbol.
            let (own, weight) = (&odds.test_records[orbits[0].symbol], odds.test * orbits[0].members.len() as f64);
            let outside = weight * excess(own[OUTSIDE]);
            let operator = window.mesh.operator(|q, p| weight * excess(own[protocol.outcome(q, p)]), outside);
            let vector =
                space.symbol(orbits[0].symbol).into_iter().zip(&source.schmidt).map(|(entry, schmidt)| entry * schmidt);
            tests.push((vector.collect(), operator, outside));
            spread = own.iter().fold(spread, |spread, odds| spread.max((odds - own[OUTSIDE]).abs() / theta));
        }

        // κ + θ ln 4 = 1 + 3θt, since each tangent holds ln 4 times its class's operator.
        let linear = |record: usize| excess(odds.key_records[record]) + 3.0 * odds.renyi * odds.key_records[record];
        let outside = excess(odds.key_records[OUTSIDE]);
        let key = window
            .mesh
            .operator(|q, p| key_share * linear(protocol.key_record(protocol.outcome(q, p))), key_share * outside);

        let factors = Space::truncated(source, tangent_states).restored(&odds.factors);
        let (mut classes, mut key_spread) = (Vec::new(), 0.0_f64);
        for (([class, image], operator), floor) in protocol.class_pairs().zip(&window.classes).zip(&odds.floors) {
            let copies = if class == image { 1.0 } else { 2.0 };
            let term =
                ClassTerm::new(space, operator, 4.0 * copies, &factors, *floor, key_share * odds.key_records[class])?;
            let tangent = odds.key_records[class] * (2.0 * LN_2 + term.tangent.norm);
            key_spread = key_spread.max((linear(class) - outside).abs() + tangent);
            classes.push(term);
        }
        let stored = Matrix::from_iterator(symbols, symbols, odds.marginal.iter().flatten().copied());
        Ok(Self {
            space,
            tests,
            key: (key, key_share * outside),
            classes,
            factors,
            marginal: &source.rotation * stored * source.rotation.transpose(),
            tail: 1.01 * (odds.test * spread + key_share * key_spread) * (2.0 * sqrt(in_window) + in_window),
        })
    }

    /// The slack of one block, lowered by every error. Its last level holds S∞ ≤ Λ − δ.
    pub fn slack(&self, block: usize) -> Matrix {
        let (rows, schmidt) = (self.space.rows(block), &self.space.source.schmidt);
        let (mut slack, mut magnitudes) = (Matrix::zeros(rows.len(), rows.len()), Vector::zeros(rows.len()));
        for (j, &(b, n)) in rows.iter().enumerate() {
            for (i, &(a, m)) in rows.iter().enumerate().skip(j) {
                let (mut sum, mut size) =
                    if m == n { (self.marginal[(a, b)], self.marginal[(a, b)].abs()) } else { (0.0, 0.0) };
                for (vector, operator, limit) in &self.tests {
                    let (left, right) = (vector[a] * vector[b].conj(), operator.entry_or_limit(m, n, *limit));
                    sum -= left.re * right.re - left.im * right.im;
                    size += left.l1_norm() * right.l1_norm();
                }
                if a == b {
                    let term = schmidt[a] * schmidt[a] * self.key.0.entry_or_limit(m, n, self.key.1).re;
                    (sum, size) = (sum - term, size + term.abs());
                }
                slack[(i, j)] = flush(sum, 1e-60);
                magnitudes[i] += size;
                magnitudes[j] += size;
            }
        }
        subtract_tangents(self.space, block, &self.classes, &self.factors[block], &magnitudes, &mut slack);
        for (row, &(alice, level)) in rows.iter().enumerate() {
            let operators = self.tests.iter().map(|(_, operator, _)| operator).chain([&self.key.0]);
            let quadrature: f64 = operators.filter_map(|operator| operator.0.error.get(level)).sum();
            let own = schmidt[alice] * schmidt[alice] * (quadrature + self.tail) + 1e-50;
            slack[(row, row)] -= own;
        }
        slack
    }
}

/// Proves that stored odds are fair, and are for the scenario's `renyi` and `test`.
pub fn confirm(
    cache: &mut Cache,
    scenario: &Scenario,
    protocol: &Protocol,
    source: &Source,
    odds: &Odds,
) -> Result<()> {
    if scenario.renyi.is_some_and(|renyi| renyi != odds.renyi)
        || scenario.test_fraction.is_some_and(|test| test != odds.test)
    {
        return reject("they are for another renyi or test");
    }
    let check = Check::new(cache, scenario, protocol, source, odds)?;
    let is_fair = (0..BLOCKS).all(|block| is_positive(&check.slack(block), 0.0));
    if is_fair { Ok(()) } else { reject("they are not fair: Λ does not bound what they can earn") }
}
