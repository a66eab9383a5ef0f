//! Little-endian samples with no header.

use std::io::Read;

use super::array::{Array, Order};
use super::numbers::{Decoder, Element};
use crate::columns::{Hint, Reading};
use crate::track::Track;
use crate::{Cause, Result};

/// How each sample of such a file is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleType(&'static str);

impl SampleType {
    /// The names of the types.
    pub const WORDS: &[&str] = &["int8", "uint8", "int16", "uint16", "float32", "float64"];
    /// NumPy's codes for them.
    const CODES: [&str; Self::WORDS.len()] = ["i1", "u1", "i2", "u2", "f4", "f8"];

    /// The type with this name.
    pub fn named(word: &str) -> Option<Self> {
        Self::WORDS.iter().position(|own| *own == word).map(|index| Self(Self::CODES[index]))
    }
}

/// Opens samples of the type that `reading` gives. `name` is already quoted.
pub fn open<'a>(reader: impl Read + 'a, name: String, hint: Hint, reading: &Reading) -> Result<Track<'a>> {
    let element = reading.dtype.and_then(|dtype| Element::new(dtype.0, false));
    let element = element.ok_or_else(|| Cause::UnknownFormat.in_file(&name))?;
    let columns = reading.columns_for(hint, |roles| roles.len() > 1).map(|roles| roles.len() as u64);
    let width = columns.unwrap_or(if hint.axis.is_some() { 1 } else { 2 });
    // Its length is not known, and must not be taken for a number of columns.
    let array = Array::new(&[u64::MAX, width], Order::Rows, false, Decoder::new(reader, element, None));
    array.into_track(name, hint, Some(reading))
}
