//! A measured run: its files and its key length.

use cvrate_formats::FileRole;
use cvrate_formats::number::{pretty, with_commas};
use cvrate_study::Report;
use cvrate_study::result::{Field, RunVerdict, foremost_remark, sensitivity};
use web_sys::Element;

use super::dom::{self, ElementExt, element};
use super::{remarks, trace};
use crate::model::{File, MeasuredRun};

/// What the user can say that a file holds, with the words for it.
pub const FILE_ROLES: [(FileRole, &str); 6] = [
    (FileRole::Data, "Rounds or counts"),
    (FileRole::Alice, "Alice's values"),
    (FileRole::Bob, "Bob's values"),
    (FileRole::Vacuum, "Vacuum record"),
    (FileRole::Dark, "Dark record"),
    (FileRole::Test, "Test flags"),
];

/// One line of the list of files, with a button that has this `action` and `index`.
fn entry(file: &File, role: Element, action: &str, index: usize) -> Element {
    let (name, index) = (format!("Remove {}", file.name), index.to_string());
    let remove = [("type", "button"), ("data-action", action), ("data-value", &index), ("aria-label", &name)];
    element("li", &[], "").with([
        element("span", &[], &file.name),
        element("span", &[("class", "faint")], &file_size(file.size)),
        role,
        element("button", &remove, "×"),
    ])
}

/// The menu that says what the file at `index` holds.
fn role_menu(file: &File, index: usize) -> Element {
    let (name, index) = (format!("What {} holds", file.name), index.to_string());
    let option = |(place, (own, label)): (usize, &(FileRole, &str))| {
        let option = element("option", &[("value", &place.to_string())], label);
        option.flag("selected", *own == file.role);
        option
    };
    let menu = element("select", &[("data-input", "given"), ("data-value", &index), ("aria-label", &name)], "");
    menu.with(FILE_ROLES.iter().enumerate().map(option))
}

/// Lists the run's plan and its files.
fn show_files(run: &MeasuredRun) {
    let plan = run.plan.iter().map(|plan| entry(plan, element("span", &[], "the plan"), "remove-plan", 0));
    let files =
        run.files.iter().enumerate().map(|(index, own)| entry(own, role_menu(own, index), "remove-file", index));
    dom::by_id("file-list").refill(plan.chain(files).collect());
}

/// Shows the run's files and its key length. It `is_counted` if the files have been read with the settings now in the
/// controls.
pub fn show(run: &MeasuredRun, is_counted: bool, report: Option<&Report>) {
    show_files(run);
    dom::by_id("add-files").flag("hidden", run.files.is_empty());
    dom::by_id("export-counts").flag("hidden", !is_counted);
    dom::by_id("ask-alpha").flag("hidden", !(is_counted && run.lacks_alpha()));

    trace::show(is_counted.then_some(&run.trace));

    let panel = dom::by_id("key");
    panel.flag("hidden", report.is_none());
    let length = report.and_then(|report| report.get(Field::KeyLength));
    let text = |field| report.and_then(|report| report.get_text(field)).unwrap_or_default();
    panel.flag("data-doubtful", length == Some(0.0) || !text(Field::Warning).is_empty());
    if let Some((report, verdict)) = report.and_then(|report| Some((report, RunVerdict::of(report)?))) {
        for (id, words) in
            [("key-before", verdict.before), ("key-length", verdict.length), ("key-after", verdict.after)]
        {
            dom::by_id(id).set_text(&words);
        }
        let left = sensitivity(report, with_commas).filter(|_| length > Some(0.0));
        dom::by_id("sensitivity").set_text(&left.map(|left| format!("That becomes {left}.")).unwrap_or_default());
        dom::by_id("key-reason").set_text(&foremost_remark(report).unwrap_or_default());
        dom::by_id("findings").part("tbody").refill(remarks::rows(report, !run.trace.power.points.is_empty()));
    }
    dom::by_id("outlook").set_text(text(Field::Outlook));
    let used = run.in_force.as_ref().filter(|_| report.is_some()).map(|settings| settings.in_force().join(", "));
    dom::by_id("analysed-with").set_text(&used.unwrap_or_default().replace('=', "\u{a0}=\u{a0}"));
}

/// A file's size for a reader.
fn file_size(bytes: f64) -> String {
    let (scale, unit) = [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")]
        .into_iter()
        .find(|(scale, _)| bytes >= *scale)
        .unwrap_or((1.0, "bytes"));
    format!("{} {unit}", pretty(bytes / scale, 3))
}
