//! The comment lines with which cvrate opens an exported table. What they mean is the caller's business.

use std::fmt;

/// The start of the line that opens an exported table.
pub const MARK: &str = "# cvrate counts ";
/// The start of each further line of metadata.
const ENTRY: &str = "# cvrate run: ";

/// One comment line of an exported table.
pub enum Metadata {
    /// The line that opens a table.
    Opening {
        /// The format's version, as it was written.
        version: String,
        /// The settings, as a query.
        query: String,
    },
    /// A further line, which holds URL-encoded pairs.
    Entry(String),
}

impl Metadata {
    /// Reads a line, or returns `None` if it is of any other kind.
    pub(crate) fn parse(line: &str) -> Option<Self> {
        // A spreadsheet quotes the line, and pads it with empty cells.
        let line = line.trim_start_matches('"').trim_end_matches([',', ';', '\t', '"', ' ']);
        match line.strip_prefix(MARK).and_then(|rest| rest.split_once(": ")) {
            Some((version, query)) => Some(Self::Opening { version: version.into(), query: query.into() }),
            None => line.strip_prefix(ENTRY).map(|pairs| Self::Entry(pairs.into())),
        }
    }
}

impl fmt::Display for Metadata {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Opening { version, query } => write!(formatter, "{MARK}{version}: {query}"),
            Self::Entry(pairs) => write!(formatter, "{ENTRY}{pairs}"),
        }
    }
}
