//! What the page knows.

pub mod action;
mod adjustment;
mod asymptotes;
mod computation;
mod draft;
pub mod history;
mod limits;
mod measured_run;
pub mod message;
pub mod page;
pub mod pool;
mod remedies;
pub mod slider;

pub use asymptotes::Asymptotes;
pub use computation::Computation;
pub use draft::{Draft, Problem};
pub use limits::Limits;
pub use measured_run::Run;
pub use remedies::Remedies;
