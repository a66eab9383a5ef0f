//! The table of counts. Its size depends on the occupied cells, never on the number of rounds.

use std::fmt::Write;

use cvrate_core::{Cell, Scenario};
use rustc_hash::FxHashMap;

use crate::number::exact;
use crate::query::Query;
use crate::settings::Settings;
use crate::{Error, Result};

const MAX_CELLS: usize = 8_000_000;
/// Opens an exported table, before the settings that it was counted with.
const STAMP: &str = "# cvrate counts 1: ";
const STAMPED_KEYS: [&str; 3] = ["range", "bins", "shot_noise"];

/// Counts by symbol, q bin and p bin.
#[derive(Default)]
pub struct Counts(pub FxHashMap<[u16; 3], f64>);

impl Counts {
    pub fn add(&mut self, symbol: u16, [q, p]: [u16; 2], count: f64) -> std::result::Result<(), String> {
        *self.0.entry([symbol, q, p]).or_default() += count;
        if self.0.len() > MAX_CELLS {
            return Err(format!("the table has more than {MAX_CELLS} occupied cells; use fewer bins"));
        }
        Ok(())
    }
}

pub struct Tally {
    pub(super) settings: Settings,
    pub(super) scenario: Scenario,
    pub(super) counts: Counts,
    pub(super) notes: Vec<String>,
    /// One vacuum standard deviation in the units of Bob's columns.
    unit: f64,
}

impl Tally {
    pub(super) fn new(settings: &Settings) -> Result<Self> {
        if let Some(key) = settings.optimised().first() {
            return Err(Error::at(key, "opt cannot be used with data; give the value that the run used"));
        }
        if settings.is_reference() {
            return Err(Error::at("proof", "a reference curve takes no data; choose paper or tight"));
        }
        let unit = settings.number("shot_noise").unwrap_or(1.0).sqrt();
        Ok(Self {
            settings: settings.clone(),
            scenario: settings.scenario()?,
            counts: Counts::default(),
            notes: Vec::new(),
            unit,
        })
    }

    /// Bob's bins, from 1; both 0 out of range.
    pub(super) fn digitise(&self, outcome: [f64; 2]) -> [u16; 2] {
        let (range, bins) = (self.scenario.range, self.scenario.bins as f64);
        let outcome = outcome.map(|value| value / self.unit);
        if outcome.iter().any(|value| value.abs() > range) {
            return [0, 0];
        }
        outcome.map(|value| ((value + range) * bins / (2.0 * range)).min(bins - 1.0) as u16 + 1)
    }

    pub(super) fn cells(&self) -> Vec<Cell> {
        let cell = |(&[symbol, q, p], &count): (&[u16; 3], &f64)| Cell {
            symbol: symbol.into(),
            bins: [q.into(), p.into()],
            count,
        };
        self.counts.0.iter().map(cell).collect()
    }

    /// What the counts depend on: with another value of one of these, the files must be read again.
    pub fn counted_with(settings: &Settings) -> String {
        let keys = [settings.spelling("modulation")].into_iter().chain(STAMPED_KEYS);
        keys.filter_map(|key| Some(format!("{key}={}", settings.get(key)?))).collect::<Vec<_>>().join("&")
    }

    /// Whether `line` is the stamp of an exported table; an error if it names another detector.
    pub(super) fn check_stamp(&self, line: &str) -> std::result::Result<bool, String> {
        let Some(stamp) = line.strip_prefix(STAMP) else { return Ok(false) };
        // A spreadsheet pads the line with empty cells.
        let stamp = Query::parse(stamp.trim_end_matches([',', ';', '\t', '"'])).map_err(|error| error.to_string())?;
        for key in STAMPED_KEYS {
            let (then, now) = (stamp.get(key).and_then(crate::number::parse), self.settings.number(key));
            // Counts are in shot-noise units already, so they need no `shot_noise`.
            if let Some(then) = then.filter(|_| then != now && (key, now) != ("shot_noise", Some(1.0))) {
                return Err(format!("the table was counted with {key}={}; set that", exact(then)));
            }
        }
        Ok(true)
    }

    pub fn csv(&self) -> String {
        let mut rows: Vec<_> = self.counts.0.iter().collect();
        rows.sort_unstable_by_key(|(cell, _)| **cell);
        let stamp = STAMPED_KEYS.iter().filter_map(|key| Some(format!("{key}={}", self.settings.get(key)?)));
        let mut text = format!("{STAMP}{}\nsymbol,q_bin,p_bin,count\n", stamp.collect::<Vec<_>>().join("&"));
        for ([symbol, q, p], count) in rows {
            _ = writeln!(text, "{symbol},{q},{p},{count}");
        }
        text
    }

    /// Bob's counts in range, merged to at most `most` cells a side: one row for each q.
    pub fn histogram(&self, most: usize) -> Vec<Vec<f64>> {
        let bins = self.scenario.bins;
        // Equal groups of bins, or else the picture would show stripes.
        let group = bins.div_ceil(most);
        let mut rows = vec![vec![0.0; bins.div_ceil(group)]; bins.div_ceil(group)];
        for (&[_, q, p], count) in self.counts.0.iter().filter(|(cell, _)| cell[1] > 0) {
            rows[usize::from(q - 1) / group][usize::from(p - 1) / group] += count;
        }
        rows
    }
}
