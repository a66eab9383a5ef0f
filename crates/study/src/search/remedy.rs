//! What would give key where there is none. Each remedy is one change whose rate was computed.

use cvrate_core::{Calculator, Proof};
use serde::{Deserialize, Serialize};

use super::optimum::evaluate;
use crate::Report;
use crate::query::Settings;
use crate::query::Value;
use cvrate_formats::number::{pretty, round_to};

const SHARES_OF_LOSS: [f64; 5] = [0.75, 0.5, 0.25, 0.1, 0.02];
const SHARES_OF_NOISE: [f64; 3] = [0.5, 0.1, 0.01];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RemedyKind {
    Block,
    Tight,
    Entropy,
    Amplitude,
    Range,
    Renyi,
    Test,
    Bins,
    Reconciliation,
    Noise,
    Loss,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Remedy {
    pub key: String,
    pub value: String,
    pub rate: f64,
}

impl RemedyKind {
    #[rustfmt::skip]
    pub const ALL: [Self; 11] = [
        Self::Block, Self::Tight, Self::Entropy, Self::Amplitude, Self::Range, Self::Renyi, Self::Test, Self::Bins,
        Self::Reconciliation, Self::Noise, Self::Loss,
    ];

    /// The mildest change along it that gives key.
    pub(crate) fn search(self, calculator: &mut Calculator, settings: &Settings) -> Option<Remedy> {
        let (key, mut values) = self.ladder(settings)?;
        values.retain(|value| Some(value) != settings.get(key).as_ref());
        let mut attempt = |value: &Value| {
            let changed = settings.with(key, value.clone()).essential();
            let rate = evaluate(calculator, &changed).ok()?.budget.rate();
            (rate > 0.0).then(|| Remedy { key: key.into(), value: value.to_string(), rate })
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
    fn ladder(self, settings: &Settings) -> Option<(&'static str, Vec<Value>)> {
        let word = |word: &str| vec![Value::Word(word.into())];
        let above = |key, values: &[f64]| {
            let own = settings.number(key)?;
            Some(values.iter().copied().filter(|value| *value > own).map(Value::Number).collect())
        };
        let scaled = |quantity, shares: &[f64]| {
            let (key, own) = (settings.spelling(quantity), settings.converted(quantity)?);
            let spelled = |share: &f64| settings.with(quantity, Value::Number(own * share)).converted(key);
            Some(shares.iter().filter_map(spelled).map(|value| Value::Number(round_to(value, 3))).collect())
        };
        let is_wise = |proof| !settings.is_reference() && !is_slow(settings, proof);
        // Where there is no key, a search under the entropy proof takes seconds; a usual value must do.
        let search = |usual: f64| match settings.proof() {
            Proof::Entropy => Some(vec![Value::Number(usual)]),
            proof => (!is_slow(settings, proof)).then(|| word("opt")),
        };
        let decades: Vec<f64> = (4..=20).map(|power| round_to(libm::exp10(power.into()), 1)).collect();
        let (quantity, values) = match self {
            Self::Block => ("n", above("n", &decades)),
            Self::Tight => ("proof", is_wise(Proof::Tight).then(|| word("tight"))),
            Self::Entropy => ("proof", is_wise(Proof::Entropy).then(|| word("entropy"))),
            Self::Amplitude => ("alpha", search(if settings.spelling("alpha") == "va" { 1.0 } else { 0.7 })),
            Self::Range => ("range", search(6.0)),
            Self::Renyi => ("renyi", Some(word("opt"))),
            Self::Test => ("test", Some(word("opt"))),
            Self::Bins => ("bins", above("bins", &[16.0, 64.0, 256.0])),
            Self::Reconciliation => ("beta", above("beta", &[0.95, 0.98])),
            Self::Noise => ("noise", scaled("noise", &SHARES_OF_NOISE)),
            Self::Loss => ("loss", scaled("loss", &SHARES_OF_LOSS)),
        };
        settings.why_unused(quantity).is_none().then_some((settings.spelling(quantity), values?))
    }
}

/// Whether a point takes about a second or more, so that a search would take minutes.
pub fn is_slow(settings: &Settings, proof: Proof) -> bool {
    let points = settings.constellation().map_or(0, |constellation| constellation.points().len());
    if proof == Proof::Entropy { points > 8 } else { points > 4 && settings.is("bound", "sdp") }
}

impl Remedy {
    /// As a query.
    pub fn change(&self) -> String {
        format!("{}={}", self.key, self.value)
    }

    /// What the change gives.
    pub fn outcome(&self) -> String {
        let is_own = Proof::named(&self.value).is_some_and(|proof| !proof.info().is_peer_reviewed);
        format!("{} bit/round{}", pretty(self.rate, 2), if is_own { ", not peer reviewed" } else { "" })
    }

    pub const NONE_FOUND: &str = "No single change that was tried gives key.";

    /// Adds them to the `reason` of a result, and lists them as `remedies`.
    pub fn describe(remedies: &[Self], report: &mut Report) {
        let offers: Vec<String> = remedies.iter().map(|own| format!("{} ({})", own.change(), own.outcome())).collect();
        let advice = if offers.is_empty() { Self::NONE_FOUND.into() } else { format!("Try {}.", offers.join(", or ")) };
        report.put("reason", report.text("reason").map(|cause| format!("{cause} {advice}")));
        report.put("remedies", Some(remedies.iter().map(Self::change).collect::<Vec<_>>()));
    }
}
