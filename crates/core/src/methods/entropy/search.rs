//! Poses the search for the best odds on a few photons. What it finds is only a proposal.

use alloc::vec::Vec;
use core::array::from_fn;

use super::protocol::{OUTSIDE, Orbit, Protocol, Records};
use super::space::{Space, columns};
use crate::physics::detector::Quadrant;
use crate::solve::entropy::{BLOCKS, Class, Family, LEAST_ODDS, Program, Row, Solution};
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
    /// Builds the program on `space`. Records rarer than `negligible` share their odds. `photons` only guides the
    /// start.
    pub fn new(
        space: Space<'a>,
        protocol: &'a Protocol,
        quadrant: &Quadrant,
        chances: &Records,
        negligible: f64,
        photons: f64,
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
            classes.push(Class { operator: space.across_blocks(&operator), row: rows.len(), share: share.max(0.02) });
            rows.push(Row::Key(share));
            on_bob.push(operator);
        }
        let (entries, places): (_, [_; BLOCKS]) = (space.marginal_entries(), from_fn(|block| space.rows(block)));
        rows.extend(entries.iter().map(|(i, j)| Row::Exact(f64::from(i == j))));
        families.push(Family::dense(on_bob.len() + entries.len(), space.size(), |block, member, i, j| {
            let ((a, m), (b, n)) = (places[block][i], places[block][j]);
            match member.checked_sub(on_bob.len()) {
                None if a == b => on_bob[member][(m, n)].re,
                Some(entry) if m == n && entries[entry] == (a.min(b), a.max(b)) => {
                    1.0 / (space.schmidt(a) * space.schmidt(b))
                }
                _ => 0.0,
            }
        }));

        let start = space.start(photons);
        Self { space, protocol, groups, program: Program { size: space.size(), families, rows, classes, start } }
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
    let of_orbit = |orbit: &&Orbit| {
        let size = orbit.members.len() as f64;
        let Some((turns, [i, j])) = protocol.cell(orbit.outcome).map(|cell| protocol.folded(cell)) else {
            return &quadrant.outside * Complex::from(size);
        };
        let phases = [0, 1, 2, 3].map(|power| Complex::i().powu(power) * size);
        quadrant.cells[i * protocol.side() / 2 + j]
            .map_with_location(|m, n, entry| entry * phases[turns * (m + 3 * n) % 4])
    };
    let on_bob: Vec<ComplexMatrix> =
        groups.iter().filter_map(|group| group.iter().map(of_orbit).reduce(|sum, term| sum + term)).collect();
    let (symbol, levels) = (space.symbol(groups[0][0].symbol), space.states + 1);
    let places: [_; BLOCKS] = from_fn(|block| space.rows(block));
    if space.size() <= 2 * levels {
        return Family::dense(groups.len(), space.size(), |block, member, i, j| {
            let ((a, m), (b, n)) = (places[block][i], places[block][j]);
            (symbol[a] * symbol[b].conj() * on_bob[member][(m, n)]).re
        });
    }
    // Bob's state given the symbol, as real and imaginary parts, is smaller than a block.
    let maps = places.map(|rows| {
        Matrix::from_fn(2 * levels, rows.len(), |part, row| {
            let (alice, level) = rows[row];
            if part % levels == level { [symbol[alice].re, -symbol[alice].im][part / levels] } else { 0.0 }
        })
    });
    Family::mapped(groups.len(), maps, |member, i, j| {
        let entry = on_bob[member][(i % levels, j % levels)];
        [[entry.re, -entry.im], [entry.im, entry.re]][i / levels][j / levels]
    })
}
