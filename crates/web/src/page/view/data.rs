//! A measured run: its files and its key length.

use cvrate_study::frontend::pretty;

use crate::messages::Counted;
use crate::page::dom::{self, Edit, element};
use crate::page::state::Run;

/// `counted` is the run's result, if that is for the settings now in the controls.
pub fn show(run: &Run, counted: Option<&Counted>) {
    let entry = |(index, file): (usize, &web_sys::File)| {
        let (name, index) = (format!("Remove {}", file.name()), index.to_string());
        element("li", &[], "").with([
            element("span", &[], &file.name()),
            element("span", &[("class", "faint")], &size(file.size())),
            element(
                "button",
                &[("type", "button"), ("data-action", "remove-file"), ("data-value", &index), ("aria-label", &name)],
                "×",
            ),
        ])
    };
    dom::by_id("file-list").fill(run.files.iter().enumerate().map(entry));
    dom::by_id("add-files").flag("hidden", run.files.is_empty());
    dom::by_id("export-counts").flag("hidden", counted.is_none());

    let report = counted.and_then(|counted| counted.outcome.as_ref().ok());
    dom::by_id("key").flag("hidden", report.is_none());
    let length = report.and_then(|report| report.number("key_length"));
    dom::by_id("key-length").set_text(&length.map(grouped).unwrap_or_default());
    dom::by_id("caveat").set_text(report.and_then(|report| report.text("caveat")).unwrap_or_default());
    let settings = run.settings.as_ref().filter(|_| report.is_some());
    let used = ["proof", "modulation", "alpha", "range", "bins"].into_iter().filter_map(|quantity| {
        let key = settings?.spelling(quantity);
        Some(if key == "points" { "custom points".into() } else { format!("{key} = {}", settings?.get(key)?) })
    });
    dom::by_id("analysed-with").set_text(&used.collect::<Vec<_>>().join(", "));
}

fn size(bytes: f64) -> String {
    let (scale, unit) = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")]
        .into_iter()
        .find(|(scale, _)| bytes >= *scale)
        .unwrap_or((1.0, "bytes"));
    format!("{} {unit}", pretty(bytes / scale, 3))
}

/// With commas between thousands.
fn grouped(number: f64) -> String {
    let digits: Vec<char> = format!("{number:.0}").chars().collect();
    digits.rchunks(3).rev().map(String::from_iter).collect::<Vec<_>>().join(",")
}
