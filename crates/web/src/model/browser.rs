//! What the model needs from its surroundings. The view supplies the real browser, and the tests a scripted one.

use std::any::Any;
use std::rc::Rc;

use cvrate_formats::FileRole;
use serde::{Deserialize, Serialize};

use super::Request;

/// The clock, the workers, the address and the storage of bytes.
pub trait Browser {
    /// The time in milliseconds since some fixed moment.
    fn now(&self) -> f64;

    /// How many threads can run at once.
    fn cores(&self) -> usize;

    /// Starts a worker, unless the browser refuses. What it says must come back as an action with this `id`.
    fn start_worker(&self, id: WorkerId) -> Option<Box<dyn Worker>>;

    /// The entry of the history that is showing.
    fn history_entry(&self) -> HistoryEntry;

    /// Whether the address points at a place within the page.
    fn is_at_anchor(&self) -> bool;

    /// Writes `entry` as a new step of Back, or else over the current one. A browser may refuse in silence.
    fn write_history(&self, entry: &HistoryEntry, is_new_step: bool);

    /// Stores bytes so that a worker can read them.
    fn store(&self, bytes: &[u8]) -> Blob;
}

/// A running worker. Dropping it ends the worker.
pub trait Worker {
    /// Gives it requests to work on, in this order.
    fn send(&self, requests: &[&Request]);
}

/// The number of a worker. None is used twice, so a late message of an ended worker is recognised.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorkerId(pub u32);

/// One step of Back.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct HistoryEntry {
    /// The address's query, without its `?`.
    pub query: String,
    /// Whether it shows a measured run, which the query alone does not tell.
    pub shows_data: bool,
}

impl HistoryEntry {
    /// The query with its `?`, which marks it as a link even when it is empty.
    pub fn link(&self) -> String {
        format!("?{}", self.query)
    }
}

/// A handle on bytes that the browser holds. The model passes it on, and never looks inside.
#[derive(Clone)]
pub struct Blob(pub Rc<dyn Any>);

/// A file that the user opened, or that the page made.
#[derive(Clone, Serialize, Deserialize)]
pub struct File {
    /// Its name, without any folder.
    pub name: String,
    /// In bytes.
    pub size: f64,
    /// When it was last changed, in milliseconds since 1970.
    pub modified: f64,
    /// What it holds, as far as a run is concerned.
    pub role: FileRole,
    /// Its bytes.
    pub content: Blob,
}

impl File {
    /// Whether both are the same file on disk, as far as a browser can tell.
    pub fn is_same_as(&self, other: &Self) -> bool {
        (&self.name, self.size, self.modified) == (&other.name, other.size, other.modified)
    }
}
