//! Counts by symbol, q bin and p bin. Their size depends on the occupied cells, never on the rounds.

use cvrate_core::Cell;
use rustc_hash::FxHashMap;

/// In place of a symbol, for a round in which none was announced.
pub const KEY_ROUND: u16 = u16::MAX;
const MAX_CELLS: usize = 8_000_000;

#[derive(Default)]
pub struct Counts(FxHashMap<[u16; 3], f64>);

impl Counts {
    pub fn add(&mut self, symbol: u16, [q, p]: [u16; 2], count: f64) -> Result<(), String> {
        *self.0.entry([symbol, q, p]).or_default() += count;
        if self.0.len() > MAX_CELLS {
            return Err(format!("the table has more than {MAX_CELLS} occupied cells; use fewer bins"));
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn rounds(&self) -> f64 {
        self.0.values().sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = ([u16; 3], f64)> {
        self.0.iter().map(|(cell, count)| (*cell, *count))
    }

    pub fn absorb(&mut self, other: Self) -> Result<(), String> {
        if self.is_empty() {
            *self = other;
            return Ok(());
        }
        other.iter().try_for_each(|([symbol, q, p], count)| self.add(symbol, [q, p], count))
    }

    /// With each cell moved; those that meet add up.
    pub fn moved(&self, place: impl Fn([u16; 3]) -> [u16; 3]) -> Self {
        let mut moved = Self::default();
        self.iter().for_each(|(cell, count)| *moved.0.entry(place(cell)).or_default() += count);
        moved
    }

    /// With the symbol that each letter stands for.
    pub fn renamed(&self, symbols: &[u16]) -> Self {
        self.moved(|[letter, q, p]| [symbols.get(usize::from(letter)).copied().unwrap_or(KEY_ROUND), q, p])
    }

    pub fn cells(&self) -> Vec<Cell> {
        let cell = |([symbol, q, p], count): ([u16; 3], f64)| Cell {
            symbol: symbol.into(),
            bins: [q.into(), p.into()],
            count,
        };
        self.iter().map(cell).collect()
    }
}
