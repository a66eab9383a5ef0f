//! The figure's own words and limits.

use cvrate_study::figure::flag;
use cvrate_study::query::Key;
use wasm_bindgen::JsCast;
use web_sys::{HtmlInputElement, HtmlSelectElement};

use super::dom::{self, ElementExt};
use super::form::{self, Form};

/// The keys that have a text field here.
const TYPED: [Key; 7] = [Key::Title, Key::XLabel, Key::YLabel, Key::Legend, Key::YMin, Key::YMax, Key::Marks];

/// Brings the panel's fields up to date.
pub fn show(form: &Form) {
    let (panel, query) = (dom::by_id("publish"), &form.draft.query);
    for key in TYPED {
        form.write(&form::field(&panel, key), key, query.get(key).unwrap_or_default());
    }
    for tick in panel.all("[data-input=flag]") {
        let tick: &HtmlInputElement = tick.unchecked_ref();
        let Some(key) = form::key_in(tick, "name") else { continue };
        tick.set_checked(flag(query, key, tick.default_checked()).unwrap_or(false));
    }
    let theme = query.get(Key::Theme).unwrap_or_default().to_lowercase();
    form::field(&panel, Key::Theme).unchecked_ref::<HtmlSelectElement>().set_value(&theme);
    dom::document().document_element().inspect(|root| root.set("data-link-theme", &theme));
    let problem = form.problem(&TYPED);
    panel.part(".problem").alert(problem);
    form::claim_problems(&panel.part(".fields"), &TYPED);
    if problem.is_some() {
        panel.flag("open", true);
    }
}
