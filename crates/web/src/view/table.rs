//! The figure's numbers under the CSV's headers: the plot's text alternative. Laying out a long
//! table would freeze the page, so it is built a page at a time, and one page is displayed.

use std::ops::Range;

use cvrate_study::figure::Sweep;

use super::dom::{self, ElementExt, element};

/// The rows of one page.
const PAGE_ROWS: usize = 100;
/// The document holds this many pages around the displayed one.
const HELD_PAGES: usize = 50;
/// The significant digits that are displayed of a number.
const SHOWN_DIGITS: usize = 6;

/// The digits of a number that are not displayed: from the seventh up to its exponent.
fn hidden_digits(text: &str) -> Option<Range<usize>> {
    let digits = text.find('e').unwrap_or(text.len());
    let first = text.find(|c: char| ('1'..='9').contains(&c))?;
    let (cut, _) =
        text.char_indices().take(digits).skip(first).filter(|(_, c)| c.is_ascii_digit()).nth(SHOWN_DIGITS)?;
    (text[..cut].contains('.') && text.parse::<f64>().is_ok()).then_some(cut..digits)
}

/// A row as markup: one call to the browser for a page, where nodes would take thousands. Surplus
/// digits are hidden, not dropped, since programs read the table too.
fn row(cells: &[String]) -> String {
    let cell = |text: &String| match hidden_digits(text) {
        Some(Range { start, end }) => {
            format!("<td>{}<span hidden>{}</span>{}", &text[..start], &text[start..end], &text[end..])
        }
        None => format!("<td>{}", text.replace('&', "&amp;").replace('<', "&lt;")),
    };
    ["<tr>".into()].into_iter().chain(cells.iter().map(cell)).collect()
}

/// How much of `table#results` is built.
#[derive(Default)]
pub struct ResultsTable {
    /// The page that is displayed.
    page: usize,
    /// The pages in the document; `None` if they are out of date.
    built: Option<Range<usize>>,
    is_complete: bool,
}

impl ResultsTable {
    /// Whether [`Self::advance`] has work to do.
    pub fn is_behind(&self) -> bool {
        !self.is_complete
    }

    /// Marks all that is built as out of date.
    pub fn invalidate(&mut self) {
        (self.built, self.is_complete) = (None, false);
    }

    /// Moves on by so many pages, or back.
    pub fn turn(&mut self, pages: isize) {
        (self.page, self.is_complete) = (self.page.saturating_add_signed(pages), false);
    }

    /// Does one more page's worth of work.
    pub fn advance(&mut self, sweep: Option<&Sweep>) {
        let (table, pager) = (dom::by_id("results"), dom::by_id("pager"));
        let total = sweep.map_or(0, |sweep| sweep.outcomes.len());
        let rows = |page: usize| page * PAGE_ROWS..total.min((page + 1) * PAGE_ROWS);
        let header =
            |sweep: &Sweep| element("tr", &[], "").with(sweep.headers().iter().map(|name| element("th", &[], name)));
        self.page = self.page.min(total.saturating_sub(1) / PAGE_ROWS);
        let first = self.page - self.page % HELD_PAGES;
        let end = total.div_ceil(PAGE_ROWS).min(first + HELD_PAGES);

        let mut built = self.built.take().filter(|built| built.start == first).unwrap_or_else(|| {
            table.fill([element("thead", &[], "").with(sweep.map(header))]);
            first..first
        });
        if let Some(sweep) = sweep.filter(|_| built.end < end) {
            let body = element("tbody", &[], "");
            body.set_inner_html(&rows(built.end).map(|point| row(&sweep.cells(point))).collect::<String>());
            table.with([body]);
            built.end += 1;
        }
        for (page, body) in built.clone().zip(table.all("tbody")) {
            body.flag("hidden", page != self.page);
        }
        pager.flag("hidden", total <= PAGE_ROWS);
        pager.part("span").set_text(&format!(
            "Rows {} to {} of {total}",
            rows(self.page).start + 1,
            rows(self.page).end
        ));
        (self.is_complete, self.built) = (built.end == end, Some(built));
    }
}
