//! A sweep's results as rows, in CSV and JSON.

use serde_json::{Map, Value};

use cvrate_formats::number::exact;

use super::Sweep;
use crate::query::{self, Key, Word};
use crate::result::Field;

/// Ends the name of a result column that shares its name with a key of the same table.
pub(super) const USED: &str = "_used";

impl Sweep {
    /// Whether some curves are pinned. The table then starts with a column that names them.
    fn has_pins(&self) -> bool {
        self.figure.curves.iter().any(|curve| curve.is_pinned)
    }

    /// The curve's keys, x, then the result fields. One that shares a key's name ends in `_used`.
    pub fn headers(&self) -> Vec<String> {
        let keys = || self.figure.curve_keys.iter().chain([&self.figure.x]).map(|key| key.name());
        let header = |name: &str| if keys().any(|key| key == name) { format!("{name}{USED}") } else { name.into() };
        let first = self.has_pins().then(|| Key::Pins.name()).into_iter().chain(keys());
        first.map(String::from).chain(Field::columns().map(Field::name).map(header)).collect()
    }

    /// One value under each header; null where nothing applies or is known yet.
    fn values(&self, point: usize) -> Vec<Value> {
        let (curve, x) =
            (&self.figure.curves[point / self.figure.xs.len()], self.figure.xs[point % self.figure.xs.len()]);
        let keys = self.figure.curve_keys.iter().zip(&curve.values).map(|(key, value)| match value {
            Some(query::Value::Number(number)) => Value::from(*number),
            Some(other) => other.to_string().into(),
            None if key.quantity() == Key::N => Word::Inf.name().into(),
            None => Value::Null,
        });
        let results = Field::columns().map(|field| match &self.outcomes[point] {
            Some(Ok(report)) => report.value(field).cloned().unwrap_or_default(),
            Some(Err(error)) if field == Field::Error => error.to_string().into(),
            _ => Value::Null,
        });
        let pin = self.has_pins().then(|| if curve.is_pinned { curve.label.as_str().into() } else { Value::Null });
        pin.into_iter().chain(keys).chain([x.into()]).chain(results).collect()
    }

    /// The same row as text.
    pub fn cells(&self, point: usize) -> Vec<String> {
        let text = |value: Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text,
            other => other.as_f64().map_or_else(|| other.to_string(), exact),
        };
        self.values(point).into_iter().map(text).collect()
    }

    /// The whole table as CSV. With a `link`, each row carries it in a last column.
    pub fn csv(&self, link: Option<&str>) -> String {
        let header = self.headers().into_iter().chain(link.map(|_| "link".into())).collect();
        let rows =
            (0..self.outcomes.len()).map(|point| self.cells(point).into_iter().chain(link.map(String::from)).collect());
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in [header].into_iter().chain(rows).collect::<Vec<Vec<String>>>() {
            // Rows of one length, written to memory, cannot fail.
            drop(writer.write_record(row.into_iter().map(inert)));
        }
        String::from_utf8(writer.into_inner().unwrap_or_default()).unwrap_or_default()
    }

    /// An array with a flat object for each row of the CSV.
    pub fn json(&self) -> String {
        let headers = self.headers();
        let row = |point| {
            headers.iter().cloned().zip(self.values(point)).filter(|(_, value)| !value.is_null()).collect::<Map<_, _>>()
        };
        let rows: Vec<String> = (0..self.outcomes.len()).map(|point| Value::Object(row(point)).to_string()).collect();
        format!("[\n{}\n]\n", rows.join(",\n"))
    }
}

/// Keeps a spreadsheet from running text as a formula.
fn inert(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) && cell.parse::<f64>().is_err() {
        format!("'{cell}")
    } else {
        cell
    }
}
