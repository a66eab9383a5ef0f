//! MATLAB's format 5, which `save` writes unless it is told `-v7.3`.
//!
//! The `matfile` crate cannot stand in for this: it unpacks without a limit, refuses `int32` arrays,
//! skips structs, and prints to standard output.

use std::io::{Cursor, Read};

use flate2::bufread::ZlibDecoder;

use super::array::{Array, Order};
use super::members::Member;
use super::numbers::{Decoder, Element, Interleaved, MAX_MEMORY_BYTES, read_to_memory};
use crate::{Cause, Error, Result};

/// The first bytes of such a file.
pub const MAGIC: &[u8] = b"MATLAB 5.0";
/// The length of the header, which ends in the mark of the byte order.
const HEADER_BYTES: usize = 128;
/// The tag of an element that holds a variable.
const MATRIX: u32 = 14;
/// The tag of an element that holds another, packed by zlib.
const COMPRESSED: u32 = 15;
/// NumPy's code for each type of number, by the type's tag.
const TYPES: [&str; 14] = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
/// The class of a struct, in a variable's flags.
const STRUCT_CLASS: u32 = 2;
/// The classes of arrays of numbers.
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
/// The flag of a variable that has an imaginary part.
const COMPLEX_FLAG: u32 = 0x800;

/// The error for any file that breaks the format.
fn damaged() -> Error {
    Cause::DamagedMat.into()
}

/// Collects the arrays of one file, and counts the bytes that it has unpacked.
struct Parser {
    is_big_endian: bool,
    unpacked: u64,
    members: Vec<Member>,
}

/// Reads every array of numbers in a file, and every one that is a field of a single struct.
pub fn open(reader: impl Read) -> Result<Vec<Member>> {
    let file = read_to_memory(reader)?;
    let (header, mut rest) = file.split_at_checked(HEADER_BYTES).ok_or_else(damaged)?;
    let mut parser = Parser { is_big_endian: header.ends_with(b"MI"), unpacked: 0, members: Vec::new() };
    while !rest.is_empty() {
        match parser.element(&mut rest)? {
            (COMPRESSED, packed) => {
                let matrix = parser.unpack(packed)?;
                parser.matrix(&matrix, None)?;
            }
            (MATRIX, matrix) => parser.matrix(matrix, None)?,
            _ => return Err(damaged()),
        }
    }
    Ok(parser.members)
}

impl Parser {
    /// Reads the first four bytes in the file's byte order.
    fn read_u32(&self, bytes: &[u8]) -> Result<u32> {
        let read_u32 = *bytes.first_chunk().ok_or_else(damaged)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(read_u32) } else { u32::from_le_bytes(read_u32) })
    }

    /// Takes the next element's type and content off `rest`.
    fn element<'a>(&self, rest: &mut &'a [u8]) -> Result<(u32, &'a [u8])> {
        let (tag, body) = rest.split_at_checked(8).ok_or_else(damaged)?;
        let kind = self.read_u32(tag)?;
        // Up to four bytes fit in the tag.
        if kind >> 16 != 0 {
            *rest = body;
            return Ok((kind & 0xffff, tag[4..].get(..(kind >> 16) as usize).ok_or_else(damaged)?));
        }
        let content = body.get(..self.read_u32(&tag[4..])? as usize).ok_or_else(damaged)?;
        let padded = content.len().next_multiple_of(if kind == COMPRESSED { 1 } else { 8 });
        *rest = body.get(padded..).unwrap_or_default();
        Ok((kind, content))
    }

    /// Unpacks a compressed element, and returns the content of the variable inside.
    fn unpack(&mut self, packed: &[u8]) -> Result<Vec<u8>> {
        let (mut decoder, mut tag, mut content) = (ZlibDecoder::new(packed), [0; 8], Vec::new());
        decoder.read_exact(&mut tag).map_err(|_| damaged())?;
        let length = u64::from(self.read_u32(&tag[4..])?);
        self.unpacked += length;
        if self.unpacked > MAX_MEMORY_BYTES {
            return Err(Cause::UnpackedTooLarge.into());
        }
        // Only reaching the stream's end has its checksum tested.
        let read = decoder.take(length + 8).read_to_end(&mut content).map_err(|_| damaged())?;
        if (length..length + 8).contains(&(read as u64)) { Ok(content) } else { Err(damaged()) }
    }

    /// Reads one variable, and skips it unless it is numbers or a struct. `field` is its name if it is a struct's
    /// field.
    fn matrix(&mut self, mut rest: &[u8], field: Option<String>) -> Result<()> {
        if rest.is_empty() {
            return Ok(());
        }
        let flags = self.read_u32(self.element(&mut rest)?.1)?;
        let class = flags & 0xff;
        if class != STRUCT_CLASS && !NUMERIC_CLASSES.contains(&class) {
            return Ok(());
        }
        let sides = self.element(&mut rest)?.1.chunks(4).map(|side| self.read_u32(side).map(u64::from));
        let shape = sides.collect::<Result<Vec<u64>>>()?;
        let length = shape.iter().fold(1_u64, |length, side| length.saturating_mul(*side));
        let own_name = text(self.element(&mut rest)?.1);
        if class == STRUCT_CLASS {
            return if field.is_none() && length == 1 { self.fields(rest, &own_name) } else { Ok(()) };
        }

        let mut part = || {
            let (kind, bytes) = self.element(&mut rest)?;
            let element = TYPES.get(kind as usize).and_then(|code| Element::new(code, self.is_big_endian));
            Ok::<_, Error>(Decoder::new(Cursor::new(bytes.to_vec()), element.ok_or_else(damaged)?, Some(length)))
        };
        let array = if flags & COMPLEX_FLAG == 0 {
            Array::new(&shape, Order::Matlab, false, part()?)
        } else {
            Array::new(&shape, Order::Matlab, true, Interleaved([part()?, part()?]))
        };
        // The variable with no name holds MATLAB's own objects.
        let name = field.unwrap_or(own_name);
        if !name.is_empty() {
            self.members.push(Member { name, array: Ok(array) });
        }
        Ok(())
    }

    /// Reads each field of the struct that is called `owner`.
    fn fields(&mut self, mut rest: &[u8], owner: &str) -> Result<()> {
        let width = self.read_u32(self.element(&mut rest)?.1)?.max(1);
        for name in self.element(&mut rest)?.1.chunks(width as usize) {
            let matrix = self.element(&mut rest)?.1;
            self.matrix(matrix, Some(format!("{owner}.{}", text(name))))?;
        }
        Ok(())
    }
}

/// Reads a name that is padded with zeros.
fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_end_matches('\0').into()
}
