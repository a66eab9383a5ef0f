//! From bytes to named columns of numbers: text, NumPy's `.npy` and `.npz`, MAT, gzip and bare samples.

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate)]

mod binary;
mod columns;
mod error;
mod files;
mod input;
mod metadata;
pub mod number;
mod preview;
mod quote;
mod role;
mod text;
mod track;

pub use binary::headerless::SampleType;
pub use binary::npy::file as npy_file;
pub use columns::Reading;
pub use columns::form::Form;
pub use error::{Cause, CellFault, ColumnFault, Error, MissingValues, StreamFault, UnclearColumns};
pub use files::{Content, File, identify};
pub use input::{FileRole, Input, short as shown_name};
pub use metadata::Metadata;
pub use preview::Preview;
pub use quote::{printable, quoted};
pub use role::{Party, ROLES, Role, Roles, SKIPPED};
pub use text::{CommentedRows, Event, Header, Rows, decoded, exported_table, is_short_list_of_pairs, pairs, real};
pub use track::{Bundle, Round, Track, bundles};

type Result<T> = std::result::Result<T, Error>;
