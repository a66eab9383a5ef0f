//! A rate with all that is needed to confirm it. `docs/certificates.md` describes the format.

mod format;
mod verify;
mod write;

pub use format::MAX_CERTIFICATE_BYTES;
pub use verify::proof_of_plan;
pub(crate) use verify::{plan, verify};
pub(crate) use write::write;
