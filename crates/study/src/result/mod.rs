//! A point's result: its fields, its remarks, and the words that explain it.
//!
//! ```
//! use cvrate_study::result::{Field, RemarkKind};
//!
//! let report = cvrate_study::Engine::default().rate("proof=tight")?;
//! assert!(report.get(Field::Rate) > Some(0.0));
//! assert!(report.remarks().has(RemarkKind::OwnProof));
//! # Ok::<(), cvrate_study::Error>(())
//! ```

pub(crate) mod as_json;
mod citation;
mod describe;
mod details;
mod evaluation;
mod field;
mod findings;
mod no_key;
pub(crate) mod operation;
mod remark;
mod report;
mod statement;
mod verdict;
mod waterfall;

pub use citation::bibtex;
pub use cvrate_core::internal::ResultKind;
pub use details::{details, key_label, sensitivity};
pub(crate) use evaluation::Evaluation;
pub use field::{Field, FieldInfo};
pub use findings::{Topic, findings};
pub use no_key::foremost_remark;
pub(crate) use no_key::why_no_key;
pub use remark::{Remark, RemarkKind};
pub use report::Report;
pub use statement::{Level, Remarks, Statement};
pub use verdict::{GAPS_INTRODUCTION, RunVerdict, basis_of_verdict, known_gaps};
pub(crate) use waterfall::ASYMPTOTIC_FIELDS;
pub use waterfall::{Step, TERM_DIGITS, Term, culprit, waterfall, waterfall_caption};
