//! Measured data: files are streamed into a table of counts, and the table gives a key length.

mod alphabet;
mod cell;
mod encoding;
mod header;
mod lines;
mod measurement;
mod npy;
mod tally;
mod text;

use std::io::{self, Cursor, Read};

use crate::error::quoted;
use crate::settings::Settings;
use crate::{Error, Result};
pub use encoding::decoded;
pub use measurement::Measurement;
pub use tally::Tally;

pub struct Input<'a> {
    pub name: String,
    pub reader: Box<dyn Read + 'a>,
}

impl Input<'_> {
    fn error(name: &str, cause: impl std::fmt::Display) -> Error {
        // The end of a long path says more than its start.
        Error::new(format!("{}: {cause}", quoted(name.rsplit(['/', '\\']).next().unwrap_or(name))))
    }
}

/// The first bytes of a stream, and the whole stream again.
fn peek<R: Read>(mut reader: R, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    reader.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(reader)))
}

impl Tally {
    /// Adds up the files of one run.
    pub fn read(settings: &Settings, inputs: Vec<Input>) -> Result<Self> {
        let mut tally = Self::new(settings)?;
        let (mut arrays, mut names) = (Vec::new(), Vec::new());
        for Input { name, reader } in inputs {
            if names.contains(&name) {
                tally.notes.push(format!("{} is given twice, and counted twice.", quoted(&name)));
            }
            names.push(name.clone());
            let (start, reader) = peek(reader, 6).map_err(|error| Input::error(&name, error))?;
            if start == npy::MAGIC {
                arrays.push(Input { name, reader: Box::new(reader) });
            } else if start.starts_with(b"PK\x03\x04") || start.starts_with(b"\x1f\x8b") {
                return Err(Input::error(
                    &name,
                    "this is an archive or a workbook; unpack it, or save it as CSV or .npy",
                ));
            } else {
                text::read(reader, &mut tally).map_err(|cause| Input::error(&name, cause))?;
            }
        }
        npy::read_pairs(arrays, &mut tally)?;
        Ok(tally)
    }
}
