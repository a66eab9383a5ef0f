//! MATLAB's format 5, which `save` writes unless it is told `-v7.3`.
//!
//! The `matfile` crate cannot stand in for this: it unpacks without a limit, refuses `int32` arrays,
//! skips structs and cells, and prints to standard output.

use std::io::{Cursor, Read};

use flate2::bufread::ZlibDecoder;

use super::array::{Array, Order};
use super::container::{Container, Member};
use super::numbers::{Decoder, Element, Interleaved, MAX_MEMORY_BYTES, read_to_memory};
use crate::{Cause, Error, Result};

/// The length of the header: any text, and in its last four bytes the version and the mark of the byte order.
const HEADER_BYTES: usize = 128;
/// The tag of an element that holds a variable.
const MATRIX: u32 = 14;
/// The tag of an element that holds another, packed by zlib.
const COMPRESSED: u32 = 15;
/// NumPy's code for each type of number, by the type's tag.
const TYPES: [&str; 14] = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
/// The class of an array of cells, in a variable's flags.
const CELL_CLASS: u32 = 1;
/// The class of a struct, or of an array of them.
const STRUCT_CLASS: u32 = 2;
/// The class of MATLAB's own objects, such as tables, which have no shape before their name.
const OPAQUE_CLASS: u32 = 17;
/// The classes of arrays of numbers.
const NUMERIC_CLASSES: std::ops::RangeInclusive<u32> = 6..=15;
/// The flag of a variable that has an imaginary part.
const COMPLEX_FLAG: u32 = 0x800;
/// How many structs and cells may lie around an array. What lies deeper is passed over.
const MAX_DEPTH: usize = 16;
/// The longest name that MATLAB gives a variable or a field.
const MAX_NAME_BYTES: usize = 63;

/// The version in the header of a file that begins with `start`, if it has such a header.
fn version(start: &[u8]) -> Option<u8> {
    match *start.get(HEADER_BYTES - 4..HEADER_BYTES)? {
        [0, version, b'I', b'M'] | [version, 0, b'M', b'I'] => Some(version),
        _ => None,
    }
}

/// Whether a file that begins with `start` is of this format. Instruments write a text of their own in the header.
pub fn is_start(start: &[u8]) -> bool {
    version(start) == Some(1) || start.starts_with(b"MATLAB 5.0")
}

/// Whether a file that begins with `start` is of format 7.3, which is HDF5 behind the same header.
pub fn is_hdf5(start: &[u8]) -> bool {
    version(start).map_or(start.starts_with(b"MATLAB 7.3"), |version| version == 2)
}

/// Where a variable lies among structs and cells.
struct Place {
    /// Its whole name, such as `run(2).bob`.
    name: String,
    /// That name without indices.
    path: String,
    depth: usize,
}

impl Place {
    /// The place inside this one that has this `index`, such as `(2)`, and then this `field`, such as `.bob`.
    fn inside(&self, index: &str, field: &str) -> Self {
        let (name, path) = (format!("{}{index}{field}", self.name), format!("{}{field}", self.path));
        Self { name, path, depth: self.depth + 1 }
    }
}

/// The error for any file that breaks the format.
fn damaged() -> Error {
    Cause::DamagedMat.into()
}

/// Collects the arrays of one file, and counts the bytes that it has unpacked.
struct Parser {
    is_big_endian: bool,
    unpacked: u64,
    container: Container,
}

/// Reads every array of numbers in a file, also from inside its structs and cells.
pub fn open(reader: impl Read) -> Result<Container> {
    let file = read_to_memory(reader)?;
    let (header, mut rest) = file.split_at_checked(HEADER_BYTES).ok_or_else(damaged)?;
    let mut parser = Parser { is_big_endian: header.ends_with(b"MI"), unpacked: 0, container: Container::default() };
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
    Ok(parser.container)
}

impl Parser {
    /// Reads the first four bytes in the file's byte order.
    fn read_u32(&self, bytes: &[u8]) -> Result<u32> {
        let word = *bytes.first_chunk().ok_or_else(damaged)?;
        Ok(if self.is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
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

    /// Reads one variable. One inside a struct or a cell has no name of its own, but a `place`.
    fn matrix(&mut self, mut rest: &[u8], place: Option<Place>) -> Result<()> {
        if rest.is_empty() {
            return Ok(());
        }
        let flags = self.read_u32(self.element(&mut rest)?.1)?;
        let class = flags & 0xff;
        let sides = if class == OPAQUE_CLASS { &[] } else { self.element(&mut rest)?.1 };
        let shape = sides.chunks(4).map(|side| self.read_u32(side).map(u64::from)).collect::<Result<Vec<u64>>>()?;
        let length = shape.iter().fold(1_u64, |length, side| length.saturating_mul(*side));
        let name = text(self.element(&mut rest)?.1);
        let place = place.unwrap_or_else(|| Place { path: name.clone(), name, depth: 0 });
        match class {
            // The variable with no name holds MATLAB's own objects.
            _ if place.name.is_empty() => Ok(()),
            CELL_CLASS if place.depth < MAX_DEPTH => self.cells(rest, &place, length),
            STRUCT_CLASS if place.depth < MAX_DEPTH => self.fields(rest, &place, length),
            // Cells are often left empty.
            _ if length == 0 && place.name != place.path => Ok(()),
            _ if NUMERIC_CLASSES.contains(&class) => {
                let array = self.array(rest, &shape, length, flags & COMPLEX_FLAG != 0)?;
                self.container.add(Member { name: place.name, path: place.path, array: Ok(array) })
            }
            _ => {
                self.container.pass_over(&place.path);
                Ok(())
            }
        }
    }

    /// Takes the `length` numbers of an array with this `shape`.
    fn array(&self, mut rest: &[u8], shape: &[u64], length: u64, is_complex: bool) -> Result<Array<'static>> {
        let mut part = || {
            let (kind, bytes) = self.element(&mut rest)?;
            let element = TYPES.get(kind as usize).and_then(|code| Element::new(code, self.is_big_endian));
            Ok::<_, Error>(Decoder::new(Cursor::new(bytes.to_vec()), element.ok_or_else(damaged)?, Some(length)))
        };
        Ok(if is_complex {
            Array::new(shape, Order::Matlab, true, Interleaved([part()?, part()?]))
        } else {
            Array::new(shape, Order::Matlab, false, part()?)
        })
    }

    /// Reads each of the `length` cells at `place`.
    fn cells(&mut self, mut rest: &[u8], place: &Place, length: u64) -> Result<()> {
        for index in 1..=length {
            let matrix = self.element(&mut rest)?.1;
            self.matrix(matrix, Some(place.inside(&format!("{{{index}}}"), "")))?;
        }
        Ok(())
    }

    /// Reads each field of each of the `length` structs at `place`.
    fn fields(&mut self, mut rest: &[u8], place: &Place, length: u64) -> Result<()> {
        let width = self.read_u32(self.element(&mut rest)?.1)?.max(1);
        let names = self.element(&mut rest)?.1;
        if names.is_empty() {
            return Ok(());
        }
        for index in 1..=length {
            let index = if length == 1 { String::new() } else { format!("({index})") };
            for name in names.chunks(width as usize) {
                let matrix = self.element(&mut rest)?.1;
                self.matrix(matrix, Some(place.inside(&index, &format!(".{}", text(name)))))?;
            }
        }
        Ok(())
    }
}

/// Reads a name, which ends at its first zero.
fn text(bytes: &[u8]) -> String {
    let length = bytes.iter().take(MAX_NAME_BYTES).take_while(|byte| **byte != 0).count();
    String::from_utf8_lossy(&bytes[..length]).into()
}
