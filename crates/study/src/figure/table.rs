//! A sweep's results as rows, in CSV and JSON.

use serde_json::{Map, Value};

use crate::figure::sweep::Sweep;
use crate::query;
use crate::result::field::FIELDS;
use cvrate_formats::number::exact;

impl Sweep {
    fn result_fields() -> impl Iterator<Item = &'static str> {
        // Columns keep their places, so a new field goes after these.
        let following = |key| match key {
            "gap" => &["certified"][..],
            "bits_per_second" => &["bound", "reason", "note", "kind", "attacks"],
            _ => &[],
        };
        FIELDS
            .iter()
            .flat_map(move |field| [field.key].into_iter().chain(following(field.key).iter().copied()))
            .chain(["error"])
    }

    /// The curve's keys, x, then the result fields. One that shares a key's name ends in `_used`.
    pub fn headers(&self) -> Vec<String> {
        let keys: Vec<&str> = self.figure.curve_keys.iter().copied().chain([self.figure.x.key]).collect();
        let results = Self::result_fields()
            .map(|field| if keys.contains(&field) { format!("{field}_used") } else { field.into() });
        keys.iter().map(ToString::to_string).chain(results).collect()
    }

    /// One value under each header; null where nothing applies or is known yet.
    fn values(&self, point: usize) -> Vec<Value> {
        let (curve, x) =
            (&self.figure.curves[point / self.figure.xs.len()], self.figure.xs[point % self.figure.xs.len()]);
        let keys = self.figure.curve_keys.iter().zip(&curve.values).map(|(key, value)| match value {
            Some(query::Value::Number(number)) => Value::from(*number),
            Some(query::Value::Word(word)) => word.as_str().into(),
            None if *key == "n" => "inf".into(),
            None => Value::Null,
        });
        let results = Self::result_fields().map(|field| match &self.outcomes[point] {
            Some(Ok(report)) => report.0.get(field).cloned().unwrap_or_default(),
            Some(Err(error)) if field == "error" => error.to_string().into(),
            _ => Value::Null,
        });
        keys.chain([x.into()]).chain(results).collect()
    }

    pub fn cells(&self, point: usize) -> Vec<String> {
        let text = |value: Value| match value {
            Value::Null => String::new(),
            Value::String(text) => text,
            other => other.as_f64().map_or_else(|| other.to_string(), exact),
        };
        self.values(point).into_iter().map(text).collect()
    }

    /// With a `link`, each row carries it in a last column.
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
