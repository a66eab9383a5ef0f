//! A named stream of bytes.

use std::io::{self, Cursor, Read};

use serde::{Deserialize, Serialize};

use crate::quoted;
use crate::role::Party;

/// What the user says that a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FileRole {
    /// A file of data whose header or name tells whose values it holds.
    Data,
    /// Alice's symbols or values.
    Alice,
    /// Bob's values.
    Bob,
    /// The flags that mark the test rounds of a planned run.
    Test,
    /// Bob's record with no signal.
    Vacuum,
    /// Bob's record with no light at all.
    Dark,
    /// A certificate of the entropy proof.
    Plan,
    /// What cvrate wrote for itself under the same keys, which stands for the files themselves.
    Snapshot,
}

impl FileRole {
    /// Whose values a file of this kind holds, if that is known.
    pub(crate) fn party(self) -> Option<Party> {
        match self {
            Self::Alice => Some(Party::Alice),
            Self::Bob | Self::Vacuum | Self::Dark => Some(Party::Bob),
            Self::Data | Self::Test | Self::Plan | Self::Snapshot => None,
        }
    }

    /// Whether it is one of the two records that calibrate Bob's receiver.
    pub fn is_calibration(self) -> bool {
        matches!(self, Self::Vacuum | Self::Dark)
    }
}

/// A file to read: its name, what it was given as, and its bytes.
pub struct Input<'a> {
    /// Its name or path, as the user gave it.
    pub name: String,
    /// What the user says that it is.
    pub given: FileRole,
    /// Its bytes, which are read once, from the start.
    pub reader: Box<dyn Read + 'a>,
}

/// The last part of a path, which says more than its start.
pub fn base_name(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// A file's name as a message shows it: without its folders, and quoted.
pub fn shown_name(name: &str) -> String {
    quoted(base_name(name))
}

/// Returns the first `length` bytes of a stream, and the whole stream again.
pub fn peek<R: Read>(mut reader: R, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    reader.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(reader)))
}
