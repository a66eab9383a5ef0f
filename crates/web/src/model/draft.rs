//! The query as the user edits it, with whatever they typed that cannot go into it.

use cvrate_formats::number::{exact, round_to};
use cvrate_study::Error;
use cvrate_study::figure::{Figure, Layout};
use cvrate_study::query::{Group, PARAMETERS, Parameter, Query, STRICT_KEYS, Settings, Value, from_typed};

#[derive(Clone, PartialEq)]
pub struct Problem {
    pub key: Option<String>,
    pub message: String,
}

impl From<Error> for Problem {
    fn from(error: Error) -> Self {
        Self { key: error.key().map(String::from), message: error.to_string() }
    }
}

#[derive(Clone, Default)]
pub struct Draft {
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
    pub fn of(link: &str) -> Self {
        match Query::parse(link) {
            Ok(query) => Self { query, ..Self::default() },
            Err(error) => Self { refused: vec![(String::new(), error.into())], ..Self::default() },
        }
    }

    pub fn is_embedded(&self) -> bool {
        self.query.get("embed").is_some_and(|flag| flag == "1" || flag.eq_ignore_ascii_case("true"))
    }

    pub fn data_keys(&self) -> Vec<&str> {
        self.query.keys().filter(|key| Parameter::find(key).is_some_and(|found| found.group == Group::Data)).collect()
    }

    pub fn swept(&self) -> Option<&'static Parameter> {
        Layout::swept(&self.query)
    }

    /// The second key of a map.
    pub fn mapped(&self) -> Option<&'static Parameter> {
        Parameter::find(&self.query.get("map")?.to_lowercase())
    }

    /// The spelling in which a quantity is given, or else swept.
    pub fn spelling(&self, quantity: &'static Parameter) -> &'static Parameter {
        let given = quantity.spellings().find(|other| self.query.get(other.key).is_some());
        let swept = [self.swept(), self.mapped()].into_iter().flatten().find(|swept| swept.quantity == quantity.key);
        given.or(swept).unwrap_or(quantity)
    }

    pub fn refused_text(&self, key: &str) -> Option<&str> {
        self.refused.iter().find(|(_, problem)| problem.key.as_deref() == Some(key)).map(|(text, _)| text.as_str())
    }

    /// The values of a key, converted from another spelling or the default if it is not given.
    pub fn items(&self, parameter: &'static Parameter) -> Vec<String> {
        let Some(quantity) = Parameter::find(parameter.quantity).filter(|_| parameter.numeric().is_some()) else {
            return self.items_in(parameter, parameter);
        };
        let given = parameter.spellings().find(|other| self.query.get(other.key).is_some());
        self.items_in(
            if self.query.get(parameter.key).is_some() { parameter } else { given.unwrap_or(quantity) },
            parameter,
        )
    }

    fn items_in(&self, given: &Parameter, wanted: &Parameter) -> Vec<String> {
        let text = self.query.get(given.key).unwrap_or(given.default);
        match given.parse_list(text) {
            Ok(values) => values.into_iter().map(|value| self.convert(given, value, wanted).to_string()).collect(),
            Err(_) if text.is_empty() => Vec::new(),
            Err(_) => vec![text.into()],
        }
    }

    fn convert(&self, given: &Parameter, value: Value, wanted: &Parameter) -> Value {
        if given == wanted {
            return value;
        }
        let first = |key: &str| Some((Parameter::find(key)?, self.query.get(key)?.split(',').next()?));
        let channel = ["db_per_km", "loss", "km", "transmittance", "det_eff"].into_iter().filter_map(first);
        let channel = channel.filter_map(|(parameter, text)| Some((parameter.key, parameter.parse(text).ok()?)));
        let settings =
            channel.chain([(given.key, value.clone())]).fold(Settings::default(), |all, (key, own)| all.with(key, own));
        settings.converted(wanted.key).map_or(value, |number| Value::Number(round_to(number, 6)))
    }

    /// An empty `value` returns the key to its default.
    pub fn set(&mut self, key: &str, value: &str) {
        self.refused.retain(|(_, problem)| problem.key.as_ref().is_some_and(|own| own != key));
        self.parked.remove(key);
        if let Some(parameter) = Parameter::find(key).filter(|_| !value.is_empty()) {
            if self.query.get("x").is_some() {
                self.convert_axis(parameter);
            }
            parameter.spellings().filter(|other| other.key != key).for_each(|other| self.query.remove(other.key));
        }
        if value.is_empty() {
            self.query.remove(key);
        } else {
            self.query.set(key, value);
        }
        // A link with nothing in it stands for another figure.
        if self.query.is_blank() {
            self.query.set("proof", "paper");
        }
        self.park_misplaced(key);
    }

    /// Drops what was known of one run alone.
    pub fn forget_run(&mut self) {
        let keys: Vec<String> = self.data_keys().into_iter().chain(["alpha", "va"]).map(String::from).collect();
        for key in keys {
            self.set(&key, "");
        }
    }

    fn park_misplaced(&mut self, edited: &str) {
        for key in STRICT_KEYS.into_iter().filter(|key| *key != edited) {
            let value = self.query.get(key).or(self.parked.get(key)).map(String::from);
            let is_valid = |value: &String| Parameter::find(key).is_some_and(|found| found.parse_list(value).is_ok());
            let Some(value) = value.filter(is_valid) else { continue };
            self.parked.remove(key);
            self.query.set(key, &value);
            if self.figure_of_query().is_err_and(|errors| errors.iter().any(|error| error.key() == Some(key))) {
                self.query.remove(key);
                self.parked.set(key, &value);
            }
        }
    }

    /// What typed text means in a link.
    pub fn read(&self, key: &str, text: &str) -> Result<String, Error> {
        match (Parameter::find(key), key, self.swept(), self.mapped()) {
            (Some(parameter), ..) => from_typed(parameter, text, parameter.group != Group::Data),
            (_, "from" | "to", Some(swept), _) | (_, "map_from" | "map_to", _, Some(swept)) => {
                from_typed(swept, text, false)
            }
            (_, "steps", ..) => Ok(text.trim().replace("1,000", "1000")),
            (_, "ymin" | "ymax", ..) => {
                Ok(text.trim().replacen("0,", "0.", usize::from(text.trim().starts_with("0,"))))
            }
            _ => Ok(text.trim().into()),
        }
    }

    pub fn type_in(&mut self, key: &str, text: &str) {
        match self.read(key, text) {
            Ok(value) => self.set(key, &value),
            Err(error) => {
                self.refused.retain(|(_, problem)| problem.key.as_deref() != Some(key));
                self.refused.push((text.into(), Problem { key: Some(key.into()), message: error.to_string() }));
            }
        }
    }

    /// The same values in another unit, and the same sweep if this quantity is swept.
    pub fn switch_unit(&mut self, wanted: &'static Parameter) {
        let is_rival = |key: &String| wanted.spellings().any(|other| other.key == key);
        self.refused.retain(|(_, problem)| !problem.key.as_ref().is_some_and(is_rival));
        let items = self.items(wanted).join(",");
        self.convert_axis(wanted);
        self.set(wanted.key, &items);
    }

    fn convert_axis(&mut self, wanted: &'static Parameter) {
        let Some(swept) = self.swept().filter(|swept| swept.quantity == wanted.quantity && *swept != wanted) else {
            return;
        };
        let span = swept.numeric().map_or([0.0; 2], |numeric| numeric.span);
        let is_listed = Layout::listed_axis(&self.query).is_some();
        self.query.set("x", wanted.key);
        if is_listed {
            return;
        }
        for (key, default) in ["from", "to"].into_iter().zip(span) {
            if let Ok(end) = swept.parse(self.query.get(key).unwrap_or(&exact(default))) {
                self.query.set(key, &self.convert(swept, end, wanted).to_string());
            }
        }
    }

    pub fn sweep(&mut self, wanted: &'static Parameter) {
        if self.swept().is_some_and(|swept| swept.quantity == wanted.quantity) {
            return self.switch_unit(wanted);
        }
        // The axis takes the place of a list, and gives it back when it moves on.
        if let Some((old, list)) = self.swept().and_then(|old| Some((old.key, self.parked.get(old.key)?.to_owned()))) {
            self.query.remove("x");
            self.set(old, &list);
        }
        let items = self.items(wanted);
        let was_given = wanted.spellings().any(|other| self.query.get(other.key).is_some());
        wanted.spellings().for_each(|other| self.query.remove(other.key));
        for (key, value) in [("x", wanted.key), ("from", ""), ("to", "")] {
            self.set(key, value);
        }
        match &items[..] {
            [only] if only != "opt" && was_given => self.set(wanted.key, only),
            _ if was_given && !STRICT_KEYS.contains(&wanted.key) => self.parked.set(wanted.key, &items.join(",")),
            _ => {}
        }
    }

    /// A map has room for one value of each key. It keeps those of `shown`, and the lists come back
    /// when it is turned off.
    pub fn map_at(&mut self, wanted: &'static Parameter, shown: &Settings) {
        let is_list = |key: &&Parameter| self.query.is_list(key.key) && Layout::listed_axis(&self.query) != Some(key);
        for key in PARAMETERS.iter().filter(is_list).collect::<Vec<_>>() {
            let list = self.items(key);
            self.set(
                key.key,
                &shown
                    .get(key.key)
                    .map(|value| value.to_string())
                    .filter(|value| list.contains(value))
                    .unwrap_or(list[0].clone()),
            );
            self.before_map.set(key.key, &list.join(","));
        }
        if self.items(wanted) == ["opt"] {
            wanted.spellings().for_each(|other| self.query.remove(other.key));
        }
        self.map(Some(wanted));
    }

    pub fn map(&mut self, wanted: Option<&'static Parameter>) {
        for key in ["map_from", "map_to", "map_steps", "curve"] {
            self.set(key, "");
        }
        self.set("map", wanted.map_or("", |wanted| wanted.key));
        let lists = if wanted.is_none() { std::mem::take(&mut self.before_map) } else { Query::default() };
        lists.keys().for_each(|key| self.set(key, lists.get(key).unwrap_or_default()));
    }

    fn figure_of_query(&self) -> Result<Figure, Vec<Error>> {
        let mut query = self.query.clone();
        self.data_keys().into_iter().for_each(|key| query.remove(key));
        Figure::of(&query)
    }

    fn unless_refused<T>(&self, result: Result<T, Vec<Error>>) -> Result<T, Vec<Problem>> {
        let refused = self.refused.iter().map(|(_, problem)| problem.clone());
        match result {
            Ok(value) if self.refused.is_empty() => Ok(value),
            result => Err(refused.chain(result.err().into_iter().flatten().map(Problem::from)).collect()),
        }
    }

    pub fn figure(&self) -> Result<Figure, Vec<Problem>> {
        self.unless_refused(self.figure_of_query())
    }

    /// The settings that data is analysed with. What a figure leaves to `opt` is not known of a run.
    pub fn data_settings(&self) -> Result<Settings, Vec<Problem>> {
        let mut query = self.query.for_data();
        for key in ["alpha", "va", "range", "shaping"] {
            if query.get(key).is_some_and(|value| value.eq_ignore_ascii_case("opt")) {
                query.remove(key);
            }
        }
        self.unless_refused(Settings::of(&query, true).map_err(|error| vec![error]))
    }
}
