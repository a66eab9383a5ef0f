//! Measured data: columns become rounds, rounds a table of counts, and the table a key length.

mod alice;
mod alphabet;
mod calibration;
mod codes;
mod counts;
mod digitiser;
pub mod example;
mod fitted;
mod frame;
pub(crate) mod key_length;
mod measurement;
mod metadata;
mod numbering;
mod parts;
mod plan;
mod read;
mod repeats;
mod rounds;
mod saturation;
mod table_reader;
mod tally;

pub use fitted::{FittedChannel, Forecast};
pub use measurement::Measurement;
pub use tally::Tally;
