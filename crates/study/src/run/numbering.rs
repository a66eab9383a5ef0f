//! The numbers that a file gives Alice's symbols: from 0, from 1, or as `labels` says.

use super::tally::Tally;
use crate::error::{Cause, Place};
use crate::result::Remark;
use crate::{Error, Result};

/// Works out how one file numbers the symbols, while it is read.
pub struct Numbering {
    /// In the constellation's order.
    labels: Option<Vec<f64>>,
    /// The symbol of each small label, so that few are searched for.
    shortcuts: Vec<Option<u16>>,
    weights: Vec<f64>,
    /// How often each letter came. Without `labels`, a letter is the file's number.
    seen: Vec<f64>,
    /// Where a number first came that only counting from 1 has.
    past_last: Option<Place>,
    is_users: bool,
}

impl Numbering {
    /// The numbering of a file of this run. Unless it `is_users`, the file has the constellation's own numbers.
    pub fn new(tally: &Tally, is_users: bool) -> Self {
        let weights: Vec<f64> = tally.scenario.constellation.points().iter().map(|point| point.weight).collect();
        let labels = tally.given_labels().filter(|_| is_users);
        let symbol = |label: usize| labels.as_ref()?.iter().position(|own| *own == label as f64).map(|at| at as u16);
        let shortcuts = (0..=weights.len()).map(symbol).collect();
        Self { labels, shortcuts, seen: vec![0.0; weights.len() + 1], weights, past_last: None, is_users }
    }

    /// The letter of the symbol that the file calls `label`, if there is one.
    #[inline]
    pub fn find(&self, label: f64) -> Option<u16> {
        let (size, number) = (self.weights.len(), label as usize);
        match &self.labels {
            _ if number as f64 != label => None,
            Some(labels) => (self.shortcuts.get(number).copied().flatten())
                .or_else(|| labels.iter().position(|own| *own == label).map(|at| at as u16)),
            None => (number < size + usize::from(self.is_users)).then_some(number as u16),
        }
    }

    /// Takes in `count` rounds of the symbol that the file calls `label`, and returns its letter.
    #[inline]
    pub fn letter(&mut self, label: f64, count: f64, place: Place) -> Result<u16> {
        let (letter, size) = (self.find(label).ok_or_else(|| self.unknown(label, place))?, self.weights.len());
        self.seen[usize::from(letter)] += count;
        if usize::from(letter) == size && count > 0.0 {
            self.past_last.get_or_insert(place);
        }
        match self.past_last {
            Some(first) if self.seen[0] > 0.0 => Err(self.unknown(size as f64, first)),
            _ => Ok(letter),
        }
    }

    /// The error for a number that is no symbol's.
    #[cold]
    fn unknown(&self, label: f64, place: Place) -> Error {
        match self.labels {
            Some(_) => Cause::UnlabelledSymbol { label, place }.into(),
            None => Cause::StraySymbol { label, place, symbols: self.weights.len() }.into(),
        }
    }

    /// Whether the numbers start at 1. Rare corners of a shaped constellation may not come at all; then the frequencies
    /// decide.
    fn counts_from_one(&self) -> bool {
        let likelihood = |from: usize| -> f64 {
            let terms = self.seen[from..].iter().zip(&self.weights).filter(|(count, _)| **count > 0.0);
            terms.map(|(count, weight)| count * weight.ln()).sum()
        };
        let is_open = self.is_users && self.labels.is_none() && self.seen[0] == 0.0;
        is_open && (self.past_last.is_some() || likelihood(1) > likelihood(0) + 20.0)
    }

    /// The symbol of each letter, as far as the file has shown.
    pub fn symbols(&self) -> Vec<u16> {
        let (first, last) = (u16::from(self.counts_from_one()), self.weights.len() as u16 - 1);
        (0..self.seen.len() as u16).map(|letter| letter.saturating_sub(first).min(last)).collect()
    }

    /// The symbol of each letter, once the file with this quoted `name` has ended. The tally is told what was found.
    pub fn settle(&self, tally: &mut Tally, name: &str) -> Vec<u16> {
        let first = usize::from(self.counts_from_one());
        if first == 1 {
            tally.remarks.push(Remark::SymbolsFromOne { file: name.into() });
        }
        if self.is_users {
            let counted = || (first..first + self.weights.len()).map(|label| label as f64).collect();
            tally.labels = Some(self.labels.clone().unwrap_or_else(counted));
        }
        self.symbols()
    }
}
