//! A query as it was written. It keeps bad keys and values, so that a form can show them beside their errors.

use std::fmt;

use cvrate_core::Proof;

use super::{Group, Key, Value, nearest_key, spelling};
use crate::error::{Cause, Wanted};
use crate::{Error, Result};

/// The most characters in a query.
const MAX_LENGTH: usize = 100_000;
/// The most keys in a query.
const MAX_ENTRIES: usize = 100;
/// What a link that asks for nothing shows: the paper's Figure 2.
const DEFAULT_FIGURE: [(Key, &str); 2] = [(Key::Proof, "paper,ideal"), (Key::N, "1e10,1e11,1e12")];

/// Names with their texts, in the order in which they were written.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query(Vec<(String, String)>);

/// A key with its values, one for each curve.
pub type List = (Key, Vec<Value>);

impl Query {
    /// Reads `a=1&b=2`, `a=1 b=2` or a whole link, or several of these on separate lines. A link
    /// that asks for nothing means what the page shows for it.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > MAX_LENGTH {
            return Err(Cause::QueryTooLong { most: MAX_LENGTH }.into());
        }
        let (mut query, mut is_link) = (Self::default(), false);
        for line in text.trim_start_matches('\u{feff}').lines().map(str::trim) {
            is_link |= spelling::is_link(line);
            for pair in spelling::pairs(line) {
                if !query.0.contains(&pair) {
                    query.0.push(pair);
                }
                if query.0.len() > MAX_ENTRIES {
                    return Err(Cause::TooManyKeys { most: MAX_ENTRIES }.into());
                }
            }
        }
        if is_link && query.is_blank() {
            query.0.splice(0..0, DEFAULT_FIGURE.map(|(key, text)| (key.name().into(), text.into())));
        }
        Ok(query)
    }

    /// Whether it says nothing about what to compute.
    pub fn is_blank(&self) -> bool {
        let is_looks = |key: Key| matches!(key.info().group, Group::View | Group::Wording);
        self.0.iter().all(|(name, _)| Key::named(name).is_some_and(is_looks))
    }

    /// The end of the page's address for it. A blank query would stand for another figure there, so it names its proof.
    pub fn link(&self) -> String {
        let mut query = self.clone();
        if query.is_blank() {
            query.set(Key::Proof, Proof::Paper.info().word);
        }
        format!("?{query}")
    }

    /// The keys that it gives, without unknown ones.
    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.0.iter().filter_map(|(name, _)| Key::named(name))
    }

    /// Every name with its text, known or not.
    pub fn entries(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// The text of `key`, if it is given.
    pub fn get(&self, key: Key) -> Option<&str> {
        self.entries().find(|(name, _)| *name == key.name()).map(|(_, text)| text)
    }

    /// Whether `key` is given several values.
    pub fn is_list(&self, key: Key) -> bool {
        self.get(key).is_some_and(|text| text.contains(','))
    }

    /// Gives `key` this text, in its old place if it had one.
    pub fn set(&mut self, key: Key, text: &str) {
        self.set_named(key.name(), text);
    }

    /// As [`Self::set`], for a name from outside that may be no key.
    pub fn set_named(&mut self, name: &str, text: &str) {
        let position = self.0.iter().position(|(own, _)| own == name).unwrap_or(self.0.len());
        self.remove_named(name);
        self.0.insert(position, (name.into(), text.into()));
    }

    /// Takes `key` out.
    pub fn remove(&mut self, key: Key) {
        self.remove_named(key.name());
    }

    /// As [`Self::remove`], for a name from outside that may be no key.
    pub fn remove_named(&mut self, name: &str) {
        self.0.retain(|(own, _)| own != name);
    }

    /// The error for a figure's `key` whose text is not what is `wanted`.
    pub(crate) fn refusal(&self, key: Key, wanted: Wanted) -> Error {
        Cause::NotAllowed { text: self.text(key), wanted }.at(key)
    }

    /// The text of `key` for an error, which is empty if it is not given.
    pub(crate) fn text(&self, key: Key) -> String {
        self.get(key).unwrap_or_default().into()
    }

    /// What a run is analysed with: nothing of the channel or the figure, and the first value of each
    /// list. Of the proofs, that is the first which takes data.
    #[must_use]
    pub fn for_data(&self) -> Self {
        let takes_data = |word: &&str| Proof::named(word.trim()).is_none_or(|proof| proof.info().has_real_detector());
        let entry = |(name, text): &(String, String)| {
            let kept = match Key::named(name) {
                Some(key) if key.is_simulated() || key.is_of_figure() => return None,
                Some(key) if !key.is_of_data() && key.parse_list(text).is_ok() => text.split(',').find(takes_data)?,
                // A text that is no list must keep its own error.
                _ => text,
            };
            Some((name.clone(), kept.to_owned()))
        };
        Self(self.0.iter().filter_map(entry).collect())
    }

    /// The keys of one point that are in order, and an error for each entry that is not.
    pub(crate) fn lists(&self) -> (Vec<List>, Vec<Error>) {
        let (mut lists, mut errors) = (Vec::new(), Vec::new());
        for index in 0..self.0.len() {
            match self.list(index) {
                Ok(list) => lists.extend(list),
                Err(error) => errors.push(error),
            }
        }
        (lists, errors)
    }

    /// Checks the entry at `index`, and returns its values unless it is a figure's own.
    fn list(&self, index: usize) -> Result<Option<List>> {
        let (name, text) = &self.0[index];
        let Some(key) = Key::named(name) else {
            return Err(Cause::UnknownKey { name: name.clone(), nearest: nearest_key(name) }.into());
        };
        let earlier = |key: Key| self.0[..index].iter().find(|(own, _)| own == key.name());
        if let Some((_, first)) = earlier(key) {
            return Err(Cause::GivenTwice { first: first.clone(), second: text.clone() }.at(key));
        }
        if let Some(rival) = key.spellings().find(|other| earlier(*other).is_some()) {
            return Err(Cause::TwoSpellings { text: text.clone(), rival }.at(key));
        }
        if key.is_of_figure() { Ok(None) } else { Ok(Some((key, key.parse_list(text)?))) }
    }
}

impl fmt::Display for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let encoded = form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish();
        // These are safe in a query, and links get printed.
        formatter.write_str(&encoded.replace("%2C", ",").replace("%3A", ":").replace("%7E", "~"))
    }
}
