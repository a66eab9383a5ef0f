//! Counts by symbol, q bin and p bin. Their size depends on the occupied cells, never on the rounds.

use cvrate_core::Cell;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::error::Cause;

/// What stands in place of a symbol for a round in which none was announced.
pub const KEY_ROUND: u16 = u16::MAX;
/// The most occupied cells, which bounds the memory.
const MAX_CELLS: usize = 8_000_000;

/// The rounds in each occupied cell.
#[derive(Default)]
pub struct Counts(FxHashMap<[u16; 3], f64>);

impl Counts {
    /// Adds `count` rounds to a cell.
    pub fn add(&mut self, symbol: u16, [q, p]: [u16; 2], count: f64) -> Result<()> {
        *self.0.entry([symbol, q, p]).or_default() += count;
        if self.0.len() > MAX_CELLS {
            return Err(Cause::TooManyCells { most: MAX_CELLS }.into());
        }
        Ok(())
    }

    /// Whether nothing has been counted.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The rounds in all cells.
    pub fn rounds(&self) -> f64 {
        self.0.values().sum()
    }

    /// Each occupied cell with its count, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = ([u16; 3], f64)> {
        self.0.iter().map(|(cell, count)| (*cell, *count))
    }

    /// Adds all of `other`'s rounds.
    pub fn absorb(&mut self, other: Self) -> Result<()> {
        if self.is_empty() {
            *self = other;
            return Ok(());
        }
        other.iter().try_for_each(|([symbol, q, p], count)| self.add(symbol, [q, p], count))
    }

    /// A copy with each cell moved; those that meet add up.
    pub fn moved(&self, place: impl Fn([u16; 3]) -> [u16; 3]) -> Self {
        let mut moved = Self::default();
        self.iter().for_each(|(cell, count)| *moved.0.entry(place(cell)).or_default() += count);
        moved
    }

    /// A copy with the symbol that each letter stands for.
    pub fn renamed(&self, symbols: &[u16]) -> Self {
        self.moved(|[letter, q, p]| [symbols.get(usize::from(letter)).copied().unwrap_or(KEY_ROUND), q, p])
    }

    /// The occupied cells, as the core takes them.
    pub fn cells(&self) -> Vec<Cell> {
        let cell = |([symbol, q, p], count): ([u16; 3], f64)| Cell {
            symbol: symbol.into(),
            bins: [q.into(), p.into()],
            count,
        };
        self.iter().map(cell).collect()
    }
}
