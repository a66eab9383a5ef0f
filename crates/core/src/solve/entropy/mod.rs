//! Programs whose objective holds a relative entropy of coherence, and the tangent that bounds it.
//! This module knows no physics.

mod coherence;
mod curvature;
mod factor;
mod family;
mod gram;
mod iterate;
mod jacobian;
mod newton;
mod objective;
mod path;
mod program;
mod split;
mod step;
mod tangent;

pub use family::{Family, Field};
pub use iterate::Solution;
pub use objective::{Costs, Tuning};
pub use path::{Goal, most_coherent, solve};
pub use program::{BLOCKS, Blocks, Class, Program, Row, Single};
pub use split::Split;
pub use step::LEAST_ODDS;
pub use tangent::{DiagonalErrorBound, Tangent};
