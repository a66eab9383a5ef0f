//! The first rows of a file whose columns are unclear, with a menu over each column.

use cvrate_formats::{Preview, ROLES, SKIPPED};
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlSelectElement};

use super::dom::{self, ElementExt, element};

/// Shows the picker for `preview`, or hides it.
pub fn show(preview: Option<&Preview>) {
    let picker = dom::by_id("picker");
    picker.flag("hidden", preview.is_none());
    // Painting it again would undo the user's choices.
    let content = preview.map(|preview| {
        [&preview.names, &preview.guess]
            .into_iter()
            .chain(&preview.rows)
            .flatten()
            .fold(preview.file.clone(), |all, cell| all + cell)
    });
    if picker.get_attribute("data-content") == content {
        return;
    }
    picker.set("data-content", &content.unwrap_or_default());
    let Some(preview) = preview else { return };
    let row =
        |tag: &str, cells: &[String]| element("tr", &[], "").with(cells.iter().map(|cell| element(tag, &[], cell)));
    let menus = preview.guess.iter().zip(1..).map(|(guess, column)| element("td", &[], "").with([menu(guess, column)]));
    picker.part("h3").set_text(&format!("What does each column of {} hold?", preview.file));
    picker.part("thead").fill([element("tr", &[], "").with(menus), row("th", &preview.names)]);
    picker.part("tbody").fill(preview.rows.iter().map(|cells| row("td", cells)));
}

/// The menu of roles for one column, with `guess` chosen.
fn menu(guess: &str, column: usize) -> Element {
    let option = |word: &str| element("option", &[("value", word)], if word == SKIPPED { "skip" } else { word });
    let words = [SKIPPED].into_iter().chain(ROLES.map(|(word, _)| word));
    let menu = element("select", &[("aria-label", &format!("Column {column}"))], "").with(words.map(option));
    menu.unchecked_ref::<HtmlSelectElement>().set_value(guess);
    menu
}

/// The roles that the user has chosen, as the value of `columns`.
pub fn picked() -> String {
    let menus = dom::by_id("picker").all("select");
    menus.iter().map(|menu| menu.unchecked_ref::<HtmlSelectElement>().value()).collect::<Vec<_>>().join("~")
}
