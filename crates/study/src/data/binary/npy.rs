//! Pairs of complex `.npy` arrays, read side by side in chunks.

use std::io::Read;

use npyz::{DType, NpyHeader, Order};

use crate::data::input::{self, Input};
use crate::data::rounds::Rounds;
use crate::data::tally::Tally;
use crate::{Error, Result};

pub const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u32 = 1024;
const CHUNK_VALUES: u64 = 1 << 16;

struct Array<'a> {
    input: Input<'a>,
    shape: Vec<u64>,
    column_major: bool,
    /// Bytes in one real part.
    width: usize,
    big_endian: bool,
}

/// Names that say "alice" and "bob" decide the pairs; otherwise each Alice comes before her Bob.
pub fn read_pairs(inputs: Vec<Input>, tally: &mut Tally) -> Result<()> {
    let says = |input: &Input, who: &str| {
        input.name.rsplit(['/', '\\']).next().is_some_and(|name| name.to_lowercase().contains(who))
    };
    let named = inputs.iter().all(|input| says(input, "alice") != says(input, "bob"));
    let (mut alices, mut bobs) = (Vec::new(), Vec::new());
    for (index, input) in inputs.into_iter().enumerate() {
        let is_alice = if named { says(&input, "alice") } else { index % 2 == 0 };
        if is_alice { &mut alices } else { &mut bobs }.push(input);
    }
    if alices.len() != bobs.len() {
        let counts = format!("{} for Alice and {} for Bob", alices.len(), bobs.len());
        return Err(Error::new(format!(
            ".npy files come in pairs, Alice's array and then Bob's, but there are {counts}"
        )));
    }
    if named {
        alices.sort_by_key(|input| input.name.clone());
        bobs.sort_by_key(|input| input.name.clone());
    }
    alices.into_iter().zip(bobs).try_for_each(|(alice, bob)| read_pair(Array::open(alice)?, Array::open(bob)?, tally))
}

fn read_pair<'a>(mut alice: Array<'a>, mut bob: Array<'a>, tally: &mut Tally) -> Result<()> {
    if alice.shape != bob.shape || (alice.shape.len() > 1 && alice.column_major != bob.column_major) {
        return Err(bob.error(format!(
            "its shape {:?} or order differs from that of Alice's array, {:?}",
            bob.shape, alice.shape
        )));
    }
    let length = alice.shape.iter().fold(1_u64, |length, side| length.saturating_mul(*side));
    let name = format!("{} with {}", input::short(&alice.input.name), input::short(&bob.input.name));
    let in_pair = |cause| Error::new(format!("{name}: {cause}"));
    let (mut rounds, mut done) = (Rounds::default(), 0);
    while done < length {
        let count = CHUNK_VALUES.min(length - done);
        for (sent, got) in alice.values(done, count)?.into_iter().zip(bob.values(done, count)?) {
            rounds.add_amplitude(tally, sent, got).map_err(in_pair)?;
        }
        done += count;
    }
    for array in [&mut alice, &mut bob] {
        if array.input.reader.read(&mut [0]).is_ok_and(|extra| extra > 0) {
            return Err(array.error("more data follows the array; save one array a file"));
        }
    }
    rounds.finish(tally, &name).map_err(in_pair)
}

impl<'a> Array<'a> {
    fn open(Input { name, reader }: Input<'a>) -> Result<Self> {
        let broken = |cause: &str| input::error(&name, cause);
        let (start, mut reader) = input::peek(reader, 12).map_err(|error| broken(&error.to_string()))?;
        let claimed = match start[..] {
            [.., 1, _, low, high, _, _] => u16::from_le_bytes([low, high]).into(),
            [.., a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
            _ => 0,
        };
        // The header's parser allocates what is claimed, and backtracks on nested brackets.
        let mut header =
            vec![0; if start.get(6) == Some(&1) { 10 } else { 12 } + claimed.min(MAX_HEADER_BYTES) as usize];
        let is_plain = |header: &[u8]| header.iter().filter(|byte| b"([{".contains(byte)).count() <= 4;
        let header = (claimed <= MAX_HEADER_BYTES && reader.read_exact(&mut header).is_ok() && is_plain(&header))
            .then(|| NpyHeader::from_reader(header.as_slice()).ok())
            .flatten()
            .ok_or_else(|| broken("its .npy header is broken, or not that of a plain array"))?;

        let kind = if let DType::Plain(kind) = header.dtype() { kind.to_string() } else { "records".into() };
        let width = match kind.get(1..) {
            Some("c8") => 4,
            Some("c16") => 8,
            _ => {
                return Err(broken(&format!(
                    "it holds {kind}, but a complex64 or complex128 array of q + ip is needed"
                )));
            }
        };
        // A column or a row is as good as a flat array.
        let shape = header.shape().iter().copied().filter(|side| *side != 1).collect();
        let (column_major, big_endian) = (header.order() == Order::Fortran, kind.starts_with('>'));
        Ok(Self { input: Input { name, reader: Box::new(reader) }, shape, column_major, width, big_endian })
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        input::error(&self.input.name, cause)
    }

    fn values(&mut self, first: u64, count: u64) -> Result<Vec<[f64; 2]>> {
        let mut bytes = vec![0; 2 * self.width * count as usize];
        let cut_short = |error| format!("it ends before the length in its header ({error})");
        self.input.reader.read_exact(&mut bytes).map_err(|error| self.error(cut_short(error)))?;
        if self.big_endian {
            bytes.chunks_exact_mut(self.width).for_each(<[u8]>::reverse);
        }
        let part = |bytes: &[u8]| match bytes.try_into() {
            Ok(double) => f64::from_le_bytes(double),
            Err(_) => bytes.try_into().map_or(f64::NAN, |single| f32::from_le_bytes(single).into()),
        };
        let values: Vec<[f64; 2]> = bytes
            .chunks_exact(2 * self.width)
            .map(|pair| [part(&pair[..self.width]), part(&pair[self.width..])])
            .collect();
        match values.iter().position(|value| !value.iter().all(|part| part.is_finite())) {
            Some(offset) => Err(self.error(format!("the value at index {} is not finite", first + offset as u64))),
            None => Ok(values),
        }
    }
}
