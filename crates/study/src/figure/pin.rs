//! Pinned curves. A link holds their settings and not their points, so they are computed and checked like any curve.

use super::label::{label, review_mark};
use super::style::words;
use super::{Curve, Figure, entries};
use crate::Result;
use crate::error::{Cause, Context};
use crate::query::{Key, Query, Settings, Value};

/// The most curves that can be pinned.
pub const MOST_PINS: usize = 24;

/// A curve that keeps its settings while the figure's own change.
#[derive(Clone, Debug, PartialEq)]
pub struct Pin {
    /// The user's name for it. If that is empty, it is named by what sets it apart.
    pub name: String,
    /// What its points share.
    pub settings: Settings,
}

impl Pin {
    /// The pins that `query` holds.
    pub fn list(query: &Query) -> Result<Vec<Self>> {
        let entries = entries::read(query.get(Key::Pins));
        if entries.len() > MOST_PINS {
            return Err(Cause::TooManyEntries { most: MOST_PINS }.at(Key::Pins));
        }
        entries.iter().map(|fields| Self::read(fields)).collect()
    }

    /// Reads one entry: a name, and then `key:value` for each setting.
    fn read(fields: &[String]) -> Result<Self> {
        let mut query = Query::default();
        for field in &fields[1..] {
            match field.split_once(':').and_then(|(name, text)| Some((Key::named(name)?, text))) {
                Some((key, text)) if !key.is_of_figure() => query.set(key, text),
                _ => return Err(Cause::BadPin { text: field.clone() }.at(Key::Pins)),
            }
        }
        let settings = Settings::of(&query, false).map_err(|error| error.within(Context::Key(Key::Pins)))?;
        Ok(Self { name: words(Key::Pins, fields[0].trim())?, settings })
    }

    /// The text of `pins` that holds these.
    pub fn write(pins: &[Self]) -> String {
        let entry = |pin: &Self| {
            // The proof is always named, so that no entry is empty.
            let settings = pin.settings.with(Key::Proof, Value::Proof(pin.settings.proof()));
            let pairs = settings.keys().filter_map(|key| Some(format!("{key}:{}", settings.get(key)?)));
            [pin.name.clone()].into_iter().chain(pairs).collect()
        };
        entries::write(&pins.iter().map(entry).collect::<Vec<_>>())
    }

    /// A name that says what sets it apart from the figure's own curves.
    pub fn description(&self, figure: &Figure) -> String {
        let own = &self.settings;
        let is_telling = |key: &Key| {
            let is_used = *key != figure.x.quantity() && own.why_unused(*key).is_none();
            is_used && figure.own_curves().iter().any(|curve| !curve.settings.agrees_with(own, *key))
        };
        let quantities = Key::of_point().filter(|key| *key == key.quantity());
        let keys: Vec<Key> = quantities.filter(is_telling).map(|key| own.spelling(key)).collect();
        let values: Vec<Option<Value>> = keys.iter().map(|key| own.get(*key).cloned()).collect();
        format!("pinned: {}", label(&self.at_far_end(figure), &keys, &values))
    }

    /// Its settings at the high end of x, where `bound=auto` may have changed to our own bound.
    fn at_far_end(&self, figure: &Figure) -> Settings {
        let [first, last] = figure.ends();
        self.settings.with_number(figure.x, first.max(last))
    }

    /// It as one more curve of `figure`.
    pub(super) fn curve(&self, figure: &Figure) -> Curve {
        let label = match self.name.as_str() {
            "" => self.description(figure),
            name => name.to_owned() + &review_mark(&self.at_far_end(figure)),
        };
        let used = |key: &Key| self.settings.get(*key).filter(|_| self.settings.why_unused(*key).is_none()).cloned();
        let values = figure.curve_keys.iter().map(used).collect();
        Curve { settings: self.settings.clone(), label, values, is_pinned: true }
    }
}
