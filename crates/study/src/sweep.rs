//! A figure with its results so far, and the table of them.

use cvrate_core::Proof;
use serde_json::{Map, Value};

use crate::fields::FIELDS;
use crate::figure::Figure;
use crate::number::exact;
use crate::search::{Brink, Ending};
use crate::{Report, Result, query};

pub type Outcome = Result<Report>;

#[derive(Clone)]
pub struct Sweep {
    pub figure: Figure,
    /// In the order of [`Figure::points`]; `None` while a point is being computed.
    pub outcomes: Vec<Option<Outcome>>,
    /// Those of the [`Sweep::brinks`] that have been traced. They are drawn, but are not in the table.
    pub endings: Vec<Ending>,
}

pub const ABOVE_IDEAL: &str = "A real detector's rate can lie above the ideal one's. Both are lower bounds: the ideal curve \
                               uses a closed formula for the correlation, and at low loss the full program proves more.";
/// More would be a curve that flickers around zero.
const MOST_BRINKS: usize = 48;

impl Sweep {
    pub fn new(figure: Figure) -> Self {
        Self { outcomes: vec![None; figure.curves.len() * figure.xs.len()], figure, endings: Vec::new() }
    }

    pub fn curve(&self, curve: usize) -> &[Option<Outcome>] {
        &self.outcomes[curve * self.figure.xs.len()..][..self.figure.xs.len()]
    }

    /// The figure's notes, and one on the points that failed.
    pub fn notes(&self) -> Vec<String> {
        let failures: Vec<_> = self.outcomes.iter().flatten().filter_map(|outcome| outcome.as_ref().err()).collect();
        let (failed, total) = (failures.len(), self.outcomes.len());
        let note = |first| format!("{failed} of {total} points failed; see their error field. The first: {first}");
        self.figure.notes.iter().cloned().chain(failures.first().map(note)).collect()
    }

    /// A numeric field of a point that has been computed.
    pub fn number(&self, curve: usize, step: usize, field: &str) -> Option<f64> {
        self.curve(curve)[step].as_ref()?.as_ref().ok()?.number(field)
    }

    /// The places where key ends between two steps, if the figure draws such ends.
    pub fn brinks(&self) -> Vec<Brink> {
        let (figure, mut brinks) = (&self.figure, Vec::new());
        for curve in (0..figure.curves.len()).filter(|_| figure.y.is_key_rate() && figure.map.is_none()) {
            let has_key = |step| self.number(curve, step, "rate").map(|rate| rate > 0.0);
            let pairs = (1..figure.xs.len()).flat_map(|step| [[step - 1, step], [step, step - 1]]);
            brinks.extend(pairs.filter(|steps| steps.map(has_key) == [Some(true), Some(false)]).map(|steps| Brink {
                curve,
                steps,
                xs: steps.map(|step| figure.xs[step]),
                swept: figure.x.key.into(),
                query: figure.point(curve, figure.xs[steps[0]]).to_string(),
            }));
        }
        brinks.truncate(MOST_BRINKS);
        brinks
    }

    /// The value that is drawn, if it has a place on the figure's scale.
    pub fn value(&self, outcome: Option<&Outcome>) -> Option<f64> {
        outcome?.as_ref().ok()?.number(self.figure.y.key).filter(|value| !self.figure.logarithmic || *value > 1e-200)
    }

    /// The runs of a curve, as x and y. Where key ends, a run goes on to the last x that has any, and
    /// drops from there. It runs across points that are still being computed.
    pub fn line(&self, curve: usize) -> Vec<Vec<(f64, f64)>> {
        let mut runs = vec![Vec::new()];
        for (step, outcome) in self.curve(curve).iter().enumerate().filter(|(_, outcome)| outcome.is_some()) {
            let (Some(y), Some(run)) = (self.value(outcome.as_ref()), runs.last_mut()) else {
                runs.push(Vec::new());
                continue;
            };
            let x = self.figure.xs[step];
            let tail = |towards: usize| {
                let is_own = |ending: &&Ending| (ending.brink.curve, ending.brink.steps) == (curve, [step, towards]);
                let ending = self.endings.iter().find(is_own).filter(|_| self.figure.y.is_key_rate())?;
                let clock = y / self.number(curve, step, "rate")?;
                let mut points: Vec<_> = ending.points.iter().map(|(x, rate)| (*x, rate * clock)).collect();
                points.push((points.last().map_or(x, |last| last.0), f64::MIN_POSITIVE));
                Some(points)
            };
            run.extend(step.checked_sub(1).and_then(tail).unwrap_or_default().into_iter().rev());
            run.push((x, y));
            run.extend(tail(step + 1).unwrap_or_default());
        }
        runs.retain(|run| !run.is_empty());
        runs
    }

    /// Whether a real detector beats the `ideal` curve of the same settings at this step.
    pub fn is_above_ideal(&self, curve: usize, step: usize) -> bool {
        let point = |curve| self.figure.point(curve, self.figure.xs[step]);
        let ideal = point(curve).with("proof", query::Value::Word(Proof::Ideal.record().word.into())).essential();
        let is_beaten = |other: &usize| {
            let rate = self.number(*other, step, "rate");
            rate.is_some() && rate < self.number(curve, step, "rate")
        };
        !point(curve).is_reference()
            && (0..self.figure.curves.len()).filter(is_beaten).any(|other| point(other) == ideal)
    }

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
