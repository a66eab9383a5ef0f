//! NumPy's `.npy`.

use std::io::Read;

use npyz::{DType, NpyHeader};

use super::array::{Array, Order};
use super::numbers::{Element, Packed};
use crate::data::input;

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u32 = 1024;
pub const PICKLE_ADVICE: &str = "only Python can open a pickle safely; load it there, and save the arrays with numpy.savez(\"run\", alice=…, bob=…)";

pub fn open<'a>(reader: impl Read + 'a) -> Result<Array<'a>, String> {
    let (start, mut reader) = input::peek(reader, 12).map_err(|error| error.to_string())?;
    let (prefix, claimed) = match start[..] {
        [.., 1, _, low, high, _, _] => (10, u16::from_le_bytes([low, high]).into()),
        [.., a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d])),
        _ => (12, 0),
    };
    let broken = || "its .npy header is broken, or not that of a plain array".to_owned();
    // The header's parser allocates what is claimed, and backtracks on nested brackets.
    let mut header = vec![0; prefix + claimed.min(MAX_HEADER_BYTES) as usize];
    reader.read_exact(&mut header).map_err(|_| broken())?;
    let description = &mut header[prefix..];
    let holds = |text: &[u8]| description.windows(text.len()).any(|own| own == text);
    if holds(b"'|O'") {
        return Err(format!("it holds pickled objects: {PICKLE_ADVICE}"));
    }
    if holds(b"'descr': [") {
        return Err("it holds records; save each field as an array with numpy.savez".into());
    }
    if claimed > MAX_HEADER_BYTES || description.iter().filter(|byte| b"([{".contains(byte)).count() > 4 {
        return Err(broken());
    }
    modernise(description);
    let header = NpyHeader::from_reader(header.as_slice()).map_err(|_| broken())?;

    let DType::Plain(kind) = header.dtype() else { return Err(broken()) };
    let kind = kind.to_string();
    let (code, is_complex) = match &kind[1..] {
        "c8" => ("f4", true),
        "c16" => ("f8", true),
        code => (code, false),
    };
    let element = Element::new(code, kind.starts_with('>'))
        .ok_or_else(|| format!("it holds {kind}; convert it to integers, float32, float64 or complex numbers"))?;
    let length = header.shape().iter().fold(1 + u64::from(is_complex), |length, side| length.saturating_mul(*side));
    let order = if header.order() == npyz::Order::Fortran { Order::Fortran } else { Order::Rows };
    Ok(Array::new(header.shape(), order, is_complex, Packed::new(reader, element, Some(length))))
}

/// NumPy also reads `=` for the machine's byte order, and Python 2's `24000L`.
fn modernise(description: &mut [u8]) {
    for index in 1..description.len() {
        match (description[index - 1], description[index]) {
            (b'\'' | b'"', b'=') => description[index] = b'<',
            (b'0'..=b'9', b'L') => description[index] = b' ',
            _ => {}
        }
    }
}

/// A whole file with `shape`, as NumPy spells it, and little-endian `numbers` of type `code`.
pub fn file(code: &str, shape: &str, numbers: &[u8]) -> Vec<u8> {
    let description = format!("{{'descr': '<{code}', 'fortran_order': False, 'shape': {shape}, }}");
    [MAGIC, b"\x01\x00\x76\x00", format!("{description:117}\n").as_bytes(), numbers].concat()
}
