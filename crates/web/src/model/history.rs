//! The address holds the state. A burst of edits to one control is one step of Back.

use std::collections::VecDeque;

use wasm_bindgen::JsValue;

use crate::view::dom;

const BURST_MILLISECONDS: f64 = 1200.0;
/// Older Safari refuses a page that rewrites its address 100 times in `WINDOW_MILLISECONDS`. So past
/// `FREE_WRITES` the rest are spaced out, and even steps of Back stop at `MOST_WRITES`.
const FREE_WRITES: usize = 30;
const MOST_WRITES: usize = 95;
const WINDOW_MILLISECONDS: f64 = 30_000.0;
const SPACING_MILLISECONDS: f64 = 500.0;
/// Enough to outlast that window. A sandboxed frame may refuse for ever, and works without an address.
const MOST_REFUSALS: u32 = 70;

/// The state of an entry of the history that shows a measured run.
const RUN: &str = "run";

/// One step of Back.
#[derive(PartialEq)]
pub struct Entry {
    pub query: String,
    pub is_run: bool,
}

impl Entry {
    pub fn current() -> Self {
        let state = dom::window().history().and_then(|history| history.state());
        Self { query: search()[1..].into(), is_run: state.is_ok_and(|state| state == RUN) }
    }
}

#[derive(Default)]
pub struct Address {
    /// The control that was edited last, and when.
    last_edit: Option<(String, f64)>,
    /// With whether it starts a step of Back.
    unwritten: Option<(Entry, bool)>,
    writes: VecDeque<f64>,
    /// Of the last writes, in a row.
    refusals: u32,
}

/// With its `?`, which marks it as a link even when it is empty.
pub fn search() -> String {
    format!("?{}", dom::window().location().search().unwrap_or_default().trim_start_matches('?'))
}

/// Whether the address points at a place within the page.
pub fn is_jump() -> bool {
    dom::window().location().hash().is_ok_and(|hash| !hash.is_empty())
}

/// The page's own address, without a query.
pub fn page() -> String {
    dom::window().location().href().unwrap_or_default().split(['?', '#']).next().unwrap_or_default().into()
}

pub fn link(query: impl std::fmt::Display) -> String {
    format!("{}?{query}", page())
}

/// A frame shares its history with the page around it, so it must add none.
fn is_framed() -> bool {
    let window = dom::window();
    !window.top().is_ok_and(|top| top.as_ref() == Some(&window))
}

impl Address {
    /// Without a `control`, the change is always a step of its own.
    pub fn record(&mut self, entry: Entry, control: Option<&str>) {
        let now = dom::now();
        let is_recent =
            |(last, then): &(String, f64)| Some(last.as_str()) == control && now - then < BURST_MILLISECONDS;
        let is_step = !self.last_edit.as_ref().is_some_and(is_recent);
        if is_step && self.writes.len() < MOST_WRITES {
            self.write();
        }
        self.last_edit = control.map(|control| (control.into(), now));
        self.unwritten = Some((entry, is_step || self.unwritten.as_ref().is_some_and(|(_, is_step)| *is_step)));
        self.tick();
    }

    /// After Back or Forward.
    pub fn forget(&mut self) {
        (self.last_edit, self.unwritten) = (None, None);
    }

    /// Whether a write waits that is expected to succeed.
    pub fn is_behind(&self) -> bool {
        self.unwritten.is_some() && self.refusals == 0
    }

    pub fn has_work(&self) -> bool {
        self.unwritten.is_some() && self.refusals < MOST_REFUSALS
    }

    pub fn tick(&mut self) {
        let now = dom::now();
        self.writes.retain(|then| now - then < WINDOW_MILLISECONDS);
        let is_spaced = self.writes.back().is_none_or(|last| now - last > SPACING_MILLISECONDS);
        if self.writes.len() < FREE_WRITES && self.refusals == 0 || is_spaced && self.writes.len() < MOST_WRITES {
            self.write();
        }
    }

    fn write(&mut self) {
        let Some((entry, is_step)) = self.unwritten.take().filter(|(entry, _)| *entry != Entry::current()) else {
            return;
        };
        let Ok(history) = dom::window().history() else { return };
        let write = if is_step && !is_framed() {
            web_sys::History::push_state_with_url
        } else {
            web_sys::History::replace_state_with_url
        };
        // Some browsers refuse in silence, so the address itself must tell.
        _ = write(&history, &if entry.is_run { RUN.into() } else { JsValue::NULL }, "", Some(&link(&entry.query)));
        self.writes.push_back(dom::now());
        self.refusals = if entry == Entry::current() { 0 } else { self.refusals + 1 };
        self.unwritten = (self.refusals > 0).then_some((entry, is_step));
    }
}
