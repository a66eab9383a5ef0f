//! The small enums that causes carry, each with its part of the message.

#![allow(missing_docs, reason = "each message says what its variant means")]

use cvrate_formats::quoted;

use crate::result::Field;

/// What is wrong with the text of a point's key.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ValueFault {
    #[error("is not a number")]
    NotNumber,
    #[error("is not a pair of numbers")]
    NotPair,
    #[error("is out of range")]
    OutOfRange,
    #[error("is not a whole number")]
    NotWhole,
    #[error("is not known")]
    Unknown,
    #[error("has {}", quoted(.0))]
    UnknownItem(String),
    #[error("has {0} twice")]
    RepeatedItem(String),
}

/// What a figure's key takes, in place of what it was given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Wanted {
    #[error("draw one of {}", Field::drawable().map(Field::name).collect::<Vec<_>>().join(", "))]
    DrawableField,
    #[error("choose log or linear")]
    Scale,
    #[error("sweep a numeric key, such as {hint}")]
    NumericKey { hint: String },
    #[error("a sweep ends at a number")]
    SweepEnd,
    #[error("give a whole number from 2 to {most}")]
    Steps { most: usize },
    #[error("it needs map, the second key to sweep")]
    Map,
    #[error("x sweeps that already, so choose another key")]
    OtherKey,
    #[error("give a number")]
    Number,
    #[error("a log scale ends at a number above 0")]
    PositiveNumber,
    #[error("it must be above ymin")]
    AboveLowerLimit,
    #[error("count from 1")]
    CurveNumber,
    #[error("choose light, dark or auto")]
    Theme,
    #[error("the only view that a link names is design")]
    View,
    #[error("choose 1 or 0")]
    Flag,
}

/// Why a run's range and bins cannot be moved to suit its converter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum GridLock {
    #[error("the plan fixes the cells, so the run needs a plan with that")]
    Plan,
    #[error("leak belongs to the bins that error correction used, so set those")]
    Leak,
    #[error("the files before it were counted in the other grid")]
    EarlierFiles,
    #[error("it cannot be less than 2")]
    LeastRange,
}

/// How the choice of a run's tests falls short of being random.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Pattern {
    #[error("their share changes during the run")]
    Bunched,
    #[error("the distances between them are not those of chance")]
    Spaced,
    #[error("their pattern repeats")]
    Repeated,
}

/// Where a value stands in its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Place {
    #[error("line {0}")]
    Line(u64),
    #[error("index {0}")]
    Index(u64),
}
