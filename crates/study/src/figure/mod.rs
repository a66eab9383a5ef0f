//! A query as a figure: its curves, its points along x, and what is drawn.

pub(crate) mod label;
pub(crate) mod layout;
pub(crate) mod overlay;
pub(crate) mod style;
pub(crate) mod sweep;
mod table;

pub use label::OWN_DERIVATION;
pub use layout::{Layout, Map};
pub use overlay::{MAX_OVERLAY_BYTES, Overlay};
pub use style::Style;
pub use sweep::{ABOVE_IDEAL, Outcome, Sweep};

use cvrate_core::Calculator;
use cvrate_core::internal::{Detection, sort_by_number};

use crate::figure::label::{label, review_mark};
use crate::query::Settings;
use crate::query::{List, Parameter, Query, Value};
use crate::result::field::Field;
use crate::{Error, Result};
use cvrate_formats::quoted;

const MAX_CURVES: usize = 24;
/// Combinations that are even looked at; most of a larger product could not collapse.
const MAX_COMBINATIONS: usize = 2400;
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    pub settings: Settings,
    pub label: String,
    /// Its value of each of the figure's `curve_keys`; `None` where that key does not touch it.
    pub values: Vec<Option<Value>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub x: &'static Parameter,
    pub xs: Vec<f64>,
    /// Whether `xs` are the swept key's own list.
    pub is_listed: bool,
    pub y: &'static Field,
    pub logarithmic: bool,
    /// The keys given as lists.
    pub curve_keys: Vec<&'static str>,
    pub curves: Vec<Curve>,
    /// The value given for the swept quantity. The sweep overrides it; the page points at it.
    pub marked: Option<f64>,
    /// On keys that change no curve.
    pub notes: Vec<String>,
    /// With one, each curve is one of its rows.
    pub map: Option<Map>,
    /// The curve that the query points at.
    pub chosen: Option<usize>,
    pub style: Style,
}

impl Figure {
    /// Fails with every error that it finds, each at its key.
    pub fn of(query: &Query) -> std::result::Result<Self, Vec<Error>> {
        let (lists, mut errors) = query.lists();
        match Layout::of(query) {
            Ok(layout) if errors.is_empty() => Self::build(query, layout, &lists).map_err(|error| vec![error]),
            layout => {
                errors.extend(layout.err());
                Err(errors)
            }
        }
    }

    fn build(query: &Query, layout: Layout, lists: &[List]) -> Result<Self> {
        let Layout { x, mut xs, is_listed, y, logarithmic, mut map, style } = layout;
        let mut lists: Vec<List> = lists.iter().filter(|(key, _)| !is_listed || *key != x).cloned().collect();
        refuse_rivals(query, x, map.as_ref(), &lists)?;
        let given = combinations(&lists)?;
        if given.iter().any(|settings| settings.proof().info().detection == Detection::EvenlyBinned) {
            let rows = map.as_mut().map(|map| (map.key, &mut map.values));
            let spaced = (!is_listed).then_some((x, &mut xs)).into_iter().chain(rows);
            spaced.filter(|(key, _)| key.key == "bins").for_each(|(_, bins)| make_even(bins));
        }
        let is_given = |key: &Parameter| given[0].is_given(key.quantity);
        let marked = given[0].converted(x.key).filter(|_| is_given(x));
        let row = map.as_ref().map(|map| nearest(&map.values, given[0].converted(map.key.key)));
        if let Some(Map { key, values }) = &map {
            lists.retain(|(own, _)| own.quantity != key.quantity);
            lists.push((key, values.iter().copied().map(Value::Number).collect()));
        }
        let curve_keys = lists.iter().filter(|(_, values)| values.len() > 1).map(|(key, _)| key.key).collect();
        let (curves, notes, chosen) = (Vec::new(), Vec::new(), row.or(style.curve));
        let mut figure =
            Self { x, xs, is_listed, y, logarithmic, curve_keys, curves, marked, notes, map, chosen, style };

        let combinations = combinations(&lists)?;
        figure.note_idle_keys(&lists, &combinations)?;
        if y.key == "bits_per_second" && !combinations[0].is_given("clock") && x.key != "clock" {
            return Err(Error::at("y", "bits_per_second needs clock, in Hz"));
        }
        figure.add_curves(&lists, combinations)?;
        figure.name_curves();
        figure.note_stray_marks();
        Ok(figure)
    }

    fn note_idle_keys(&mut self, lists: &[List], combinations: &[Settings]) -> Result<()> {
        let x = self.x;
        let keys = lists.iter().map(|(parameter, _)| parameter).filter(|parameter| parameter.quantity != x.quantity);
        for key in keys.map(|parameter| parameter.key).chain([x.key]) {
            // Under the default x, `km` still gives `db_per_km` a use: it places the marked point.
            let probes = combinations.iter().map(|settings| {
                if key == "db_per_km" && self.marked.is_some() && key != x.key {
                    settings.clone()
                } else {
                    settings.with(x.key, Value::Number(self.xs[1]))
                }
            });
            let probes: Vec<Settings> = probes.collect();
            if probes.iter().all(|probe| probe.why_unused(key).is_some()) {
                probes.iter().try_for_each(|probe| probe.refuse_misplaced(key))?;
                self.notes.extend(probes[0].unused_note(key));
            }
        }
        Ok(())
    }

    fn add_curves(&mut self, lists: &[List], combinations: Vec<Settings>) -> Result<()> {
        let (x, is_map, mut seen) = (self.x.key, self.map.is_some(), Vec::new());
        for settings in combinations {
            let probe = settings.with(x, Value::Number(self.xs[0]));
            let essential = probe.essential();
            if seen.contains(&essential) {
                continue;
            }
            if seen.len() == MAX_CURVES {
                return Err(too_many_curves(lists));
            }
            // A map keeps every row.
            seen.extend((!is_map).then_some(essential));
            for (end, at) in [("from", self.xs[0]), ("to", self.xs[self.xs.len() - 1])] {
                let blame =
                    |error: Error| if error.key() == Some(x) && !self.is_listed { error.blame(end) } else { error };
                settings.with(x, Value::Number(at)).essential().scenario().map_err(blame)?;
            }
            let value = |key: &&str| probe.get(key).filter(|_| is_map || probe.why_unused(key).is_none());
            let values: Vec<_> = self.curve_keys.iter().map(value).collect();
            // Only a wide range or many Fock states can make `auto` change its bound along a curve.
            let last = settings.with(x, Value::Number(self.xs[self.xs.len() - 1]));
            let named = if last.borrows_moments() { &last } else { &probe };
            self.curves.push(Curve { label: label(named, &self.curve_keys, &values), settings, values });
        }
        Ok(())
    }

    fn name_curves(&mut self) {
        let named = if self.map.is_some() { 1 } else { self.curves.len() };
        if self.style.legend.len() > named {
            self.notes
                .push(format!("legend has {} names, but the figure has use for {named}.", self.style.legend.len()));
        }
        if let Some(curve) = self.chosen.take_if(|curve| *curve >= self.curves.len()) {
            self.notes.push(format!("curve has no effect: there is no curve {}.", curve + 1));
        }
        for (curve, name) in self.curves.iter_mut().zip(&self.style.legend) {
            if !name.is_empty() && self.map.is_none() {
                curve.label = name.clone() + &review_mark(&curve.settings);
            }
        }
    }

    fn note_stray_marks(&mut self) {
        let spans = |values: &[f64], at: f64| (at - values[0]) * (at - values[values.len() - 1]) <= 0.0;
        let has_height = |y: f64| self.map.as_ref().map_or(y > 0.0 || !self.logarithmic, |map| spans(&map.values, y));
        let stray = self.style.marks.iter().filter(|(x, y)| !(spans(&self.xs, *x) && has_height(*y))).count();
        self.notes.extend((stray > 0).then(|| format!("The axes have no place for {stray} of the marks.")));
    }

    /// What a map shows.
    pub fn subject(&self) -> String {
        let settings = &self.curves[0].settings;
        let name = self.style.legend.first().filter(|name| !name.is_empty());
        name.map_or_else(|| label(settings, &[], &[]), |name| name.clone() + &review_mark(settings))
    }

    /// Those that every point which uses them has in common, defaults included.
    pub fn fixed_settings(&self) -> Vec<String> {
        let mut fixed = Vec::new();
        for setting in (0..self.curves.len()).flat_map(|curve| self.point(curve, self.xs[1]).in_force()) {
            let key = Parameter::find(setting.split('=').next().unwrap_or_default());
            let varies =
                |key: &Parameter| key.spellings().any(|own| own == self.x || self.curve_keys.contains(&own.key));
            fixed.extend((!key.is_some_and(varies) && !fixed.contains(&setting)).then_some(setting));
        }
        fixed
    }

    /// Why no curve can be computed to both its ends, if that is plain beforehand.
    pub fn refusal(&self) -> Option<Error> {
        let ends = [self.xs[0], self.xs[self.xs.len() - 1]];
        let of_point = |curve, x| Calculator::admit(&self.point(curve, x).scenario().ok()?).err();
        let refusals = (0..self.curves.len()).map(|curve| ends.into_iter().find_map(|x| of_point(curve, x)));
        refusals.collect::<Option<Vec<_>>>()?.pop().map(Error::from)
    }

    /// Every point's index, coarse to fine, so that the whole figure shows before any part is finished.
    pub fn order_of_work(&self) -> Vec<usize> {
        let (steps, rows) = (self.xs.len(), self.curves.len());
        let coarseness =
            |index: usize, count: usize| if index == count - 1 { 0 } else { index }.trailing_zeros().min(3);
        let mut points: Vec<usize> = (0..steps * rows).collect();
        sort_by_number(&mut points, |point| {
            let across = self.map.as_ref().map_or(3, |_| coarseness(point / steps, rows));
            (point % steps) as f64 - 1e4 * f64::from(coarseness(point % steps, steps).min(across))
        });
        points
    }

    /// Whether the value of `key` picks a point along x.
    pub fn is_marked_by(&self, key: &Parameter) -> bool {
        self.x == key && !self.is_listed
    }

    /// The points along x, or the map's rows, if the value of `key` picks one of them.
    pub fn values_marked_by(&self, key: &Parameter) -> Option<&[f64]> {
        let rows = self.map.as_ref().filter(|map| map.key == key).map(|map| &map.values[..]);
        rows.or(self.is_marked_by(key).then_some(&self.xs))
    }

    /// The settings of a curve at any x.
    pub fn point(&self, curve: usize, x: f64) -> Settings {
        self.curves[curve].settings.with(self.x.key, Value::Number(x)).essential()
    }

    /// Every point, curve by curve.
    pub fn points(&self) -> impl Iterator<Item = Settings> {
        (0..self.curves.len()).flat_map(move |curve| self.xs.iter().map(move |x| self.point(curve, *x)))
    }
}

/// A swept key may have one value, which marks a point. A map has room for no list at all.
fn refuse_rivals(query: &Query, x: &Parameter, map: Option<&Map>, lists: &[List]) -> Result<()> {
    for (parameter, values) in lists {
        let (is_several, is_on_axis) = (values.len() > 1, parameter.quantity == x.quantity);
        let cause = match map {
            _ if is_on_axis && parameter.key != x.key && query.get("x").is_some() => {
                format!("spells the same quantity as x={}; give only one of them", x.key)
            }
            _ if is_on_axis && (is_several || values[0].is("opt")) => {
                format!("cannot be used while x sweeps {}; choose another x, or leave out from, to and steps", x.key)
            }
            Some(_) if is_several => "is a list, but a map shows one setting; give one value".into(),
            Some(Map { key, .. }) if key.quantity == parameter.quantity && values[0].is("opt") => {
                format!("cannot be used while map sweeps {}", key.key)
            }
            _ => continue,
        };
        return Err(Error::at(
            parameter.key,
            format!("{} {cause}", quoted(query.get(parameter.key).unwrap_or_default())),
        ));
    }
    Ok(())
}

/// The ends stay as they were given.
fn make_even(bins: &mut Vec<f64>) {
    let last = bins.len() - 1;
    bins[1..last].iter_mut().for_each(|bins| *bins -= *bins % 2.0);
    bins.dedup();
}

/// The index of the value nearest to `wanted`, or else the middle one.
pub fn nearest(values: &[f64], wanted: Option<f64>) -> usize {
    let wanted = wanted.unwrap_or(values[values.len() / 2]);
    (0..values.len()).min_by(|a, b| (values[*a] - wanted).abs().total_cmp(&(values[*b] - wanted).abs())).unwrap_or(0)
}

/// The first list varies slowest.
fn combinations(lists: &[List]) -> Result<Vec<Settings>> {
    let mut all = vec![Settings::default()];
    for (parameter, values) in lists {
        if all.len() * values.len() > MAX_COMBINATIONS {
            return Err(too_many_curves(lists));
        }
        all = all
            .iter()
            .flat_map(|settings| values.iter().map(|value| settings.with(parameter.key, value.clone())))
            .collect();
    }
    Ok(all)
}

fn too_many_curves(lists: &[List]) -> Error {
    let product = lists.iter().fold(1_usize, |product, (_, values)| product.saturating_mul(values.len()));
    let longest = lists.iter().max_by_key(|(_, values)| values.len()).map_or("x", |(parameter, _)| parameter.key);
    Error::at(longest, format!("the lists multiply to {product} curves; the limit is {MAX_CURVES}"))
}
