//! Samples with no header.

use std::io::Read;

use super::array::{Array, Order};
use super::numbers::{Decoder, NumberStream};
use super::sample_type::SampleType;
use crate::columns::{Flags, Hint, Reading};
use crate::format::SNIFFED_BYTES;
use crate::input::{self, FileRole};
use crate::role::{Party, Role};
use crate::track::Track;
use crate::{Cause, Error, Result};

/// How many bytes show whether Alice's samples are the numbers of symbols. It is a whole number of any samples.
const SURVEYED_BYTES: u64 = 4096;

/// Whether a file that begins with `start` holds a byte for each round: Alice's symbol, or the test flag.
///
/// Any wider type would show. A negative number has a byte above 127, and small whole numbers leave every second byte
/// zero.
pub fn is_byte_a_round(start: &[u8], given: FileRole, reading: &Reading) -> bool {
    if given == FileRole::Test {
        return start.iter().all(|byte| *byte <= 1);
    }
    let is_in_use = |first: usize| start.iter().skip(first).step_by(2).any(|byte| *byte != 0);
    let are_symbols = start.iter().all(|byte| usize::from(*byte) <= reading.symbols.min(127));
    // No text has these bytes.
    let has_low_symbol = start.iter().any(|byte| (1..b'\t').contains(byte));
    are_symbols && has_low_symbol && is_in_use(0) && is_in_use(1)
}

/// Whether `start` holds only whole numbers from 0. A constellation's values would lie on both sides of 0.
fn holds_symbols(start: &[u8], dtype: SampleType) -> bool {
    let mut numbers = Vec::new();
    let Some(element) = dtype.element().filter(|_| !dtype.is_complex()) else { return false };
    let is_read = Decoder::new(start, element, None).append(&mut numbers, start.len()).is_ok();
    is_read && numbers.iter().all(|number| *number >= 0.0 && number.fract() == 0.0)
}

/// Wraps samples of this type, of which a round has `width`.
pub fn array<'a>(reader: impl Read + 'a, dtype: SampleType, width: u64) -> Result<Array<'a>> {
    let element = dtype.element().ok_or(Cause::UnknownFormat)?;
    // Its length is not known, and must not be taken for a number of columns.
    Ok(Array::new(&[u64::MAX, width], Order::Rows, dtype.is_complex(), Decoder::new(reader, element, None)))
}

/// Opens samples of the type that `reading` gives, or a byte a round. `name` is already quoted.
pub fn open<'a>(reader: impl Read + 'a, name: String, hint: Hint, reading: &Reading) -> Result<Track<'a>> {
    let (start, reader) = input::peek(reader, SURVEYED_BYTES).map_err(|error| Error::from(error).in_file(&name))?;
    if hint.flags == Flags::Only {
        return array(reader, SampleType::BYTE, 1)?.into_track(name, hint, None);
    }
    let is_complex = reading.dtype.is_some_and(SampleType::is_complex);
    let fits = |roles: &[Option<Role>]| {
        roles.len() > 1 && (!is_complex || roles.iter().flatten().all(|role| matches!(role, Role::Complex(_))))
    };
    let columns = reading.dtype.and_then(|_| reading.columns_for(hint, fits));

    let sniffed = &start[..start.len().min(SNIFFED_BYTES as usize)];
    let symbols = match reading.dtype {
        _ if columns.is_some() || hint.party == Some(Party::Bob) => None,
        _ if is_byte_a_round(sniffed, FileRole::Alice, reading) => Some(SampleType::BYTE),
        dtype => dtype.filter(|dtype| hint.party == Some(Party::Alice) && holds_symbols(&start, *dtype)),
    };
    if let Some(dtype) = symbols {
        let hint = Hint { party: Some(Party::Alice), axis: None, ..hint };
        let track = array(reader, dtype, 1)?.into_track(name, hint, None)?;
        return Ok(Track { guessed_columns: Some(Role::word(Some(Role::Symbol)).into()), ..track });
    }

    let dtype = reading.dtype.ok_or_else(|| Cause::UnknownFormat.in_file(&name))?;
    let width = columns.map_or(if is_complex || hint.axis.is_some() { 1 } else { 2 }, |roles| roles.len() as u64);
    array(reader, dtype, width)?.into_track(name, hint, Some(reading))
}
