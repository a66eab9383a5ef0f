//! WAV, in which software radios and sound cards save I and Q as two channels.
//!
//! `hound` checks the header and finds the samples. They are decoded here, in bulk like those of any other array.

use std::io::{BufReader, Cursor, Read};

use hound::{SampleFormat, WavReader};

use super::array::{Array, Order};
use super::numbers::{Decoder, Element};
use crate::{Cause, Error, Result};

/// How many bytes at the start of a file are searched for the chunk that describes its samples.
const TOP_BYTES: u64 = 1 << 16;
/// The length of `RIFF`, the file's size and `WAVE`, after which the chunks begin.
const OPENING_BYTES: usize = 12;
/// Where that chunk's content has the bytes of one sample of all channels.
const FRAME_BYTES_AT: usize = 12;
/// Where it has the bits of one sample.
const BITS_AT: usize = 14;

/// Whether a file that begins with `start` is WAV, or a variant of it that [`open`] refuses by name.
pub fn is_start(start: &[u8]) -> bool {
    matches!(start.get(..4), Some(b"RIFF" | b"RIFX" | b"RF64")) && start.get(8..OPENING_BYTES) == Some(b"WAVE")
}

/// Reads the header, and returns the samples with a column for each channel. Whole numbers stay the converter's codes.
pub fn open<'a>(mut reader: impl Read + 'a) -> Result<Array<'a>> {
    let unreadable = |detail: &str| Error::from(Cause::UnreadableWav { detail: detail.into() });
    let mut top = Vec::new();
    reader.by_ref().take(TOP_BYTES).read_to_end(&mut top)?;
    if !top.starts_with(b"RIFF") {
        return Err(unreadable("it is of the kind RF64 or RIFX"));
    }
    let frame_bytes = prepare(&mut top).ok_or_else(|| unreadable("nothing describes its samples"))?;
    let wav = WavReader::new(BufReader::new(Cursor::new(top).chain(reader))).map_err(|error| match error {
        hound::Error::FormatError(detail) => unreadable(detail),
        hound::Error::IoError(_) => unreadable("it ends before its samples begin"),
        _ => unreadable("its samples are compressed"),
    })?;

    let (spec, samples) = (wav.spec(), u64::from(wav.len()));
    let width = frame_bytes / spec.channels;
    let element = match spec.sample_format {
        SampleFormat::Float => Element::new(&format!("f{width}"), false),
        SampleFormat::Int if width == 1 => Some(Element::OFFSET_BYTE),
        SampleFormat::Int if width == 3 => Some(Element::THREE_BYTES),
        SampleFormat::Int => Element::new(&format!("i{width}"), false),
    };
    let element = element.filter(|_| frame_bytes.is_multiple_of(spec.channels));
    let element = element.ok_or_else(|| unreadable("its samples have an unusual size"))?;
    if samples == 0 {
        return Err(unreadable("its header says that it has no samples"));
    }
    // Other chunks may follow the samples.
    let bytes = wav.into_inner().take(samples * u64::from(width));
    let shape = [samples / u64::from(spec.channels), spec.channels.into()];
    Ok(Array::new(&shape, Order::Rows, false, Decoder::new(bytes, element, Some(samples))))
}

/// Makes up for what `hound` lacks, in the chunks at the `top` of a file, and returns the bytes of one sample of all
/// channels, which it does not tell. It refuses floats of 64 bits, which SciPy writes, and integers of 12, so it is told
/// a size that it takes. It misses the byte that pads a chunk of odd length, so that byte is added to the length.
fn prepare(top: &mut [u8]) -> Option<u16> {
    let (mut rest, mut frame_bytes) = (top.get_mut(OPENING_BYTES..)?, None);
    while let Some((tag, body)) = rest.split_first_chunk_mut::<8>().filter(|(tag, _)| !tag.starts_with(b"data")) {
        let length = u32::from_le_bytes(*tag.last_chunk()?).checked_next_multiple_of(2)?;
        tag[4..].copy_from_slice(&length.to_le_bytes());
        if tag.starts_with(b"fmt ") {
            frame_bytes = Some(u16::from_le_bytes(*body.get(FRAME_BYTES_AT..)?.first_chunk()?));
            let bits = body.get_mut(BITS_AT)?;
            *bits = (*bits).min(32).next_multiple_of(8);
        }
        rest = body.get_mut(length as usize..).unwrap_or_default();
    }
    frame_bytes
}
