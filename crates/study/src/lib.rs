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

// Only `Engine`, `Error` and `Report` are public API, and held to its rules.
#![allow(missing_docs, clippy::missing_errors_doc, clippy::must_use_candidate)]

mod advice;
mod certificate;
mod chart;
mod citation;
mod crew;
mod data;
mod describe;
#[warn(missing_docs)]
mod engine;
#[warn(missing_docs)]
mod error;
mod evaluation;
mod explain;
mod fields;
mod figure;
mod key;
mod label;
mod layout;
mod number;
mod overlay;
mod preview;
mod query;
#[warn(missing_docs)]
mod report;
mod role;
mod search;
mod settings;
mod style;
mod sweep;
mod table;

pub use engine::Engine;
pub use error::Error;
pub use report::Report;

type Result<T> = std::result::Result<T, Error>;

/// What cvrate's own page and command are built from. Not public API: it changes with them.
#[doc(hidden)]
pub mod frontend {
    pub use cvrate_core::Proof;
    pub use cvrate_core::internal::ResultKind;

    pub use crate::certificate::MAX_CERTIFICATE_BYTES;
    pub use crate::chart::{Chart, Placement, Theme};
    pub use crate::citation::bibtex;
    pub use crate::crew::Crew;
    pub use crate::data::{Fitted, Given, Input, Measurement, Prospect, Tally, decoded, example};
    pub use crate::explain::{
        Step, asymptote, basis_of_verdict, details, key_label, sensitivity, waterfall, waterfall_caption,
    };
    pub use crate::fields::{FIELDS, Field};
    pub use crate::figure::{Figure, nearest};
    pub use crate::layout::Layout;
    pub use crate::number::{exact, pretty, round_to};
    pub use crate::overlay::{MAX_OVERLAY_BYTES, Overlay};
    pub use crate::preview::Preview;
    pub use crate::query::{FIGURE_KEYS, Group, Kind, Numeric, PARAMETERS, Parameter, Query, Value, from_typed};
    pub use crate::role::{ROLES, SKIPPED};
    pub use crate::search::{Answer, Avenue, Brink, Ending, Question, Remedy};
    pub use crate::settings::{STRICT_KEYS, Settings, Unused};
    pub use crate::sweep::{ABOVE_IDEAL, Outcome, Sweep};

    pub fn with_solver(solver: cvrate_core::Solver) -> crate::Engine {
        crate::Engine { calculator: cvrate_core::Calculator::with_solver(solver) }
    }
}
