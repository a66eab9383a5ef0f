//! The checked values of one point.

use std::fmt;

use cvrate_core::{Proof, limits};
use cvrate_formats::number::round_to;

use super::{Key, Query, Value, Word};
use crate::error::Cause;
use crate::figure::Layout;
use crate::{Error, Result};

/// The keys that `opt` searches, in the order in which it settles them.
const SEARCHED: [Key; 4] = [Key::Shaping, Key::Range, Key::Cut, Key::Alpha];

/// The values that were given for one point. Every other key has its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// In the alphabetical order of the keys, so that equal settings compare equal.
    values: Vec<(Key, Value)>,
    measured: bool,
}

impl Settings {
    /// Checks a query of one point. With `measured`, its channel and block size come from data.
    pub fn of(query: &Query, measured: bool) -> Result<Self> {
        let (lists, errors) = query.lists();
        errors.into_iter().next().map_or(Ok(()), Err)?;
        // A sweep reads each of its points here, and those say nothing of a figure.
        if query.keys().any(|key| key.is_of_figure() || query.is_list(key)) {
            Layout::of(query)?;
        }
        let mut settings = Self { measured, ..Self::default() };
        for (key, mut values) in lists {
            match values.pop() {
                Some(value) if values.is_empty() => settings.set(key, value),
                _ => return Err(Cause::ListForOnePoint { text: query.text(key) }.at(key)),
            }
        }
        settings.keys().try_for_each(|key| settings.refuse_misplaced(key))?;
        Ok(settings)
    }

    /// The keys that are given.
    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.values.iter().map(|(key, _)| *key)
    }

    /// Whether the channel and the block size come from data.
    pub fn is_measured(&self) -> bool {
        self.measured
    }

    /// Sets `key`, in place of any other spelling of its quantity.
    pub fn set(&mut self, key: Key, value: Value) {
        self.remove(key);
        let place = self.keys().take_while(|own| own.name() < key.name()).count();
        self.values.insert(place, (key, value));
    }

    /// Takes out every spelling of `key`'s quantity.
    pub fn remove(&mut self, key: Key) {
        self.values.retain(|(own, _)| own.quantity() != key.quantity());
    }

    /// A copy with `key` set.
    #[must_use]
    pub fn with(&self, key: Key, value: Value) -> Self {
        let mut changed = self.clone();
        changed.set(key, value);
        changed
    }

    /// A copy with `key` set to a number.
    #[must_use]
    pub fn with_number(&self, key: Key, number: f64) -> Self {
        self.with(key, Value::Number(number))
    }

    /// A copy without any spelling of `key`'s quantity.
    #[must_use]
    pub fn without(&self, key: Key) -> Self {
        let mut changed = self.clone();
        changed.remove(key);
        changed
    }

    /// The value that is given for exactly this key.
    fn given(&self, key: Key) -> Option<&Value> {
        self.values.iter().find(|(own, _)| *own == key).map(|(_, value)| value)
    }

    /// The value given, or else the default.
    pub fn get(&self, key: Key) -> Option<&Value> {
        self.given(key).or(key.info().default.as_ref())
    }

    /// The same, if it is a number.
    pub fn number(&self, key: Key) -> Option<f64> {
        self.get(key)?.number()
    }

    /// Whether `key` has this word as its value.
    pub fn is(&self, key: Key, word: Word) -> bool {
        self.get(key).is_some_and(|value| value.is(word))
    }

    /// Whether `key`'s quantity is given in some spelling.
    pub fn is_given(&self, key: Key) -> bool {
        self.given(self.spelling(key)).is_some()
    }

    /// Whether `key` has its default, given or not.
    pub fn is_default(&self, key: Key) -> bool {
        self.get(key) == key.info().default.as_ref()
    }

    /// The key in which `key`'s quantity is given, or else that quantity's first key.
    pub fn spelling(&self, key: Key) -> Key {
        self.keys().find(|own| own.quantity() == key.quantity()).unwrap_or(key.quantity())
    }

    /// Whether both have the same value of `quantity`, in whatever spelling.
    pub fn agrees_with(&self, other: &Self, quantity: Key) -> bool {
        match (self.converted(quantity), other.converted(quantity)) {
            (Some(own), Some(theirs)) => (own - theirs).abs() <= 1e-12 * own,
            _ => self.get(self.spelling(quantity)) == other.get(other.spelling(quantity)),
        }
    }

    /// `quantity` with its value, for a message.
    pub fn spelled(&self, quantity: Key) -> String {
        match self.spelling(quantity) {
            Key::Points => "custom points".into(),
            key => format!("{key}={}", self.get(key).map(ToString::to_string).unwrap_or_default()),
        }
    }

    /// The keys that the result rests on, defaults included, in the table's order.
    pub fn keys_in_force(&self) -> impl Iterator<Item = Key> {
        let is_shown =
            |key: &Key| self.is_given(*key) || !key.info().is_optional && (self.measured || !key.is_of_data());
        Key::of_point()
            .filter(is_shown)
            .filter(|key| self.spelling(*key) == *key && self.why_unused(*key).is_none() && self.get(*key).is_some())
    }

    /// The same with their values, for a reader.
    pub fn in_force(&self) -> Vec<String> {
        self.keys_in_force().map(|key| self.spelled(key)).collect()
    }

    /// Blames `error` on the spelling in which its quantity was given.
    pub(crate) fn respelled(&self, error: Error) -> Error {
        match error.blamed() {
            Some(key) => error.blame(self.spelling(key)),
            None => error,
        }
    }

    /// The method.
    pub fn proof(&self) -> Proof {
        if let Some(Value::Proof(proof)) = self.get(Key::Proof) { *proof } else { Proof::Paper }
    }

    /// Whether it is a curve to compare with, which has no range or bins and takes no data.
    pub fn is_reference(&self) -> bool {
        !self.proof().info().has_real_detector()
    }

    /// A copy without the keys that change nothing, so that points which cannot differ are equal.
    #[must_use]
    pub fn essential(&self) -> Self {
        let mut essential = self.clone();
        essential.values.retain(|(key, _)| self.why_unused(*key).is_none() && !self.is_default(*key));
        essential
    }

    /// The quantities that are `opt` and need a search. `renyi` and `test` need none: their methods choose them.
    pub fn optimised(&self) -> Vec<Key> {
        let is_free = |key: &Key| self.is(self.spelling(*key), Word::Opt) && self.why_unused(*key).is_none();
        SEARCHED.into_iter().filter(is_free).collect()
    }

    /// The rounds in a second, if the clock is given. Pilots and calibration take the rest of it.
    pub fn rounds_a_second(&self) -> Option<f64> {
        Some(self.number(Key::Clock)? * (1.0 - self.number(Key::Overhead)?))
    }

    /// The value that `key` would have if its quantity were spelled that way.
    pub fn converted(&self, key: Key) -> Option<f64> {
        let given = self.spelling(key);
        let value = self.number(given)?;
        if given == key {
            return Some(value);
        }
        let (per_km, transmittance) = (self.number(Key::DbPerKm)?, || self.converted(Key::Transmittance));
        let base = match given {
            Key::Va => (value / 2.0).sqrt(),
            Key::Bits => libm::exp2(value).min(*limits::BINS.end()),
            Key::Seconds => round_to(value * self.rounds_a_second()?, 12).floor(),
            Key::Km => value * per_km,
            Key::Transmittance => -10.0 * libm::log10(value) + 0.0,
            Key::XiIn => value * transmittance()? / 2.0,
            Key::XiOut => value / 2.0,
            Key::XiDet => value / self.number(Key::DetEff)? / 2.0,
            _ => value,
        };
        Some(match key {
            Key::Va => 2.0 * base * base,
            Key::Bits => libm::log2(base).round(),
            Key::Seconds => base / self.rounds_a_second()?,
            Key::Km => base / per_km,
            Key::Transmittance => libm::pow(10.0, -base / 10.0),
            Key::XiIn => 2.0 * base / transmittance()?,
            Key::XiOut => 2.0 * base,
            Key::XiDet => 2.0 * base * self.number(Key::DetEff)?,
            _ => base,
        })
    }
}

/// As a query, in the table's order.
impl fmt::Display for Settings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let pairs = Key::of_point().filter_map(|key| Some(format!("{key}={}", self.given(key)?)));
        formatter.write_str(&pairs.collect::<Vec<_>>().join("&"))
    }
}
