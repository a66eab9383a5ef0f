//! One key's value: read from text, checked against its limits, and written back.

use std::fmt;

use cvrate_core::{Constellation, Point, Shaping};

use super::{Kind, Parameter};
use crate::{Error, Result};
use cvrate_formats::number::{self, exact};
use cvrate_formats::quoted;
use cvrate_formats::{ROLES, Role, SKIPPED};

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    /// In its one canonical spelling.
    Word(String),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    pub fn is(&self, word: &str) -> bool {
        matches!(self, Self::Word(own) if own == word)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => formatter.write_str(&exact(*number)),
            Self::Word(word) => formatter.write_str(word),
        }
    }
}

impl Parameter {
    pub fn allowed(&self) -> String {
        match &self.kind {
            Kind::Number(numeric) => {
                let (low, high) = (*numeric.limits.start(), exact(*numeric.limits.end()));
                let numbers = match (low == f64::MIN_POSITIVE, numeric.whole) {
                    (true, _) => format!("above 0, up to {high}"),
                    (_, true) => format!("a whole number from {} to {high}", exact(low)),
                    _ => format!("{} to {high}", exact(low)),
                };
                numeric.words.iter().fold(numbers, |text, word| format!("{text}, or {word}"))
            }
            Kind::Choice(words) => words.join(", "),
            Kind::Modulation => "bpsk, qpsk, 3psk to 64psk, 16qam, 32qam, 64qam, 256qam, 1024qam".into(),
            Kind::Points => "re:im:weight~re:im:weight~…, 2 to 1024 distinct points".into(),
            Kind::Columns => format!("{}, or {SKIPPED}, joined by ~", ROLES.map(|(word, _)| word).join(", ")),
            Kind::Labels => "a distinct whole number for each symbol, joined by ~".into(),
        }
    }

    pub fn parse(&self, text: &str) -> Result<Value> {
        let word = text.trim().to_lowercase();
        let refuse =
            |fault: &str| Error::at(self.key, format!("{} {fault}; allowed: {}", quoted(text.trim()), self.allowed()));
        match &self.kind {
            Kind::Number(numeric) => {
                let word = if matches!(word.as_str(), "infinity" | "∞") { "inf".into() } else { word };
                if numeric.words.contains(&word.as_str()) {
                    return Ok(Value::Word(word));
                }
                match number::parse(&word) {
                    None => Err(refuse("is not a number")),
                    Some(number) if !numeric.limits.contains(&number) => Err(refuse("is out of range")),
                    Some(number) if numeric.whole && number.fract() != 0.0 => Err(refuse("is not a whole number")),
                    Some(number) => Ok(Value::Number(number)),
                }
            }
            Kind::Choice(words) => {
                let word = word.replace(['_', ' '], "-");
                words.contains(&word.as_str()).then_some(Value::Word(word)).ok_or_else(|| refuse("is not known"))
            }
            Kind::Modulation if word.starts_with("gauss") || ["gmcs", "gg02"].contains(&word.as_str()) => {
                let advice = "Gaussian modulation is a reference curve: use proof=gaussian or proof=gaussian-finite";
                Err(Error::at(self.key, format!("{} is not a constellation; {advice}", quoted(text.trim()))))
            }
            Kind::Columns | Kind::Labels => {
                let items: Vec<&str> = word.split('~').map(str::trim).collect();
                let is_known = |item: &str| match self.kind {
                    Kind::Columns => item == SKIPPED || Role::named(item).is_some(),
                    _ => item.parse::<u32>().is_ok_and(|label| label.to_string() == item),
                };
                let repeated = (1..items.len()).find(|at| items[*at] != SKIPPED && items[..*at].contains(&items[*at]));
                match (items.iter().find(|item| !is_known(item)), repeated) {
                    (Some(item), _) => Err(refuse(&format!("has {}", quoted(item)))),
                    (_, Some(at)) => Err(refuse(&format!("has {} twice", items[at]))),
                    _ => Ok(Value::Word(items.join("~"))),
                }
            }
            Kind::Modulation => {
                let name = match word.replace(['-', '_', ' '], "").as_str() {
                    "2psk" => "bpsk".into(),
                    "4psk" => "qpsk".into(),
                    other => other.to_owned(),
                };
                let known = modulation(&name, Shaping::MaxwellBoltzmann(0.0)).is_some();
                known.then_some(Value::Word(name)).ok_or_else(|| refuse("is not known"))
            }
            Kind::Points => {
                let points = points(&word)?;
                Constellation::custom(&points)?;
                let triples = points.iter().map(|point| [point.re, point.im, point.weight].map(exact).join(":"));
                Ok(Value::Word(triples.collect::<Vec<_>>().join("~")))
            }
        }
    }

    /// A comma list, as in a link.
    pub fn parse_list(&self, text: &str) -> Result<Vec<Value>> {
        if matches!(self.kind, Kind::Columns | Kind::Labels) {
            return Ok(vec![self.parse(&text.replace(',', "~"))?]);
        }
        let padded = |item: &str| item.len() > 1 && item.starts_with('0') && item.as_bytes()[1].is_ascii_digit();
        if self.numeric().is_some() && text.split(',').skip(1).any(padded) {
            let advice = "in a link a comma starts another curve, so write 0.001 or 1e6";
            return Err(Error::at(self.key, format!("{} is ambiguous; {advice}", quoted(text))));
        }
        let values: Result<Vec<Value>> = text.split(',').map(|item| self.parse(item)).collect();
        values.map_err(|error| match text.split_once(',') {
            Some((whole, _)) if self.numeric().is_some() && whole.trim().parse::<u8>().is_ok() => {
                Error::new(format!("{error} (a comma separates the values of {}; decimals take a point)", quoted(text)))
                    .blame(self.key)
            }
            _ => error,
        })
    }
}

pub fn modulation(name: &str, shaping: Shaping) -> Option<Constellation> {
    let size = |family| name.strip_suffix(family).filter(|size| !size.starts_with(['0', '+']))?.parse().ok();
    match name {
        "bpsk" => Constellation::psk(2).ok(),
        "qpsk" => Constellation::psk(4).ok(),
        _ if name.ends_with("psk") => Constellation::psk(size("psk")?).ok(),
        _ => Constellation::qam(size("qam")?, shaping).ok(),
    }
}

pub fn points(text: &str) -> Result<Vec<Point>> {
    let point = |(triple, position): (&str, usize)| {
        let numbers: Option<Vec<f64>> = triple.split(':').map(number::parse).collect();
        match numbers.as_deref() {
            Some(&[re, im, weight]) => Ok(Point { re, im, weight }),
            _ => Err(Error::at("points", format!("point {position}, {}, is not re:im:weight", quoted(triple)))),
        }
    };
    text.split('~').zip(1..).map(point).collect()
}
