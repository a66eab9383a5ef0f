//! Measured data: files are streamed into a table of counts, and the table gives a key length.

mod alphabet;
mod binary;
mod counts;
mod digitiser;
mod identity;
mod input;
mod lattice;
mod measurement;
mod parts;
mod plan;
mod rails;
mod rounds;
mod stamp;
mod tally;
mod text;

use crate::settings::Settings;
use crate::{Error, Result};
use binary::npy;
pub use input::Input;
pub use measurement::Measurement;
pub use tally::Tally;
pub use text::decoded;

impl Tally {
    /// Adds up the files of one run.
    pub fn read(settings: &Settings, inputs: Vec<Input>) -> Result<Self> {
        Self::read_under(None, settings, inputs)
    }

    /// The same, for a run that may have followed a `plan`: a certificate of the entropy proof.
    pub fn read_under(plan: Option<Input>, settings: &Settings, inputs: Vec<Input>) -> Result<Self> {
        let (plan, planned) = plan.map(|plan| plan::Plan::read(plan, settings)).transpose()?.unzip();
        let mut tally = Self::new(planned.as_ref().unwrap_or(settings), plan)?;
        let (mut arrays, mut texts) = (Vec::new(), Vec::new());
        for Input { name, reader } in inputs {
            let (mut start, reader) = input::peek(reader, 400).map_err(|error| input::error(&name, error))?;
            if start.starts_with(npy::MAGIC) {
                arrays.push(Input { name, reader: Box::new(reader) });
            } else if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\x1f\x8b") {
                return Err(input::error(
                    &name,
                    "this is an archive or a workbook; unpack it, or save it as CSV or .npy",
                ));
            } else {
                // Without the zeros of UTF-16.
                start.retain(|byte| *byte != 0);
                texts.push((String::from_utf8_lossy(&start).contains(stamp::MARK), name, reader));
            }
        }
        // Exported tables go first, since they say how the rest must be counted.
        texts.sort_by_key(|(is_export, ..)| !is_export);
        for (_, name, reader) in texts {
            text::read(reader, &mut tally, &input::short(&name)).map_err(|cause| input::error(&name, cause))?;
        }
        npy::read_pairs(arrays, &mut tally)?;
        tally.drop_saturated_bins().map_err(Error::new)?;
        Ok(tally)
    }
}
