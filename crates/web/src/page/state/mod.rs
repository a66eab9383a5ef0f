//! What the page knows. Nothing here touches the document.

mod computation;
mod draft;
mod limits;
mod run;
pub mod slider;

pub use computation::Computation;
pub use draft::{Draft, Problem};
pub use limits::Limits;
pub use run::Run;
