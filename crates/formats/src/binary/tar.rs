//! The files in a tar archive, read into memory.
//!
//! The `tar` crate is built around unpacking to a disk, and sets no limit on the long names that it reads.

use std::io::Read;

use super::numbers::MAX_MEMORY_BYTES;
use crate::{Cause, Error, Result};

/// The length of a header. Each file's content is padded to a multiple of it.
const BLOCK_BYTES: usize = 512;

/// Whether a file that begins with `start` is a tar archive.
pub fn is_start(start: &[u8]) -> bool {
    matches!(start.get(257..263), Some(b"ustar\0" | b"ustar "))
}

/// The error for an archive that breaks the format in this way.
fn damaged(detail: &str) -> Error {
    Cause::DamagedArchive { detail: detail.into() }.into()
}

/// Reads a field of text, which ends at its first zero.
fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field.split(|byte| *byte == 0).next().unwrap_or_default()).into()
}

/// Reads a field that holds a number in base 8.
fn octal(field: &[u8]) -> Option<u64> {
    u64::from_str_radix(text(field).trim(), 8).ok()
}

/// Reads exactly `length` bytes.
fn take(reader: &mut dyn Read, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(length).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == length { Ok(bytes) } else { Err(damaged("it is cut short")) }
}

/// Returns the path and the content of each plain file whose path `is_wanted`.
pub fn files(reader: &mut dyn Read, is_wanted: fn(&str) -> bool) -> Result<Vec<(String, Vec<u8>)>> {
    let (mut files, mut long_path, mut total) = (Vec::new(), None, 0);
    loop {
        let mut header = take(reader, BLOCK_BYTES as u64)?;
        if header.iter().all(|byte| *byte == 0) {
            // A gzip around the archive is checked only at its end.
            std::io::copy(reader, &mut std::io::sink())?;
            return Ok(files);
        }
        // The checksum is taken with blanks in its own place.
        let checksum = octal(&header[148..156]);
        header[148..156].fill(b' ');
        if checksum != Some(header.iter().copied().map(u64::from).sum()) {
            return Err(damaged("a header's checksum is wrong"));
        }
        // Only a size of 8 GB or more is written in another way.
        let size = octal(&header[124..136]).ok_or(Cause::FileTooLarge)?;
        total += BLOCK_BYTES as u64 + size;
        if total > MAX_MEMORY_BYTES {
            return Err(Cause::FileTooLarge.into());
        }
        let mut content = take(reader, size.next_multiple_of(BLOCK_BYTES as u64))?;
        content.truncate(size as usize);

        // A path of over 100 bytes comes in an entry of its own, or has its start in another field.
        let start = if header[262] == 0 { text(&header[345..500]) } else { String::new() };
        let path = long_path.take().unwrap_or_else(|| format!("{start}/{}", text(&header[..100])));
        match header[156] {
            b'L' => long_path = Some(text(&content)),
            b'x' => long_path = text(&content).lines().find_map(|line| Some(line.split_once(" path=")?.1.into())),
            b'0' | 0 if is_wanted(&path) => files.push((path, content)),
            _ => {}
        }
    }
}
