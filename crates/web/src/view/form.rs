use cvrate_study::query::{Settings, Unused, Value};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlInputElement};

use crate::model::action::Key;
use crate::model::{Computation, Draft, Problem};
use crate::view::dom::Edit;

/// What the controls are drawn from.
pub struct Form<'a> {
    pub draft: &'a Draft,
    pub problems: &'a [Problem],
    pub computation: Option<&'a Computation>,
    pub data_settings: Option<Settings>,
    /// Those of the run, with what its files add.
    pub in_force: Option<&'a Settings>,
    pub is_for_data: bool,
    /// The field that the user is typing in.
    pub typed_in: Option<&'a str>,
}

impl Form<'_> {
    pub fn problem(&self, keys: &[&str]) -> Option<&str> {
        let problem =
            self.problems.iter().find(|problem| problem.key.as_deref().is_some_and(|key| keys.contains(&key)));
        problem.map(|problem| problem.message.as_str())
    }

    /// Shows `text` in a field, unless it holds words of the user's that would be lost.
    pub fn write(&self, input: &Element, key: &str, text: &str) {
        let (input, text): (&HtmlInputElement, _) =
            (input.unchecked_ref(), self.draft.refused_text(key).unwrap_or(text));
        if self.typed_in != Some(key) && input.value() != text {
            input.set_value(text);
        }
        input.set("aria-invalid", &self.problem(&[key]).is_some().to_string());
    }

    pub fn is_swept(&self, key: Key) -> bool {
        !self.is_for_data && self.draft.swept().is_some_and(|swept| swept.quantity == key.quantity)
    }

    pub fn is_mapped(&self, key: Key) -> bool {
        !self.is_for_data && self.draft.mapped().is_some_and(|mapped| mapped.quantity == key.quantity)
    }

    pub fn why_unused(&self, key: Key) -> Option<Unused> {
        let Some(figure) = self.computation.map(|computation| &computation.sweep.figure) else {
            return self.in_force.or(self.data_settings.as_ref())?.why_unused(key.key);
        };
        let on_axis = |settings: &Settings| match figure.marked {
            Some(_) if key.key == "db_per_km" => settings.clone(),
            _ => settings.with(figure.x.key, Value::Number(figure.xs[0])),
        };
        let reasons: Option<Vec<_>> =
            figure.curves.iter().map(|curve| on_axis(&curve.settings).why_unused(key.key)).collect();
        reasons?.first().copied()
    }
}
