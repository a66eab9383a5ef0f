//! The one table of remarks: each with its numbers, its code, its level and its words.
//!
//! Programs rely on the codes, and exported tables and certificates store them, so a code never changes. The
//! remarks on counts alone have their rows in the core, whose public `Run` holds their words.

use std::fmt;

use cvrate_core::Proof;
use cvrate_core::internal::Calibration;
use cvrate_formats::number::{exact, pretty};

use super::Level;
use crate::query::{Key, Unused};
use crate::run::Grid;
use crate::{Error, search::Question};

/// Declares [`Remark`] and [`RemarkKind`], from one row for each variant.
macro_rules! remarks {
    ($($variant:ident $({ $($field:ident: $kind:ty),+ })? => $code:literal, $level:ident, $text:literal $(, $part:expr)*;)+) => {
        /// Something that a user should know about a result, with its numbers. A `file` is a quoted name.
        #[allow(missing_docs, reason = "each row's words say what its values mean")]
        pub enum Remark {
            $(#[doc = concat!("The remark `", $code, "`.")] $variant $({ $($field: $kind),+ })?,)+
        }

        /// A remark without its numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum RemarkKind {
            $(#[doc = concat!("The remark `", $code, "`.")] $variant,)+
        }

        impl RemarkKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The name by which programs know it.
            pub fn code(self) -> &'static str {
                match self {
                    $(Self::$variant => $code,)+
                }
            }

            /// How much it matters.
            pub fn level(self) -> Level {
                match self {
                    $(Self::$variant => Level::$level,)+
                }
            }
        }

        impl Remark {
            /// Which remark it is.
            pub fn kind(&self) -> RemarkKind {
                match self {
                    $(Self::$variant { .. } => RemarkKind::$variant,)+
                }
            }
        }

        impl fmt::Display for Remark {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                match self {
                    $(Self::$variant $({ $($field),+ })? => write!(formatter, $text $(, $part)*),)+
                }
            }
        }
    };
}

remarks! {
    // On a method and its settings.
    OwnProof { proof: Proof } => "own_proof", Note,
        "proof={} is our own derivation, not peer reviewed.", proof.info().word;
    OwnBound { proof: Proof } => "own_bound", Note,
        "proof={} is run here with bound=moments, which is our own derivation, not peer reviewed.", proof.info().word;
    OnlyEstimate { proof: Proof, caveat: &'static str } => "only_estimate", Note,
        "proof={} {caveat}, so it is an estimate and not a bound.", proof.info().word;
    UnusedKey { key: Key, reason: Unused } => "unused_key", Note,
        "{key} has no effect: {reason}.";
    WideBins { needed: usize } => "wide_bins", Note,
        "Bins this wide cost proof=general much of its key; this range needs bins={needed} or more.";
    OptimumAtEnd { key: Key, end: f64 } => "optimum_at_end", Note,
        "{key}=opt chose {}, at the end of its range.", exact(*end);
    FigureKeysForPoint { keys: Vec<Key> } => "figure_keys_for_point", Note,
        "One point has no use for {}.", keys.iter().map(|key| key.name()).collect::<Vec<_>>().join(", ");
    NoLimit { question: Question, answer: String } => "no_limit", Note,
        "{}: {answer}.", question.label();

    // On a figure.
    SweptKeyGiven { key: Key, value: f64, from: &'static str } => "swept_key_given", Note,
        "{key} is swept, so {key}={} has no effect; {from} and to set its ends.", exact(*value);
    SpareLegend { names: usize, curves: usize } => "spare_legend", Note,
        "legend has {names} names, but the figure has use for {curves}.";
    NoSuchCurve { number: usize } => "no_such_curve", Note,
        "curve has no effect: there is no curve {number}.";
    StrayMarks { marks: usize } => "stray_marks", Note,
        "The axes have no place for {marks} of the marks.";
    FailedPoints { failed: usize, total: usize, first: Error } => "failed_points", Note,
        "{failed} of {total} points failed; see their error field. The first: {first}";
    FittedSimulation { query: String } => "fitted_simulation", Note,
        "This simulates the channel that fits the run, with an exact calibration: {query}";
    NearestChannel { changes: Vec<(Key, f64, f64)> } => "nearest_channel", Note,
        "No channel matches this run's fit, so the simulation uses {}. It may be optimistic.", replacements(changes);

    // On what a key length rests on.
    ThresholdsAssumed => "thresholds_assumed", Assumption,
        "This is the length that the run would have given had its statistics been fixed as thresholds beforehand. It \
         assumes collective attacks, and takes alpha, range and shot noise as set, which the data cannot confirm.";
    PlanAssumed => "plan_assumed", Assumption,
        "This length holds against general attacks if the plan and n were fixed before the run, and each test was chosen \
         after its signal arrived. It takes alpha and shot noise as set, which the data cannot confirm.";
    RunAssumed { has_plan: bool } => "run_assumed", Assumption,
        "This length holds against general attacks if {}n, range, bins and Bob's frame were fixed before the run, and no \
         round was disclosed outside the leak. It takes alpha and shot noise as set, which the data cannot confirm.",
        if *has_plan { "the plan, " } else { "" };
    FittedFrame => "fitted_frame", Assumption,
        "Bob's frame was fitted to this same run by align=auto, and the proof does not cover that choice. A key needs a \
         frame that was fixed before the run.";
    MeanOverTests => "mean_over_tests", Assumption,
        "Every round here shows its symbol, so none can give key. This is the mean length over the choice of test rounds; \
         a key needs a plan, and the records that were really announced.";
    ModelledLeak => "modelled_leak", Assumption,
        "Error correction is modelled by beta; leak gives what it really disclosed.";
    AssumedAlpha { alpha: f64 } => "assumed_alpha", Warning,
        "alpha is not given, so {alpha} is assumed. The data cannot show it, and a brighter source leaves less key or \
         none: give the run's alpha.";
    EstimatedLength => "estimated_length", Warning,
        "This length is an estimate, and no proof stands behind it.";

    // On the calibration.
    WorstCalibration { worst: Calibration } => "worst_calibration", Note,
        "The figures are those of the calibration that leaves least: {}.", departures(*worst);
    Calibrated { shot_noise: f64, electronic: f64, error: f64, bar: Option<(f64, f64)> } => "calibrated", Note,
        "The calibration gives shot_noise={}, with electronic noise {} of it. Its standard error is {}%{}.",
        exact(*shot_noise), pretty(*electronic, 3), pretty(100.0 * error, 2), bar.map(error_bar).unwrap_or_default();
    NoDarkRecord => "no_dark_record", Warning,
        "With no dark record, electronic noise counts as shot noise, which assumes that Eve neither knows nor controls it.";
    UnequalShotNoise { difference: f64 } => "unequal_shot_noise", Warning,
        "The shot noise of q and p differs by {}%, but one value stands for both; scale each by its own.",
        pretty(100.0 * difference, 2);
    RepeatingVacuum => "repeating_vacuum", Warning,
        "Stretches of the vacuum record repeat, so shot noise is less certain than it seems.";
    DarkDiffersFromPlan => "dark_differs_from_plan", Warning,
        "The dark record does not show the plan's det_noise.";

    // On the files.
    GuessedColumns { file: String, columns: String } => "guessed_columns", Note,
        "{file} is read as columns={columns}.";
    SymbolsFromOne { file: String } => "symbols_from_one", Note,
        "The symbols of {file} count from 1.";
    CommentedRows { file: String, rows: u64, first_line: u64 } => "commented_rows", Warning,
        "{file} has {rows} rows commented out, the first on line {first_line}. Every round of a run must count.";
    RepeatedFile { file: String, other: String } => "repeated_file", Note,
        "The rounds of {file} are in {other} too, and count once.";
    SimilarFiles { file: String, other: String } => "similar_files", Warning,
        "{file} and {other} are more alike than two runs can be. If they share rounds, those count twice.";
    RepeatingRounds { file: String } => "repeating_rounds", Warning,
        "Stretches of rounds repeat in {file}, and count each time.";

    // On Bob's converter. A `step` is the size of a code, in σ.
    GridMoved { step: f64, asked: Grid, used: Grid } => "grid_moved", Note,
        "Bob's values are converter codes, {} to a σ, and with {asked} the bins hold unequal numbers of them, so {used} is used.",
        pretty(1.0 / step, 5);
    GridOffCentre { shift: f64, centred: Grid } => "grid_off_centre", Note,
        "The bins sit {}σ off centre, which costs key; {centred} would be centred.", pretty(*shift, 2);
    Saturated { piled: f64, limit: f64, used: Grid } => "saturated", Note,
        "{piled} of Bob's values are piled up at the converter's limit, {}σ. They are out of range, so only the bins inside \
         it are used: {used}.", pretty(*limit, 5);
    TurnedRange { reach: f64 } => "turned_range", Note,
        "The turned range reaches {} times as far along the converter's axes, and must fit inside its limits there.",
        pretty(*reach, 3);
    TurnedCodes { step: f64 } => "turned_codes", Note,
        "Bob's values are converter codes, {} to a σ, and turned bins cannot hold whole ones; at this angle their shares \
         even out.", pretty(1.0 / step, 3);
    UnevenTurnedCodes { step: f64 } => "uneven_turned_codes", Warning,
        "Bob's values are converter codes, {} to a σ, and turned bins cannot hold whole ones. At this angle they hold \
         unequal shares, which can move v by more than its sampling error.", pretty(1.0 / step, 3);

    // On Bob's frame.
    ConstellationOnAxes => "constellation_on_axes", Note,
        "Alice's constellation lies on the axes, so her frame and Bob's are turned to the usual one.";
    Aligned { file: String, offset: [f64; 2], is_mirrored: bool, degrees: f64, delay: isize } => "aligned", Note,
        "From {file}, align=auto removed an offset of q = {}σ, p = {}σ, {}, a rotation of {degrees:.1}° and a delay of {delay} \
         rounds. They were fitted to this same run, where a protocol would fix them beforehand.",
        pretty(offset[0], 3), pretty(offset[1], 3), if *is_mirrored { "a mirror" } else { "no mirror" };
    Offset { offset: [f64; 2] } => "offset", Fault,
        "Bob's values have an offset of q = {}σ, p = {}σ, which counts as noise; subtract it, or give the rounds with \
         align=auto.", pretty(offset[0], 2), pretty(offset[1], 2);
    Delay { rounds: isize } => "delay", Fault,
        "Bob's record has a delay of {rounds} rounds against Alice's; align=auto removes it.";
    PhaseDrift { spread: f64 } => "phase_drift", Fault,
        "The phase between Alice and Bob drifts {} during the run. Track it before the values are given, or give short \
         stretches as files of their own with align=auto.", drift(*spread);
    Uncorrelated { rounds: usize, most_delay: usize } => "uncorrelated", Fault,
        "In the first {rounds} rounds, no delay of up to {most_delay} shows any correlation between Alice and Bob.";
    Pilots { share: f64 } => "pilots", Fault,
        "{}% of Bob's values are far brighter than the rest, like pilots; take those rounds out of both parties' data.",
        pretty(100.0 * share, 2);
    OtherSymbolOrder { labels: Vec<f64> } => "other_symbol_order", Fault,
        "The symbols seem to be numbered in another order; labels={} would fit.",
        labels.iter().map(ToString::to_string).collect::<Vec<_>>().join("~");
    UnknownSymbolOrder => "unknown_symbol_order", Fault,
        "Bob's mean outcomes do not follow the constellation in any frame; check the order of the symbols, which labels gives.";
}

/// Lists keys, each with the value that is used and the one that was fitted.
fn replacements(changes: &[(Key, f64, f64)]) -> String {
    let part = |(key, used, fitted): &(Key, f64, f64)| {
        format!("{key} = {} in place of the fitted {}", exact(*used), exact(*fitted))
    };
    changes.iter().map(part).collect::<Vec<_>>().join(" and ")
}

/// Says how a calibration differs from the stated one.
fn departures(calibration: Calibration) -> String {
    let part = |(name, ratio): (&str, f64)| {
        let direction = if ratio < 1.0 { "lower" } else { "higher" };
        (ratio != 1.0).then(|| format!("{name} {}% {direction}", pretty(100.0 * (ratio - 1.0).abs(), 3)))
    };
    let parts = [("shot noise", calibration.shot_noise), ("alpha", calibration.alpha)];
    parts.into_iter().filter_map(part).collect::<Vec<_>>().join(" and ")
}

/// Says which `shot_noise_error` a calibration gives, and how often that is too small.
fn error_bar((bar, epsilon): (f64, f64)) -> String {
    format!(", which is shot_noise_error={} except with probability {}", exact(bar), exact(epsilon))
}

/// Says how far a phase drifts, from the tangent of its spread.
fn drift(spread: f64) -> String {
    if spread > 1.5 {
        "all the way round".into()
    } else {
        format!("by about {}° (rms)", pretty(spread.atan().to_degrees(), 2))
    }
}
