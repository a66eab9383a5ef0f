//! What the page knows. Nothing here touches the document.

mod asymptotes;
mod companions;
mod computation;
mod draft;
mod limits;
mod remedies;
mod run;
pub mod slider;

pub use asymptotes::Asymptotes;
pub use computation::Computation;
pub use draft::{Draft, Problem};
pub use limits::Limits;
pub use remedies::Remedies;
pub use run::Run;
