//! The table of everything that can be wrong with a file, and the words for each.

use super::faults::{CellFault, ColumnFault, MissingValues, SigmfFault, StreamFault, UnclearColumns};
use crate::binary::{MAX_MEMBERS, MAX_MEMORY_BYTES, MAX_RECORD_BYTES};
use crate::quote::{quoted, quoted_list};
use crate::text::{MAX_LINE_BYTES, MAX_PAIRS};

/// How to turn a pickle into a file that can be read.
const PICKLE_ADVICE: &str = "only Python can open a pickle safely; load it there, and save the arrays with \
                             numpy.savez(\"run\", alice=…, bob=…)";
/// The headers that the manual lists.
const STANDARD_HEADERS: &str = "symbol,q_bin,p_bin,count or alice_q,alice_p,bob_q,bob_p or symbol,bob_q,bob_p";

/// What is wrong with a file. The user's text is kept as it was written, and is quoted only when it is shown.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each variant's message says what it and its fields mean")]
pub enum Cause {
    // Any file.
    #[error("{0}")]
    Stream(StreamFault),
    #[error("this is not a text file, nor a known format; for raw samples give dtype, such as dtype=int16")]
    UnknownFormat,
    #[error("the file is empty")]
    EmptyFile,
    #[error(
        "this is an oscilloscope's or digitiser's own binary file, from {maker}, which is not read; export the \
         waveform as CSV or MAT, and reduce it to one value a symbol"
    )]
    InstrumentFile { maker: &'static str },
    #[error(
        "this is HDF5, whose datasets cvrate's Python package takes; for a file, run f = h5py.File(…) and \
         numpy.savez(\"run\", alice=f[…], bob=f[…]), or in MATLAB save it with -v7"
    )]
    Hdf5,
    #[error("{PICKLE_ADVICE}")]
    Pickle,
    #[error("it is {}", over_memory_limit())]
    FileTooLarge,
    #[error("it unpacks to {}", over_memory_limit())]
    UnpackedTooLarge,
    #[error("as doubles it is {}", over_memory_limit())]
    ArrayTooLarge,

    // Columns.
    #[error("{0}")]
    Columns(ColumnFault),
    #[error("{0}")]
    UnclearColumns(Box<UnclearColumns>),

    // Arrays.
    #[error("its .npy header is broken, or not that of a plain array")]
    BrokenNpyHeader,
    #[error(
        "it holds records that cannot be read. Those of a .npy file can, as a flat list with one value a field and up \
         to {MAX_RECORD_BYTES} bytes a record; or save each field as an array with numpy.savez"
    )]
    RecordArray,
    #[error("it holds pickled objects: {PICKLE_ADVICE}")]
    ObjectArray,
    #[error("it holds {}; convert it to integers, float32, float64 or complex numbers", quoted(.type_code))]
    UnsupportedType { type_code: String },
    #[error("it ends before the length in its header")]
    ArrayCutShort,
    #[error("it ends in the middle of a sample; check dtype")]
    PartialSample,
    #[error("it ends in the middle of a round of {samples} samples; check dtype")]
    PartialRound { samples: usize },
    #[error("more data follows the array; save one array a file")]
    TrailingData,
    #[error("the value at index {index} is not finite")]
    NotFinite { index: u64 },
    #[error("{missing}; give it as --alice or --bob")]
    UnknownParty { missing: MissingValues },
    #[error(
        "it holds one real number a round, but Bob has two quadratures; save q + ip or two columns, or give --bob \
         twice: q, then p"
    )]
    OneQuadrature,
    #[error(
        "it seems to hold two polarisations, but a run has one; analyse each by itself: save it alone, or pick it \
         with columns=bob~- or columns=-~bob if the array is complex"
    )]
    TwoPolarisations,
    #[error("the test flag at index {index} is {value}, which is neither 0 nor 1")]
    BadFlagValue { index: u64, value: f64 },
    #[error("{0}")]
    Sigmf(SigmfFault),
    #[error("this WAV file cannot be read: {detail}")]
    UnreadableWav { detail: String },

    // Archives and MAT files.
    #[error("the MAT file is damaged or cut short")]
    DamagedMat,
    #[error("the archive is damaged: {detail}")]
    DamagedArchive { detail: String },
    #[error("this is an archive or a workbook; unpack it, or save it as CSV or .npy")]
    ForeignArchive,
    #[error("it is packed in a way that NumPy does not write; save it with numpy.savez")]
    UnsupportedCompression,
    #[error("it holds no array of numbers")]
    NoArrays,
    #[error("it holds over {MAX_MEMBERS} arrays; join the blocks of the run into one array for each party")]
    TooManyMembers,
    #[error(
        "no member is named for the {record} record; it holds {}. Put \"{record}\" in the name of that member, or save \
         the record in a file of its own",
        quoted_list(.members)
    )]
    NoCalibrationMember { record: &'static str, members: Vec<String> },

    // Files that are read side by side. Their names are already quoted.
    #[error(
        "{missing} for these rounds; the parties' files come in pairs, Alice's and then Bob's, or as --alice and --bob"
    )]
    Unpaired { missing: MissingValues },
    #[error("its shape {shape:?} differs from that of {other_file}, {other_shape:?}")]
    ShapesDiffer { shape: Vec<u64>, other_file: String, other_shape: Vec<u64> },
    #[error(
        "the numbers of rounds differ: {}. Give one value a symbol, without pilots; align=auto allows for a short delay",
        rounds_by_file(.rounds)
    )]
    LengthsDiffer { rounds: Vec<(String, u64)> },
    #[error("test flags mean nothing without the run's plan; give that too")]
    FlagsWithoutPlan,
    #[error("no rounds go with these test flags; give one list of flags for each set of rounds")]
    UnpairedFlags,
    #[error("its test flag at index {index} differs from that of {other_file}")]
    FlagsDiffer { index: u64, other_file: String },

    // The lines of a text file.
    #[error("it holds a NUL byte, which is no text; the file was damaged, or its writing was cut off")]
    NulByte,
    #[error("it is longer than {MAX_LINE_BYTES} bytes, or has a quote that never closes")]
    LineTooLong,
    #[error("a quote never closes")]
    UnclosedQuote {
        /// How many lines the quote spans, up to the end of the file.
        lines: u64,
    },
    #[error("a quote opens here and takes in the row on line {row_line}; close or remove it")]
    QuoteTakesRow { row_line: u64 },
    #[error("no header names the columns; expected {STANDARD_HEADERS}")]
    NoHeader,
    #[error("numbers stand above the header; move the header up, or start the line with #")]
    NumbersAboveHeader,
    #[error("there are no rows under the header")]
    NoRows,
    #[error("it holds no rows of one party's values; give a count table with --data, and dtype with raw samples")]
    NotOneParty,

    // A row and its cells.
    #[error(
        "{} has {cells} cells, but the header has {columns}{}",
        quoted(.row),
        if *.may_have_decimal_commas { "; decimal commas need semicolons between cells" } else { "" }
    )]
    WrongWidth { row: String, cells: usize, columns: usize, may_have_decimal_commas: bool },
    #[error("{column} {} {fault}", quoted(.cell))]
    BadCell { column: String, cell: String, fault: CellFault },
    #[error("round {} is neither test nor key", quoted(.cell))]
    BadRoundKind { cell: String },
    #[error("test {} is neither 0 nor 1", quoted(.cell))]
    BadTestFlag { cell: String },
    #[error("a key round announces no symbol; leave that cell empty")]
    SymbolInKeyRound,
    #[error(
        "{} could have a thousands mark or a decimal mark{}",
        quoted(.cell),
        if *.is_overlay { "" } else { "; save the numbers without thousands marks, and with one decimal mark" }
    )]
    AmbiguousMark { cell: String, is_overlay: bool },

    // Points that are drawn over a figure.
    #[error("an overlay is two columns of numbers, x and y, or a table that cvrate exported")]
    NotAnOverlay,
    #[error("an overlay takes up to {MAX_PAIRS} points")]
    TooManyPoints,
    #[error("{} is not two numbers", quoted(.row))]
    NotAPair { row: String },
    #[error("{} {fault}", quoted(.cell))]
    BadCoordinate { cell: String, fault: CellFault },
}

/// The end of the message for what does not fit in memory.
fn over_memory_limit() -> String {
    format!(
        "over {} MB, and this layout is read in memory; save each party's values as a flat .npy, which is streamed",
        MAX_MEMORY_BYTES / 1_000_000
    )
}

/// Lists how many rounds each file has.
fn rounds_by_file(rounds: &[(String, u64)]) -> String {
    let each: Vec<String> = rounds.iter().map(|(file, length)| format!("{file} has {length}")).collect();
    each.join(", but ")
}
