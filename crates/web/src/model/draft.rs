//! The query as the user edits it, with whatever they typed that cannot go into it.

use cvrate_core::Proof;
use cvrate_formats::number::{exact, round_to};
use cvrate_study::Error;
use cvrate_study::design::Design;
use cvrate_study::figure::{Figure, Layout, flag};
use cvrate_study::query::{Key, Query, Settings, Value, Word, from_typed};

/// The keys that a change of unit can depend on.
const CONVERSION_KEYS: [Key; 7] =
    [Key::Clock, Key::Overhead, Key::DbPerKm, Key::Loss, Key::Km, Key::Transmittance, Key::DetEff];
/// The clock that is given where a choice needs one.
pub const USUAL_CLOCK: &str = "1e9";

/// An error in the draft, as the page shows it.
#[derive(Clone, PartialEq)]
pub struct Problem {
    /// The key at fault, if there is one and it exists.
    pub key: Option<Key>,
    /// The name at fault as the link spells it, which may be no key at all.
    pub name: Option<String>,
    /// The error in words.
    pub message: String,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self { key: error.blamed(), name: error.key().map(String::from), message: error.to_string() }
    }
}

/// A query that is being edited. It need not be valid.
#[derive(Clone, Default)]
pub struct Draft {
    /// What the address holds.
    pub query: Query,
    /// Text that stays in its field, beside the reason.
    refused: Vec<(String, Problem)>,
    /// Values that other settings have made meaningless, such as `shaping` under QPSK. They come
    /// back when they can.
    parked: Query,
    /// The lists that a map had no room for.
    before_map: Query,
}

impl Draft {
    /// The draft of a link. One that cannot be read gives an empty draft with that problem.
    pub fn of(link: &str) -> Self {
        match Query::parse(link) {
            Ok(query) => Self { query, ..Self::default() },
            Err(error) => Self { refused: vec![(String::new(), error.into())], ..Self::default() },
        }
    }

    /// Whether it asks for the plot alone.
    pub fn is_embedded(&self) -> bool {
        flag(&self.query, Key::Embed, false).unwrap_or(false)
    }

    /// Whether exactly this key is given.
    pub fn has(&self, key: Key) -> bool {
        self.query.get(key).is_some()
    }

    /// The spelling in which `key`'s quantity is given, if it is.
    pub fn given_spelling(&self, key: Key) -> Option<Key> {
        key.spellings().find(|other| self.has(*other))
    }

    /// The keys that it gives which apply to measured data only.
    pub fn data_keys(&self) -> Vec<Key> {
        self.query.keys().filter(|key| key.is_of_data()).collect()
    }

    /// The key along x.
    pub fn swept(&self) -> Option<Key> {
        Layout::swept(&self.query)
    }

    /// The second key of a map.
    pub fn mapped(&self) -> Option<Key> {
        Key::named(&self.query.get(Key::Map)?.to_lowercase()).filter(|key| !key.is_of_figure())
    }

    /// The spelling in which a quantity is given, or else swept.
    pub fn spelling(&self, quantity: Key) -> Key {
        let is_own = |key: &Key| key.quantity() == quantity;
        let on_axis = self.swept().filter(is_own).or(self.mapped().filter(is_own));
        self.given_spelling(quantity).or(on_axis).unwrap_or(quantity)
    }

    /// What was typed for `key`, if that was refused.
    pub fn refused_text(&self, key: Key) -> Option<&str> {
        self.refused.iter().find(|(_, problem)| problem.key == Some(key)).map(|(text, _)| text.as_str())
    }

    /// The values of a key, converted from another spelling or the default if it is not given.
    pub fn items(&self, key: Key) -> Vec<String> {
        let is_own = key.numeric().is_none() || self.has(key);
        let given = if is_own { key } else { self.given_spelling(key).unwrap_or(key.quantity()) };
        let values = match self.query.get(given) {
            None => given.info().default.iter().cloned().collect(),
            Some(text) => match given.parse_list(text) {
                Ok(values) => values,
                Err(_) if text.is_empty() => Vec::new(),
                Err(_) => return vec![text.into()],
            },
        };
        values.into_iter().map(|value| self.convert(given, value, key).to_string()).collect()
    }

    /// A value of `given` in the unit of `wanted`, on the first curve's channel. A word stays as it is.
    fn convert(&self, given: Key, value: Value, wanted: Key) -> Value {
        if given == wanted {
            return value;
        }
        let mut settings = Settings::default();
        for key in CONVERSION_KEYS {
            let first = self.query.get(key).and_then(|list| list.split(',').next());
            if let Some(Ok(own)) = first.map(|text| key.parse(text)) {
                settings.set(key, own);
            }
        }
        settings.set(given, value.clone());
        settings.converted(wanted).map_or(value, |number| Value::Number(round_to(number, 6)))
    }

    /// Gives `key` a value in place of any other spelling. An empty `value` returns it to its default.
    pub fn set(&mut self, key: Key, value: &str) {
        self.refused.retain(|(_, problem)| problem.key.is_some_and(|own| own != key));
        self.parked.remove(key);
        if value.is_empty() {
            self.query.remove(key);
        } else {
            if self.has(Key::X) {
                self.convert_axis(key);
            }
            key.spellings().filter(|other| *other != key).for_each(|other| self.query.remove(other));
            self.query.set(key, value);
        }
        self.tidy(Some(key));
    }

    /// Returns each of `keys` to its default.
    pub fn clear(&mut self, keys: &[Key]) {
        for key in keys {
            self.set(*key, "");
        }
    }

    /// Takes out a name that is no key.
    pub fn remove_unknown(&mut self, name: &str) {
        self.query.remove_named(name);
        self.tidy(None);
    }

    /// Takes out every spelling of `key`'s quantity, and changes nothing else.
    fn remove_quantity(&mut self, key: Key) {
        key.spellings().for_each(|other| self.query.remove(other));
    }

    /// Drops what was known of one run alone.
    pub fn forget_run(&mut self) {
        self.clear(&self.data_keys());
        self.clear(&[Key::Alpha, Key::Va]);
    }

    /// Brings the rest of the query in line with a change. The `edited` key stays as it is.
    fn tidy(&mut self, edited: Option<Key>) {
        // A link with nothing in it stands for another figure.
        if self.query.is_blank() {
            self.query.set(Key::Proof, Proof::Paper.info().word);
        }
        for key in Key::of_point().filter(|key| key.info().is_strict && Some(*key) != edited) {
            self.park_if_misplaced(key);
        }
    }

    /// Parks a valid value of `key` if the other settings make it an error, and otherwise puts it in the query.
    fn park_if_misplaced(&mut self, key: Key) {
        let value = self.query.get(key).or(self.parked.get(key)).map(String::from);
        let Some(value) = value.filter(|value| key.parse_list(value).is_ok()) else { return };
        self.parked.remove(key);
        self.query.set(key, &value);
        let errors =
            if Design::is_asked(&self.query) { Design::of(&self.query).err() } else { self.figure_of_query().err() };
        if errors.is_some_and(|errors| errors.iter().any(|error| error.blamed() == Some(key))) {
            self.query.remove(key);
            self.parked.set(key, &value);
        }
    }

    /// What typed text means in a link.
    pub fn read(&self, key: Key, text: &str) -> Result<String, Error> {
        let trimmed = text.trim();
        match (key, self.swept(), self.mapped()) {
            _ if !key.is_of_figure() => from_typed(key, text, !key.is_of_data()),
            (Key::From | Key::To, Some(swept), _) | (Key::MapFrom | Key::MapTo, _, Some(swept)) => {
                from_typed(swept, text, false)
            }
            (Key::Steps, ..) => Ok(trimmed.replace("1,000", "1000")),
            (Key::YMin | Key::YMax, ..) if trimmed.starts_with("0,") => Ok(trimmed.replacen(',', ".", 1)),
            _ => Ok(trimmed.into()),
        }
    }

    /// Sets `key` from typed text. Text that cannot be read is kept, with the reason.
    pub fn type_in(&mut self, key: Key, text: &str) {
        match self.read(key, text) {
            Ok(value) => self.set(key, &value),
            Err(error) => {
                self.refused.retain(|(_, problem)| problem.key != Some(key));
                let problem = Problem { key: Some(key), name: Some(key.name().into()), message: error.to_string() };
                self.refused.push((text.into(), problem));
            }
        }
    }

    /// Gives the same values in another unit, and the same sweep if this quantity is swept.
    pub fn switch_unit(&mut self, wanted: Key) {
        self.refused.retain(|(_, problem)| problem.key.map(Key::quantity) != Some(wanted.quantity()));
        if wanted == Key::Seconds && !self.has(Key::Clock) {
            // Without a clock, rounds have no time to be converted to.
            self.query.set(Key::Clock, USUAL_CLOCK);
        }
        let items = self.items(wanted).join(",");
        self.convert_axis(wanted);
        self.set(wanted, &items);
    }

    /// Spells x and its ends as `wanted`, if x is another spelling of the same quantity.
    fn convert_axis(&mut self, wanted: Key) {
        let Some(swept) = self.swept().filter(|swept| swept.quantity() == wanted.quantity() && *swept != wanted) else {
            return;
        };
        let span = swept.numeric().map_or([0.0; 2], |numeric| numeric.span);
        let is_listed = Layout::listed_axis(&self.query).is_some();
        self.query.set(Key::X, wanted.name());
        if is_listed {
            return;
        }
        for (key, default) in [Key::From, Key::To].into_iter().zip(span) {
            if let Ok(end) = swept.parse(self.query.get(key).unwrap_or(&exact(default))) {
                self.query.set(key, &self.convert(swept, end, wanted).to_string());
            }
        }
    }

    /// Sweeps `wanted` along x, over its usual span.
    pub fn sweep(&mut self, wanted: Key) {
        if self.swept().is_some_and(|swept| swept.quantity() == wanted.quantity()) {
            return self.switch_unit(wanted);
        }
        // The axis takes the place of a list, and gives it back when it moves on.
        if let Some(old) = self.swept()
            && let Some(list) = self.parked.get(old).map(String::from)
        {
            self.query.remove(Key::X);
            self.set(old, &list);
        }
        let (items, was_given) = (self.items(wanted), self.given_spelling(wanted).is_some());
        self.remove_quantity(wanted);
        self.set(Key::X, wanted.name());
        self.clear(&[Key::From, Key::To]);
        match &items[..] {
            [only] if only != Word::Opt.name() && was_given => self.set(wanted, only),
            _ if was_given && !wanted.info().is_strict => self.parked.set(wanted, &items.join(",")),
            _ => {}
        }
    }

    /// Sweeps `wanted` up a map. A map has room for one value of each key, so it keeps those of `shown`. The
    /// lists come back when it is turned off.
    pub fn map_at(&mut self, wanted: Key, shown: &Settings) {
        let along_x = Layout::listed_axis(&self.query);
        let listed: Vec<Key> =
            Key::of_point().filter(|key| self.query.is_list(*key) && along_x != Some(*key)).collect();
        for key in listed {
            let list = self.items(key);
            let kept = shown.get(key).map(ToString::to_string).filter(|value| list.contains(value));
            self.set(key, kept.as_ref().unwrap_or(&list[0]));
            self.before_map.set(key, &list.join(","));
        }
        if self.items(wanted) == [Word::Opt.name()] {
            self.remove_quantity(wanted);
        }
        self.map(Some(wanted));
    }

    /// Sweeps `wanted` up a map over its usual span, or turns the map off.
    pub fn map(&mut self, wanted: Option<Key>) {
        self.clear(&[Key::MapFrom, Key::MapTo, Key::MapSteps, Key::Curve]);
        self.set(Key::Map, wanted.map_or("", Key::name));
        if wanted.is_none() {
            let lists = std::mem::take(&mut self.before_map);
            for key in lists.keys() {
                self.set(key, lists.get(key).unwrap_or_default());
            }
        }
    }

    /// The figure of the query alone, without the keys of measured data.
    fn figure_of_query(&self) -> Result<Figure, Vec<Error>> {
        let mut query = self.query.clone();
        for key in self.data_keys() {
            query.remove(key);
        }
        Figure::of(&query)
    }

    /// Passes on a `result` if no text was refused. Otherwise it lists those problems, and then the result's own.
    fn unless_refused<T>(&self, result: Result<T, Vec<Error>>) -> Result<T, Vec<Problem>> {
        match result {
            Ok(value) if self.refused.is_empty() => Ok(value),
            result => Err(self.problems(result.err().unwrap_or_default())),
        }
    }

    /// The problems of refused text, followed by `errors`.
    fn problems(&self, errors: Vec<Error>) -> Vec<Problem> {
        let refused = self.refused.iter().map(|(_, problem)| problem.clone());
        refused.chain(errors.into_iter().map(Problem::from)).collect()
    }

    /// The figure that it asks for, or all that is wrong with it.
    pub fn figure(&self) -> Result<Figure, Vec<Problem>> {
        self.unless_refused(self.figure_of_query())
    }

    /// The link that it states for "Design a link", or all that is wrong with it.
    pub fn design(&self) -> Result<Design, Vec<Problem>> {
        self.unless_refused(Design::of(&self.query))
    }

    /// The settings that data is analysed with. What a figure leaves to `opt` is not known of a run.
    pub fn data_settings(&self) -> Result<Settings, Vec<Problem>> {
        let mut query = self.query.for_data();
        for key in [Key::Alpha, Key::Va, Key::Range, Key::Shaping] {
            if query.get(key).is_some_and(|value| value.eq_ignore_ascii_case(Word::Opt.name())) {
                query.remove(key);
            }
        }
        self.unless_refused(Settings::of(&query, true).map_err(|error| vec![error]))
    }
}
