//! Searches over settings: the best ones, the last ones that still give key, and the first that do.

mod axis;
mod converter;
mod explanation;
mod key_end;
mod limits;
mod optimum;
mod remedy;

pub use converter::ConverterChange;
pub(crate) use converter::{ample_range, is_narrow};
pub(crate) use explanation::explain;
pub use explanation::{Doubts, as_chosen};
pub use key_end::{Bracket, KeyEnd};
pub use limits::{Answer, Question, limits_report};
pub(crate) use optimum::evaluate;
pub use remedy::{Remedy, RemedyKind, is_slow};
