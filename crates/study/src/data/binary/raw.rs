//! Little-endian samples with no header.

use std::io::Read;

use super::array::{Array, Order};
use super::numbers::{Element, Packed};
use crate::data::columns::{Hint, Reading};
use crate::data::track::Track;
use crate::{Error, Result};

/// `name` is quoted.
pub fn open<'a>(reader: impl Read + 'a, name: String, hint: Hint, reading: &Reading) -> Result<Track<'a>> {
    let dtype = reading.dtype.as_deref().unwrap_or_default();
    let bits: usize = dtype.trim_start_matches(char::is_alphabetic).parse().unwrap_or(0);
    let element =
        Element::new(&format!("{}{}", dtype.get(..1).unwrap_or_default(), bits / 8), false).ok_or_else(|| {
            Error::new(format!(
                "{name}: this is not a text file, nor a known format; for raw samples give dtype, such as dtype=int16"
            ))
        })?;
    let columns = reading.columns_for(hint, |roles| roles.len() > 1).map(|roles| roles.len() as u64);
    let width = columns.unwrap_or(if hint.axis.is_some() { 1 } else { 2 });
    // Its length is not known, and must not be taken for a number of columns.
    Array::new(&[u64::MAX, width], Order::Rows, false, Packed::new(reader, element, None)).into_track(
        name,
        hint,
        Some(reading),
    )
}
