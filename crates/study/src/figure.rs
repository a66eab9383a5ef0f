//! A query as a figure: its curves, its points along x, and what is drawn.

use cvrate_core::internal::{Detection, Standing};

use crate::error::quoted;
use crate::fields::Field;
use crate::layout::Layout;
use crate::number::pretty;
use crate::query::{List, Parameter, Query, Value};
use crate::settings::Settings;
use crate::{Error, Result};

pub const OWN_DERIVATION: &str = "own derivation, not peer reviewed";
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

    fn build(query: &Query, Layout { x, mut xs, is_listed, y, logarithmic }: Layout, lists: &[List]) -> Result<Self> {
        let lists: &[List] = &lists.iter().filter(|(key, _)| !is_listed || *key != x).cloned().collect::<Vec<_>>();
        let on_axis = lists.iter().find(|(parameter, _)| parameter.quantity == x.quantity);
        if let Some((parameter, values)) = on_axis {
            let text = quoted(query.get(parameter.key).unwrap_or_default());
            if parameter.key != x.key && query.get("x").is_some() {
                return Err(Error::at(
                    parameter.key,
                    format!("{text} spells the same quantity as x={}; give only one of them", x.key),
                ));
            }
            if values.len() > 1 || values[0].is("opt") {
                return Err(Error::at(
                    parameter.key,
                    format!(
                        "{text} cannot be used while x sweeps {}; choose another x, or leave out from, to and steps",
                        x.key
                    ),
                ));
            }
        }

        let combinations = combinations(lists)?;
        if x.key == "bins"
            && !is_listed
            && combinations.iter().any(|settings| settings.proof().record().detection == Detection::EvenlyBinned)
        {
            let last = xs.len() - 1;
            xs[1..last].iter_mut().for_each(|bins| *bins -= *bins % 2.0);
            xs.dedup();
        }
        let swept = |settings: &Settings, at: f64| settings.with(x.key, Value::Number(at));
        let mut notes = Vec::new();
        let keys = lists.iter().map(|(parameter, _)| parameter).filter(|parameter| parameter.quantity != x.quantity);
        for key in keys.map(|parameter| parameter.key).chain([x.key]) {
            // Under the default x, `km` still gives `db_per_km` a use: it places the marked point.
            let probes = combinations.iter().map(|settings| {
                if key == "db_per_km" && on_axis.is_some() && key != x.key {
                    settings.clone()
                } else {
                    swept(settings, xs[1])
                }
            });
            let probes: Vec<Settings> = probes.collect();
            if probes.iter().all(|probe| probe.why_unused(key).is_some()) {
                probes.iter().try_for_each(|probe| probe.refuse_misplaced(key))?;
                notes.extend(probes[0].unused_note(key));
            }
        }
        if y.key == "bits_per_second" && query.get("clock").is_none() && x.key != "clock" {
            return Err(Error::at("y", "bits_per_second needs clock, in Hz"));
        }

        let curve_keys: Vec<&str> =
            lists.iter().filter(|(_, values)| values.len() > 1).map(|(parameter, _)| parameter.key).collect();
        let (mut curves, mut seen) = (Vec::new(), Vec::new());
        for settings in &combinations {
            let probe = swept(settings, xs[0]);
            let essential = probe.essential();
            if seen.contains(&essential) {
                continue;
            }
            if seen.len() == MAX_CURVES {
                return Err(too_many_curves(lists));
            }
            seen.push(essential);
            for (end, at) in [("from", xs[0]), ("to", xs[xs.len() - 1])] {
                let blame =
                    |error: Error| if error.key() == Some(x.key) && !is_listed { error.blame(end) } else { error };
                swept(settings, at).essential().scenario().map_err(blame)?;
            }
            let values: Vec<_> =
                curve_keys.iter().map(|key| probe.get(key).filter(|_| probe.why_unused(key).is_none())).collect();
            curves.push(Curve { label: label(&probe, &curve_keys, &values), settings: settings.clone(), values });
        }
        let marked = on_axis.and_then(|_| combinations[0].converted(x.key));
        Ok(Self { x, xs, is_listed, y, logarithmic, curve_keys, curves, marked, notes })
    }

    /// Whether the value of `key` picks a point along x.
    pub fn is_marked_by(&self, key: &Parameter) -> bool {
        self.x == key && !self.is_listed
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

fn label(settings: &Settings, keys: &[&str], values: &[Option<Value>]) -> String {
    let record = settings.proof().record();
    let is_lossy = !settings.is_default("det_eff") || !settings.is_default("det_noise");
    let name = record.label_if_lossy.filter(|_| is_lossy).unwrap_or(record.label);
    let proof = format!("{name}{}", if record.standing == Standing::Estimate { " (estimate)" } else { "" });
    let part = |(key, value): (&&str, &Option<Value>)| {
        let (parameter, value) = (Parameter::find(key).filter(|_| *key != "proof")?, value.as_ref()?);
        let text = value.number().map_or_else(|| value.to_string().replace("inf", "∞"), |number| pretty(number, 6));
        Some(match *key {
            "modulation" => text.to_uppercase().replace("QAM", "-QAM"),
            "points" => format!("points {}", quoted(&text.chars().take(24).collect::<String>())),
            "detector" | "bound" => text,
            "loss" | "km" => format!("{text} {}", parameter.unit),
            "alpha" => format!("α = {text}"),
            "range" => format!("R = {text}"),
            "bins" => format!("{text} bins"),
            "beta" => format!("β = {text}"),
            _ => format!("{key} = {text}"),
        })
    };
    let standing = if record.is_peer_reviewed { String::new() } else { format!(" ({OWN_DERIVATION})") };
    [proof].into_iter().chain(keys.iter().zip(values).filter_map(part)).collect::<Vec<_>>().join(", ") + &standing
}
