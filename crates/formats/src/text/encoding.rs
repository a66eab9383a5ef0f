//! Text as UTF-8, however it was saved. A general decoder would bring its tables of legacy code
//! pages, a fifth of the page's download.

use std::io::{self, Cursor, Read};

use crate::StreamFault;
use crate::input::peek;

/// The bytes of UTF-16 that are decoded at a time.
const CHUNK_BYTES: usize = 1 << 14;

/// Decodes text to UTF-8 without a byte-order mark. Bytes of a legacy code page pass through: they can only be in
/// titles and other columns.
pub fn decoded<'a>(reader: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
    let (start, mut reader) = peek(reader, 4)?;
    let (mark_length, unit): (usize, Option<Unit>) = match start[..] {
        [0xef, 0xbb, 0xbf, ..] => (3, None),
        [0xff, 0xfe, ..] => (2, Some(u16::from_le_bytes)),
        [0xfe, 0xff, ..] => (2, Some(u16::from_be_bytes)),
        [1..=255, 0, 1..=255, 0] => (0, Some(u16::from_le_bytes)),
        [0, 1..=255, 0, 1..=255] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    reader.read_exact(&mut [0; 3][..mark_length])?;
    Ok(match unit {
        Some(unit) => Box::new(Utf16 { reader, unit, pending: Vec::new(), text: Cursor::default() }),
        None => Box::new(reader),
    })
}

/// Makes a code unit of UTF-16 from two bytes, in one byte order.
type Unit = fn([u8; 2]) -> u16;

/// A reader that turns UTF-16 into UTF-8.
struct Utf16<R> {
    reader: R,
    unit: Unit,
    /// The start of a character whose end has not come yet.
    pending: Vec<u8>,
    text: Cursor<String>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // It takes what has come, since a program at the other end of a pipe may wait for its answer.
        while self.text.position() == self.text.get_ref().len() as u64 {
            let mut bytes = [0; CHUNK_BYTES];
            let length = self.reader.read(&mut bytes)?;
            match (length, self.pending.len()) {
                (0, 0) => break,
                (0, _) => return Err(io::Error::other(StreamFault::PartialCharacter)),
                _ => self.pending.extend(&bytes[..length]),
            }
            let mut units: Vec<u16> = self.pending.as_chunks().0.iter().copied().map(self.unit).collect();
            units.pop_if(|unit| (0xd800..0xdc00).contains(unit));
            self.pending.drain(..2 * units.len());
            self.text = Cursor::new(String::from_utf16_lossy(&units));
        }
        self.text.read(buffer)
    }
}
