//! What a figure sweeps and draws.

use cvrate_core::internal::sort_by_number;
use cvrate_formats::number::{self, round_to};

use super::style::{self, Style};
use crate::Result;
use crate::design::Design;
use crate::error::{Cause, Context, Wanted};
use crate::query::{Key, Numeric, Query, Value, nearest_key};
use crate::result::Field;

/// The points along an axis that names no number of them.
pub const DEFAULT_STEPS: usize = 25;
/// The most points of a map, over all its rows.
const MAX_MAP_POINTS: usize = 10_000;

/// The keys that span one axis, and the most steps that it takes.
struct SpanKeys {
    from: Key,
    to: Key,
    steps: Key,
    most_steps: usize,
}

/// Those of x.
const X_SPAN: SpanKeys = SpanKeys { from: Key::From, to: Key::To, steps: Key::Steps, most_steps: 1000 };
/// Those of a map's rows.
const MAP_SPAN: SpanKeys = SpanKeys { from: Key::MapFrom, to: Key::MapTo, steps: Key::MapSteps, most_steps: 200 };

impl SpanKeys {
    /// The first of them that `query` gives.
    fn first_given(&self, query: &Query) -> Option<Key> {
        [self.from, self.to, self.steps].into_iter().find(|key| query.get(*key).is_some())
    }
}

/// The values of a figure's own keys.
pub struct Layout {
    /// The key that is swept.
    pub x: Key,
    /// Its values.
    pub xs: Vec<f64>,
    /// Whether `xs` are the swept key's own list.
    pub is_listed: bool,
    /// The field that is drawn.
    pub y: Field,
    /// Whether it has a log scale.
    pub logarithmic: bool,
    /// The second swept key, if there is one.
    pub map: Option<Map>,
    /// How the figure looks.
    pub style: Style,
}

/// A second swept key.
#[derive(Clone, Debug, PartialEq)]
pub struct Map {
    /// The key.
    pub key: Key,
    /// Its value in each row.
    pub values: Vec<f64>,
}

impl Layout {
    /// The key whose list gives the points along x: the one that `x` names, or else the loss.
    pub fn listed_axis(query: &Query) -> Option<Key> {
        if X_SPAN.first_given(query).is_some() {
            return None;
        }
        let is_swept =
            |key: Key| query.get(Key::X).map_or(key.quantity() == Key::Loss, |x| x.eq_ignore_ascii_case(key.name()));
        Key::of_point().find(|key| is_swept(*key) && key.numeric().is_some() && query.is_list(*key))
    }

    /// The key along x, if it is one that can be swept.
    pub fn swept(query: &Query) -> Option<Key> {
        let named = || query.get(Key::X).map_or(Some(Key::Loss), |name| Key::named(&name.to_lowercase()));
        Self::listed_axis(query).or_else(named).filter(|key| key.numeric().is_some())
    }

    /// The field that is drawn, if `y` names one that can be.
    pub fn drawn(query: &Query) -> Option<Field> {
        let Some(name) = query.get(Key::Y) else { return Some(Field::Rate) };
        Field::drawable().find(|field| field.name() == name.to_lowercase())
    }

    /// Reads and checks a figure's own keys.
    pub fn of(query: &Query) -> Result<Self> {
        match query.get(Key::View) {
            Some(_) if Design::is_asked(query) => return Err(Cause::DesignAsFigure.at(Key::View)),
            Some(_) => return Err(query.refusal(Key::View, Wanted::View)),
            None => {}
        }
        let listed = Self::listed_axis(query);
        let (x, numeric) = sweepable(query, Key::X, listed.unwrap_or(Key::Loss))?;
        let spaced = spaced_values(query, x, numeric, &X_SPAN)?;
        let y = Self::drawn(query).ok_or_else(|| query.refusal(Key::Y, Wanted::DrawableField))?;
        let logarithmic = match query.get(Key::YScale).map(str::to_lowercase).as_deref() {
            None => y.info().logarithmic,
            Some("log") => true,
            Some("linear") => false,
            Some(_) => return Err(query.refusal(Key::YScale, Wanted::Scale)),
        };
        style::flag(query, Key::Embed, false)?;
        check_controls(query)?;
        let xs = if listed.is_some() { listed_values(query, x)? } else { spaced };
        let (map, style) = (map(query, x, xs.len())?, Style::of(query, logarithmic)?);
        Ok(Self { x, xs, is_listed: listed.is_some(), y, logarithmic, map, style })
    }
}

/// Refuses a `controls` that names anything but keys of a simulated point.
fn check_controls(query: &Query) -> Result<()> {
    let names = query.text(Key::Controls).to_lowercase();
    let has_control =
        |name: &str| name.is_empty() || Key::named(name).is_some_and(|key| !key.is_of_data() && !key.is_of_figure());
    match names.split(',').map(str::trim).find(|name| !has_control(name)) {
        Some(name) => Err(Cause::NoControl { text: name.into(), nearest: nearest_key(name) }.at(Key::Controls)),
        None => Ok(()),
    }
}

/// The key that `axis` names, or else `default`, if it can be swept.
fn sweepable(query: &Query, axis: Key, default: Key) -> Result<(Key, &'static Numeric)> {
    let name = query.get(axis).unwrap_or(default.name()).to_lowercase();
    let named = Key::named(&name).filter(|key| !key.is_of_figure());
    named.filter(|key| !key.is_of_data()).and_then(|key| Some((key, key.numeric()?))).ok_or_else(|| {
        let hint = if named.is_some() { Key::Loss.to_string() } else { nearest_key(&name) };
        query.refusal(axis, Wanted::NumericKey { hint })
    })
}

/// The values of `swept` that the keys of one axis span.
fn spaced_values(query: &Query, swept: Key, numeric: &Numeric, span: &SpanKeys) -> Result<Vec<f64>> {
    let end = |key, default: f64| match query.get(key).map(|text| swept.parse(text)) {
        None => Ok(default),
        Some(Ok(value)) => value.number().ok_or_else(|| query.refusal(key, Wanted::SweepEnd)),
        Some(Err(error)) => Err(error.within(Context::Key(key))),
    };
    let ends = [end(span.from, numeric.span[0])?, end(span.to, numeric.span[1])?];
    if ends[0] == ends[1] {
        return Err(Cause::EqualEnds { end: ends[1] }.at(span.to));
    }
    let steps = match query.get(span.steps).map(number::parse) {
        None => DEFAULT_STEPS,
        Some(Some(steps)) if (2.0..=span.most_steps as f64).contains(&steps) && steps.fract() == 0.0 => steps as usize,
        Some(_) => return Err(query.refusal(span.steps, Wanted::Steps { most: span.most_steps })),
    };
    Ok(spread(numeric, ends, steps))
}

/// The map that the query asks for, if any, over so many `steps` of `x`.
fn map(query: &Query, x: Key, steps: usize) -> Result<Option<Map>> {
    if query.get(Key::Map).is_none() {
        return MAP_SPAN.first_given(query).map_or(Ok(None), |key| Err(query.refusal(key, Wanted::Map)));
    }
    let (key, numeric) = sweepable(query, Key::Map, x)?;
    if key.quantity() == x.quantity() {
        return Err(query.refusal(Key::Map, Wanted::OtherKey));
    }
    let values = spaced_values(query, key, numeric, &MAP_SPAN)?;
    if steps * values.len() > MAX_MAP_POINTS {
        return Err(Cause::MapTooLarge { rows: values.len(), steps, most: MAX_MAP_POINTS }.at(Key::MapSteps));
    }
    Ok(Some(Map { key, values }))
}

/// The distinct numbers in the swept key's own list, in ascending order.
fn listed_values(query: &Query, x: Key) -> Result<Vec<f64>> {
    let text = query.text(x);
    let mut xs: Vec<f64> = x.parse_list(&text)?.iter().map(Value::number).collect::<Option<_>>().unwrap_or_default();
    sort_by_number(&mut xs, |x| *x);
    xs.dedup();
    if !(2..=X_SPAN.most_steps).contains(&xs.len()) {
        return Err(Cause::UnsweepableList { text }.at(x));
    }
    Ok(xs)
}

/// Up to `steps` values between two ends, evenly or in ratios. Rounding to whole numbers may merge some.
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
