//! Streams of numbers: decoded from bytes, or held in memory to be read in another order.

use std::io::{self, Read};

use crate::{Cause, Result};

/// The most memory that a file which cannot be streamed may take, packed and again unpacked.
pub const MAX_MEMORY_BYTES: u64 = 500_000_000;

/// Reads the whole of a file that cannot be streamed.
pub fn read_to_memory(reader: impl Read) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(MAX_MEMORY_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_MEMORY_BYTES { Err(Cause::FileTooLarge.into()) } else { Ok(bytes) }
}

/// Fills as much of `buffer` as `reader` has bytes for, and returns how many those are.
pub fn fill(reader: &mut dyn Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match reader.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(length) => filled += length,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(filled)
}

/// A source of real numbers, which are taken in order.
pub trait NumberStream {
    /// Appends `count` numbers, or fewer at the end.
    fn append(&mut self, numbers: &mut Vec<f64>, count: usize) -> Result<()>;
}

/// How one real number is stored.
#[derive(Clone, Copy)]
pub struct Element {
    /// Its length in bytes.
    pub width: usize,
    is_big_endian: bool,
    /// Appends the numbers in little-endian bytes.
    convert: fn(&[u8], &mut Vec<f64>),
}

impl Element {
    /// A byte in which 128 stands for 0, as in WAV.
    pub const OFFSET_BYTE: Self = Self {
        width: 1,
        is_big_endian: false,
        convert: |bytes, numbers| numbers.extend(bytes.iter().map(|byte| f64::from(*byte) - 128.0)),
    };
    /// A little-endian integer of 24 bits, with a sign.
    pub const THREE_BYTES: Self = Self {
        width: 3,
        is_big_endian: false,
        convert: |bytes, numbers| {
            let widened = |&[low, middle, high]: &[u8; 3]| f64::from(i32::from_le_bytes([0, low, middle, high]) >> 8);
            numbers.extend(bytes.as_chunks().0.iter().map(widened));
        },
    };

    /// Appends the numbers in `bytes`, which it may reorder.
    pub fn decode(self, bytes: &mut [u8], numbers: &mut Vec<f64>) {
        if self.is_big_endian {
            bytes.chunks_exact_mut(self.width).for_each(<[u8]>::reverse);
        }
        (self.convert)(bytes, numbers);
    }

    /// The element with this type code of NumPy, such as `i2` or `f8`.
    pub fn new(code: &str, is_big_endian: bool) -> Option<Self> {
        /// Makes the element for a Rust type.
        macro_rules! of {
            ($type:ty) => {
                Self {
                    width: size_of::<$type>(),
                    is_big_endian,
                    #[allow(clippy::cast_lossless, reason = "only some of the types have `From`")]
                    convert: |bytes, numbers| {
                        numbers.extend(bytes.as_chunks().0.iter().map(|own| <$type>::from_le_bytes(*own) as f64));
                    },
                }
            };
        }
        Some(match code {
            "i1" => of!(i8),
            "u1" | "b1" => of!(u8),
            "i2" => of!(i16),
            "u2" => of!(u16),
            "i4" => of!(i32),
            "u4" => of!(u32),
            "i8" => of!(i64),
            "u8" => of!(u64),
            "f4" => of!(f32),
            "f8" => of!(f64),
            _ => return None,
        })
    }
}

/// Numbers that are decoded from a stream of bytes as they are needed.
pub struct Decoder<R> {
    reader: R,
    element: Element,
    /// Numbers that the header still promises; `None` if there is no header.
    left: Option<u64>,
    bytes: Vec<u8>,
}

impl<R: Read> Decoder<R> {
    /// Begins to decode `length` numbers, or with `None` as many as there are.
    pub fn new(reader: R, element: Element, length: Option<u64>) -> Self {
        Self { reader, element, left: length, bytes: Vec::new() }
    }

    /// Refills the buffer with up to `bytes` bytes, and returns how many came.
    fn read(&mut self, bytes: usize) -> Result<usize> {
        self.bytes.resize(bytes, 0);
        let length = fill(&mut self.reader, &mut self.bytes)?;
        self.bytes.truncate(length);
        Ok(length)
    }
}

impl<R: Read> NumberStream for Decoder<R> {
    fn append(&mut self, numbers: &mut Vec<f64>, count: usize) -> Result<()> {
        let (width, count) = (self.element.width, self.left.map_or(count, |left| left.min(count as u64) as usize));
        let length = self.read(count * width)?;
        if self.left.is_some() && length < count * width {
            return Err(Cause::ArrayCutShort.into());
        }
        if !length.is_multiple_of(width) {
            return Err(Cause::PartialSample.into());
        }
        self.element.decode(&mut self.bytes, numbers);
        self.left = self.left.map(|left| left - count as u64);
        if self.left == Some(0) && self.read(1)? > 0 {
            return Err(Cause::TrailingData.into());
        }
        Ok(())
    }
}

/// Numbers in memory, read along strided axes.
pub struct Strided {
    numbers: Vec<f64>,
    /// Each axis' length, stride and position, the fastest first.
    axes: Vec<(usize, usize, usize)>,
    offset: usize,
    left: usize,
}

impl Strided {
    /// Reads all of `source` into memory. `axes` has the length and the stride of each, the fastest first.
    pub fn new(source: &mut dyn NumberStream, axes: &[(u64, u64)]) -> Result<Self> {
        let length = axes.iter().fold(1_u64, |length, (side, _)| length.saturating_mul(*side));
        if length > MAX_MEMORY_BYTES / 8 {
            return Err(Cause::ArrayTooLarge.into());
        }
        let (length, mut numbers) = (length as usize, Vec::new());
        for start in (0..length).step_by(1 << 16) {
            source.append(&mut numbers, (length - start).min(1 << 16))?;
        }
        let axes = axes.iter().map(|(side, stride)| (*side as usize, *stride as usize, 0)).collect();
        Ok(Self { numbers, axes, offset: 0, left: length })
    }
}

impl NumberStream for Strided {
    fn append(&mut self, numbers: &mut Vec<f64>, count: usize) -> Result<()> {
        for _ in 0..count.min(self.left) {
            numbers.push(self.numbers[self.offset]);
            self.left -= 1;
            for (side, stride, position) in &mut self.axes {
                if *position + 1 < *side {
                    (*position, self.offset) = (*position + 1, self.offset + *stride);
                    break;
                }
                (self.offset, *position) = (self.offset - *position * *stride, 0);
            }
        }
        Ok(())
    }
}

/// Complex numbers whose real and imaginary parts are stored apart, given in turn.
pub struct Interleaved<N>(pub [N; 2]);

impl<N: NumberStream> NumberStream for Interleaved<N> {
    fn append(&mut self, numbers: &mut Vec<f64>, count: usize) -> Result<()> {
        let (mut real, mut imaginary) = (Vec::new(), Vec::new());
        self.0[0].append(&mut real, count / 2)?;
        self.0[1].append(&mut imaginary, count / 2)?;
        numbers.extend(real.into_iter().zip(imaginary).flat_map(<[f64; 2]>::from));
        Ok(())
    }
}
