//! Turns bytes into named columns of numbers. It reads text, NumPy's `.npy` and `.npz`, MAT, SigMF, WAV, gzip and
//! bare samples, and knows no physics.
//!
//! ```
//! use cvrate_formats::{Content, Event, FileRole, Input, Reading, identify};
//!
//! let text = "symbol;bob_q;bob_p\n3;0,5;-1,25\n";
//! let input = Input { name: "run.csv".into(), given: FileRole::Data, reader: Box::new(text.as_bytes()) };
//! let reading = Reading::new(None, None, false, 4);
//!
//! let mut rounds = Vec::new();
//! for file in identify(vec![input], &reading)? {
//!     let Content::Table { mut rows, .. } = file.open(&reading)? else { continue };
//!     while let Some(event) = rows.next_event()? {
//!         if let Event::Row(([symbol, _, q, p], _)) = event {
//!             rounds.push((symbol, q, p));
//!         }
//!     }
//! }
//! assert_eq!(rounds, [(3.0, 0.5, -1.25)]);
//! # Ok::<(), cvrate_formats::Error>(())
//! ```
//!
//! A file that holds only part of each round, such as Bob's values, opens as [`Track`]s instead. [`bundles`] pairs the
//! tracks of several files, to be read side by side. What cannot be read is an [`Error`] with a [`Cause`].

#![allow(clippy::missing_errors_doc, reason = "`Cause` lists every error")]
#![allow(clippy::must_use_candidate, reason = "only cvrate's own crates call this one")]

mod binary;
mod columns;
mod error;
mod files;
mod format;
mod input;
mod metadata;
pub mod number;
mod preview;
mod quote;
mod role;
mod text;
mod track;

pub use binary::SampleType;
pub use binary::npy::file as npy_file;
pub use binary::sigmf::partner as sigmf_partner;
pub use columns::Reading;
pub use columns::form::Form;
pub use columns::unread::{PartKind, Unread};
pub use error::{Cause, CellFault, ColumnFault, Error, MissingValues, SigmfFault, StreamFault, UnclearColumns};
pub use files::{Content, File, identify};
pub use input::{FileRole, Input, shown_name};
pub use metadata::Metadata;
pub use preview::Preview;
pub use quote::{printable, quoted};
pub use role::{Party, ROLES, Role, Roles, SKIPPED};
pub use text::{CommentedRows, Event, Header, Rows, decoded, exported_table, is_short_list_of_pairs, pairs, real};
pub use track::{Bundle, Chunk, Round, Track, bundles};

/// The result of reading a file.
type Result<T> = std::result::Result<T, Error>;
