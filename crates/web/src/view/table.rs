//! The figure's numbers under the CSV's headers: the plot's text alternative. Laying out a long
//! table would freeze the page, so it is built in pages outside the document, and one page is displayed.

use std::ops::Range;

use cvrate_study::figure::Sweep;
use web_sys::Element;

use super::dom::{self, ElementExt, element};

/// The rows of one page.
const PAGE_ROWS: usize = 100;
/// The document holds this many pages around the displayed one.
const HELD_PAGES: usize = 50;
/// The significant digits that are displayed of a number.
const SHOWN_DIGITS: usize = 6;
/// No further page is begun after this long, so that input is not kept waiting.
const BUILD_MILLISECONDS: f64 = 35.0;

/// The digits of a number that are not displayed: from the seventh up to its exponent.
fn hidden_digits(text: &str) -> Option<Range<usize>> {
    let digits = text.find('e').unwrap_or(text.len());
    let first = text.find(|c: char| ('1'..='9').contains(&c))?;
    let (cut, _) =
        text.char_indices().take(digits).skip(first).filter(|(_, c)| c.is_ascii_digit()).nth(SHOWN_DIGITS)?;
    (text[..cut].contains('.') && text.parse::<f64>().is_ok()).then_some(cut..digits)
}

/// The rows of a page, of `total` in all.
fn rows(page: usize, total: usize) -> Range<usize> {
    page * PAGE_ROWS..total.min((page + 1) * PAGE_ROWS)
}

/// Fills `body` with one page, as markup: one call to the browser, where nodes would take thousands. A page that
/// `is_displayed` hides surplus digits. It does not drop them, since programs read the table too.
fn write_page(body: &Element, sweep: &Sweep, page: usize, is_displayed: bool) {
    let mut markup = String::new();
    for point in rows(page, sweep.outcomes.len()) {
        markup.push_str("<tr>");
        for text in sweep.cells(point) {
            match is_displayed.then(|| hidden_digits(&text)).flatten() {
                Some(Range { start, end }) => {
                    markup.extend([
                        "<td>",
                        &text[..start],
                        "<span hidden>",
                        &text[start..end],
                        "</span>",
                        &text[end..],
                    ]);
                }
                None => markup.extend(["<td>", &text.replace('&', "&amp;").replace('<', "&lt;")]),
            }
        }
    }
    body.set_inner_html(&markup);
}

/// How much of `table#results` is built.
#[derive(Default)]
pub struct ResultsTable {
    /// The page that is displayed.
    page: usize,
    /// The first of the pages that are held.
    first: usize,
    /// Those pages, as far as they are built.
    bodies: Vec<Element>,
    is_complete: bool,
}

impl ResultsTable {
    /// Whether [`Self::advance`] has work to do.
    pub fn is_behind(&self) -> bool {
        !self.is_complete
    }

    /// Marks all that is built as out of date.
    pub fn invalidate(&mut self) {
        (self.bodies, self.is_complete) = (Vec::new(), false);
    }

    /// Moves on by so many pages, or back.
    pub fn turn(&mut self, pages: isize) {
        (self.page, self.is_complete) = (self.page.saturating_add_signed(pages), false);
    }

    /// Builds some more pages. Once all are there, they replace those of the document together, so that the browser
    /// lays the table out only once.
    pub fn advance(&mut self, sweep: Option<&Sweep>) {
        let (total, start) = (sweep.map_or(0, |sweep| sweep.outcomes.len()), dom::now());
        self.page = self.page.min(total.saturating_sub(1) / PAGE_ROWS);
        let first = self.page - self.page % HELD_PAGES;
        if std::mem::replace(&mut self.first, first) != first {
            self.bodies.clear();
        }
        if let Some(sweep) = sweep {
            for page in first + self.bodies.len()..total.div_ceil(PAGE_ROWS).min(first + HELD_PAGES) {
                if dom::now() - start > BUILD_MILLISECONDS {
                    return;
                }
                let body = element("tbody", &[], "");
                write_page(&body, sweep, page, page == self.page);
                self.bodies.push(body);
            }
        }
        self.show(sweep, total);
        self.is_complete = true;
    }

    /// Puts the built pages into the document, and displays one.
    fn show(&self, sweep: Option<&Sweep>, total: usize) {
        for (page, body) in (self.first..).zip(&self.bodies) {
            body.flag("hidden", page != self.page);
            // A page that was built while another was displayed still shows every digit.
            if let Some(sweep) = sweep.filter(|_| page == self.page && matches!(body.query_selector("span"), Ok(None)))
            {
                write_page(body, sweep, page, true);
            }
        }
        let header =
            |sweep: &Sweep| element("tr", &[], "").with(sweep.headers().iter().map(|name| element("th", &[], name)));
        if !self.bodies.first().is_some_and(|body| body.is_connected()) {
            let head = element("thead", &[], "").with(sweep.map(header));
            dom::by_id("results").fill([head].into_iter().chain(self.bodies.iter().cloned()));
        }
        let (pager, Range { start, end }) = (dom::by_id("pager"), rows(self.page, total));
        pager.flag("hidden", total <= PAGE_ROWS);
        pager.part("span").set_text(&format!("Rows {} to {end} of {total}", start + 1));
    }
}
