//! MATLAB's format 4, which PicoScope writes: matrices in a row, each behind five numbers and a name.

use std::io::{Cursor, Read};

use super::array::{Array, Order};
use super::container::{Container, Member};
use super::numbers::{Decoder, Element, Interleaved, read_to_memory};
use crate::{Cause, Result};

/// The length of the five numbers.
const HEADER_BYTES: usize = 20;
/// The longest name, with the zero that ends it.
const MAX_NAME_BYTES: u32 = 256;
/// NumPy's code for each type of number, by the tens of a matrix's type.
const TYPES: [&str; 6] = ["f8", "f4", "i4", "i2", "u2", "u1"];

/// What stands before the numbers of one matrix.
struct Header {
    name: String,
    element: Element,
    shape: [u64; 2],
    is_complex: bool,
    /// Whether it is a full matrix of numbers, and not text or a sparse one.
    is_numeric: bool,
}

impl Header {
    /// Reads the header at the start of `bytes`, and returns it with the bytes that follow it.
    fn parse(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let (numbers, rest) = bytes.split_first_chunk::<HEADER_BYTES>()?;
        let words = numbers.as_chunks().0;
        // The thousands of the type give the byte order, and it is small only if it is read in that order.
        let is_big_endian = u32::from_le_bytes(words[0]) >= 1000;
        let word = if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
        let [kind, rows, columns, imaginary, name_bytes] = std::array::from_fn(|index| word(words[index]));
        let kind = kind.checked_sub(if is_big_endian { 1000 } else { 0 })?;
        if kind % 10 > 2 || imaginary > 1 || name_bytes > MAX_NAME_BYTES {
            return None;
        }
        let (padded, rest) = rest.split_at_checked(name_bytes as usize)?;
        let name = std::str::from_utf8(padded.strip_suffix(&[0])?).ok()?.trim_end_matches('\0');
        if name.is_empty() || name.contains(char::is_control) {
            return None;
        }
        let header = Self {
            name: name.into(),
            element: Element::new(TYPES.get(kind as usize / 10)?, is_big_endian)?,
            shape: [rows, columns].map(u64::from),
            is_complex: imaginary == 1,
            is_numeric: kind % 10 == 0,
        };
        Some((header, rest))
    }
}

/// Whether a file that begins with `start` is of this format. It has no mark, so its first header must make sense.
pub fn is_start(start: &[u8]) -> bool {
    Header::parse(start).is_some_and(|(header, _)| header.name.starts_with(|c: char| c.is_ascii_alphabetic()))
}

/// Reads every matrix in a file.
pub fn open(reader: impl Read) -> Result<Container> {
    let file = read_to_memory(reader)?;
    let (mut rest, mut container) = (&file[..], Container::default());
    while !rest.is_empty() {
        let header;
        (header, rest) = Header::parse(rest).ok_or(Cause::DamagedMat)?;
        let length = header.shape[0] * header.shape[1];
        let mut part = || {
            let bytes = usize::try_from(length.saturating_mul(header.element.width as u64)).ok();
            let numbers = bytes.and_then(|bytes| rest.split_off(..bytes)).ok_or(Cause::DamagedMat)?;
            Ok::<_, Cause>(Decoder::new(Cursor::new(numbers.to_vec()), header.element, Some(length)))
        };
        let array = if header.is_complex {
            Array::new(&header.shape, Order::Matlab, true, Interleaved([part()?, part()?]))
        } else {
            Array::new(&header.shape, Order::Matlab, false, part()?)
        };
        if header.is_numeric {
            container.add(Member::new(header.name, Ok(array)))?;
        } else {
            container.pass_over(&header.name);
        }
    }
    Ok(container)
}
