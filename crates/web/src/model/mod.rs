//! The page's state, what each action does to it, and which work goes to which worker.
//!
//! Nothing here touches the document. The clock, the workers and the address come through [`Browser`], and what
//! the document must do leaves as an [`Effect`]. So all of it runs natively, where `tests` drives it.

mod action;
mod adjustment;
mod availability;
mod browser;
mod choices;
mod computation;
mod draft;
mod effect;
mod explanations;
mod failure;
mod history;
mod measured_run;
mod message;
mod notice;
mod page;
mod pool;
mod slider;
mod task;
#[cfg(test)]
mod tests;

pub use action::{Action, BrowseFor, Edit, Export, FileAction};
pub use browser::{Blob, Browser, File, HistoryEntry, Worker, WorkerId};
pub use choices::{choices, method_line};
pub use computation::{Computation, GridPoint};
pub use draft::{Draft, Problem};
pub use effect::{Download, Effect, KeptField, Stale};
pub use failure::Failure;
pub use measured_run::MeasuredRun;
pub use message::{BATCH_MILLISECONDS, Message, Request, Response, RunResult};
pub use notice::{Notice, Topic};
pub use page::{Inspected, Layer, Mode, Page, TICK_MILLISECONDS};
pub use slider::Slider;
