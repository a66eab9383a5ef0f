use cvrate_core::Proof;
use cvrate_core::internal::{ProofInfo, ResultKind};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

/// The result of one point. It serialises as the flat object that `cvrate rate --json` prints.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Report(pub(crate) Map<String, Value>);

impl Report {
    /// A numeric field such as `rate`, or `None` if it does not apply.
    pub fn number(&self, field: &str) -> Option<f64> {
        self.0.get(field)?.as_f64()
    }

    /// A text field such as `reason` or `note`, or `None` if it does not apply.
    pub fn text(&self, field: &str) -> Option<&str> {
        self.0.get(field)?.as_str()
    }

    pub(crate) fn info(&self) -> Option<&'static ProofInfo> {
        Some(Proof::named(self.text("proof")?)?.info())
    }

    pub(crate) fn kind(&self) -> ResultKind {
        let is_own = |standing: &ResultKind| self.text("kind") == Some(standing.word());
        [ResultKind::Bound, ResultKind::Reference].into_iter().find(is_own).unwrap_or(ResultKind::Estimate)
    }

    pub(crate) fn put(&mut self, field: &str, value: Option<impl Into<Value>>) {
        self.0.extend(value.map(|value| (field.into(), value.into())));
    }

    pub(crate) fn add_notes(&mut self, notes: impl IntoIterator<Item = String>) {
        let notes: Vec<String> = self.text("note").map(String::from).into_iter().chain(notes).collect();
        self.put("note", (!notes.is_empty()).then(|| notes.join(" ")));
    }
}
