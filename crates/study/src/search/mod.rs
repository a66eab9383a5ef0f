//! Searches over settings: the best ones, and the last ones that still give key.

mod limits;
mod optimum;

pub use limits::{Answer, Question};
pub use optimum::evaluate;
