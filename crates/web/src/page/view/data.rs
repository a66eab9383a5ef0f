//! A measured run: its files and its key length.

use cvrate_study::Report;
use cvrate_study::frontend::{key_label, pretty, sensitivity};

use crate::page::dom::{self, Edit, element};
use crate::page::state::Run;

/// `is_counted` if the files have been read with the settings now in the controls.
pub fn show(run: &Run, is_counted: bool, report: Option<&Report>) {
    let entry = |file: &web_sys::File, action: &str, index: usize, remark: String| {
        let (name, index) = (format!("Remove {}", file.name()), index.to_string());
        element("li", &[], "").with([
            element("span", &[], &file.name()),
            element("span", &[("class", "faint")], &remark),
            element(
                "button",
                &[("type", "button"), ("data-action", action), ("data-value", &index), ("aria-label", &name)],
                "×",
            ),
        ])
    };
    let files = run.files.iter().enumerate().map(|(index, file)| entry(file, "remove-file", index, size(file.size())));
    dom::by_id("file-list")
        .fill(run.plan.iter().map(|plan| entry(plan, "remove-plan", 0, "the plan".into())).chain(files));
    dom::by_id("add-files").flag("hidden", run.files.is_empty());
    dom::by_id("export-counts").flag("hidden", !is_counted);
    dom::by_id("ask-alpha").flag("hidden", !(is_counted && run.lacks_alpha()));

    let panel = dom::by_id("key");
    panel.flag("hidden", report.is_none());
    let length = report.and_then(|report| report.number("key_length"));
    let text = |field| report.and_then(|report| report.text(field)).unwrap_or_default();
    panel.flag("data-doubtful", length == Some(0.0) || !text("warning").is_empty());
    dom::by_id("key-label").set_text(report.map(key_label).unwrap_or_default());
    dom::by_id("key-length").set_text(&length.map(grouped).unwrap_or_default());
    dom::by_id("sensitivity").set_text(&report.and_then(|report| sensitivity(report, grouped)).unwrap_or_default());
    dom::by_id("warning").set_text(text("warning"));
    dom::by_id("caveat").set_text(text("caveat"));
    let used = run.in_force.as_ref().filter(|_| report.is_some()).map(|settings| settings.in_force().join(", "));
    dom::by_id("analysed-with").set_text(&used.unwrap_or_default().replace('=', "\u{a0}=\u{a0}"));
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
