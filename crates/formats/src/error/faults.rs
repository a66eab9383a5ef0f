//! The parts that several causes share: faults of a stream, of a cell, and of a set of columns.

use std::fmt;

use crate::Preview;
use crate::binary::gzip::MAX_RATIO;
use crate::binary::sigmf::{MAX_CHANNELS, MAX_META_BYTES};
use crate::quote::{quoted, quoted_list};
use crate::role::{Party, Role, Roles, as_setting};

/// How many of a file's names or cells a message lists.
pub const LISTED_NAMES: usize = 12;

/// Why a stream gives no more bytes. It travels through [`std::io::Read`] inside an [`std::io::Error`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum StreamFault {
    /// The caller's own reader failed.
    #[error("{message}")]
    Io { message: String },
    #[error("it cannot be unpacked: {detail}")]
    DamagedGzip { detail: String },
    #[error(
        "it unpacks to over {MAX_RATIO} times its size, which is the limit; if it really is a run, unpack it first"
    )]
    PackedTooTightly,
    #[error("the UTF-16 text ends in the middle of a character")]
    PartialCharacter,
}

/// Why a SigMF recording cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum SigmfFault {
    #[error("these SigMF samples need the .sigmf-meta file of the same name; give both files, or give dtype")]
    NoMeta,
    #[error("this SigMF metadata holds no samples; give the .sigmf-data file of the same name too")]
    NoData,
    #[error("the SigMF metadata is longer than {} MB; take out its annotations", MAX_META_BYTES / 1_000_000)]
    TooLong,
    #[error("the SigMF metadata is not JSON: {detail}")]
    NotJson { detail: String },
    #[error("the SigMF metadata has no core:datatype")]
    NoDatatype,
    #[error("core:datatype {} is not a type of SigMF, such as cf32_le or ci16_le", quoted(.name))]
    UnknownDatatype { name: String },
    #[error("core:num_channels is not a whole number from 1 to {MAX_CHANNELS}")]
    BadChannels,
    #[error("core:header_bytes or core:trailing_bytes puts other bytes among the samples; save the samples alone")]
    OtherBytes,
}

/// Why a cell does not hold the number that it should. The message follows the cell, as in `"x" is empty`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it means")]
pub enum CellFault {
    #[error("is empty")]
    Empty,
    #[error("is not a finite number")]
    NotReal,
    #[error("is not a finite complex number")]
    NotComplex,
    #[error("is not a whole number from 0")]
    NotWhole,
    #[error("is ambiguous; write it without a thousands mark or decimals")]
    AmbiguousWhole,
}

/// Why a set of columns cannot be read as rounds or as counts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum ColumnFault {
    #[error("{0}")]
    Missing(MissingValues),
    #[error("a count beside Bob's values is ambiguous: give one row a round, or counts with q_bin and p_bin")]
    CountBesideValues,
    #[error("the columns {} are ambiguous; keep one for each quantity, or pick them with columns=", quoted_list(.names))]
    Duplicated { names: Vec<String> },
    #[error("a count table needs symbol, q_bin, p_bin and count")]
    IncompleteCountTable,
    #[error("a table of counts is read only as text; save it as CSV")]
    CountsInArray,
    #[error("no column is named test")]
    NoTestFlag,
    #[error("it seems to hold two polarisations, but a run has one; analyse each by itself")]
    TwoPolarisations,
}

/// The values of a round that no column gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MissingValues {
    /// Whether Alice's q is missing, and whether her p is.
    pub alice: [bool; 2],
    /// Whether Bob's q is missing, and whether his p is.
    pub bob: [bool; 2],
}

impl MissingValues {
    /// Finds what `roles` leave open. With `only`, the other party's values are not needed.
    pub(crate) fn beside(roles: &[Role], only: Option<Party>) -> Self {
        let is_given = |wanted: Role| roles.iter().any(|role| role.slots().contains(&wanted.slot()));
        let missing_of = |party| {
            let is_needed = only.is_none_or(|only| only == party);
            Role::pair(party).map(|quadrature| is_needed && !is_given(quadrature))
        };
        Self { alice: missing_of(Party::Alice), bob: missing_of(Party::Bob) }
    }

    /// Every value of a round, or with `only` every value of that party.
    pub(crate) fn all(only: Option<Party>) -> Self {
        Self::beside(&[], only)
    }
}

impl fmt::Display for MissingValues {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let alice = match self.alice {
            [true, true] => "Alice's symbols or values",
            [true, false] => "Alice's q",
            [false, true] => "Alice's p",
            [false, false] => "",
        };
        let bob = match self.bob {
            [true, true] => "Bob's q and p",
            [true, false] => "Bob's q",
            [false, true] => "Bob's p",
            [false, false] => "",
        };
        let between = if alice.is_empty() || bob.is_empty() { "" } else { ", or " };
        write!(formatter, "nothing gives {alice}{between}{bob}")
    }
}

/// A file whose columns the user must pick, with all that helps to pick them.
#[derive(Clone, Debug, PartialEq)]
pub struct UnclearColumns {
    /// What is wrong with the columns as they stand.
    pub fault: ColumnFault,
    /// How many columns the setting `columns` names, and how many the file has, if that setting fitted no file.
    pub unused_setting: Option<(usize, usize)>,
    /// Whether `cells` is the first row, since the file has no header.
    pub is_headerless: bool,
    /// The names of the columns, or the first row.
    pub cells: Vec<String>,
    /// The likeliest role of each column.
    pub guess: Roles,
    /// The top of the file.
    pub preview: Preview,
}

impl fmt::Display for UnclearColumns {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.fault.fmt(formatter)?;
        if let Some((named, width)) = self.unused_setting {
            write!(formatter, ", and columns names {named} where it has {width}")?;
        }
        let opening = if self.is_headerless { "It has no header, and its first row is" } else { "It names" };
        let listed = quoted_list(&self.cells[..self.cells.len().min(LISTED_NAMES)]);
        let more = if self.cells.len() > LISTED_NAMES { ", …" } else { "" };
        write!(formatter, ". {opening} {listed}{more}. Give each column's role in order, with - to skip one")?;
        if self.guess.iter().any(Option::is_some) {
            return write!(formatter, ": perhaps columns={}", as_setting(&self.guess));
        }
        formatter.write_str(
            ". Join the roles with ~ after columns=. They are symbol, alice_q, alice_p, bob_q, bob_p and test, or alice \
             and bob for complex numbers",
        )
    }
}
