//! What a figure sweeps and draws.

use cvrate_core::internal::sort_by_number;

use crate::figure::style::{self, Style};
use crate::query::{Group, Numeric, PARAMETERS, Parameter, Query, Value, nearest_key};
use crate::result::field::{FIELDS, Field};
use crate::{Error, Result};
use cvrate_formats::number::{self, round_to};
use cvrate_formats::quoted;

const STEPS: std::ops::RangeInclusive<f64> = 2.0..=1000.0;
const DEFAULT_STEPS: usize = 25;
const MAP_STEPS: std::ops::RangeInclusive<f64> = 2.0..=200.0;
const MAX_MAP_POINTS: usize = 10_000;

/// The figure's own keys.
pub struct Layout {
    pub x: &'static Parameter,
    pub xs: Vec<f64>,
    /// Whether `xs` are the swept key's own list.
    pub is_listed: bool,
    pub y: &'static Field,
    pub logarithmic: bool,
    pub map: Option<Map>,
    pub style: Style,
}

/// A second swept key.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    pub key: &'static Parameter,
    pub values: Vec<f64>,
}

impl Layout {
    /// The key whose list gives the points along x: the one that `x` names, or else the loss.
    pub fn listed_axis(query: &Query) -> Option<&'static Parameter> {
        let is_swept =
            |key: &&Parameter| query.get("x").map_or(key.quantity == "loss", |x| x.eq_ignore_ascii_case(key.key));
        let has_span = ["from", "to", "steps"].iter().any(|key| query.get(key).is_some());
        PARAMETERS.iter().filter(is_swept).find(|key| !has_span && key.numeric().is_some() && query.is_list(key.key))
    }

    /// The key along x, if it is one that can be swept.
    pub fn swept(query: &Query) -> Option<&'static Parameter> {
        let named = || Parameter::find(&query.get("x").unwrap_or("loss").to_lowercase());
        Self::listed_axis(query).or_else(named).filter(|parameter| parameter.numeric().is_some())
    }

    pub fn of(query: &Query) -> Result<Self> {
        let word = |key| query.get(key).map(str::to_lowercase);
        let refuse = |key, allowed: &str| query.refusal(key, allowed);

        let listed = Self::listed_axis(query);
        let (x, numeric) = sweepable(query, "x", listed.map_or("loss", |parameter| parameter.key))?;
        let spaced = spaced_values(query, x, numeric, ["from", "to", "steps"], STEPS)?;

        let fields = || FIELDS.iter().map(|field| field.key).collect::<Vec<_>>().join(", ");
        let y = Field::find(word("y").as_deref().unwrap_or("rate"))
            .ok_or_else(|| refuse("y", &format!("draw one of {}", fields())))?;
        let logarithmic = match word("yscale").as_deref() {
            None => y.logarithmic,
            Some(scale @ ("log" | "linear")) => scale == "log",
            Some(_) => return Err(refuse("yscale", "choose log or linear")),
        };
        style::flag(query, "embed", false)?;
        let controls = word("controls").unwrap_or_default();
        let is_control =
            |key: &str| key.is_empty() || Parameter::find(key).is_some_and(|parameter| parameter.group != Group::Data);
        if let Some(unknown) = controls.split(',').map(str::trim).find(|key| !is_control(key)) {
            return Err(Error::at(
                "controls",
                format!("{} is not a key with a control; did you mean {}?", quoted(unknown), nearest_key(unknown, "")),
            ));
        }
        let xs = if listed.is_some() { listed_values(query, x)? } else { spaced };
        let (map, style) = (map(query, x, xs.len())?, Style::of(query, logarithmic)?);
        Ok(Self { x, xs, is_listed: listed.is_some(), y, logarithmic, map, style })
    }
}

/// The parameter that `key` names.
fn sweepable(query: &Query, key: &str, default: &str) -> Result<(&'static Parameter, &'static Numeric)> {
    let named = query.get(key).unwrap_or(default).to_lowercase();
    let found = Parameter::find(&named).filter(|parameter| parameter.group != Group::Data);
    found.and_then(|parameter| Some((parameter, parameter.numeric()?))).ok_or_else(|| {
        let hint = if Parameter::find(&named).is_some() { "loss".into() } else { nearest_key(&named, "") };
        query.refusal(key, &format!("sweep a numeric key, such as {hint}"))
    })
}

fn spaced_values(
    query: &Query,
    swept: &Parameter,
    numeric: &Numeric,
    [from, to, steps]: [&str; 3],
    allowed: std::ops::RangeInclusive<f64>,
) -> Result<Vec<f64>> {
    let end = |key, default: f64| match query.get(key).map(|text| swept.parse(text)) {
        None => Ok(default),
        Some(Ok(value)) => value.number().ok_or_else(|| query.refusal(key, "a sweep ends at a number")),
        Some(Err(error)) => Err(Error::at(key, error)),
    };
    let ends = [end(from, numeric.span[0])?, end(to, numeric.span[1])?];
    if ends[0] == ends[1] {
        let cause = format!("{} is also where the sweep starts; the ends must differ", number::exact(ends[1]));
        return Err(Error::at(to, cause));
    }
    let count = match query.get(steps).map(number::parse) {
        None => DEFAULT_STEPS,
        Some(Some(count)) if allowed.contains(&count) && count.fract() == 0.0 => count as usize,
        Some(_) => return Err(query.refusal(steps, &format!("give a whole number from 2 to {}", allowed.end()))),
    };
    Ok(spread(numeric, ends, count))
}

fn map(query: &Query, x: &Parameter, steps: usize) -> Result<Option<Map>> {
    let span = ["map_from", "map_to", "map_steps"];
    if query.get("map").is_none() {
        let stray = span.into_iter().find(|key| query.get(key).is_some());
        return stray.map_or(Ok(None), |key| Err(query.refusal(key, "it needs map, the second key to sweep")));
    }
    let (key, numeric) = sweepable(query, "map", "")?;
    if key.quantity == x.quantity {
        return Err(query.refusal("map", "x sweeps that already, so choose another key"));
    }
    let values = spaced_values(query, key, numeric, span, MAP_STEPS)?;
    if steps * values.len() > MAX_MAP_POINTS {
        let cause = format!("{} rows of {steps} steps are over the limit of {MAX_MAP_POINTS} points", values.len());
        return Err(Error::at("map_steps", cause));
    }
    Ok(Some(Map { key, values }))
}

fn listed_values(query: &Query, x: &Parameter) -> Result<Vec<f64>> {
    let text = query.get(x.key).unwrap_or_default();
    let mut xs: Vec<f64> = x.parse_list(text)?.iter().map(Value::number).collect::<Option<_>>().unwrap_or_default();
    sort_by_number(&mut xs, |x| *x);
    xs.dedup();
    if !STEPS.contains(&(xs.len() as f64)) {
        return Err(Error::at(
            x.key,
            format!("{} cannot be swept; give 2 to 1000 distinct numbers, or choose another x", quoted(text)),
        ));
    }
    Ok(xs)
}

fn spread(numeric: &Numeric, [from, to]: [f64; 2], steps: usize) -> Vec<f64> {
    let at = |step: usize| {
        let share = step as f64 / (steps - 1) as f64;
        let value = if numeric.geometric { from * libm::pow(to / from, share) } else { from + (to - from) * share };
        match step {
            0 => from,
            _ if step == steps - 1 => to,
            _ if numeric.whole => value.round(),
            _ => round_to(value, 12).clamp(from.min(to), from.max(to)),
        }
    };
    let mut xs: Vec<f64> = (0..steps).map(at).collect();
    xs.dedup();
    xs
}
