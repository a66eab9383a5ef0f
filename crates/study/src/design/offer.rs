//! The search for what a design leaves blank, under one proof.

use cvrate_core::Proof;
use cvrate_formats::number::round_to;
use serde::{Deserialize, Serialize};

use crate::query::{Key, Settings, Value, Word, as_query};
use crate::result::Field;
use crate::search::{Doubts, ample_range, as_chosen};
use crate::{Engine, Report, Result};

/// The converters that are tried where none is given, by their bits. The search begins with the finest.
const USUAL_BITS: [f64; 4] = [4.0, 6.0, 8.0, 10.0];
/// A coarser converter is preferred if it keeps this share of the best rate.
const KEPT_SHARE: f64 = 0.99;
/// The significant digits of a chosen value. Nobody sets a source more finely.
const DIGITS: usize = 3;

/// What one proof gives on a link.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Offer {
    /// The link, with a number for each blank.
    #[serde(with = "as_query")]
    pub settings: Settings,
    /// The checked result at exactly those settings.
    pub report: Report,
}

impl Offer {
    /// Chooses each key of `asked` that is `opt`, and the converter's bits if none are given.
    pub(crate) fn find(engine: &mut Engine, asked: &Settings) -> Result<Self> {
        let has_bits = asked.is_given(Key::Bits);
        let start = if has_bits { asked.clone() } else { asked.with_number(Key::Bits, USUAL_BITS[3]) };
        let mut offer = Self::tuned(engine, &start)?;
        if offer.rate() == 0.0 && !start.optimised().is_empty() {
            // Without key, a search retreats to a source too weak for any block. So choose for an endless one.
            let endless = Self::tuned(engine, &start.with(Key::N, Value::Word(Word::Inf)))?;
            let block = start.spelling(Key::N);
            if let Some(length) = start.get(block) {
                offer = Self::at(engine, endless.settings.with(block, length.clone()))?;
            }
        }
        if !has_bits {
            offer = offer.with_fewest_bits(engine);
        }
        if offer.rate() == 0.0 || Doubts::of(&offer.settings, &offer.report).converter {
            offer.report = engine.explain(&offer.settings, offer.report);
        }
        Ok(offer)
    }

    /// The rate in bits a round.
    pub fn rate(&self) -> f64 {
        self.report.get(Field::Rate).unwrap_or(0.0)
    }

    /// The result at settings that leave nothing to choose.
    fn at(engine: &mut Engine, settings: Settings) -> Result<Self> {
        Ok(Self { report: engine.point(&settings.essential())?, settings })
    }

    /// The result with each `opt` of `asked` chosen.
    ///
    /// Only `general` is fast enough to search them all at once. The other proofs start from its choice for an endless
    /// block and keep its shaping. They then search the amplitude and the range in turn.
    fn tuned(engine: &mut Engine, asked: &Settings) -> Result<Self> {
        let (proof, blanks) = (asked.proof(), asked.optimised());
        if proof == Proof::General || blanks.is_empty() {
            let chosen = choose(engine, asked)?;
            return Self::at(engine, chosen);
        }
        let guide = asked.with(Key::Proof, Value::Proof(Proof::General)).with(Key::N, Value::Word(Word::Inf));
        let guide = choose(engine, &guide)?;
        let mut settings = asked.clone();
        for key in blanks.iter().map(|key| asked.spelling(*key)) {
            settings.set(key, Value::Number(guide.converted(key).unwrap_or(0.0)));
        }
        let has_free_range = blanks.contains(&Key::Range);
        if has_free_range {
            settings.set(Key::Range, Value::Number(ample_range(&settings.scenario()?)));
        }
        if blanks.contains(&Key::Alpha) {
            settings = choose(engine, &settings.with(asked.spelling(Key::Alpha), Value::Word(Word::Opt)))?;
        }
        if has_free_range && proof == Proof::Entropy {
            // That proof pays nothing for a wide range, so an ample one needs no search.
            settings.set(Key::Range, Value::Number(ample_range(&settings.scenario()?)));
        } else if has_free_range {
            settings = choose(engine, &settings.with(Key::Range, Value::Word(Word::Opt)))?;
        }
        Self::at(engine, settings)
    }

    /// The same link with the coarsest of the usual converters that gives nearly the best rate.
    fn with_fewest_bits(self, engine: &mut Engine) -> Self {
        let with_bits = |bits: &f64| Self::at(engine, self.settings.with_number(Key::Bits, *bits)).ok();
        let coarser: Vec<Self> = USUAL_BITS[..3].iter().filter_map(with_bits).collect();
        let best = coarser.iter().map(Self::rate).fold(self.rate(), f64::max);
        coarser.into_iter().find(|offer| best > 0.0 && offer.rate() >= KEPT_SHARE * best).unwrap_or(self)
    }
}

/// `asked` with a round number in the place of each `opt`, in the spelling that it was asked in.
fn choose(engine: &mut Engine, asked: &Settings) -> Result<Settings> {
    let mut settings = asked.clone();
    if asked.optimised().is_empty() {
        return Ok(settings);
    }
    let found = as_chosen(asked, &engine.point(&asked.essential())?);
    for key in asked.optimised().into_iter().map(|key| asked.spelling(key)) {
        settings.set(key, Value::Number(round_to(found.converted(key).unwrap_or(0.0), DIGITS)));
    }
    Ok(settings)
}
