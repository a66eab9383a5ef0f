//! Poses the search for the best odds on a few photons. What it finds is only a proposal.

use alloc::vec::Vec;
use core::array::from_fn;
use core::f64::consts::FRAC_PI_4;

use super::protocol::{OUTSIDE, Orbit, Protocol, Records};
use super::space::{Space, columns};
use crate::physics::detector::Quadrant;
use crate::solve::entropy::{BLOCKS, Blocks, Class, Family, Field, LEAST_ODDS, Program, Row, Single, Solution, Split};
use crate::witness::Odds;
use crate::{Complex, ComplexMatrix, Matrix, Vector};

/// Records that share their odds. They have the same first symbol.
type Group<'a> = Vec<&'a Orbit>;

/// The solver's program, with what maps its rows to records.
pub struct Search<'a> {
    space: Space<'a>,
    protocol: &'a Protocol,
    groups: Vec<Group<'a>>,
    pub program: Program,
}

/// The chance that a test round gives any record of `group`.
fn chance(group: &Group, chances: &Records) -> f64 {
    group.iter().flat_map(|orbit| &orbit.members).map(|&(symbol, outcome)| chances.test[symbol][outcome]).sum()
}

impl<'a> Search<'a> {
    /// Builds the program on `space`. Records rarer than `negligible` share their odds. The solver begins at `start`.
    pub fn new(
        space: Space<'a>,
        protocol: &'a Protocol,
        quadrant: &Quadrant,
        chances: &Records,
        negligible: f64,
        start: Blocks,
    ) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        let mut families = Vec::new();
        for orbits in protocol.orbits.chunk_by(|a, b| a.symbol == b.symbol) {
            let (rare, usual): (Group, Group) =
                orbits.iter().partition(|orbit| chance(&[*orbit].into(), chances) < negligible);
            let own: Vec<Group> =
                usual.into_iter().map(|orbit| [orbit].into()).chain((!rare.is_empty()).then_some(rare)).collect();
            families.push(test_family(space, protocol, quadrant, &own));
            groups.extend(own);
        }
        let mut rows: Vec<Row> = groups.iter().map(|group| Row::Test(chance(group, chances))).collect();

        let mut on_bob = Vec::from([quadrant.outside.clone()]);
        let mut classes = Vec::new();
        rows.push(Row::Key(chances.key[OUTSIDE]));
        for [class, image] in protocol.class_pairs() {
            let (copies, half) = (if class == image { 1.0 } else { 2.0 }, protocol.side() / 2);
            let cells = (0..half * half).filter(|cell| protocol.class([cell / half, cell % half]) == class);
            let operator = cells.fold(&quadrant.outside * Complex::default(), |sum, cell| sum + &quadrant.cells[cell])
                * Complex::from(4.0 * copies);
            let share = f64::midpoint(chances.key[class], chances.key[image]) * copies;
            classes.push(Class { operator: Split::of(&operator), row: rows.len(), share: share.max(0.02) });
            rows.push(Row::Key(share));
            on_bob.push(operator);
        }
        let (entries, places): (_, [_; BLOCKS]) = (space.marginal_entries(), from_fn(|block| space.rows(block)));
        rows.extend(entries.iter().map(|(i, j)| Row::Exact(f64::from(i == j))));
        let of_key = on_bob.iter().map(|operator| {
            Single::new(space.size(), |block, i, j| {
                let ((a, m), (b, n)) = (places[block][i], places[block][j]);
                if a == b { operator[(m, n)].re } else { 0.0 }
            })
        });
        let of_marginal = entries.iter().map(|entry| {
            Single::new(space.size(), |block, i, j| {
                let ((a, m), (b, n)) = (places[block][i], places[block][j]);
                if m == n && *entry == (a.min(b), a.max(b)) { 1.0 / (space.schmidt(a) * space.schmidt(b)) } else { 0.0 }
            })
        });
        let singles = of_key.chain(of_marginal).collect();

        Self {
            space,
            protocol,
            groups,
            program: Program { size: space.size(), families, singles, rows, classes, places: space.places(), start },
        }
    }

    /// Turns odds into the solver's multipliers: y for each record's row, and 0 for Λ.
    pub fn multipliers(&self, odds: &Odds) -> Vector {
        let tests = self.groups.iter().map(|group| odds.test_records[group[0].symbol][group[0].outcome]);
        let keys = [OUTSIDE]
            .into_iter()
            .chain(self.protocol.class_pairs().map(|[class, _]| class))
            .map(|record| odds.key_records[record]);
        let all = tests.chain(keys).chain(core::iter::repeat(1.0)).take(self.program.rows.len());
        Vector::from_iterator(
            self.program.rows.len(),
            all.map(|odds_of_row| (odds_of_row - 1.0) / odds.tuning().theta()),
        )
    }

    /// Turns a solution into odds, which still have to pass the check.
    pub fn odds(&self, solution: &Solution) -> Odds {
        let (space, theta) = (self.space, solution.tuning.theta());
        let mut multipliers = solution.multipliers.iter();
        let mut next = || multipliers.next().map_or(1.0, |y| (1.0 + theta * y).max(LEAST_ODDS));
        let mut odds = self.protocol.records(1.0);
        for group in &self.groups {
            let value = next();
            group
                .iter()
                .flat_map(|orbit| &orbit.members)
                .for_each(|&(symbol, outcome)| odds.test[symbol][outcome] = value);
        }
        odds.key[OUTSIDE] = next();
        for [class, image] in self.protocol.class_pairs() {
            odds.key[class] = next();
            odds.key[image] = odds.key[class];
        }
        let mut marginal = Matrix::zeros(BLOCKS * space.width(), BLOCKS * space.width());
        for ((i, j), value) in space.marginal_entries().into_iter().zip(multipliers) {
            (marginal[(i, j)], marginal[(j, i)]) = (*value, *value);
        }
        let rotation = space.source.rotation.transpose();
        Odds {
            renyi: solution.tuning.renyi,
            test: solution.tuning.test,
            test_records: odds.test,
            key_records: odds.key,
            marginal: columns(&(&rotation * marginal * &space.source.rotation).symmetric_part()),
            floors: self.program.classes.iter().map(|class| solution.floor * class.share).collect(),
            factors: space.stored(&solution.factors),
        }
    }
}

/// The operators of `groups` of test records. For a symmetric state, a group's chance is that of its first records,
/// each times its orbit's size.
fn test_family(space: Space, protocol: &Protocol, quadrant: &Quadrant, groups: &[Group]) -> Family {
    let (symbol, levels) = (space.symbol(groups[0][0].symbol), space.states + 1);
    // A symbol on a mirror leaves Bob a real state, once his phase space is turned by that many eighths.
    let eighths = [0, 1, 2, 3, 4, 5, 6, 7].map(|eighths| libm::sincos(FRAC_PI_4 * f64::from(eighths)));
    let phase = |count: usize| Complex::new(eighths[count % 8].1, eighths[count % 8].0);
    let is_real = |turn: &usize| {
        symbol
            .iter()
            .enumerate()
            .all(|(alice, entry)| (entry * phase(7 * turn * (alice / space.width()))).im.abs() < 1e-12)
    };
    let (field, turn) = (0..4).find(is_real).map_or((Field::Complex, 0), |turn| (Field::Real, turn));
    let parts = if field == Field::Real { 1 } else { 2 };
    let maps = from_fn(|block| {
        let mut map = Matrix::zeros(parts * levels, space.size());
        for (row, (alice, level)) in space.rows(block).into_iter().enumerate() {
            let entry = symbol[alice].conj() * phase(turn * (level + 7 * block));
            for (part, value) in [entry.re, entry.im].into_iter().take(parts).enumerate() {
                map[(parts * level + part, row)] = value;
            }
        }
        map
    });

    let of_orbit = |orbit: &&Orbit| {
        let (quarters, operator) = match protocol.cell(orbit.outcome).map(|cell| protocol.folded(cell)) {
            Some((quarters, [i, j])) => (quarters, &quadrant.cells[i * protocol.side() / 2 + j]),
            None => (0, &quadrant.outside),
        };
        (operator, quarters, orbit.members.len() as f64)
    };
    let on_bob: Vec<Vec<_>> = groups.iter().map(|group| group.iter().map(of_orbit).collect()).collect();
    Family::new(groups.len(), field, maps, |m, n| {
        let phases = [0, 1, 2, 3].map(|quarters| phase((turn + 2 * quarters) * (m + 7 * n)));
        let of_group = |orbits: &Vec<(&ComplexMatrix, usize, f64)>| {
            orbits.iter().map(|(operator, quarters, size)| operator[(m, n)] * phases[*quarters] * size).sum()
        };
        on_bob.iter().map(of_group).collect()
    })
}
