//! A stream of rounds, from any format, on its way into a tally.

use super::alphabet::Alphabet;
use super::counts::KEY_ROUND;
use super::digitiser::{Digitiser, HEAD_ROUNDS};
use super::identity::SHARED_LANDMARKS;
use super::parts::Part;
use super::tally::Tally;

#[derive(Default)]
pub struct Rounds {
    /// Empty if the file gives symbol numbers.
    alphabet: Alphabet,
    /// The first rounds wait here, since they decide the grid.
    head: (Vec<u16>, Vec<[f64; 2]>),
    digitiser: Option<Digitiser>,
    part: Part,
    /// Whether the file tells test rounds from key rounds.
    pub is_announced: bool,
}

impl Rounds {
    #[inline]
    pub fn add_amplitude(&mut self, tally: &mut Tally, alice: [f64; 2], bob: [f64; 2]) -> Result<(), String> {
        let letter = self.alphabet.letter(alice)?;
        self.add(tally, letter, bob)
    }

    #[inline]
    pub fn add(&mut self, tally: &mut Tally, symbol: u16, bob: [f64; 2]) -> Result<(), String> {
        let outcome = bob.map(|value| value / tally.unit);
        self.part.landmarks.add(outcome);
        if let Some(digitiser) = &mut self.digitiser {
            return self.part.counts.add(symbol, digitiser.bins(outcome), 1.0);
        }
        self.head.0.push(symbol);
        self.head.1.push(outcome);
        if self.head.0.len() == HEAD_ROUNDS {
            self.digitiser = Some(self.count_head(tally)?);
        }
        Ok(())
    }

    fn count_head(&mut self, tally: &mut Tally) -> Result<Digitiser, String> {
        let (symbols, outcomes) = std::mem::take(&mut self.head);
        let mut digitiser = Digitiser::new(tally.grid(), &outcomes, tally.why_grid_is_pinned())?;
        tally.move_grid(digitiser.grid)?;
        for (symbol, outcome) in symbols.into_iter().zip(outcomes) {
            self.part.counts.add(symbol, digitiser.bins(outcome), 1.0)?;
        }
        Ok(digitiser)
    }

    /// `name` is quoted.
    pub fn finish(mut self, tally: &mut Tally, name: &str) -> Result<(), String> {
        let digitiser = match self.digitiser.take() {
            Some(digitiser) => digitiser,
            None if self.head.0.is_empty() => return Ok(()),
            None => self.count_head(tally)?,
        };
        if let Some(symbols) = self.alphabet.symbols(&tally.settings, tally.scenario.constellation.points())? {
            self.part.counts = self
                .part
                .counts
                .moved(|[letter, q, p]| [symbols.get(usize::from(letter)).copied().unwrap_or(KEY_ROUND), q, p]);
        }
        digitiser.audit()?;
        if self.part.landmarks.repeats >= SHARED_LANDMARKS {
            tally.warn(format!("Stretches of rounds repeat in {name}, and count each time."));
        }
        digitiser.notes.into_iter().for_each(|note| tally.note(note));
        tally.add(name, Part { rails: digitiser.rails, is_announced: self.is_announced, ..self.part })
    }
}
