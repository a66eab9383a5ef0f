//! What is drawn over a figure: a user's points, an exported table, or a curve that was pinned.

use crate::figure::Figure;
use crate::figure::label::label;
use crate::figure::sweep::Sweep;
use crate::query::Settings;
use crate::query::{PARAMETERS, Parameter, Value};
use crate::{Error, Result};
use cvrate_formats::quoted;
use cvrate_formats::{self as data, exported_table};

pub const MAX_OVERLAY_BYTES: usize = 10_000_000;
const MOST_CURVES: usize = 24;
const NOT_REVIEWED: &str = " (not peer reviewed)";

#[derive(Clone, Debug, PartialEq)]
pub struct Overlay {
    /// For the list that it can be removed from.
    pub name: String,
    /// Runs of points that a line joins; or one run of loose points.
    pub runs: Vec<Vec<(f64, f64)>>,
    pub is_line: bool,
    axes: [&'static str; 2],
    /// Those of a pinned curve.
    settings: Option<Settings>,
}

fn axes(figure: &Figure) -> [&'static str; 2] {
    [figure.x.key, figure.map.as_ref().map_or(figure.y.key, |map| map.key.key)]
}

impl Overlay {
    pub fn pinned(sweep: &Sweep, curve: usize) -> Self {
        let (figure, own) = (&sweep.figure, &sweep.figure.curves[curve]);
        let (name, settings) = (format!("Pinned: {}", own.label), Some(own.settings.clone()));
        Self { name, runs: sweep.line(curve), is_line: true, axes: [figure.x.key, figure.y.key], settings }
    }

    pub fn points(figure: &Figure, name: &str, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), runs: vec![points], is_line: false, axes: axes(figure), settings: None }
    }

    /// Whether `bytes` are meant as one, and not as a run's data.
    pub fn is_meant(bytes: &[u8]) -> bool {
        exported_table(bytes).is_some() || data::is_short_list_of_pairs(bytes)
    }

    /// From two columns, or from a table that a sweep exported.
    pub fn read(name: &str, bytes: &[u8], figure: &Figure) -> Result<Vec<Self>> {
        let name = quoted(name.rsplit(['/', '\\']).next().unwrap_or(name));
        let overlays = match exported_table(bytes) {
            _ if bytes.len() > MAX_OVERLAY_BYTES => {
                Err(format!("an overlay may have {} MB", MAX_OVERLAY_BYTES / 1_000_000))
            }
            Some(table) => Self::curves(name.trim_matches('"'), &table, figure),
            None => data::pairs(bytes)
                .map_err(|error| error.to_string())
                .map(|points| vec![Self::points(figure, name.trim_matches('"'), points)]),
        };
        overlays.map_err(|cause| Error::new(format!("{name}: {cause}")))
    }

    /// The first row of `table` is its header, which has the curves' keys and x in front of `rate`.
    fn curves(name: &str, table: &[(u64, Vec<String>)], figure: &Figure) -> std::result::Result<Vec<Self>, String> {
        let (header, [x, y]) = (&table[0].1, axes(figure));
        let column = |key: &str| header.iter().rposition(|own| own.trim_end_matches("_used") == key);
        let across = column("rate").unwrap_or(1) - 1;
        let up = column(y).filter(|_| header[across] == x && figure.map.is_none());
        let up =
            up.ok_or_else(|| format!("it sweeps {}, but this figure draws {y} against {x}", quoted(&header[across])))?;

        let mut curves: Vec<Self> = Vec::new();
        for (line, row) in &table[1..] {
            let number = |column: usize| {
                let cell = row.get(column).filter(|_| row.len() == header.len());
                let cell = cell
                    .ok_or_else(|| format!("line {line} has {} cells, but the header {}", row.len(), header.len()))?;
                let refuse = |fault| format!("line {line}: {} {fault}", quoted(cell));
                (!cell.is_empty()).then(|| data::real(cell).map_err(refuse)).transpose()
            };
            let point = number(across)?.zip(number(up)?);
            let mut parts = vec![name.to_owned()];
            let keys = header
                .iter()
                .zip(&row[..across])
                .filter(|(key, cell)| Parameter::find(key).is_some() && !cell.is_empty());
            parts.extend(keys.map(|(key, cell)| format!("{key} = {}", quoted(cell).trim_matches('"'))));
            let is_own = column("note").is_some_and(|note| row[note].contains("not peer reviewed"))
                || column("bound").is_some_and(|bound| row[bound] == "moments");
            let (name, known) = (parts.join(", "), curves.len());
            if curves.last().is_none_or(|last| last.name.trim_end_matches(NOT_REVIEWED) != name) {
                curves.push(Self { name, runs: vec![Vec::new()], is_line: true, axes: [x, y], settings: None });
            }
            let Some(curve) = curves.last_mut().filter(|_| known <= MOST_CURVES) else { break };
            if is_own && !curve.name.ends_with(NOT_REVIEWED) {
                curve.name += NOT_REVIEWED;
            }
            match (point, curve.runs.last_mut()) {
                (Some(point), Some(run)) => run.push(point),
                _ => curve.runs.push(Vec::new()),
            }
        }
        match curves.len() {
            1..=MOST_CURVES => Ok(curves),
            _ => Err(format!("an overlay takes 1 to {MOST_CURVES} curves")),
        }
    }

    /// Whether `figure` has the axes that it was made for.
    pub fn fits(&self, figure: &Figure) -> bool {
        self.axes == axes(figure)
    }

    /// A pinned curve is named by what sets it apart from the figure's own.
    pub fn label(&self, figure: &Figure) -> String {
        let Some(own) = &self.settings else { return self.name.clone() };
        let is_telling = |key: &&'static str| {
            let differs = |curve: &crate::figure::Curve| !curve.settings.agrees_with(own, key);
            let is_used = *key != figure.x.quantity && own.why_unused(key).is_none();
            is_used && figure.curves.iter().any(differs)
        };
        let quantities = PARAMETERS.iter().filter(|key| key.key == key.quantity).map(|key| key.key);
        let keys: Vec<&str> = quantities.filter(is_telling).map(|key| own.spelling(key)).collect();
        let values: Vec<Option<Value>> = keys.iter().map(|key| own.get(key)).collect();
        format!("pinned: {}", label(own, &keys, &values))
    }
}
