//! How a figure looks: the user's own limits, words and marks.

use cvrate_formats::number;

use super::{Overlay, Pin};
use crate::Result;
use crate::error::{Cause, Wanted};
use crate::query::{Key, Query};

/// The most characters in a title, a label or a curve's name.
const LONGEST_TEXT: usize = 200;
/// The most points in `marks`.
const MOST_MARKS: usize = 1000;
/// The largest end of an axis. One that reached further could not be divided in double precision.
const LARGEST: f64 = 1e100;

/// The values of the keys that change none of the figure's own curves.
#[derive(Clone, Debug, PartialEq)]
pub struct Style {
    /// The ends of the scale of `y`.
    pub limits: [Option<f64>; 2],
    /// What stands above the chart.
    pub title: Option<String>,
    /// The names of the horizontal and the vertical axis.
    pub labels: [Option<String>; 2],
    /// A name for each curve; an empty one keeps its own.
    pub legend: Vec<String>,
    /// Loose points to draw.
    pub marks: Vec<(f64, f64)>,
    /// Curves with settings of their own.
    pub pins: Vec<Pin>,
    /// Points and lines that the link holds.
    pub overlays: Vec<Overlay>,
    /// The curve that the page explains, from 0.
    pub curve: Option<usize>,
    /// Whether exports have the dark theme.
    pub is_dark: bool,
    /// The optional parts that are drawn.
    pub shows: Shown,
}

/// Which optional parts of a chart are drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shown {
    /// A tick at each point with no key.
    pub no_key_ticks: bool,
    /// The link that reproduces the figure.
    pub link: bool,
    /// A caption with the settings that all points share.
    pub fixed_settings: bool,
}

impl Style {
    /// Reads and checks those keys, for a `y` whose scale may be `logarithmic`.
    pub(super) fn of(query: &Query, logarithmic: bool) -> Result<Self> {
        let limits = [limit(query, Key::YMin, logarithmic)?, limit(query, Key::YMax, logarithmic)?];
        if let [Some(low), Some(high)] = limits
            && high - low <= 1e-8 * low.abs().max(high.abs()).max(1.0 / LARGEST)
        {
            return Err(query.refusal(Key::YMax, Wanted::AboveLowerLimit));
        }
        let is_dark = match query.get(Key::Theme).map(str::to_lowercase).as_deref() {
            None | Some("light" | "auto") => false,
            Some("dark") => true,
            Some(_) => return Err(query.refusal(Key::Theme, Wanted::Theme)),
        };
        let text = |key| query.get(key).filter(|text| !text.is_empty()).map(|text| words(key, text)).transpose();
        let names = query.get(Key::Legend).into_iter().flat_map(|names| names.split('~'));
        let curve = |text: &str| {
            let index = text.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            index.ok_or_else(|| query.refusal(Key::Curve, Wanted::CurveNumber))
        };
        Ok(Self {
            limits,
            title: text(Key::Title)?,
            labels: [text(Key::XLabel)?, text(Key::YLabel)?],
            legend: names.map(|name| words(Key::Legend, name.trim())).collect::<Result<_>>()?,
            marks: query.get(Key::Marks).map(marks).transpose()?.unwrap_or_default(),
            pins: Pin::list(query)?,
            overlays: Overlay::list(query)?,
            curve: query.get(Key::Curve).map(curve).transpose()?,
            is_dark,
            shows: Shown {
                no_key_ticks: flag(query, Key::Ticks, true)?,
                link: flag(query, Key::Link, true)?,
                fixed_settings: flag(query, Key::Caption, false)?,
            },
        })
    }
}

/// Reads a key that is 1 or 0.
pub fn flag(query: &Query, key: Key, default: bool) -> Result<bool> {
    match query.get(key).map(str::to_lowercase).as_deref() {
        None => Ok(default),
        Some("1" | "true") => Ok(true),
        Some("0" | "false") => Ok(false),
        Some(_) => Err(query.refusal(key, Wanted::Flag)),
    }
}

/// Reads one end of the scale of `y`, if it is given.
fn limit(query: &Query, key: Key, logarithmic: bool) -> Result<Option<f64>> {
    let Some(text) = query.get(key) else { return Ok(None) };
    let (least, wanted) =
        if logarithmic { (1.0 / LARGEST, Wanted::PositiveNumber) } else { (-LARGEST, Wanted::Number) };
    match number::parse(text) {
        Some(end) if (least..=LARGEST).contains(&end) => Ok(Some(end)),
        _ => Err(query.refusal(key, wanted)),
    }
}

/// Checks that the user's words are one short line that an SVG file can hold.
pub(super) fn words(key: Key, text: &str) -> Result<String> {
    let is_unprintable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if text.chars().count() > LONGEST_TEXT || text.contains(is_unprintable) {
        return Err(Cause::BadWording { text: text.into(), most: LONGEST_TEXT }.at(key));
    }
    Ok(text.into())
}

/// Reads `x:y`.
pub(super) fn read_point(text: &str) -> Option<(f64, f64)> {
    let number = |text| number::parse(text).filter(|value| value.abs() <= LARGEST);
    text.split_once(':').and_then(|(x, y)| number(x).zip(number(y)))
}

/// Reads `x:y~x:y~…`.
fn marks(text: &str) -> Result<Vec<(f64, f64)>> {
    let mark = |(pair, position): (&str, usize)| match read_point(pair) {
        _ if position > MOST_MARKS => Err(Cause::TooManyEntries { most: MOST_MARKS }.at(Key::Marks)),
        Some(point) => Ok(point),
        None => Err(Cause::BadMark { position, text: pair.into() }.at(Key::Marks)),
    };
    text.split('~').zip(1..).map(mark).collect()
}
