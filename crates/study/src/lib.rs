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

#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate)]
#![cfg_attr(not(feature = "unstable"), allow(dead_code, unused_imports))]

mod engine;
mod error;

#[cfg(feature = "unstable")]
pub mod certificate;
#[cfg(feature = "unstable")]
pub mod executor;
#[cfg(feature = "unstable")]
pub mod figure;
#[cfg(feature = "unstable")]
pub mod query;
#[cfg(feature = "unstable")]
pub mod result;
#[cfg(feature = "unstable")]
pub mod run;
#[cfg(feature = "unstable")]
pub mod search;

#[cfg(not(feature = "unstable"))]
mod certificate;
#[cfg(not(feature = "unstable"))]
mod executor;
#[cfg(not(feature = "unstable"))]
mod figure;
#[cfg(not(feature = "unstable"))]
mod query;
#[cfg(not(feature = "unstable"))]
mod result;
#[cfg(not(feature = "unstable"))]
mod run;
#[cfg(not(feature = "unstable"))]
mod search;

pub use engine::Engine;
pub use error::Error;
pub use result::report::Report;

type Result<T> = std::result::Result<T, Error>;
