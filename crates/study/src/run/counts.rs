//! Counts by symbol, q bin and p bin. Their size depends on the occupied cells, never on the rounds.

use cvrate_core::Cell;
use rustc_hash::FxHashMap;

use crate::Result;
use crate::error::Cause;

/// What stands in place of a symbol for a round in which none was announced.
pub const KEY_ROUND: u16 = u16::MAX;
/// The bit that marks the letter of a key round. The other bits are its symbol's, if the file shows that.
pub const KEY_FLAG: u16 = 1 << 15;
/// The most cells of an array that stands in front of the map.
const MOST_DENSE_CELLS: usize = 1 << 21;
/// The most occupied cells, which bounds the memory.
const MAX_CELLS: usize = 8_000_000;

/// Whether `letter` is that of a key round.
#[inline]
pub fn is_key_round(letter: u16) -> bool {
    letter >= KEY_FLAG
}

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

/// Counts single rounds. An array holds the cells of the first letters, since that is much faster than the map.
pub struct RoundCounts {
    /// The key rounds' cells, and then each letter's.
    dense: Vec<u32>,
    /// The values that a bin's number can have.
    side: usize,
    rest: Counts,
}

impl RoundCounts {
    /// Empty counts of so many `bins`, with room in the array for so many `letters` if they fit.
    pub fn new(bins: usize, letters: usize) -> Self {
        let side = bins + 1;
        let rows = if letters == 0 { 0 } else { (letters + 1).min(MOST_DENSE_CELLS / (side * side)) };
        Self { dense: vec![0; rows * side * side], side, rest: Counts::default() }
    }

    /// Counts one round.
    #[inline]
    pub fn add(&mut self, letter: u16, [q, p]: [u16; 2]) -> Result<()> {
        let symbol = if is_key_round(letter) { KEY_ROUND } else { letter };
        let side = self.side as u64;
        let index = (u64::from(symbol.wrapping_add(1)) * side + u64::from(q)) * side + u64::from(p);
        match usize::try_from(index).ok().and_then(|index| self.dense.get_mut(index)) {
            Some(count) if *count < u32::MAX => *count += 1,
            _ => self.rest.add(symbol, [q, p], 1.0)?,
        }
        Ok(())
    }

    /// All that was counted.
    pub fn finish(mut self) -> Result<Counts> {
        for (index, count) in self.dense.iter().enumerate().filter(|(_, count)| **count > 0) {
            let [row, q, p] = [index / (self.side * self.side), index / self.side % self.side, index % self.side];
            self.rest.add((row as u16).wrapping_sub(1), [q as u16, p as u16], f64::from(*count))?;
        }
        Ok(self.rest)
    }
}
