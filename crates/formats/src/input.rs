//! A named stream of bytes.

use std::io::{self, Cursor, Read};

use serde::{Deserialize, Serialize};

use crate::quoted;
use crate::role::Party;

/// What the user says that a file is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum FileRole {
    /// Its header or its name tells.
    Data,
    Alice,
    Bob,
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
    pub(crate) fn party(self) -> Option<Party> {
        match self {
            Self::Alice => Some(Party::Alice),
            Self::Bob | Self::Vacuum | Self::Dark => Some(Party::Bob),
            Self::Data | Self::Plan | Self::Snapshot => None,
        }
    }

    pub fn is_calibration(self) -> bool {
        matches!(self, Self::Vacuum | Self::Dark)
    }
}

pub struct Input<'a> {
    pub name: String,
    pub given: FileRole,
    pub reader: Box<dyn Read + 'a>,
}

/// The end of a long path says more than its start.
pub fn base(name: &str) -> &str {
    name.rsplit(['/', '\\']).next().unwrap_or(name)
}

/// For a message.
pub fn short(name: &str) -> String {
    quoted(base(name))
}

/// The first bytes of a stream, and the whole stream again.
pub fn peek<R: Read>(mut reader: R, length: u64) -> io::Result<(Vec<u8>, impl Read)> {
    let mut start = Vec::new();
    reader.by_ref().take(length).read_to_end(&mut start)?;
    Ok((start.clone(), Cursor::new(start).chain(reader)))
}
