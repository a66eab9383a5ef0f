//! What is drawn over a figure: a user's points, or an exported table.

use cvrate_formats::{exported_table, is_short_list_of_pairs, pairs, quoted, real, shown_name};

use super::Figure;
use super::table::USED;
use crate::error::{Cause, Context};
use crate::query::{Key, Word};
use crate::result::Field;
use crate::{Error, Result};

/// The largest file that is read as an overlay.
pub const MAX_OVERLAY_BYTES: usize = 10_000_000;
/// The most curves in an exported table.
const MOST_CURVES: usize = 24;
/// What marks our own derivations in an overlay's name, and in the `note` column of every released table.
const NOT_REVIEWED: &str = "not peer reviewed";

/// What a figure has along its vertical axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Height {
    /// The field that its curves draw.
    Field(Field),
    /// The second key of its map.
    Key(Key),
}

/// Points or a line that the figure did not compute itself.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlay {
    /// Its name in the legend.
    pub name: String,
    /// Runs of points that a line joins; or one run of loose points.
    pub runs: Vec<Vec<(f64, f64)>>,
    /// Whether a line joins them.
    pub is_line: bool,
    pub(super) axes: (Key, Height),
}

/// What `figure` has across and up.
fn axes(figure: &Figure) -> (Key, Height) {
    (figure.x, figure.map.as_ref().map_or(Height::Field(figure.y), |map| Height::Key(map.key)))
}

impl Overlay {
    /// Loose points on the axes of `figure`.
    pub fn points(figure: &Figure, name: &str, points: Vec<(f64, f64)>) -> Self {
        Self { name: name.into(), runs: vec![points], is_line: false, axes: axes(figure) }
    }

    /// Whether `bytes` are meant as an overlay, and not as a run's data.
    pub fn is_meant(bytes: &[u8]) -> bool {
        exported_table(bytes).is_some() || is_short_list_of_pairs(bytes)
    }

    /// Reads two columns, or a table that a sweep exported.
    pub fn read(name: &str, bytes: &[u8], figure: &Figure) -> Result<Vec<Self>> {
        let file = shown_name(name);
        let name = file.trim_matches('"');
        let overlays = match exported_table(bytes) {
            _ if bytes.len() > MAX_OVERLAY_BYTES => Err(Cause::OverlayTooLarge { most: MAX_OVERLAY_BYTES }.into()),
            Some(table) => Self::curves(name, &table, figure),
            None => pairs(bytes).map(|points| vec![Self::points(figure, name, points)]).map_err(Error::from),
        };
        overlays.map_err(|error| error.in_file(&file))
    }

    /// The curves of an exported table. Its first row is its header, which has the curves' keys and x in front of `rate`.
    fn curves(name: &str, table: &[(u64, Vec<String>)], figure: &Figure) -> Result<Vec<Self>> {
        let header = &table[0].1;
        let column = |field: Field| header.iter().rposition(|own| own.trim_end_matches(USED) == field.name());
        let across = column(Field::Rate).unwrap_or(1) - 1;
        let Some(up) = column(figure.y).filter(|_| header[across] == figure.x.name() && figure.map.is_none()) else {
            let y = figure.map.as_ref().map_or(figure.y.name(), |map| map.key.name());
            return Err(Cause::OverlayAxes { text: header[across].clone(), x: figure.x, y }.into());
        };

        // Each curve has whether it is our own derivation.
        let mut curves: Vec<(Self, bool)> = Vec::new();
        for (line, row) in &table[1..] {
            if row.len() != header.len() {
                return Err(Cause::OverlayRow { line: *line, cells: row.len(), columns: header.len() }.into());
            }
            let point = number(&row[across], *line)?.zip(number(&row[up], *line)?);
            let name = curve_name(name, header, &row[..across]);
            if curves.last().is_none_or(|(last, _)| last.name != name) {
                let curve = Self { name, runs: vec![Vec::new()], is_line: true, axes: axes(figure) };
                curves.push((curve, false));
            }
            let count = curves.len();
            let Some((curve, is_own)) = curves.last_mut().filter(|_| count <= MOST_CURVES) else { break };
            // A stored table has only words to show whose proof it used.
            *is_own |= column(Field::Note).is_some_and(|note| row[note].contains(NOT_REVIEWED))
                || column(Field::Bound).is_some_and(|bound| row[bound] == Word::Moments.name());
            match (point, curve.runs.last_mut()) {
                (Some(point), Some(run)) => run.push(point),
                _ => curve.runs.push(Vec::new()),
            }
        }
        if !(1..=MOST_CURVES).contains(&curves.len()) {
            return Err(Cause::OverlayCurves { most: MOST_CURVES }.into());
        }
        let marked = |(curve, is_own): (Self, bool)| {
            if is_own { Self { name: format!("{} ({NOT_REVIEWED})", curve.name), ..curve } } else { curve }
        };
        Ok(curves.into_iter().map(marked).collect())
    }

    /// Whether `figure` has the axes that it was made for.
    pub fn fits(&self, figure: &Figure) -> bool {
        self.axes == axes(figure)
    }

    /// Gives it another name. The mark of our own derivations stays.
    pub fn rename(&mut self, name: &str) {
        let is_unmarked = self.name.contains(NOT_REVIEWED) && !name.contains(NOT_REVIEWED);
        self.name = if is_unmarked { format!("{name} ({NOT_REVIEWED})") } else { name.into() };
    }
}

/// Reads a cell of an exported table, which is empty where a point has no value.
fn number(cell: &str, line: u64) -> Result<Option<f64>> {
    if cell.is_empty() {
        return Ok(None);
    }
    let refusal =
        |fault: String| Error::from(Cause::OverlayCell { text: cell.into(), fault }).within(Context::Line(line));
    real(cell).map(Some).map_err(|fault| refusal(fault.to_string()))
}

/// Names a curve of an exported table by its `file`, and by the `cells` under the table's keys.
fn curve_name(file: &str, header: &[String], cells: &[String]) -> String {
    let names_curve = |key: Key| !key.is_of_figure() || key == Key::Pins;
    let is_value = |(name, cell): &(&String, &String)| Key::named(name).is_some_and(names_curve) && !cell.is_empty();
    let add = |all, (name, cell): (&String, &String)| format!("{all}, {name} = {}", quoted(cell).trim_matches('"'));
    header.iter().zip(cells).filter(is_value).fold(file.to_owned(), add)
}
