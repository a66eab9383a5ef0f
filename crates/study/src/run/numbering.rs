//! The numbers that a file gives Alice's symbols: from 0, from 1, or as `labels` says.

use super::tally::Tally;

/// "line" or "index", and its number.
pub type Place = (&'static str, u64);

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
    /// Unless it `is_users`, the file has the constellation's own numbers.
    pub fn new(tally: &Tally, is_users: bool) -> Self {
        let weights: Vec<f64> = tally.scenario.constellation.points().iter().map(|point| point.weight).collect();
        let labels = tally.settings.labels().filter(|_| is_users);
        let symbol = |label: usize| labels.as_ref()?.iter().position(|own| *own == label as f64).map(|at| at as u16);
        let shortcuts = (0..=weights.len()).map(symbol).collect();
        Self { labels, shortcuts, seen: vec![0.0; weights.len() + 1], weights, past_last: None, is_users }
    }

    #[inline]
    pub fn letter(&mut self, label: f64, count: f64, place: Place) -> Result<u16, String> {
        let (size, number) = (self.weights.len(), label as usize);
        let letter = match &self.labels {
            _ if number as f64 != label => None,
            Some(labels) => (self.shortcuts.get(number).copied().flatten())
                .or_else(|| labels.iter().position(|own| *own == label).map(|at| at as u16)),
            None => (number < size + usize::from(self.is_users)).then_some(number as u16),
        };
        let letter = letter.ok_or_else(|| self.stranger(label, place))?;
        self.seen[usize::from(letter)] += count;
        if usize::from(letter) == size && count > 0.0 {
            self.past_last.get_or_insert(place);
        }
        match self.past_last {
            Some(first) if self.seen[0] > 0.0 => Err(self.stranger(size as f64, first)),
            _ => Ok(letter),
        }
    }

    #[cold]
    fn stranger(&self, label: f64, (unit, at): Place) -> String {
        let size = self.weights.len();
        let known = match self.labels {
            Some(_) => "is not among labels".into(),
            None => format!("does not match modulation, whose symbols run from 0 to {} or from 1 to {size}", size - 1),
        };
        format!(
            "symbol {label} at {unit} {at}: it {known}; if it marks a pilot, take those rounds out of both parties' data"
        )
    }

    /// Rare corners of a shaped constellation may not come at all; then the frequencies decide.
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

    /// The same at the file's end. `name` is quoted.
    pub fn settle(&self, tally: &mut Tally, name: &str) -> Vec<u16> {
        let first = usize::from(self.counts_from_one());
        if first == 1 {
            tally.note(format!("The symbols of {name} count from 1."));
        }
        if self.is_users {
            let counted = || (first..first + self.weights.len()).map(|label| label as f64).collect();
            tally.labels = Some(self.labels.clone().unwrap_or_else(counted));
        }
        self.symbols()
    }
}
