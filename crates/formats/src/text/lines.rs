//! Lines of bounded length, whatever ends them, and their cells.
//!
//! A CSV reader needs its delimiter beforehand and has no limit on a record. Here titles come
//! first, the header picks the delimiter, and that may be a run of spaces.

use std::borrow::Cow;
use std::io::{BufRead, BufReader, Read};

use crate::{Cause, Result};

/// The longest line. It has room for the longest query, which an exported table can begin with.
pub const MAX_LINE_BYTES: usize = 131_072;

/// A reader of lines that end in LF, CR or both.
pub struct Lines<R> {
    reader: BufReader<R>,
    after_return: bool,
    /// The number of the last line read, from 1.
    pub number: u64,
}

impl<R: Read> Lines<R> {
    /// Begins at the first line.
    pub fn new(reader: R) -> Self {
        Self { reader: BufReader::with_capacity(1 << 16, reader), after_return: false, number: 0 }
    }

    /// The bytes that have come already, from the start of the next line.
    #[inline]
    pub fn buffered(&mut self) -> &[u8] {
        if self.after_return && self.reader.buffer().first() == Some(&b'\n') {
            self.after_return = false;
            self.reader.consume(1);
        }
        self.reader.buffer()
    }

    /// Passes the next line, which is the first `length` of the [buffered](Self::buffered) bytes, and its end.
    #[inline]
    pub fn pass(&mut self, length: usize) {
        self.number += 1;
        self.after_return = self.reader.buffer()[length] == b'\r';
        self.reader.consume(length + 1);
    }

    /// Appends the next line to `line`; false at the end of the file.
    pub fn append(&mut self, line: &mut Vec<u8>) -> Result<bool> {
        self.number += 1;
        let before = line.len();
        loop {
            let chunk = self.reader.fill_buf()?;
            if chunk.is_empty() {
                return Ok(line.len() > before);
            }
            let start = usize::from(std::mem::take(&mut self.after_return) && chunk[0] == b'\n');
            let end = memchr::memchr2(b'\n', b'\r', &chunk[start..]).map(|offset| start + offset);
            let piece = &chunk[start..end.unwrap_or(chunk.len())];
            if line.len() + piece.len() > MAX_LINE_BYTES {
                // A file that was given its size before it was written ends in a long run of zeros.
                return Err(if piece.contains(&0) { Cause::NulByte } else { Cause::LineTooLong }.into());
            }
            line.extend_from_slice(piece);
            self.after_return = end.is_some_and(|end| chunk[end] == b'\r');
            let used = end.map_or(chunk.len(), |end| end + 1);
            self.reader.consume(used);
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Removes the blanks inside a complex number such as `1 + 2i`, so that it stays one cell where blanks part the cells.
pub fn join_complex_parts(line: &str, delimiter: u8) -> Cow<'_, str> {
    if delimiter == b' ' && line.contains(['i', 'j']) {
        line.replace(" + ", "+").replace(" - ", "-").into()
    } else {
        line.into()
    }
}

/// The cells of a line, trimmed and without their quotes.
pub struct Cells<'a> {
    rest: Option<&'a str>,
    delimiter: u8,
    /// Whether the line ended inside quotes.
    pub unclosed: bool,
}

impl<'a> Cells<'a> {
    /// Splits `line` at `delimiter`, for which a space stands for any run of blanks.
    pub fn new(line: &'a str, delimiter: u8) -> Self {
        Self { rest: Some(if delimiter == b' ' { line.trim() } else { line }), delimiter, unclosed: false }
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let blanks = self.delimiter == b' ';
        let rest = if blanks { self.rest?.trim_ascii_start() } else { self.rest? };
        // A quote inside a cell, as in 5", is only a character.
        let is_quoted = rest.trim_ascii_start().starts_with('"');
        let mut inside = false;
        let end = rest.bytes().position(|byte| {
            inside ^= is_quoted && byte == b'"';
            !inside && (byte == self.delimiter || (blanks && byte == b'\t'))
        });
        self.unclosed = inside;
        self.rest = end.map(|end| &rest[end + 1..]);
        let cell = rest[..end.unwrap_or(rest.len())].trim_ascii();
        Some(if is_quoted { cell.trim_matches('"').trim_ascii() } else { cell })
    }
}
