//! Key rates and certificates from the query strings that cvrate's page and command use.
//!
//! ```
//! use cvrate_study::Engine;
//!
//! let mut engine = Engine::default();
//! let report = engine.rate("proof=tight&km=5&n=1e9&range=5.5")?;
//! assert!(report.number("rate") > Some(0.05));
//!
//! let certificate = engine.certify("proof=tight&km=5&n=1e9&range=5.5")?;
//! let confirmed = engine.verify(certificate.as_bytes())?;
//! assert_eq!(confirmed.number("rate"), report.number("rate"));
//! # Ok::<(), cvrate_study::Error>(())
//! ```
//!
//! [`Engine`], [`Error`] and [`Report`] are the stable interface. The feature `unstable` opens the modules that
//! cvrate's own page, command and Python package are built from, which may change with any release:
//!
//! | Module | Holds |
//! | --- | --- |
//! | `query` | The table of keys, a query as it was written, and the settings of one point |
//! | `result` | The tables of fields and remarks, and the words that explain a result |
//! | `error` | The table of causes |
//! | `run` | The way from a laboratory's files to a key length |
//! | `search` | `opt`, a design's limits, and remedies |
//! | `figure` | Sweeps, maps, their tables and overlays |
//! | `design` | What each proof offers on one link, with its blanks optimised |
//! | `schedule` | Work of many points, cut into jobs for threads or workers |
//! | `certificate` | The format of certificates and plans |

// Every failure is an `Error` that names its cause, and an unused result is plain to see.
#![allow(clippy::missing_errors_doc, clippy::must_use_candidate)]
#![cfg_attr(not(feature = "unstable"), allow(dead_code, unused_imports))]

mod engine;

#[cfg(feature = "unstable")]
pub mod certificate;
#[cfg(feature = "unstable")]
pub mod design;
#[cfg(feature = "unstable")]
pub mod error;
#[cfg(feature = "unstable")]
pub mod figure;
#[cfg(feature = "unstable")]
pub mod query;
#[cfg(feature = "unstable")]
pub mod result;
#[cfg(feature = "unstable")]
pub mod run;
#[cfg(feature = "unstable")]
pub mod schedule;
#[cfg(feature = "unstable")]
pub mod search;

#[cfg(not(feature = "unstable"))]
mod certificate;
#[cfg(not(feature = "unstable"))]
mod design;
#[cfg(not(feature = "unstable"))]
mod error;
#[cfg(not(feature = "unstable"))]
mod figure;
#[cfg(not(feature = "unstable"))]
mod query;
#[cfg(not(feature = "unstable"))]
mod result;
#[cfg(not(feature = "unstable"))]
mod run;
#[cfg(not(feature = "unstable"))]
mod schedule;
#[cfg(not(feature = "unstable"))]
mod search;

pub use engine::Engine;
pub use error::Error;
pub use result::Report;

/// A value, or why there is none.
type Result<T> = std::result::Result<T, Error>;
