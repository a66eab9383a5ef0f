//! The state as the controls see it, and the drawing of them all.

use cvrate_study::query::{Key, Settings, Unused};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement, HtmlInputElement};

use super::dom::{self, ElementExt};
use super::{address, axes, citation, controls, design_form, how_it_works, layers, presets, publish};
use crate::model::{Computation, Draft, KeptField, Mode, Page, Problem};

/// The input or menu within `parent` that is named for `key`.
pub fn field(parent: &Element, key: Key) -> HtmlElement {
    parent.part(&format!("[name={key}]"))
}

/// The key that an attribute of `element` names.
pub fn key_in(element: &Element, attribute: &str) -> Option<Key> {
    Key::named(&element.get_attribute(attribute)?)
}

/// Marks `element` as the place that shows the problems of `keys`.
pub fn claim_problems(element: &Element, keys: &[Key]) {
    let names: Vec<&str> = keys.iter().map(|key| key.name()).collect();
    element.set("data-problems", &names.join(" "));
}

/// What the controls are drawn from.
pub struct Form<'a> {
    /// The query as it is being edited.
    pub draft: &'a Draft,
    /// What is wrong with it.
    pub problems: &'a [Problem],
    /// The figure that it describes, if it is valid.
    pub computation: Option<&'a Computation>,
    /// The typed settings of the run, while that is showing.
    pub data_settings: Option<Settings>,
    /// The same with what the run's files add.
    pub in_force: Option<&'a Settings>,
    /// Whether the run is showing.
    pub is_for_data: bool,
    /// The field that the user is typing in.
    typed_in: Option<Key>,
    page: &'a Page,
}

impl<'a> Form<'a> {
    /// The form for `page`, with one field's text to be left alone.
    pub fn of(page: &'a Page, kept: KeptField) -> Self {
        let is_for_data = page.mode == Mode::Data;
        Self {
            draft: &page.draft,
            problems: &page.problems,
            computation: page.current(),
            data_settings: page.draft.data_settings().ok().filter(|_| is_for_data),
            in_force: page.run.in_force.as_ref().filter(|_| is_for_data),
            is_for_data,
            typed_in: match kept {
                KeptField::None => None,
                KeptField::Of(key) => Some(key),
                KeptField::Focused => dom::document().active_element().and_then(|field| key_in(&field, "name")),
            },
            page,
        }
    }

    /// Draws every control, and all else that follows the draft and not the results.
    pub fn show(&self) {
        let view = match self.page.mode {
            Mode::Figure => "figure",
            Mode::Design => "design",
            Mode::Data => "data",
            Mode::Embedded => "embedded",
        };
        dom::by_id("page").set("data-view", view);
        for tab in dom::by_id("views").all("button") {
            tab.set_state("aria-pressed", tab.get_attribute("data-value").as_deref() == Some(view));
        }
        presets::show(&self.draft.query);
        if self.page.mode == Mode::Design {
            return design_form::show(self, self.page.design.as_ref());
        }
        controls::show(self);
        axes::show(self);
        publish::show(self);
        layers::show(self.page);
        how_it_works::show_sliders(self);
        citation::show(self);
        let mut full = self.draft.query.clone();
        full.remove(Key::Embed);
        full.remove(Key::Controls);
        dom::by_id("open-full").set("href", &address::link(&full));
    }

    /// The message of the first problem with one of `keys`.
    pub fn problem(&self, keys: &[Key]) -> Option<&str> {
        let problem = self.problems.iter().find(|problem| problem.key.is_some_and(|key| keys.contains(&key)));
        problem.map(|problem| problem.message.as_str())
    }

    /// Shows `text` in a field, unless it holds words of the user's that would be lost.
    pub fn write(&self, input: &Element, key: Key, text: &str) {
        let (input, text): (&HtmlInputElement, _) =
            (input.unchecked_ref(), self.draft.refused_text(key).unwrap_or(text));
        if self.typed_in != Some(key) && input.value() != text {
            input.set_value(text);
        }
        input.set_state("aria-invalid", self.problem(&[key]).is_some());
    }

    /// Whether `key`'s quantity lies along x.
    pub fn is_swept(&self, key: Key) -> bool {
        !self.is_for_data && self.draft.swept().is_some_and(|swept| swept.quantity() == key.quantity())
    }

    /// Whether `key`'s quantity lies up the map.
    pub fn is_mapped(&self, key: Key) -> bool {
        !self.is_for_data && self.draft.mapped().is_some_and(|mapped| mapped.quantity() == key.quantity())
    }

    /// Why `key` has no effect on the run, or on any curve.
    pub fn why_unused(&self, key: Key) -> Option<Unused> {
        let Some(figure) = self.computation.map(Computation::figure) else {
            return self.in_force.or(self.data_settings.as_ref())?.why_unused(key);
        };
        let on_axis = |settings: &Settings| match figure.marked {
            Some(_) if key == Key::DbPerKm => settings.clone(),
            _ => settings.with_number(figure.x, figure.xs[0]),
        };
        let reasons: Option<Vec<_>> =
            figure.own_curves().iter().map(|curve| on_axis(&curve.settings).why_unused(key)).collect();
        reasons?.first().copied()
    }
}
