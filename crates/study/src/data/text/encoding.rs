//! Text as UTF-8, however it was saved. A general decoder would bring its tables of legacy code
//! pages, a fifth of the page's download.

use std::io::{self, Cursor, Read};

use crate::data::input::peek;

const CHUNK_BYTES: u64 = 1 << 16;

/// Without a byte-order mark. Bytes of a legacy code page pass through: they can only be in titles
/// and other columns.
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
        Some(unit) => Box::new(Utf16 { reader, unit, text: Cursor::default() }),
        None => Box::new(reader),
    })
}

type Unit = fn([u8; 2]) -> u16;

struct Utf16<R> {
    reader: R,
    unit: Unit,
    text: Cursor<String>,
}

impl<R: Read> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.text.position() == self.text.get_ref().len() as u64 {
            let mut bytes = Vec::new();
            self.reader.by_ref().take(CHUNK_BYTES).read_to_end(&mut bytes)?;
            let (pairs, []) = bytes.as_chunks() else {
                return Err(io::Error::other("the UTF-16 text ends in the middle of a character"));
            };
            // A surrogate pair that two chunks share is lost, but no number holds one.
            let units: Vec<u16> = pairs.iter().copied().map(self.unit).collect();
            self.text = Cursor::new(String::from_utf16_lossy(&units));
        }
        self.text.read(buffer)
    }
}
