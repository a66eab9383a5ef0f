//! NumPy's `.npy`. Its header is read here, since npyz parses all of Python's literals for it, which
//! is a twentieth of the page's download.

use std::io::Read;

use super::array::{Array, Order};
use super::numbers::{Decoder, Element};
use super::records::{Field, Records};
use crate::{Cause, Result, input};

/// The first bytes of a `.npy` file.
pub const MAGIC: &[u8] = b"\x93NUMPY";
/// The longest header that is read, which is NumPy's own default limit.
const MAX_HEADER_BYTES: u32 = 10_000;
/// The names of two fields that make a complex number. h5py gives those of MATLAB 7.3 as the first pair.
const COMPLEX_FIELDS: [[&str; 2]; 3] = [["real", "imag"], ["re", "im"], ["r", "i"]];

/// What a `.npy` file holds.
pub enum Npy<'a> {
    Array(Array<'a>),
    Records(Records<'a>),
}

impl<'a> Npy<'a> {
    /// The array, where a table of records cannot stand.
    pub fn into_array(self) -> Result<Array<'a>> {
        if let Self::Array(array) = self { Ok(array) } else { Err(Cause::RecordArray.into()) }
    }
}

/// Reads the header, and returns what follows it.
pub fn open<'a>(reader: impl Read + 'a) -> Result<Npy<'a>> {
    let header = |reader: &mut dyn Read, prefix: usize, length: u32| {
        if length > MAX_HEADER_BYTES {
            return None;
        }
        let mut bytes = vec![0; prefix + length as usize];
        reader.read_exact(&mut bytes).ok()?;
        Some(compact(&String::from_utf8_lossy(&bytes[prefix..])))
    };
    let (start, mut reader) = input::peek(reader, 12)?;
    let header = match start.strip_prefix(MAGIC) {
        Some(&[1, 0, low, high, _, _]) => header(&mut reader, 10, u16::from_le_bytes([low, high]).into()),
        Some(&[2 | 3, 0, a, b, c, d]) => header(&mut reader, 12, u32::from_le_bytes([a, b, c, d])),
        _ => None,
    };
    let header = header.filter(|text| text.starts_with('{') && text.ends_with('}')).ok_or(Cause::BrokenNpyHeader)?;
    let (order, shape) = parse_layout(&header).ok_or(Cause::BrokenNpyHeader)?;
    let length = shape.iter().fold(1_u64, |length, side| length.saturating_mul(*side));
    let description = header.split_once("'descr':").ok_or(Cause::BrokenNpyHeader)?.1;

    let (element, is_complex) = if description.starts_with('[') {
        let fields = parse_fields(description).ok_or(Cause::RecordArray)?;
        let Some(element) = complex_element(&fields) else {
            let fields = fields.iter().map(|(name, kind)| field(name, kind)).collect::<Result<_>>()?;
            let records = Records::new(reader, fields, length).filter(|_| shape.contains(&length));
            return Ok(Npy::Records(records.ok_or(Cause::RecordArray)?));
        };
        (element, true)
    } else {
        let kind = description.strip_prefix('\'').and_then(|rest| rest.split_once('\''));
        numbers_of(kind.ok_or(Cause::BrokenNpyHeader)?.0)?
    };
    let numbers = Decoder::new(reader, element, Some(length.saturating_mul(1 + u64::from(is_complex))));
    Ok(Npy::Array(Array::new(&shape, order, is_complex, numbers)))
}

/// A header with one kind of quote, and with no blanks but those in its strings.
fn compact(header: &str) -> String {
    let mut is_inside = false;
    let letters = header.chars().map(|c| if c == '"' { '\'' } else { c });
    let is_kept = |c: &char| {
        is_inside ^= *c == '\'';
        is_inside || !c.is_whitespace()
    };
    letters.filter(is_kept).collect()
}

/// A type such as `<f8` without its byte order.
fn code_of(kind: &str) -> &str {
    kind.strip_prefix(['<', '>', '=', '|']).unwrap_or(kind)
}

/// How the numbers of a type such as `<f8` are stored, and whether two of them make a complex one.
fn numbers_of(kind: &str) -> Result<(Element, bool)> {
    let (code, is_complex) = match code_of(kind) {
        "O" => return Err(Cause::ObjectArray.into()),
        "c8" => ("f4", true),
        "c16" => ("f8", true),
        code => (code, false),
    };
    let element = Element::new(code, kind.starts_with('>'));
    Ok((element.ok_or_else(|| Cause::UnsupportedType { type_code: kind.into() })?, is_complex))
}

/// Reads the name and the type of each field from a list such as `[('real','<f8'),('imag','<f8')]`. Returns `None` if
/// a field is an array or a record itself.
fn parse_fields(list: &str) -> Option<Vec<(&str, &str)>> {
    let (mut rest, mut fields) = (list.strip_prefix('[')?, Vec::new());
    while !rest.starts_with(']') {
        let (name, after) = rest.strip_prefix("('")?.split_once('\'')?;
        let (kind, after) = after.strip_prefix(",'")?.split_once('\'')?;
        fields.push((name, kind));
        rest = after.strip_prefix(')')?.trim_start_matches(',');
    }
    Some(fields)
}

/// How the parts are stored, if `fields` are the real and then the imaginary part of one number.
fn complex_element(fields: &[(&str, &str)]) -> Option<Element> {
    let [(real, kind), (imaginary, other_kind)] = *fields else { return None };
    let (element, is_complex) = numbers_of(kind).ok()?;
    let is_named = COMPLEX_FIELDS.contains(&[&real.to_lowercase(), &imaginary.to_lowercase()]);
    (is_named && kind == other_kind && !is_complex).then_some(element)
}

/// The field with this `name` and type. Of one that holds no numbers, only the size matters.
fn field(name: &str, kind: &str) -> Result<Field> {
    let (numbers, code) = (numbers_of(kind), code_of(kind));
    // A time has its unit in brackets, and a letter of Unicode takes four bytes.
    let size = code.get(1..).and_then(|rest| rest.split('[').next()?.parse::<usize>().ok());
    let Some(size) = size else { return Err(numbers.err().unwrap_or_else(|| Cause::BrokenNpyHeader.into())) };
    let bytes = size.saturating_mul(if code.starts_with('U') { 4 } else { 1 });
    Ok(Field { name: name.into(), bytes, numbers: numbers.ok() })
}

/// Reads the order and the shape from a compact header.
fn parse_layout(header: &str) -> Option<(Order, Vec<u64>)> {
    let between = |start: &str, ends: &[char]| Some(header.split_once(start)?.1.split_once(ends)?.0);
    let order = match between("'fortran_order':", &[',', '}'])? {
        "True" => Order::Fortran,
        "False" => Order::Rows,
        _ => return None,
    };
    // Python 2 wrote 24000L.
    let sides = between("'shape':(", &[')'])?.split_terminator(',');
    let shape = sides.map(|side| side.trim_end_matches('L').parse().ok()).collect::<Option<_>>()?;
    Some((order, shape))
}

/// Writes a whole `.npy` file with `shape`, as NumPy spells it, and little-endian `numbers` of type `code`.
pub fn file(code: &str, shape: &str, numbers: &[u8]) -> Vec<u8> {
    let description = format!("{{'descr': '<{code}', 'fortran_order': False, 'shape': {shape}, }}");
    [MAGIC, b"\x01\x00\x76\x00", format!("{description:117}\n").as_bytes(), numbers].concat()
}
