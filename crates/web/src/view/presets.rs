//! The presets are plain links in `index.html`; this marks the one that is showing, and says what it shows.

use cvrate_study::figure::Layout;
use cvrate_study::query::Query;

use super::dom::{self, ElementExt};

pub fn show(query: &Query) {
    // Picking a point does not make it another figure.
    let figure = |mut query: Query| {
        let swept = Layout::swept(&query).filter(|swept| !query.is_list(swept.key)).map(|swept| swept.key);
        let mapped = query.get("map").map(String::from);
        ["curve"].into_iter().chain(swept).chain(mapped.as_deref()).for_each(|key| query.remove(key));
        query
    };
    let (shown, presets) = (Some(figure(query.clone())), dom::by_id("presets"));
    let mut about = presets.get_attribute("data-about");
    for link in presets.all("a") {
        let is_current = link.get_attribute("href").and_then(|href| Query::parse(&href).ok()).map(figure) == shown;
        link.set("aria-current", &is_current.to_string());
        about = link.get_attribute("title").filter(|_| is_current).or(about);
    }
    dom::by_id("about").set_text(&about.unwrap_or_default());
}
