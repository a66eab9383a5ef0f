//! Searches over settings: the best ones, the last ones that still give key, and the first that do.

mod ending;
mod limits;
mod optimum;
mod remedy;

pub use ending::{Brink, Ending};
pub use limits::{Answer, Question};
pub use optimum::evaluate;
pub use remedy::{Avenue, Remedy, is_slow};
