//! Searches over settings: the best ones, the last ones that still give key, and the first that do.

mod key_end;
mod limits;
mod optimum;
mod remedy;

pub use key_end::{Bracket, KeyEnd};
pub use limits::{Answer, Question};
pub(crate) use optimum::evaluate;
pub use remedy::{Remedy, RemedyKind, is_slow};
