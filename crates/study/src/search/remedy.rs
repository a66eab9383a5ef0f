//! What would give key where there is none. Each remedy is one change whose rate was computed.

use cvrate_core::internal::sort_by_number;
use cvrate_core::{Calculator, Proof};
use cvrate_formats::number::{pretty, round_to};
use serde::{Deserialize, Serialize};

use super::limits::decades;
use super::optimum::evaluate;
use crate::Report;
use crate::query::{Key, Settings, Value, Word};
use crate::result::{Field, Term, culprit};

/// How many remedies are offered in words or as buttons.
const OFFERED: usize = 3;
/// The shares of the loss that are tried, the mildest change first.
const SHARES_OF_LOSS: [f64; 5] = [0.75, 0.5, 0.25, 0.1, 0.02];
/// The same for the noise.
const SHARES_OF_NOISE: [f64; 3] = [0.5, 0.1, 0.01];

/// A kind of change that may give key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RemedyKind {
    /// A longer block.
    Block,
    /// `proof=tight`.
    Tight,
    /// `proof=entropy`.
    Entropy,
    /// `proof=general`.
    General,
    /// A better amplitude.
    Amplitude,
    /// A better range.
    Range,
    /// The best Rényi order.
    Renyi,
    /// The best fraction of tests.
    Test,
    /// More bins.
    Bins,
    /// A more efficient code.
    Reconciliation,
    /// Less noise.
    Noise,
    /// Less loss.
    Loss,
}

/// One change that gives key.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    /// The key to change.
    pub key: Key,
    /// Its new value, as a link spells it.
    pub value: String,
    /// The rate that it gives.
    pub rate: f64,
}

impl RemedyKind {
    /// Every kind, in the order in which remedies are offered.
    #[rustfmt::skip]
    pub const ALL: [Self; 12] = [
        Self::Block, Self::Tight, Self::Entropy, Self::General, Self::Amplitude, Self::Range, Self::Renyi, Self::Test,
        Self::Bins, Self::Reconciliation, Self::Noise, Self::Loss,
    ];

    /// The mildest change of this kind that gives key.
    pub(crate) fn search(self, calculator: &mut Calculator, settings: &Settings) -> Option<Remedy> {
        let (key, mut values) = self.candidates(settings)?;
        values.retain(|value| Some(value) != settings.get(key));
        let mut attempt = |value: &Value| {
            let changed = settings.with(key, value.clone()).essential();
            let rate = evaluate(calculator, &changed).ok()?.budget.rate();
            (rate > 0.0).then(|| Remedy { key, value: value.to_string(), rate })
        };
        let mut best = attempt(values.last()?)?;
        let mut untried = &values[..values.len() - 1];
        while let Some(value) = untried.get(untried.len() / 2) {
            match attempt(value) {
                Some(milder) => (best, untried) = (milder, &untried[..untried.len() / 2]),
                None => untried = &untried[untried.len() / 2 + 1..],
            }
        }
        Some(best)
    }

    /// The key to change, and its values from the mildest on.
    fn candidates(self, settings: &Settings) -> Option<(Key, Vec<Value>)> {
        let opt = || vec![Value::Word(Word::Opt)];
        let above = |quantity, values: &[f64]| {
            let (key, own) = (settings.spelling(quantity), settings.converted(quantity)?);
            let spelled = |value: &f64| settings.with_number(quantity, *value).converted(key);
            let larger = values.iter().filter(|value| **value > own).filter_map(spelled);
            Some(larger.map(|value| Value::Number(round_to(value, 3))).collect())
        };
        let scaled = |quantity, shares: &[f64]| {
            let (key, own) = (settings.spelling(quantity), settings.converted(quantity)?);
            let spelled = |share: &f64| settings.with_number(quantity, own * share).converted(key);
            Some(shares.iter().filter_map(spelled).map(|value| Value::Number(round_to(value, 3))).collect())
        };
        let switch = |proof| (!settings.is_reference() && !is_slow(settings, proof)).then(|| vec![Value::Proof(proof)]);
        // Where there is no key, a search under the entropy proof takes seconds; a usual value must do.
        let search = |usual: f64| match settings.proof() {
            Proof::Entropy => Some(vec![Value::Number(usual)]),
            proof => (!is_slow(settings, proof)).then(opt),
        };
        let (quantity, values) = match self {
            Self::Block => (Key::N, above(Key::N, &decades(4..=20).collect::<Vec<_>>())),
            Self::Tight => (Key::Proof, switch(Proof::Tight)),
            Self::Entropy => (Key::Proof, switch(Proof::Entropy)),
            Self::General => (Key::Proof, switch(Proof::General)),
            Self::Amplitude => (Key::Alpha, search(if settings.spelling(Key::Alpha) == Key::Va { 1.0 } else { 0.7 })),
            Self::Range => (Key::Range, search(6.0)),
            Self::Renyi => (Key::Renyi, Some(opt())),
            Self::Test => (Key::Test, Some(opt())),
            Self::Bins => (Key::Bins, above(Key::Bins, &[16.0, 64.0, 256.0])),
            Self::Reconciliation => (Key::Beta, above(Key::Beta, &[0.95, 0.98])),
            Self::Noise => (Key::Noise, scaled(Key::Noise, &SHARES_OF_NOISE)),
            Self::Loss => (Key::Loss, scaled(Key::Loss, &SHARES_OF_LOSS)),
        };
        settings.why_unused(quantity).is_none().then_some((settings.spelling(quantity), values?))
    }
}

/// Whether a point takes about a second or more, so that a search would take minutes.
pub fn is_slow(settings: &Settings, proof: Proof) -> bool {
    let points = settings.constellation().map_or(0, |constellation| constellation.points().len());
    match proof {
        Proof::Entropy => points > 8,
        Proof::General => false,
        _ => points > 4 && settings.is(Key::Bound, Word::Sdp),
    }
}

impl Remedy {
    /// What is said when there is none.
    pub const NONE_FOUND: &str = "No single change that was tried gives key.";

    /// The change as a query.
    pub fn change(&self) -> String {
        format!("{}={}", self.key, self.value)
    }

    /// What the change gives, in words.
    pub fn outcome(&self) -> String {
        let is_own = Proof::named(&self.value).is_some_and(|proof| !proof.info().is_peer_reviewed);
        format!("{} bit/round{}", pretty(self.rate, 2), if is_own { ", not peer reviewed" } else { "" })
    }

    /// The places in `found` of the best few, the highest rate first. They include the one for the cause that `report`
    /// names, and only one other proof, since those tend to say the same.
    pub fn best(found: &[Option<Self>], report: &Report) -> Vec<usize> {
        let direct: &[Key] = match culprit(report).map(|step| step.term) {
            Some(Term::Block) => &[Key::N],
            Some(Term::Converter | Term::Cutoff) => &[Key::Range, Key::Bins],
            _ => &[],
        };
        let mut ranked: Vec<(usize, &Self)> =
            found.iter().enumerate().filter_map(|(place, remedy)| Some((place, remedy.as_ref()?))).collect();
        sort_by_number(&mut ranked, |(_, remedy)| -remedy.rate);
        let first_direct = ranked.iter().position(|(_, remedy)| direct.contains(&remedy.key.quantity()));
        let first_proof = ranked.iter().position(|(_, remedy)| remedy.key == Key::Proof);
        let (mut best, mut room) = (Vec::new(), OFFERED - usize::from(first_direct.is_some()));
        for (rank, (place, remedy)) in ranked.into_iter().enumerate() {
            if Some(rank) == first_direct {
                best.push(place);
            } else if room > 0 && (remedy.key != Key::Proof || Some(rank) == first_proof) {
                best.push(place);
                room -= 1;
            }
        }
        best
    }

    /// Adds the best of the remedies that were `found` to the `reason` of a result, and lists all in a field of their own.
    /// Returns the words that it added.
    pub fn describe(found: &[Option<Self>], report: &mut Report) -> String {
        let best = Self::best(found, report).into_iter().filter_map(|place| found[place].as_ref());
        let offers: Vec<String> = best.map(|own| format!("{} ({})", own.change(), own.outcome())).collect();
        let advice = if offers.is_empty() { Self::NONE_FOUND.into() } else { format!("Try {}.", offers.join(", or ")) };
        report.put(Field::Reason, report.get_text(Field::Reason).map(|cause| format!("{cause} {advice}")));
        report.put(Field::Remedies, Some(found.iter().flatten().map(Self::change).collect::<Vec<_>>()));
        advice
    }
}
