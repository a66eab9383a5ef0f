//! NumPy's `.npy`. Its header is read here, since npyz parses all of Python's literals for it, which
//! is a twentieth of the page's download.

use std::io::Read;

use super::array::{Array, Order};
use super::numbers::{Decoder, Element};
use crate::{Cause, Result, input};

/// The first bytes of a `.npy` file.
pub const MAGIC: &[u8] = b"\x93NUMPY";
/// The longest header that is read, which is NumPy's own default limit.
const MAX_HEADER_BYTES: u32 = 10_000;

/// Reads the header, and returns the array that follows it.
pub fn open<'a>(reader: impl Read + 'a) -> Result<Array<'a>> {
    let header = |reader: &mut dyn Read, prefix: usize, length: u32| {
        if length > MAX_HEADER_BYTES {
            return None;
        }
        let mut bytes = vec![0; prefix + length as usize];
        reader.read_exact(&mut bytes).ok()?;
        Some(String::from_utf8_lossy(&bytes[prefix..]).replace('"', "'").replace(char::is_whitespace, ""))
    };
    let (start, mut reader) = input::peek(reader, 12)?;
    let header = match start.strip_prefix(MAGIC) {
        Some(&[1, 0, low, high, _, _]) => header(&mut reader, 10, u16::from_le_bytes([low, high]).into()),
        Some(&[2 | 3, 0, a, b, c, d]) => header(&mut reader, 12, u32::from_le_bytes([a, b, c, d])),
        _ => None,
    };
    let header = header.filter(|text| text.starts_with('{') && text.ends_with('}')).ok_or(Cause::BrokenNpyHeader)?;
    if header.contains("'descr':[") {
        return Err(Cause::RecordArray.into());
    }
    let (kind, order, shape) = parse_header(&header).ok_or(Cause::BrokenNpyHeader)?;
    let (code, is_complex) = match kind.strip_prefix(['<', '>', '=', '|']).unwrap_or(kind) {
        "O" => return Err(Cause::ObjectArray.into()),
        "c8" => ("f4", true),
        "c16" => ("f8", true),
        code => (code, false),
    };
    let element = Element::new(code, kind.starts_with('>'));
    let element = element.ok_or_else(|| Cause::UnsupportedType { type_code: kind.into() })?;
    let length = shape.iter().fold(1 + u64::from(is_complex), |length, side| length.saturating_mul(*side));
    Ok(Array::new(&shape, order, is_complex, Decoder::new(reader, element, Some(length))))
}

/// Reads the type, the order and the shape from a header without blanks.
fn parse_header(header: &str) -> Option<(&str, Order, Vec<u64>)> {
    let between = |start: &str, ends: &[char]| Some(header.split_once(start)?.1.split_once(ends)?.0);
    let order = match between("'fortran_order':", &[',', '}'])? {
        "True" => Order::Fortran,
        "False" => Order::Rows,
        _ => return None,
    };
    // Python 2 wrote 24000L.
    let sides = between("'shape':(", &[')'])?.split_terminator(',');
    let shape = sides.map(|side| side.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
    Some((between("'descr':'", &['\''])?, order, shape))
}

/// Writes a whole `.npy` file with `shape`, as NumPy spells it, and little-endian `numbers` of type `code`.
pub fn file(code: &str, shape: &str, numbers: &[u8]) -> Vec<u8> {
    let description = format!("{{'descr': '<{code}', 'fortran_order': False, 'shape': {shape}, }}");
    [MAGIC, b"\x01\x00\x76\x00", format!("{description:117}\n").as_bytes(), numbers].concat()
}
