//! Figures: the curves or the map that a query asks for, their results, their table, and what is drawn over them.
//!
//! ```
//! use cvrate_study::figure::Figure;
//! use cvrate_study::query::Query;
//!
//! let figure = Figure::of(&Query::parse("n=1e10,1e11 steps=5")?).map_err(|mut errors| errors.remove(0))?;
//! assert_eq!((figure.curves.len(), figure.points().count()), (2, 10));
//! # Ok::<(), cvrate_study::Error>(())
//! ```

mod build;
mod entries;
mod label;
mod layout;
mod linked_overlay;
mod overlay;
mod pin;
mod style;
mod sweep;
mod table;

use cvrate_core::Calculator;
use cvrate_core::internal::sort_by_number;

use crate::Error;
use crate::query::{Key, Settings, Value};
use crate::result::{Field, Remarks};
use crate::schedule::Job;
pub use label::OWN_DERIVATION;
use label::{label, review_mark};
pub use layout::{DEFAULT_STEPS, Layout, Map};
pub use linked_overlay::MOST_OVERLAYS;
pub use overlay::{MAX_OVERLAY_BYTES, Overlay};
pub use pin::{MOST_PINS, Pin};
pub use style::{Shown, Style, flag};
pub use sweep::{ABOVE_IDEAL, Outcome, Sweep};

/// One curve of a figure, or one row of a map.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// What its points share.
    pub settings: Settings,
    /// Its name in the legend.
    pub label: String,
    /// Its value of each of the figure's `curve_keys`; `None` where that key does not touch it.
    pub values: Vec<Option<Value>>,
    /// Whether it is a [`Pin`], which the figure's settings do not touch.
    pub is_pinned: bool,
}

/// A query as a figure: its curves, its points along x, and what is drawn.
#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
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
    /// The keys given as lists.
    pub curve_keys: Vec<Key>,
    /// One for each combination of those lists that gives other points, and then one for each pin.
    pub curves: Vec<Curve>,
    /// The value given for the swept quantity. The sweep overrides it; the page points at it.
    pub marked: Option<f64>,
    /// The same for a map's second key. It may lie between the rows.
    pub marked_height: Option<f64>,
    /// The remarks on keys that change no curve.
    pub remarks: Remarks,
    /// The second swept key. With one, each curve is one of its rows.
    pub map: Option<Map>,
    /// The curve that the query points at.
    pub chosen: Option<usize>,
    /// How it looks.
    pub style: Style,
}

impl Figure {
    /// The curves that its own settings give, which are all but the pinned ones.
    pub fn own_curves(&self) -> &[Curve] {
        &self.curves[..self.curves.iter().take_while(|curve| !curve.is_pinned).count()]
    }

    /// The name of what a map shows.
    pub fn subject(&self) -> String {
        let settings = &self.curves[0].settings;
        let name = self.style.legend.first().filter(|name| !name.is_empty());
        name.map_or_else(|| label(settings, &[], &[]), |name| name.clone() + &review_mark(settings))
    }

    /// The settings that every point which uses them has in common, defaults included.
    pub fn fixed_settings(&self) -> Vec<String> {
        let varies = |key: Key| key.spellings().any(|own| own == self.x || self.curve_keys.contains(&own));
        let mut fixed = Vec::new();
        for point in (0..self.own_curves().len()).map(|curve| self.point(curve, self.xs[1])) {
            for setting in point.keys_in_force().filter(|key| !varies(*key)).map(|key| point.spelled(key)) {
                if !fixed.contains(&setting) {
                    fixed.push(setting);
                }
            }
        }
        fixed
    }

    /// Why no curve can be computed to both its ends, if that is plain beforehand.
    pub fn refusal(&self) -> Option<Error> {
        let of_point = |curve, x| Calculator::admit(&self.point(curve, x).scenario().ok()?).err();
        let of_curve = |curve| self.ends().into_iter().find_map(|x| of_point(curve, x));
        let refusals = (0..self.own_curves().len()).map(of_curve);
        refusals.collect::<Option<Vec<_>>>()?.pop().map(Error::from)
    }

    /// Why it could not be drawn if `key` had this one value.
    pub fn refusal_with(&self, key: Key, value: &Value) -> Option<Error> {
        let (mut proofs, mut refusals) = (Vec::new(), Vec::new());
        for curve in self.own_curves() {
            // Whether a choice applies is a matter of the method, so one curve of each is enough.
            let settings = curve.settings.with(key, value.clone());
            if proofs.contains(&settings.proof()) {
                continue;
            }
            proofs.push(settings.proof());
            let mut refusal = None;
            for point in self.ends().map(|x| settings.with_number(self.x, x)) {
                let scenario = match point.essential().scenario() {
                    Ok(scenario) => scenario,
                    Err(error) => return Some(error),
                };
                let misplaced = self.axes().find_map(|axis| point.refuse_misplaced(axis).err());
                refusal = refusal.or(misplaced).or_else(|| Calculator::admit(&scenario).err().map(Error::from));
            }
            refusals.push(refusal);
        }
        refusals.into_iter().collect::<Option<Vec<_>>>()?.pop()
    }

    /// The keys that are swept: x, and that of a map.
    fn axes(&self) -> impl Iterator<Item = Key> {
        [self.x].into_iter().chain(self.map.as_ref().map(|map| map.key))
    }

    /// The first and the last value along x.
    fn ends(&self) -> [f64; 2] {
        [self.xs[0], self.xs[self.xs.len() - 1]]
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
    pub fn is_marked_by(&self, key: Key) -> bool {
        self.x == key && !self.is_listed
    }

    /// The points along x, or the map's rows, if the value of `key` picks one of them.
    pub fn values_marked_by(&self, key: Key) -> Option<&[f64]> {
        let rows = self.map.as_ref().filter(|map| map.key == key).map(|map| &map.values[..]);
        rows.or(self.is_marked_by(key).then_some(&self.xs))
    }

    /// The settings of a curve at any x.
    pub fn point(&self, curve: usize, x: f64) -> Settings {
        self.curves[curve].settings.with_number(self.x, x).essential()
    }

    /// The same at a map's `height`, which may lie between its rows.
    pub fn point_at_height(&self, curve: usize, x: f64, height: Option<f64>) -> Settings {
        match self.map.as_ref().zip(height) {
            Some((map, height)) => self.curves[curve].settings.with_number(map.key, height),
            None => self.curves[curve].settings.clone(),
        }
        .with_number(self.x, x)
        .essential()
    }

    /// The name of a curve, or of the row that a map would have at `height`.
    pub fn label_at_height(&self, curve: usize, height: Option<f64>) -> String {
        let Curve { settings, label: own, .. } = &self.curves[curve];
        let of_row = |(map, height): (&Map, f64)| label(settings, &[map.key], &[Some(Value::Number(height))]);
        self.map.as_ref().zip(height).map_or_else(|| own.clone(), of_row)
    }

    /// Whether it draws a field that only an explained result has.
    pub fn needs_explanations(&self) -> bool {
        self.y == Field::FiniteSizeCost
    }

    /// The job that computes one of its points.
    pub fn job(&self, point: Settings) -> Job {
        if self.needs_explanations() { Job::Explain(point, None) } else { Job::Point(point) }
    }

    /// Every point, curve by curve.
    pub fn points(&self) -> impl Iterator<Item = Settings> {
        (0..self.curves.len()).flat_map(move |curve| self.xs.iter().map(move |x| self.point(curve, *x)))
    }
}

/// The index of the value nearest to `wanted`, or else the middle one.
pub fn nearest(values: &[f64], wanted: Option<f64>) -> usize {
    let wanted = wanted.unwrap_or(values[values.len() / 2]);
    (0..values.len()).min_by(|a, b| (values[*a] - wanted).abs().total_cmp(&(values[*b] - wanted).abs())).unwrap_or(0)
}
