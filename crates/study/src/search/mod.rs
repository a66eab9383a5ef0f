//! Searches over settings: the best ones, the last ones that still give key, and the first that do.

mod key_end;
mod limits;
mod optimum;
mod remedy;

pub use key_end::{Bracket, KeyEnd};
pub use limits::{Answer, Question, limits_report};
pub(crate) use optimum::evaluate;
pub(crate) use remedy::is_slow;
pub use remedy::{Remedy, RemedyKind};
