//! The BibTeX for the methods that are showing.

use cvrate_study::query::Settings;
use cvrate_study::result::bibtex;

use super::dom::{self, ElementExt};
use super::form::Form;

/// Shows the entries for the figure's curves, or for the run.
pub fn show(form: &Form) {
    let curves = form.computation.into_iter().flat_map(|computation| &computation.figure().curves);
    let shown = curves.map(|curve| &curve.settings).chain(form.in_force.or(form.data_settings.as_ref()));
    dom::by_id("bibtex").set_text(&bibtex(&shown.cloned().collect::<Vec<Settings>>()));
}
