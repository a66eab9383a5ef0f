//! From a query's lists to a figure's curves.

use cvrate_core::internal::Detection;

use super::label::{label, review_mark};
use super::{Curve, Figure, Layout, Map, nearest};
use crate::error::Cause;
use crate::query::{Key, List, Query, Settings, Value, Word};
use crate::result::{Field, Remark, Remarks};
use crate::{Error, Result};

/// The most curves that a figure draws.
const MAX_CURVES: usize = 24;
/// The most combinations of lists that are even looked at. Most of a larger product could not collapse.
const MAX_COMBINATIONS: usize = 2400;

impl Figure {
    /// The figure that `query` asks for. It fails with every error that it finds, each at its key.
    pub fn of(query: &Query) -> std::result::Result<Self, Vec<Error>> {
        let (lists, mut errors) = query.lists();
        match Layout::of(query) {
            Ok(layout) if errors.is_empty() => Self::build(query, layout, lists).map_err(|error| vec![error]),
            layout => {
                errors.extend(layout.err());
                Err(errors)
            }
        }
    }

    /// Puts a layout and the lists of a point's keys together, where each is in order by itself.
    fn build(query: &Query, layout: Layout, mut lists: Vec<List>) -> Result<Self> {
        let Layout { x, mut xs, is_listed, y, logarithmic, mut map, style } = layout;
        lists.retain(|(key, _)| !is_listed || *key != x);
        refuse_rivals(query, x, map.as_ref(), &lists)?;
        let given = combinations(&lists)?;
        if given.iter().any(|settings| settings.proof().info().detection == Detection::EvenlyBinned) {
            if x == Key::Bins && !is_listed {
                make_even(&mut xs);
            }
            if let Some(Map { key: Key::Bins, values }) = &mut map {
                make_even(values);
            }
        }
        let marked = given[0].converted(x).filter(|_| given[0].is_given(x));
        let row = map.as_ref().map(|map| nearest(&map.values, given[0].converted(map.key)));
        let given_key = map.as_ref().map(|map| map.key).filter(|key| given[0].is_given(*key));
        let marked_height = given_key.and_then(|key| given[0].converted(key));
        if let Some(Map { key, values }) = &map {
            lists.retain(|(own, _)| own.quantity() != key.quantity());
            lists.push((*key, values.iter().copied().map(Value::Number).collect()));
        }
        let curve_keys = lists.iter().filter(|(_, values)| values.len() > 1).map(|(key, _)| *key).collect();
        let (curves, remarks, chosen) = (Vec::new(), Remarks::default(), row.or(style.curve));
        let mut figure = Self {
            x,
            xs,
            is_listed,
            y,
            logarithmic,
            curve_keys,
            curves,
            marked,
            marked_height,
            remarks,
            map,
            chosen,
            style,
        };

        let combinations = combinations(&lists)?;
        figure.note_idle_keys(&lists, &combinations)?;
        if matches!(y, Field::BitsPerSecond | Field::BlockSeconds)
            && !combinations[0].is_given(Key::Clock)
            && x != Key::Clock
        {
            return Err(Cause::NoClock { field: y }.at(Key::Y));
        }
        figure.add_curves(&lists, combinations)?;
        figure.name_curves();
        figure.add_pins();
        figure.note_stray_marks();
        Ok(figure)
    }

    /// Remarks on each key that no curve uses, or refuses it if it is strict.
    fn note_idle_keys(&mut self, lists: &[List], combinations: &[Settings]) -> Result<()> {
        let x = self.x;
        let keys = lists.iter().map(|(key, _)| *key).filter(|key| key.quantity() != x.quantity());
        for key in keys.chain([x]) {
            // Under the default x, `km` still gives `db_per_km` a use: it places the marked point.
            let places_mark = key == Key::DbPerKm && self.marked.is_some() && key != x;
            let probe =
                |settings: &Settings| if places_mark { settings.clone() } else { settings.with_number(x, self.xs[1]) };
            let probes: Vec<Settings> = combinations.iter().map(probe).collect();
            let is_idle = probes.iter().all(|probe| probe.why_unused(key).is_some());
            if let Some(remark) = probes[0].unused_remark(key).filter(|_| is_idle) {
                probes.iter().try_for_each(|probe| probe.refuse_misplaced(key))?;
                self.remarks.push(remark);
            }
        }
        Ok(())
    }

    /// Adds a curve for each combination whose points differ from those of the earlier ones.
    fn add_curves(&mut self, lists: &[List], combinations: Vec<Settings>) -> Result<()> {
        let (is_map, mut seen) = (self.map.is_some(), Vec::new());
        for settings in combinations {
            let [first, last] = self.ends().map(|x| settings.with_number(self.x, x));
            let essential = first.essential();
            if seen.contains(&essential) {
                continue;
            }
            if seen.len() == MAX_CURVES {
                return Err(too_many_curves(lists));
            }
            // A map keeps every row.
            if !is_map {
                seen.push(essential);
            }
            for (end, point) in [(Key::From, &first), (Key::To, &last)] {
                let is_at_end = |error: &Error| error.blamed() == Some(self.x) && !self.is_listed;
                point
                    .essential()
                    .scenario()
                    .map_err(|error| if is_at_end(&error) { error.blame(end) } else { error })?;
            }
            let value = |key: &Key| first.get(*key).filter(|_| is_map || first.why_unused(*key).is_none()).cloned();
            let values: Vec<_> = self.curve_keys.iter().map(value).collect();
            // A wide range or many Fock states can make `auto` change its bound along a curve.
            let named = if last.borrows_moments() { &last } else { &first };
            let label = label(named, &self.curve_keys, &values);
            self.curves.push(Curve { settings, label, values, is_pinned: false });
        }
        Ok(())
    }

    /// Gives the curves the user's own names, and remarks on names that fit no curve.
    fn name_curves(&mut self) {
        let (names, curves) = (self.style.legend.len(), if self.map.is_some() { 1 } else { self.curves.len() });
        if names > curves {
            self.remarks.push(Remark::SpareLegend { names, curves });
        }
        let (x, [first, last]) = (self.x, self.ends());
        for (curve, name) in self.curves.iter_mut().zip(&self.style.legend) {
            if !name.is_empty() && self.map.is_none() {
                curve.label = name.clone() + &review_mark(&curve.settings.with_number(x, first.max(last)));
            }
        }
    }

    /// Adds the pinned curves, for which a map has no room. Then it remarks on a `curve` that names none.
    fn add_pins(&mut self) {
        if self.map.is_none() {
            let pinned: Vec<Curve> = self.style.pins.iter().map(|pin| pin.curve(self)).collect();
            self.curves.extend(pinned);
        }
        if let Some(curve) = self.chosen.take_if(|curve| *curve >= self.curves.len()) {
            self.remarks.push(Remark::NoSuchCurve { number: curve + 1 });
        }
    }

    /// Remarks on marks that lie outside the axes.
    fn note_stray_marks(&mut self) {
        let spans = |values: &[f64], at: f64| (at - values[0]) * (at - values[values.len() - 1]) <= 0.0;
        let has_height = |y: f64| self.map.as_ref().map_or(y > 0.0 || !self.logarithmic, |map| spans(&map.values, y));
        let marks = self.style.marks.iter().filter(|(x, y)| !(spans(&self.xs, *x) && has_height(*y))).count();
        if marks > 0 {
            self.remarks.push(Remark::StrayMarks { marks });
        }
    }
}

/// Refuses values that compete with an axis. A swept key may have one value, which marks a point. A map has
/// room for no list at all.
fn refuse_rivals(query: &Query, x: Key, map: Option<&Map>, lists: &[List]) -> Result<()> {
    for (key, values) in lists {
        let (is_several, is_opt, text) = (values.len() > 1, values[0].is(Word::Opt), query.text(*key));
        let is_on_axis = key.quantity() == x.quantity();
        let cause = match map {
            _ if is_on_axis && *key != x && query.get(Key::X).is_some() => Cause::SpellsSweptKey { text, swept: x },
            _ if is_on_axis && (is_several || is_opt) => Cause::SweptAlongX { text, swept: x },
            Some(_) if is_several => Cause::ListInMap { text },
            Some(map) if map.key.quantity() == key.quantity() && is_opt => Cause::SweptByMap { text, swept: map.key },
            _ => continue,
        };
        return Err(cause.at(*key));
    }
    Ok(())
}

/// Rounds swept numbers of bins down to even ones. The ends stay as they were given.
fn make_even(bins: &mut Vec<f64>) {
    let last = bins.len() - 1;
    bins[1..last].iter_mut().for_each(|bins| *bins -= *bins % 2.0);
    bins.dedup();
}

/// The settings for each way of taking one value from every list. The first list varies slowest.
fn combinations(lists: &[List]) -> Result<Vec<Settings>> {
    let mut all = vec![Settings::default()];
    for (key, values) in lists {
        if all.len() * values.len() > MAX_COMBINATIONS {
            return Err(too_many_curves(lists));
        }
        all = all.iter().flat_map(|settings| values.iter().map(|value| settings.with(*key, value.clone()))).collect();
    }
    Ok(all)
}

/// The error for lists that give too many curves, which blames the longest.
fn too_many_curves(lists: &[List]) -> Error {
    let curves = lists.iter().fold(1_usize, |product, (_, values)| product.saturating_mul(values.len()));
    let longest = lists.iter().max_by_key(|(_, values)| values.len()).map_or(Key::X, |(key, _)| *key);
    Cause::TooManyCurves { curves, most: MAX_CURVES }.at(longest)
}
