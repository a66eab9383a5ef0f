//! Keeps the address in step with the state. A burst of edits to one control is one step of Back.

use std::collections::VecDeque;
use std::rc::Rc;

use cvrate_study::query::Key;

use super::{Browser, HistoryEntry};

/// Edits to one control that follow each other this closely are one burst.
const BURST_MILLISECONDS: f64 = 1200.0;
/// The time within which older Safari refuses a page's 100th change of its address.
const WINDOW_MILLISECONDS: f64 = 30_000.0;
/// How many writes within that time are made at once. The rest are spaced out.
const FREE_WRITES: usize = 30;
/// How many writes are made within that time at all, steps of Back included.
const MOST_WRITES: usize = 95;
/// The time between writes that are spaced out.
const SPACING_MILLISECONDS: f64 = 500.0;
/// How often a refused write is tried. That outlasts the window; a sandboxed frame may refuse for ever.
const MOST_REFUSALS: u32 = 70;

/// Where an edit came from.
#[derive(Clone, PartialEq)]
pub enum Control {
    /// The field or the slider of this key.
    Key(Key),
    /// The plot, on which a point was marked.
    Plot,
}

/// An entry that waits to be written.
struct PendingWrite {
    entry: HistoryEntry,
    is_new_step: bool,
}

/// Writes entries to the browser's history, no faster than browsers allow.
pub struct History {
    browser: Rc<dyn Browser>,
    /// The control that was edited last, and when.
    last_edit: Option<(Control, f64)>,
    pending: Option<PendingWrite>,
    /// The times of the writes within the window.
    writes: VecDeque<f64>,
    /// How many of the last writes were refused, in a row.
    refusals: u32,
}

impl History {
    /// A history that has written nothing yet.
    pub fn new(browser: Rc<dyn Browser>) -> Self {
        Self { browser, last_edit: None, pending: None, writes: VecDeque::new(), refusals: 0 }
    }

    /// Writes `entry` now or soon. Without a `control`, the change is always a step of its own.
    pub fn record(&mut self, entry: HistoryEntry, control: Option<Control>) {
        let now = self.browser.now();
        let continues_burst =
            |(last, then): &(Control, f64)| Some(last) == control.as_ref() && now - then < BURST_MILLISECONDS;
        let starts_step = !self.last_edit.as_ref().is_some_and(continues_burst);
        if starts_step && self.writes.len() < MOST_WRITES {
            // The step that ends here must keep its last value.
            self.write();
        }
        self.last_edit = control.map(|control| (control, now));
        let is_new_step = starts_step || self.pending.as_ref().is_some_and(|pending| pending.is_new_step);
        self.pending = Some(PendingWrite { entry, is_new_step });
        self.tick();
    }

    /// Drops the write that waits, since the user has gone Back or Forward.
    pub fn forget(&mut self) {
        (self.last_edit, self.pending) = (None, None);
    }

    /// Whether a write waits that is expected to succeed.
    pub fn is_behind(&self) -> bool {
        self.pending.is_some() && self.refusals == 0
    }

    /// Whether a write waits that is still worth trying.
    pub fn has_work(&self) -> bool {
        self.pending.is_some() && self.refusals < MOST_REFUSALS
    }

    /// Makes the write that waits, if the limits allow it by now.
    pub fn tick(&mut self) {
        let now = self.browser.now();
        self.writes.retain(|then| now - then < WINDOW_MILLISECONDS);
        let is_free = self.writes.len() < FREE_WRITES && self.refusals == 0;
        let is_spaced = self.writes.back().is_none_or(|last| now - last > SPACING_MILLISECONDS);
        if is_free || is_spaced && self.writes.len() < MOST_WRITES {
            self.write();
        }
    }

    /// Makes the write that waits, and keeps it for another try if the browser refuses.
    fn write(&mut self) {
        let Some(pending) = self.pending.take() else { return };
        if pending.entry == self.browser.history_entry() {
            return;
        }
        self.browser.write_history(&pending.entry, pending.is_new_step);
        self.writes.push_back(self.browser.now());
        // Some browsers refuse in silence, so the address itself must tell.
        if pending.entry == self.browser.history_entry() {
            self.refusals = 0;
        } else {
            self.refusals += 1;
            self.pending = Some(pending);
        }
    }
}
