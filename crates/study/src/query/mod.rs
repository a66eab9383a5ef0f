//! Queries: the table of keys, their text as it was written, and the checked settings of one point.
//!
//! ```
//! use cvrate_study::query::{Key, Query, Settings};
//!
//! let settings = Settings::of(&Query::parse("km=10 n=1e9")?, false)?;
//! assert_eq!(settings.converted(Key::Loss), Some(2.0));
//! # Ok::<(), cvrate_study::Error>(())
//! ```

pub(crate) mod as_query;
mod key;
mod key_info;
mod parse;
mod relevance;
mod scenario;
mod settings;
mod spelling;
mod suggest;
mod typed;
mod value;
mod written;

pub use key::Key;
pub(crate) use key_info::InExport;
pub use key_info::{Group, KeyInfo, Kind, Numeric};
pub use relevance::Unused;
pub use settings::Settings;
pub(crate) use suggest::nearest_key;
pub use typed::from_typed;
pub use value::{Modulation, Value, Word};
pub(crate) use written::List;
pub use written::Query;
