//! From a key's text to its values, checked against the key's limits.

use cvrate_core::{Constellation, Point, Proof};
use cvrate_formats::number::{self, exact, round_to};
use cvrate_formats::{ROLES, Role, SKIPPED, SampleType};

use super::{Key, Kind, Modulation, Numeric, Value, Word};
use crate::error::{Cause, ValueFault};
use crate::{Error, Result};

/// The units of a clock, in lower case.
const CLOCK_UNITS: [&str; 5] = ["hz", "bd", "baud", "sym/s", "symbols/s"];
/// Its prefixes, in lower case.
const PREFIXES: [(char, f64); 4] = [('k', 1e3), ('m', 1e6), ('g', 1e9), ('t', 1e12)];

impl Key {
    /// What the key allows, in words.
    pub fn allowed(self) -> String {
        match &self.info().kind {
            Kind::Number(numeric) => {
                let (low, high) = (*numeric.limits.start(), exact(*numeric.limits.end()));
                let numbers = match (low == f64::MIN_POSITIVE, numeric.whole) {
                    (true, _) => format!("above 0, up to {high}"),
                    (_, true) => format!("a whole number from {} to {high}", exact(low)),
                    _ => format!("{} to {high}", exact(low)),
                };
                numeric.words.iter().fold(numbers, |text, word| format!("{text}, or {}", word.name()))
            }
            Kind::Modulation => "bpsk, qpsk, 3psk to 64psk, 16qam, 32qam, 64qam, 256qam, 1024qam".into(),
            Kind::Points => "re:im:weight~re:im:weight~…, 2 to 1024 distinct points".into(),
            Kind::Pair => "two numbers as q:p".into(),
            Kind::Columns => format!("{}, or {SKIPPED}, joined by ~", ROLES.map(|(word, _)| word).join(", ")),
            Kind::Labels => "a distinct whole number for each symbol, joined by ~".into(),
            Kind::SampleType => SampleType::allowed(),
            kind => kind.choices().join(", "),
        }
    }

    /// Reads one value of a point's key.
    pub fn parse(self, text: &str) -> Result<Value> {
        let (text, word) = (text.trim(), text.trim().to_lowercase());
        let choice = word.replace(['_', ' '], "-");
        let known = |value: Option<Value>| value.ok_or(ValueFault::Unknown);
        let value = match &self.info().kind {
            Kind::Number(numeric) if self == Self::Clock => read_number(numeric, &in_hertz(&word)),
            Kind::Number(numeric) => read_number(numeric, &word),
            Kind::Choice(words) => known(find_word(words, &choice)),
            Kind::Proof => known(Proof::named(&choice).map(Value::Proof)),
            Kind::SampleType => known(SampleType::named(&choice).map(Value::SampleType)),
            Kind::Modulation if word.starts_with("gauss") || ["gmcs", "gg02"].contains(&word.as_str()) => {
                return Err(Cause::GaussianModulation { text: text.into() }.at(self));
            }
            Kind::Modulation => known(Modulation::named(&word.replace(['-', '_', ' '], "")).map(Value::Modulation)),
            Kind::Points => return read_points(&word),
            Kind::Pair => read_pair(&word).ok_or(ValueFault::NotPair),
            Kind::Columns => {
                let is_role = |item: &str| item == SKIPPED || Role::named(item).is_some();
                distinct_items(&word, &is_role)
                    .map(|items| Value::Columns(items.into_iter().map(Role::named).collect()))
            }
            Kind::Labels => {
                let label = |item: &str| item.parse::<u32>().ok().filter(|label| label.to_string() == item);
                let items = distinct_items(&word, &|item| label(item).is_some());
                items.map(|items| Value::Labels(items.into_iter().filter_map(label).collect()))
            }
            Kind::Figure => Err(ValueFault::Unknown),
        };
        value.map_err(|fault| Cause::BadValue { key: self, text: text.into(), fault }.at(self))
    }

    /// Reads a comma list, as in a link.
    pub fn parse_list(self, text: &str) -> Result<Vec<Value>> {
        if self.info().kind.is_sequence() {
            return Ok(vec![self.parse(&text.replace(',', "~"))?]);
        }
        let is_padded = |item: &str| item.len() > 1 && item.starts_with('0') && item.as_bytes()[1].is_ascii_digit();
        if self.numeric().is_some() && text.split(',').skip(1).any(is_padded) {
            return Err(Cause::CommaInLink { text: text.into() }.at(self));
        }
        let values: Result<Vec<Value>> = text.split(',').map(|item| self.parse(item)).collect();
        values.map_err(|error| match text.split_once(',') {
            Some((whole, _)) if self.numeric().is_some() && whole.trim().parse::<u8>().is_ok() => {
                Error::from(Cause::DecimalComma { error, text: text.into() }).blame(self)
            }
            _ => error,
        })
    }
}

/// The one of `words` that is spelled like `text`.
fn find_word(words: &[Word], text: &str) -> Option<Value> {
    words.iter().copied().find(|word| word.name() == text).map(Value::Word)
}

/// Reads a number, or a word that may stand for one.
fn read_number(numeric: &Numeric, text: &str) -> std::result::Result<Value, ValueFault> {
    let text = if matches!(text, "infinity" | "∞") { Word::Inf.name() } else { text };
    if let Some(word) = find_word(numeric.words, text) {
        return Ok(word);
    }
    match number::parse(text) {
        None => Err(ValueFault::NotNumber),
        Some(number) if !numeric.limits.contains(&number) => Err(ValueFault::OutOfRange),
        Some(number) if numeric.whole && number.fract() != 0.0 => Err(ValueFault::NotWhole),
        Some(number) => Ok(Value::Number(number)),
    }
}

/// The plain number for a clock that is written in lower case with a prefix or a unit, such as `100 mbd`. Any other
/// text stays as it is. No clock runs at millihertz, so `m` means mega.
fn in_hertz(text: &str) -> String {
    let bare = CLOCK_UNITS.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(text).trim_end();
    let prefixed = PREFIXES.iter().find_map(|(prefix, factor)| Some((bare.strip_suffix(*prefix)?, *factor)));
    let (digits, factor) = prefixed.unwrap_or((bare, 1.0));
    match number::parse(digits.trim_end()) {
        Some(number) if prefixed.is_some() => exact(round_to(number * factor, 15)),
        Some(_) => digits.into(),
        None => text.into(),
    }
}

/// Reads `q:p`.
fn read_pair(text: &str) -> Option<Value> {
    let (q, p) = text.split_once(':')?;
    Some(Value::Pair([number::parse(q.trim())?, number::parse(p.trim())?]))
}

/// Splits a list that is joined by `~`. Each item must be known, and only a skipped column may repeat.
fn distinct_items<'a>(text: &'a str, is_known: &dyn Fn(&str) -> bool) -> std::result::Result<Vec<&'a str>, ValueFault> {
    let items: Vec<&str> = text.split('~').map(str::trim).collect();
    if let Some(item) = items.iter().find(|item| !is_known(item)) {
        return Err(ValueFault::UnknownItem((*item).into()));
    }
    match (1..items.len()).find(|at| items[*at] != SKIPPED && items[..*at].contains(&items[*at])) {
        Some(at) => Err(ValueFault::RepeatedItem(items[at].into())),
        None => Ok(items),
    }
}

/// Reads `re:im:weight~…`, which must make a constellation.
fn read_points(text: &str) -> Result<Value> {
    let point = |(triple, position): (&str, usize)| {
        let numbers: Option<Vec<f64>> = triple.split(':').map(number::parse).collect();
        match numbers.as_deref() {
            Some(&[re, im, weight]) => Ok(Point { re, im, weight }),
            _ => Err(Cause::BadPoint { position, text: triple.into() }.at(Key::Points)),
        }
    };
    let points = text.split('~').zip(1..).map(point).collect::<Result<Vec<Point>>>()?;
    Constellation::custom(&points)?;
    Ok(Value::Points(points))
}
