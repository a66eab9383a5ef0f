//! Measured data: files are streamed into a table of counts, and the table gives a key length.

mod alphabet;
mod binary;
mod columns;
mod counts;
mod digitiser;
pub mod example;
mod files;
mod fitted;
mod identity;
mod input;
mod lattice;
mod measurement;
mod numbering;
mod parts;
mod plan;
mod rails;
mod raw;
mod read;
mod rounds;
mod sender;
mod stamp;
mod tally;
mod text;
mod track;

pub use fitted::{Fitted, Prospect};
pub use input::{Given, Input};
pub use measurement::Measurement;
pub use tally::Tally;
pub use text::{decoded, exported_table, is_short_list_of_pairs, pairs, real};
