//! Programs whose objective holds a relative entropy of coherence, and the tangent that bounds it.
//! This module knows no physics.

mod coherence;
mod factor;
mod iterate;
mod newton;
mod objective;
mod path;
mod program;
mod split;
mod step;
mod tangent;

pub use iterate::Solution;
pub use objective::{Costs, Tuning};
pub use path::{Goal, most_coherent, solve};
pub use program::{BLOCKS, Blocks, Class, Family, Program, Row};
pub use split::Split;
pub use step::LEAST_ODDS;
pub use tangent::{DiagonalErrorBound, Tangent};
