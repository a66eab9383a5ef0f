//! The one table of causes, with their words.

use cvrate_core::Point;
use cvrate_core::internal::DataError;
use cvrate_formats::number::{exact, pretty, round_to};
use cvrate_formats::quoted;

use super::{Error, GridLock, Message, Pattern, Place, ValueFault, Wanted};
use crate::query::{Key, Unused, Value};
use crate::result::Field;
use crate::run::{Grid, NoiseKind};

/// What to make of more distinct values than a constellation has.
const CONTINUOUS: &str = "so this looks like Gaussian modulation, unless Alice and Bob are swapped. The proofs for a real \
                          detector need a constellation; proof=gaussian-finite simulates a Gaussian one";
/// What to do about a symbol that is none of the constellation's.
const PILOT_ADVICE: &str = "if it marks a pilot, take those rounds out of both parties' data";

/// One of Alice's values, for a message.
fn coordinates(value: &Point) -> String {
    format!("({}, {})", pretty(value.re, 5), pretty(value.im, 5))
}

/// The start of the messages on values whose rounding moves v by `bias`.
fn uneven_rounding(bias: f64) -> String {
    format!(
        "Bob's values are rounded so that the bins hold unequal shares of them, which moves v by about {}",
        pretty(bias, 1)
    )
}

/// What went wrong. A `text` is the user's own, and is quoted when it is shown.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its values mean")]
pub enum Cause {
    // From elsewhere.
    #[error("{0}")]
    Core(cvrate_core::Error),
    #[error("{}", cvrate_core::Error::from(.0.clone()))]
    Data(DataError),
    #[error("{0}")]
    Format(cvrate_formats::Error),
    #[error("{detail}")]
    Unreadable { detail: String },
    #[error("{}", .0.text)]
    Received(Message),

    // A query.
    #[error("the query is longer than the limit of {most} characters")]
    QueryTooLong { most: usize },
    #[error("the query has more than {most} keys")]
    TooManyKeys { most: usize },
    #[error("unknown key {}; did you mean {nearest}?", quoted(.name))]
    UnknownKey { name: String, nearest: String },
    #[error("given twice, as {} and {}; keep one", quoted(.first), quoted(.second))]
    GivenTwice { first: String, second: String },
    #[error("{} spells the same quantity as {rival}; give only one of them", quoted(.text))]
    TwoSpellings { text: String, rival: Key },
    #[error("{} {fault}; allowed: {}", quoted(.text), .key.allowed())]
    BadValue { key: Key, text: String, fault: ValueFault },
    #[error("point {position}, {}, is not re:im:weight", quoted(.text))]
    BadPoint { position: usize, text: String },
    #[error(
        "{} is not a constellation; Gaussian modulation is a reference curve: use proof=gaussian or proof=gaussian-finite",
        quoted(.text)
    )]
    GaussianModulation { text: String },
    #[error("{} is ambiguous; in a link a comma starts another curve, so write 0.001 or 1e6", quoted(.text))]
    CommaInLink { text: String },
    #[error("{error} (a comma separates the values of {}; decimals take a point)", quoted(.text))]
    DecimalComma { error: Error, text: String },
    #[error("{} is ambiguous; write \"{}\"", quoted(.text), .readings.join("\" or \""))]
    AmbiguousComma { text: String, readings: Vec<String> },
    #[error("{} is a list, which only a sweep takes; give one value, with a decimal point", quoted(.text))]
    ListForOnePoint { text: String },
    #[error("{} is {} {unit}; allowed: up to {most} {unit}", exact(*.given), exact(round_to(*.converted, 6)))]
    ConvertedTooLarge { given: f64, converted: f64, most: f64, unit: &'static str },
    #[error("it needs clock, which turns it into rounds")]
    SecondsWithoutClock,
    #[error("{} is {} rounds at this clock; allowed: {}", exact(*.seconds), exact(*.rounds), Key::N.allowed())]
    BlockOutOfRange { seconds: f64, rounds: f64 },
    #[error("{value} cannot be used here: {reason}")]
    Misplaced { value: Value, reason: Unused },
    #[error("no setting gives a rate")]
    NoOptimum,

    // A figure.
    #[error("{} is not allowed; {wanted}", quoted(.text))]
    NotAllowed { text: String, wanted: Wanted },
    #[error("{} is not a key with a control; did you mean {nearest}?", quoted(.text))]
    NoControl { text: String, nearest: String },
    #[error("{} is also where the sweep starts; the ends must differ", exact(*.end))]
    EqualEnds { end: f64 },
    #[error("{rows} rows of {steps} steps are over the limit of {most} points")]
    MapTooLarge { rows: usize, steps: usize, most: usize },
    #[error("{} cannot be swept; give 2 to 1000 distinct numbers, or choose another x", quoted(.text))]
    UnsweepableList { text: String },
    #[error("{} spells the same quantity as x={swept}; give only one of them", quoted(.text))]
    SpellsSweptKey { text: String, swept: Key },
    #[error(
        "{} cannot be used while x sweeps {swept}; choose another x, or leave out from, to and steps",
        quoted(.text)
    )]
    SweptAlongX { text: String, swept: Key },
    #[error("{} cannot be used while map sweeps {swept}", quoted(.text))]
    SweptByMap { text: String, swept: Key },
    #[error("{} is a list, but a map shows one setting; give one value", quoted(.text))]
    ListInMap { text: String },
    #[error("the lists multiply to {curves} curves; the limit is {most}")]
    TooManyCurves { curves: usize, most: usize },
    #[error("{field} needs clock, in Hz")]
    NoClock { field: Field },
    #[error("{} is not one line of up to {most} characters", quoted(.text))]
    BadWording { text: String, most: usize },
    #[error("there are more than {most}")]
    TooManyEntries { most: usize },
    #[error("mark {position}, {}, is not x:y; join them by ~", quoted(.text))]
    BadMark { position: usize, text: String },
    #[error("{} is not key:value for a key of one point", quoted(.text))]
    BadPin { text: String },
    #[error("entry {position} is not name,x key,y field,line or points,x:y,x:y,…; the link may have been cut short")]
    BadLinkedOverlay { position: usize },
    #[error("stopped before this point was computed")]
    Stopped,

    // A design.
    #[error("a design opens only in the whole page, where \"Open as a figure\" gives a link for other uses")]
    DesignAsFigure,
    #[error("a design cannot choose this, so give a value")]
    DesignNeeds,
    #[error("a design tries every proof and draws its own figure, so it has no use for this key")]
    NotInDesign,

    // An overlay.
    #[error("an overlay may have {} MB", .most / 1_000_000)]
    OverlayTooLarge { most: usize },
    #[error("it sweeps {}, but this figure draws {y} against {x}", quoted(.text))]
    OverlayAxes { text: String, x: Key, y: &'static str },
    #[error("line {line} has {cells} cells, but the header {columns}")]
    OverlayRow { line: u64, cells: usize, columns: usize },
    #[error("{} {fault}", quoted(.text))]
    OverlayCell { text: String, fault: String },
    #[error("an overlay takes 1 to {most} curves")]
    OverlayCurves { most: usize },

    // A certificate or a plan.
    #[error("this is not a certificate: it is larger than {} MiB", .most >> 20)]
    CertificateTooLarge { most: usize },
    #[error("this is not a valid certificate: {detail}")]
    CertificateSyntax { detail: String },
    #[error("this is not a valid certificate: its format is not \"{wanted}\"")]
    CertificateFormat { wanted: &'static str },
    #[error("this is not a valid certificate: it has version {found}, and this release reads versions 1 to {newest}")]
    CertificateVersion { found: String, newest: u64 },
    #[error("measured statistics give the channel and n, so they cannot confirm this key")]
    UnconfirmedKey,
    #[error("\"chosen\" must give exactly the keys that the query sets to opt")]
    ChosenKeys,
    #[error("records go with the odds of proof=entropy, and with nothing else")]
    StrayRecords,
    #[error("the summary of a run goes with a plan of proof=general, and with nothing else")]
    StraySummary,
    #[error("it has no dual points")]
    NoDualPoints,
    #[error("its cell_edges are not those that its proof, range and bins give")]
    WrongCellEdges,
    #[error("the dual points for an end of the calibration are missing")]
    MissingCalibrationEnd,
    #[error("one of its ends does not belong to a calibration that its query has, or contradicts the rest")]
    StrayEnd,
    #[error("it claims a {field} of {}, but proves only {}", exact(*.claimed), exact(*.proven))]
    OverstatedRate { field: Field, claimed: f64, proven: f64 },
    #[error("a plan is fixed before the run, but this certificate was made from data")]
    PlanFromData,
    #[error("a plan is a certificate of proof=entropy or proof=general, and this has no odds")]
    NotAPlan,
    #[error("the plan has {planned}; set that, or leave {key} out")]
    DiffersFromPlan { key: Key, planned: String },

    // A run's settings.
    #[error("opt cannot be used with data; give the value that the run used")]
    OptWithData,
    #[error("a reference curve takes no data; choose paper, tight, entropy or general")]
    ReferenceWithData,
    #[error("it has {labels} numbers, but the constellation {symbols} symbols")]
    LabelCount { labels: usize, symbols: usize },
    #[error("it names {named} columns, and fits none of the files")]
    ColumnsFitNoFile { named: usize },
    #[error(
        "align=auto fits the frame to the run, but a plan needs it fixed beforehand; state it with offset, phase, mirror and \
         delay, which align=auto prints for an earlier run"
    )]
    AlignUnderPlan,
    #[error("it states the frame, but align=auto would fit that to the run; leave out one of the two")]
    StatedAndFittedFrame,
    #[error(
        "the test rounds were not chosen at random: {pattern}. Eve could then attack only the key rounds. If they were \
         random and the rows were sorted later, give the rounds in the order of time, or as a table of records"
    )]
    TestsNotRandom { pattern: Pattern },

    // A run's calibration.
    #[error("the {kind} record has {samples} samples, but needs {least}")]
    ShortRecord { kind: NoiseKind, samples: f64, least: f64 },
    #[error("a dark record gives no shot noise by itself; add the vacuum record")]
    DarkWithoutVacuum,
    #[error("the {kind} record gives it; leave out one of the two")]
    GivenByRecord { kind: NoiseKind },
    #[error("the vacuum record is no noisier than the dark one, or not at all; are they swapped?")]
    NoShotNoise,
    #[error("from the calibration, {error}; record more samples, and check that they are vacuum and dark")]
    BadCalibration { error: Error },
    #[error("Bob's values here are those of the vacuum or dark record, which must be taken with no signal")]
    SignalAsRecord,
    #[error("no calibration fits the data")]
    NoPossibleCalibration,

    // Alice's values.
    #[error("Alice's points take over {most} values and do not match modulation, {CONTINUOUS}")]
    EndlessAlphabet { most: usize },
    #[error("Alice's points take {values} values and do not match {modulation}, {CONTINUOUS}")]
    ContinuousAlphabet { values: usize, modulation: String },
    #[error(
        "Alice's points match {modulation} but for a few such as {}, which look like pilots; take those rounds out of \
         both parties' data",
        coordinates(.pilot)
    )]
    PilotValues { modulation: String, pilot: Point },
    #[error(
        "Alice's points do not match {modulation} at any scale: of her {values} values, {} is not in the constellation; \
         check modulation, and that her frame is not rotated",
        coordinates(.stray)
    )]
    StrayValue { modulation: String, values: usize, stray: Point },
    #[error("symbol {label} at {place}: it is not among labels; {PILOT_ADVICE}")]
    UnlabelledSymbol { label: f64, place: Place },
    #[error(
        "symbol {label} at {place}: it does not match modulation, whose symbols run from 0 to {} or from 1 to {symbols}; \
         {PILOT_ADVICE}",
        .symbols - 1
    )]
    StraySymbol { label: f64, place: Place, symbols: usize },

    // Bob's converter. A `step` is the size of a code, in σ.
    #[error(
        "Bob's values are converter codes, {} to a σ, and with {asked} the bins hold unequal numbers of them; {fitting} \
         would fit, but {lock}",
        pretty(1.0 / .step, 5)
    )]
    UnevenCodes { step: f64, asked: Grid, fitting: Grid, lock: GridLock },
    #[error("{}; {fitting} would fit", uneven_rounding(*.bias))]
    RoundedToOtherGrid { bias: f64, fitting: Grid },
    #[error(
        "{}; no range and bins fit both q, with {} codes to a σ, and p, with {}, so give the unscaled codes and one shot_noise",
        uneven_rounding(*.bias), pretty(1.0 / .q_step, 5), pretty(1.0 / .p_step, 5)
    )]
    RoundedWithTwoGains { bias: f64, q_step: f64, p_step: f64 },
    #[error(
        "{}; save more digits or the converter's own codes, with one gain in a file; then range and bins can be fitted",
        uneven_rounding(*.bias)
    )]
    RoundedUnevenly { bias: f64 },
    #[error(
        "{piled} of Bob's values are piled up at the converter's limit, {}σ; range must be below that, and {lock}",
        pretty(*.limit, 5)
    )]
    Saturated { piled: f64, limit: f64, lock: GridLock },

    // Tables of counts and records.
    #[error("the table has more than {most} occupied cells; use fewer bins")]
    TooManyCells { most: usize },
    #[error("bins {q},{p} do not fit bins={most}: they run from 1 to {most}, or are 0,0 for out of range")]
    BinsOutsideGrid { q: f64, p: f64, most: usize },
    #[error("cells {q},{p} do not fit the plan: they run from 1 to {most}, or are 0,0 for outside")]
    CellsOutsidePlan { q: f64, p: f64, most: usize },
    #[error("levels {q},{p} do not fit the plan: they run from 1 to {most}, or are 0,0 for outside")]
    LevelsOutsidePlan { q: f64, p: f64, most: usize },
    #[error("announced records need the plan that the run followed (--plan)")]
    RecordsWithoutPlan,
    #[error("some files of this run tell test rounds from key rounds and some do not; all must")]
    MixedAnnouncement,
    #[error("it shares rounds with {other}, which would count twice; give each round once")]
    SharedRounds { other: String },
    #[error("these counts are taken to have {asked}, but the rest of the run has {used}")]
    CountsInOtherGrid { asked: Grid, used: Grid },
    #[error("align=auto needs each round's values, but counts are binned already")]
    AlignWithCounts,
    #[error("offset, phase, mirror and delay act on each round's values, but counts are binned already")]
    FrameWithCounts,
    #[error(
        "shot_noise, given or from a vacuum record, scales Bob's values, but counts are binned already; give range in \
         shot-noise units instead"
    )]
    ShotNoiseWithCounts,
    #[error("this release reads count tables of versions 1 and {newest}, and this is neither")]
    TableVersion { newest: &'static str },
    #[error("this remark of an exported table is damaged")]
    DamagedRemark,
    #[error("the table was counted with {counted}, not {asked}; set that, or leave {key} out")]
    DiffersFromTable { key: Key, counted: String, asked: String },
    #[error("the table was counted with {counted}, but the rest of the run with {rest}")]
    TablesDiffer { counted: String, rest: String },
    #[error(
        "the table was counted with {counted}, but the vacuum record gives {found}; give the rounds with it, or leave it out"
    )]
    VacuumDiffersFromTable { counted: String, found: String },
}
