//! The address holds the state. A burst of edits to one control is one step of Back.

use std::collections::VecDeque;

use wasm_bindgen::JsValue;

use super::dom;

const BURST_MILLISECONDS: f64 = 1200.0;
/// Browsers refuse a page that rewrites its address too often, so past this many writes in
/// `WINDOW_MILLISECONDS` the rest are spaced out.
const FREE_WRITES: usize = 30;
const WINDOW_MILLISECONDS: f64 = 10_000.0;
const SPACING_MILLISECONDS: f64 = 400.0;

#[derive(Default)]
pub struct Address {
    /// The control that was edited last, and when.
    last_edit: Option<(String, f64)>,
    /// The query, and whether it starts a step of Back.
    unwritten: Option<(String, bool)>,
    writes: VecDeque<f64>,
}

/// With its `?`, which marks it as a link even when it is empty.
pub fn search() -> String {
    format!("?{}", dom::window().location().search().unwrap_or_default().trim_start_matches('?'))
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
    pub fn record(&mut self, query: String, control: Option<&str>) {
        let now = dom::now();
        let is_recent =
            |(last, then): &(String, f64)| Some(last.as_str()) == control && now - then < BURST_MILLISECONDS;
        let is_step = !self.last_edit.as_ref().is_some_and(is_recent);
        if is_step {
            self.write();
        }
        self.last_edit = control.map(|control| (control.into(), now));
        self.unwritten = Some((query, is_step || self.unwritten.as_ref().is_some_and(|(_, is_step)| *is_step)));
        self.tick();
    }

    /// After Back or Forward.
    pub fn forget(&mut self) {
        (self.last_edit, self.unwritten) = (None, None);
    }

    pub fn is_behind(&self) -> bool {
        self.unwritten.is_some()
    }

    pub fn tick(&mut self) {
        let now = dom::now();
        self.writes.retain(|then| now - then < WINDOW_MILLISECONDS);
        if self.writes.len() < FREE_WRITES || self.writes.back().is_some_and(|last| now - last > SPACING_MILLISECONDS) {
            self.write();
        }
    }

    fn write(&mut self) {
        let Some((query, is_step)) = self.unwritten.take().filter(|(query, _)| search()[1..] != *query) else { return };
        let Ok(history) = dom::window().history() else { return };
        let write = if is_step && !is_framed() {
            web_sys::History::push_state_with_url
        } else {
            web_sys::History::replace_state_with_url
        };
        // A sandboxed frame may have no address to write to, and works without one.
        _ = write(&history, &JsValue::NULL, "", Some(&link(query)));
        self.writes.push_back(dom::now());
    }
}
