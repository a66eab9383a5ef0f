//! The presets are plain links in `index.html`; this marks the one that is showing, and says what it shows.

use cvrate_study::figure::Layout;
use cvrate_study::query::{Key, Query};

use super::dom::{self, ElementExt};

/// The query without what picks a point or lies over the curves, since that does not make it another figure.
fn without_mark(mut query: Query) -> Query {
    let swept = Layout::swept(&query).filter(|swept| !query.is_list(*swept));
    let mapped = query.get(Key::Map).and_then(Key::named);
    for key in [Key::Curve, Key::Pins, Key::Overlays].into_iter().chain(swept).chain(mapped) {
        query.remove(key);
    }
    query
}

/// Marks the preset that `query` is, if any, and shows its description.
pub fn show(query: &Query) {
    let (shown, presets) = (Some(without_mark(query.clone())), dom::by_id("presets"));
    let mut about = presets.get_attribute("data-about");
    for link in dom::by_id("page").all(".presets a") {
        let is_current =
            link.get_attribute("href").and_then(|href| Query::parse(&href).ok()).map(without_mark) == shown;
        link.set_state("aria-current", is_current);
        about = link.get_attribute("title").filter(|_| is_current).or(about);
    }
    dom::by_id("about").set_text(&about.unwrap_or_default());
}
