//! The presets are plain links in `index.html`; this marks the one that is showing.

use cvrate_study::frontend::Query;

use crate::page::dom::{self, Edit};

pub fn show(query: &Query) {
    for link in dom::by_id("presets").all("a") {
        let preset = link.get_attribute("href").and_then(|href| Query::parse(&href).ok());
        link.set("aria-current", &(preset.as_ref() == Some(query)).to_string());
    }
}
