//! A result's remarks as a list, each marked with its level.

use cvrate_study::Report;
use cvrate_study::result::{Level, RemarkKind, Statement};
use web_sys::Element;

use super::dom::{self, ElementExt, element};

/// Every level that a result's remarks have.
pub const ALL_LEVELS: &[Level] = &[Level::Warning, Level::Assumption, Level::Note];

/// A list of the remarks of these `levels`, the gravest first, or `None` if there are none.
pub fn list(report: &Report, levels: &[Level]) -> Option<Element> {
    let list = element("ul", &[("class", "remarks")], "");
    // A costly converter is named above the bars.
    let is_listed = |own: &&Statement| levels.contains(&own.level) && !own.is(RemarkKind::CostlyConverter);
    for remark in report.remarks().iter().filter(is_listed) {
        let level = remark.level.word();
        let item = element("li", &[("data-level", level), ("data-code", &remark.code)], "");
        // The level is a word, so that it does not rest on colour alone.
        list.with([item.with([element("b", &[], &format!("{level}: ")), element("span", &[], &remark.text)])]);
    }
    list.has_child_nodes().then_some(list)
}

/// Makes the element with this `id` hold the [`list`], or nothing.
pub fn show(id: &str, report: Option<&Report>, levels: &[Level]) {
    dom::by_id(id).refill(report.and_then(|report| list(report, levels)).into_iter().collect());
}
