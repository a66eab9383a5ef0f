//! The figure's numbers under the CSV's headers: the plot's text alternative.

use cvrate_study::frontend::Sweep;

use crate::page::dom::{self, Edit, element};

/// More rows than this at once would freeze the page.
const PAGE_ROWS: usize = 1000;

/// Returns the page that it shows.
pub fn show(sweep: Option<&Sweep>, page: usize) -> usize {
    let (table, pager) = (dom::by_id("results"), dom::by_id("pager"));
    let total = sweep.map_or(0, |sweep| sweep.outcomes.len());
    let page = page.min(total.saturating_sub(1) / PAGE_ROWS);
    let rows = page * PAGE_ROWS..total.min((page + 1) * PAGE_ROWS);
    pager.flag("hidden", total <= PAGE_ROWS);
    pager.part("span").set_text(&format!("Rows {} to {} of {total}", rows.start + 1, rows.end));

    let line =
        |tag: &str, cells: Vec<String>| element("tr", &[], "").with(cells.iter().map(|cell| element(tag, &[], cell)));
    table.part("thead").fill(sweep.map(|sweep| line("th", sweep.headers())));
    table.part("tbody").fill(rows.filter_map(|point| Some(line("td", sweep?.cells(point)))));
    page
}
