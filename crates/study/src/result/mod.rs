//! A point's result: its fields, its remarks, and the words that explain it.

mod citation;
mod describe;
pub(crate) mod evaluation;
mod explain;
pub(crate) mod field;
pub(crate) mod no_key;
pub(crate) mod report;

pub use citation::bibtex;
pub use cvrate_core::internal::ResultKind;
pub use explain::{Step, asymptote, basis_of_verdict, details, key_label, sensitivity, waterfall, waterfall_caption};
pub use field::{FIELDS, Field};
