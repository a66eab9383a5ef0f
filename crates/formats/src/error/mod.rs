//! Why a file cannot be read, and where.

mod cause;
mod faults;

use std::{fmt, io};

pub use cause::Cause;
pub use faults::{CellFault, ColumnFault, LISTED_NAMES, MissingValues, SigmfFault, StreamFault, UnclearColumns};

use crate::Preview;

/// Why a file cannot be read, with the file and the line where they are known.
///
/// It is one pointer wide, so that a result costs little on the path that every row takes.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Located>);

/// A cause and its place.
#[derive(Clone, Debug, PartialEq)]
struct Located {
    file: Option<String>,
    line: Option<u64>,
    cause: Cause,
}

impl Error {
    /// What is wrong.
    #[must_use]
    pub fn cause(&self) -> &Cause {
        &self.0.cause
    }

    /// The file, or the member of an archive, as a message names it. It is `None` if the caller must name the file,
    /// or if the cause concerns several.
    #[must_use]
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line of a text file, counted from 1.
    #[must_use]
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The top of the file, if its columns are unclear.
    #[must_use]
    pub fn preview(&self) -> Option<&Preview> {
        match self.cause() {
            Cause::UnclearColumns(unclear) => Some(&unclear.preview),
            _ => None,
        }
    }

    /// Places the error in `file`, which is already quoted.
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        self.0.file = Some(file.into());
        self
    }

    /// Places the error on `line`.
    pub(crate) fn on_line(mut self, line: u64) -> Self {
        self.0.line = Some(line);
        self
    }
}

impl Cause {
    /// Makes it an error in `file`, which is already quoted.
    pub(crate) fn in_file(self, file: &str) -> Error {
        Error::from(self).in_file(file)
    }

    /// Makes it an error on `line`.
    pub(crate) fn on_line(self, line: u64) -> Error {
        Error::from(self).on_line(line)
    }
}

impl From<Cause> for Error {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self(Box::new(Located { file: None, line: None, cause }))
    }
}

impl From<io::Error> for Error {
    /// Recovers the fault that one of this crate's own readers has put in `error`, or else keeps its words.
    #[cold]
    fn from(error: io::Error) -> Self {
        let fault = error.downcast().unwrap_or_else(|other| StreamFault::Io { message: other.to_string() });
        Cause::Stream(fault).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(file) = self.file() {
            write!(formatter, "{file}: ")?;
        }
        if let Some(line) = self.line() {
            write!(formatter, "line {line}: ")?;
        }
        self.cause().fmt(formatter)
    }
}

impl std::error::Error for Error {}
