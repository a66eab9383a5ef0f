//! How a figure looks: the user's own limits, words and marks.

use crate::query::Query;
use crate::{Error, Result};
use cvrate_formats::number;
use cvrate_formats::quoted;

const LONGEST_TEXT: usize = 200;
const MOST_MARKS: usize = 1000;
/// An axis that reached further could not be divided in double precision.
const LARGEST: f64 = 1e100;

#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    /// The ends of the scale of `y`.
    pub limits: [Option<f64>; 2],
    pub title: Option<String>,
    /// Of the horizontal and the vertical axis.
    pub labels: [Option<String>; 2],
    /// A name for each curve; an empty one keeps its own.
    pub legend: Vec<String>,
    pub marks: Vec<(f64, f64)>,
    /// The curve that the page explains, from 0.
    pub curve: Option<usize>,
    /// Whether exports are.
    pub is_dark: bool,
    pub shows: Shown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shown {
    pub no_key_ticks: bool,
    pub link: bool,
    pub fixed_settings: bool,
}

impl Style {
    pub fn of(query: &Query, logarithmic: bool) -> Result<Self> {
        let limit = |key| {
            let least = if logarithmic { 1.0 / LARGEST } else { -LARGEST };
            let allowed = if logarithmic { "a log scale ends at a number above 0" } else { "give a number" };
            let parse = |text| number::parse(text).filter(|end| (least..=LARGEST).contains(end));
            query.get(key).map(|text| parse(text).ok_or_else(|| query.refusal(key, allowed))).transpose()
        };
        let limits = [limit("ymin")?, limit("ymax")?];
        if let [Some(low), Some(high)] = limits
            && high - low <= 1e-8 * low.abs().max(high.abs()).max(1.0 / LARGEST)
        {
            return Err(query.refusal("ymax", "it must be above ymin"));
        }
        let text = |key| query.get(key).filter(|text| !text.is_empty()).map(|text| words(key, text)).transpose();
        let names = query.get("legend").into_iter().flat_map(|names| names.split('~'));
        let curve = |text: &str| text.parse::<usize>().ok().and_then(|place| place.checked_sub(1));
        let curve = query.get("curve").map(|text| curve(text).ok_or_else(|| query.refusal("curve", "count from 1")));
        let is_dark = match query.get("theme").map(str::to_lowercase).as_deref() {
            None | Some("light" | "auto") => false,
            Some("dark") => true,
            Some(_) => return Err(query.refusal("theme", "choose light, dark or auto")),
        };
        Ok(Self {
            limits,
            title: text("title")?,
            labels: [text("xlabel")?, text("ylabel")?],
            legend: names.map(|name| words("legend", name.trim())).collect::<Result<_>>()?,
            marks: query.get("marks").map(marks).transpose()?.unwrap_or_default(),
            curve: curve.transpose()?,
            is_dark,
            shows: Shown {
                no_key_ticks: flag(query, "ticks", true)?,
                link: flag(query, "link", true)?,
                fixed_settings: flag(query, "caption", false)?,
            },
        })
    }
}

pub fn flag(query: &Query, key: &str, default: bool) -> Result<bool> {
    match query.get(key).map(str::to_lowercase).as_deref() {
        None => Ok(default),
        Some("1" | "true") => Ok(true),
        Some("0" | "false") => Ok(false),
        Some(_) => Err(query.refusal(key, "choose 1 or 0")),
    }
}

fn words(key: &str, text: &str) -> Result<String> {
    // XML cannot hold these.
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.chars().count() > LONGEST_TEXT || text.contains(is_unprintable) {
        return Err(Error::at(key, format!("{} is not one line of up to {LONGEST_TEXT} characters", quoted(text))));
    }
    Ok(text.into())
}

fn marks(text: &str) -> Result<Vec<(f64, f64)>> {
    let mark = |(pair, place): (&str, usize)| {
        let number = |text| number::parse(text).filter(|value| value.abs() <= LARGEST);
        let point = pair.split_once(':').and_then(|(x, y)| number(x).zip(number(y)));
        match point {
            _ if place > MOST_MARKS => Err(Error::at("marks", format!("there are more than {MOST_MARKS}"))),
            Some(point) => Ok(point),
            None => Err(Error::at("marks", format!("mark {place}, {}, is not x:y; join them by ~", quoted(pair)))),
        }
    };
    text.split('~').zip(1..).map(mark).collect()
}
