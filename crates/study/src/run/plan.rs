//! The plan of a run, and the records that a run under the entropy proof announces.

use std::io::Read;

use cvrate_core::internal::{Protocol, Records};
use cvrate_core::{Proof, Scenario, Witness};
use cvrate_formats::number::round_to;
use cvrate_formats::{Input, shown_name};

use super::codes::Grid;
use super::counts::{Counts, KEY_ROUND};
use crate::certificate::{self, MAX_CERTIFICATE_BYTES};
use crate::error::Cause;
use crate::query::{Key, Settings, Word};
use crate::{Error, Result};

/// The keys that a plan only suggests, each with the key that replaces it if the user gives that.
const SUGGESTED: [(Key, Key); 7] = [
    (Key::Eps, Key::Eps),
    (Key::EpsH, Key::Eps),
    (Key::EpsCor, Key::Eps),
    (Key::Beta, Key::Leak),
    (Key::Fer, Key::Leak),
    (Key::ShotNoiseError, Key::ShotNoiseError),
    (Key::AlphaError, Key::AlphaError),
];

/// The odds that were fixed before a run.
pub struct Plan {
    pub odds: Witness,
    /// `None` under the general proof, whose rounds announce nothing.
    pub announcement: Option<Announcement>,
    /// The length of the run that it is for, unless that is endless.
    pub rounds: Option<f64>,
}

/// The cells and levels that the rounds announce under the entropy proof.
pub struct Announcement {
    pub protocol: Protocol,
}

impl Plan {
    /// Reads a plan. It comes with the `asked` settings, to which the plan's own are added.
    pub fn read(Input { name, reader, .. }: Input, asked: &Settings) -> Result<(Self, Settings)> {
        let mut bytes = Vec::new();
        let read = reader.take(MAX_CERTIFICATE_BYTES as u64 + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::from(Cause::Unreadable { detail: error.to_string() }).in_file(&shown_name(&name)))?;
        let (planned, odds) = certificate::plan(&bytes).map_err(|error| error.in_file(&shown_name(&name)))?;
        let settings = with_planned(asked, &planned)?;
        let announcement = match planned.proof() {
            Proof::Entropy => Some(Announcement { protocol: Protocol::new(&planned.scenario()?)? }),
            _ => None,
        };
        Ok((Self { odds, announcement, rounds: planned.converted(Key::N) }, settings))
    }
}

impl Announcement {
    /// The bins that stand for a row of a table of records. Cells and levels count from 1, and 0,0 is `outside`.
    pub fn bins(&self, is_test: bool, cells: [f64; 2]) -> Result<[u16; 2]> {
        let (side, levels) = (self.protocol.side(), self.protocol.levels);
        let (most, first) = if is_test { (side, 0) } else { (levels, side / 2) };
        if cells == [0.0; 2] {
            return Ok([0, 0]);
        }
        if !cells.iter().all(|cell| (1.0..=most as f64).contains(cell)) {
            let [q, p] = cells;
            let cause =
                if is_test { Cause::CellsOutsidePlan { q, p, most } } else { Cause::LevelsOutsidePlan { q, p, most } };
            return Err(cause.into());
        }
        let [q, p] = cells.map(|cell| first + cell as usize - 1);
        Ok(self.protocol.bins_of_outcome(self.protocol.outcome(q, p)).map(|bin| bin as u16))
    }

    /// The inverse of [`Self::bins`], for any bins.
    pub fn cells(&self, [symbol, q, p]: [u16; 3]) -> [usize; 2] {
        let (outcome, levels) = (self.protocol.outcome_of_bins([q.into(), p.into()]), self.protocol.levels);
        let class = self.protocol.key_record(outcome).checked_sub(1).map(|class| [class / levels, class % levels]);
        (if symbol == KEY_ROUND { class } else { self.protocol.cell(outcome) })
            .map_or([0, 0], |cells| cells.map(|cell| cell + 1))
    }

    /// A copy of `counts` with nothing left but what was announced.
    pub fn announced(&self, counts: &Counts) -> Counts {
        counts.moved(|cell| {
            let [q, p] = self.bins(cell[0] != KEY_ROUND, self.cells(cell).map(|cell| cell as f64)).unwrap_or_default();
            [cell[0], q, p]
        })
    }
}

/// The `asked` settings with those of a plan. A value that the plan fixes must not be asked for differently.
fn with_planned(asked: &Settings, planned: &Settings) -> Result<Settings> {
    let mut settings = asked.clone();
    let is_in_data = |key: Key| matches!(key, Key::DetEff | Key::DetNoise) && !planned.is(Key::Detector, Word::Trusted);
    let is_fixed = |key: &Key| key.info().is_fixed_by_plan && planned.why_unused(*key).is_none() && !is_in_data(*key);
    for quantity in Key::of_point().filter(is_fixed) {
        let (key, own) = (planned.spelling(quantity), asked.spelling(quantity));
        let Some(value) = planned.get(key) else { continue };
        if asked.is_given(quantity) && !asked.is(own, Word::Opt) && !asked.agrees_with(planned, quantity) {
            return Err(Cause::DiffersFromPlan { key: own, planned: planned.spelled(quantity) }.at(own));
        }
        settings.set(key, value.clone());
    }
    for (key, replacement) in SUGGESTED {
        let is_taken = planned.is_given(key) && !asked.is_given(key) && !asked.is_given(replacement);
        if let Some(value) = planned.get(key).filter(|_| is_taken) {
            settings.set(key, value.clone());
        }
    }
    Ok(settings)
}

/// The records that `counts` make under the entropy protocol.
pub fn records(protocol: &Protocol, counts: &Counts) -> Records {
    let mut records = protocol.records(0.0);
    for ([symbol, q, p], count) in counts.iter() {
        let outcome = protocol.outcome_of_bins([q.into(), p.into()]);
        match records.test.get_mut(usize::from(symbol)) {
            Some(outcomes) => outcomes[outcome] += count,
            None => records.key[protocol.key_record(outcome)] += count,
        }
    }
    records
}

/// The bins below each edge of the protocol's cells, from the most negative edge to the most positive.
pub fn edge_bins(protocol: &Protocol) -> Vec<usize> {
    let below = |cell: usize| protocol.bins_of_outcome(protocol.outcome(cell, cell))[0] - 1;
    let last = 2 * below(protocol.side() / 2) - below(0);
    (0..protocol.side()).map(below).chain([last]).collect()
}

/// The edges of the cells that a run of this scenario announces, in σ. Only the entropy proof has any.
pub fn cell_edges(scenario: &Scenario) -> Vec<f64> {
    let grid = Grid { range: scenario.range, bins: scenario.bins };
    let protocol = Protocol::new(scenario).ok().filter(|_| scenario.proof == Proof::Entropy);
    protocol.iter().flat_map(edge_bins).map(|bins| round_to(grid.edge(bins), 12)).collect()
}
