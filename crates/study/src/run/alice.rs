//! Alice's side of a stream of rounds. Each distinct value or number of hers is a letter, and the
//! letters are matched to the constellation once all are known, so one pass is enough.

use num_complex::Complex64;

use super::alphabet::Alphabet;
use super::counts::{KEY_FLAG, KEY_ROUND};
use super::numbering::Numbering;
use super::tally::Tally;
use crate::Result;
use crate::error::Place;

/// What Alice sent in one stream, as amplitudes or as numbers of symbols.
#[derive(Default)]
pub struct AliceValues {
    alphabet: Alphabet,
    numbering: Option<Numbering>,
    /// What her values are multiplied by to meet the constellation.
    turn: Option<Complex64>,
}

impl AliceValues {
    /// The letter of one of her amplitudes.
    #[inline]
    pub fn amplitude(&mut self, value: [f64; 2]) -> Result<u16> {
        self.alphabet.letter(value)
    }

    /// The letter of the number that a file gives one of her symbols.
    #[inline]
    pub fn symbol(&mut self, tally: &Tally, label: f64, place: Place) -> Result<u16> {
        self.numbering.get_or_insert_with(|| Numbering::new(tally, true)).letter(label, 1.0, place)
    }

    /// The letter of a key round. Its symbol is no part of the key's proof, so any values will do, and are not counted.
    /// If they are one of her `symbols` or amplitudes, the letter keeps that for the checks in time.
    #[inline]
    pub fn of_key_round(&self, has_symbols: bool, values: [f64; 2]) -> u16 {
        let letter = match &self.numbering {
            Some(numbering) => numbering.find(values[0]),
            None if has_symbols => None,
            None => self.alphabet.find(values),
        };
        letter.map_or(KEY_ROUND, |letter| letter | KEY_FLAG)
    }

    /// The constellation's point for each letter so far, and the turn that took her values there.
    pub fn points(&mut self, tally: &Tally) -> Result<(Vec<Complex64>, Option<Complex64>)> {
        let points = tally.scenario.constellation.points();
        self.turn = self.alphabet.turn(points);
        let symbols = match &self.numbering {
            Some(numbering) => numbering.symbols(),
            None => self.alphabet.symbols(&tally.settings, points, self.turn)?,
        };
        let point = |symbol: u16| Complex64::new(points[usize::from(symbol)].re, points[usize::from(symbol)].im);
        Ok((symbols.into_iter().map(point).collect(), self.turn))
    }

    /// The symbol of each letter, once the file with this quoted `name` has ended.
    pub fn settle(&self, tally: &mut Tally, name: &str) -> Result<Vec<u16>> {
        match &self.numbering {
            Some(numbering) => Ok(numbering.settle(tally, name)),
            None => self.alphabet.symbols(&tally.settings, tally.scenario.constellation.points(), self.turn),
        }
    }
}
