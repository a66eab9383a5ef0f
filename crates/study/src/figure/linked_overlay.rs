//! Overlays as a link holds them: a name, the two axes, `line` or `points`, and then each point as `x:y`.

use cvrate_formats::number::{exact, round_to};

use super::entries;
use super::overlay::{Height, Overlay};
use super::style::{read_point, words};
use crate::Result;
use crate::error::Cause;
use crate::query::{Key, Query};
use crate::result::Field;

/// The most overlays of one figure.
pub const MOST_OVERLAYS: usize = 24;
/// The significant digits that a link keeps of a point. No picture shows more.
const DIGITS: usize = 6;
/// What stands before the key of a map's rows, since a field may have the same name.
const MAP_PREFIX: &str = "map-";
/// The word for points that a line joins.
const LINE: &str = "line";
/// The word for loose points.
const POINTS: &str = "points";

impl Overlay {
    /// The overlays that `query` holds.
    pub fn list(query: &Query) -> Result<Vec<Self>> {
        let entries = entries::read(query.get(Key::Overlays));
        if entries.len() > MOST_OVERLAYS {
            return Err(Cause::TooManyEntries { most: MOST_OVERLAYS }.at(Key::Overlays));
        }
        let read = |(fields, position): (&Vec<String>, usize)| {
            let name = words(Key::Overlays, fields[0].trim())?;
            Self::of_fields(name, &fields[1..]).ok_or_else(|| Cause::BadLinkedOverlay { position }.at(Key::Overlays))
        };
        entries.iter().zip(1..).map(read).collect()
    }

    /// Reads the fields that follow a name. An empty one breaks the line.
    fn of_fields(name: String, fields: &[String]) -> Option<Self> {
        let [across, up, kind, points @ ..] = fields else { return None };
        let height = match up.strip_prefix(MAP_PREFIX) {
            Some(key) => Height::Key(Key::named(key)?),
            None => Height::Field(Field::named(up)?),
        };
        let run = |points: &[String]| points.iter().map(|point| read_point(point)).collect();
        let runs = points.split(String::is_empty).map(run).collect::<Option<_>>()?;
        let is_line = [POINTS, LINE].contains(&kind.as_str()).then(|| kind == LINE)?;
        Some(Self { name, runs, is_line, axes: (Key::named(across)?, height) })
    }

    /// The text of `overlays` that holds these.
    pub fn write(overlays: &[Self]) -> String {
        entries::write(&overlays.iter().map(Self::fields).collect::<Vec<_>>())
    }

    /// The fields of its entry.
    fn fields(&self) -> Vec<String> {
        let up = match self.axes.1 {
            Height::Field(field) => field.to_string(),
            Height::Key(key) => format!("{MAP_PREFIX}{key}"),
        };
        let kind = if self.is_line { LINE } else { POINTS };
        let mut fields = vec![self.name.clone(), self.axes.0.to_string(), up, kind.into()];
        let short = |number: f64| exact(round_to(number, DIGITS));
        for (index, run) in self.runs.iter().filter(|run| !run.is_empty()).enumerate() {
            fields.extend((index > 0).then(String::new));
            fields.extend(run.iter().map(|(x, y)| format!("{}:{}", short(*x), short(*y))));
        }
        fields
    }
}
