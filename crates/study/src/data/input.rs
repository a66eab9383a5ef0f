//! A named stream of bytes.

use std::io::{self, Cursor, Read};

use crate::Error;
use crate::error::quoted;

pub struct Input<'a> {
    pub name: String,
    pub reader: Box<dyn Read + 'a>,
}

/// For a message. The end of a long path says more than its start.
pub fn short(name: &str) -> String {
    quoted(name.rsplit(['/', '\\']).next().unwrap_or(name))
}

pub fn error(name: &str, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("{}: {cause}", short(name)))
}

/// The first bytes of a stream, and the whole stream again.
pub fn peek<R: Read>(mut reader: R, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    reader.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(reader)))
}
