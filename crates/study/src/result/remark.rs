//! The one table of remarks: each with its numbers, its code, its level and its words.
//!
//! Programs rely on the codes, and exported tables and certificates store them, so a code never changes. The
//! remarks on counts alone have their rows in the core, whose public `Run` holds their words.

use std::fmt;

use cvrate_core::Proof;
use cvrate_core::internal::Calibration;
use cvrate_formats::Unread;
use cvrate_formats::number::{exact, pretty};

use super::{Level, TERM_DIGITS, Topic};
use crate::query::{Key, Unused};
use crate::run::{Grid, NoiseKind};
use crate::{Error, search::Question};

/// Declares [`Remark`] and [`RemarkKind`], from one row for each variant. The rows stand in groups, each after its topic.
macro_rules! remarks {
    ($(@$topic:ident $(
        $variant:ident $({ $($field:ident: $kind:ty),+ })? => $code:literal, $level:ident, $text:literal $(, $part:expr)*;
    )+)+) => {
        /// Something that a user should know about a result, with its numbers. A `file` is a quoted name.
        #[allow(missing_docs, reason = "each row's words say what its values mean")]
        pub enum Remark {
            $($(#[doc = concat!("The remark `", $code, "`.")] $variant $({ $($field: $kind),+ })?,)+)+
        }

        /// A remark without its numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum RemarkKind {
            $($(#[doc = concat!("The remark `", $code, "`.")] $variant,)+)+
        }

        impl RemarkKind {
            /// Every kind.
            pub const ALL: &[Self] = &[$($(Self::$variant,)+)+];

            /// The name by which programs know it.
            pub fn code(self) -> &'static str {
                match self {
                    $($(Self::$variant => $code,)+)+
                }
            }

            /// How much it matters.
            pub fn level(self) -> Level {
                match self {
                    $($(Self::$variant => Level::$level,)+)+
                }
            }

            /// What it is about.
            #[allow(clippy::match_same_arms, reason = "several groups of rows share a topic")]
            pub fn topic(self) -> Topic {
                match self {
                    $($(Self::$variant)|+ => Topic::$topic,)+
                }
            }
        }

        impl Remark {
            /// Which remark it is.
            pub fn kind(&self) -> RemarkKind {
                match self {
                    $($(Self::$variant { .. } => RemarkKind::$variant,)+)+
                }
            }
        }

        impl fmt::Display for Remark {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                match self {
                    $($(Self::$variant $({ $($field),+ })? => write!(formatter, $text $(, $part)*),)+)+
                }
            }
        }
    };
}

remarks! {
    // On a method and its settings.
    @Proof
    OwnProof { proof: Proof } => "own_proof", Note,
        "proof={} is our own derivation, not peer reviewed.", proof.info().word;
    OwnBound { proof: Proof } => "own_bound", Note,
        "proof={} is run here with bound=moments, which is our own derivation, not peer reviewed.", proof.info().word;
    OnlyEstimate { proof: Proof, caveat: &'static str } => "only_estimate", Note,
        "proof={} {caveat}, so it is an estimate and not a bound.", proof.info().word;
    Ceiling { proofs: &'static str } => "ceiling", Note,
        "This is a ceiling, not a key rate. It is what one attack, the entangling cloner, would leave, so no rate of \
         proof={proofs} can be higher.";
    UnusedKey { key: Key, reason: Unused } => "unused_key", Note,
        "{key} has no effect: {reason}.";
    OptimumAtEnd { key: Key, end: f64 } => "optimum_at_end", Note,
        "{key}=opt chose {}, at the end of its range.", exact(*end);
    FigureKeysForPoint { keys: Vec<Key> } => "figure_keys_for_point", Note,
        "One point has no use for {}.", keys.iter().map(|key| key.name()).collect::<Vec<_>>().join(", ");
    NoLimit { question: Question, answer: String } => "no_limit", Note,
        "{}: {answer}.", question.label();

    // On how a link is run.
    @Proof
    EquivalentChannel { transmittance: f64, noise: f64 } => "equivalent_channel", Note,
        "Phase noise and fading are taken through their first two moments, as a Gaussian channel with transmittance {} and \
         noise {}.", pretty(*transmittance, 4), pretty(*noise, 3);
    DroppedFrames => "dropped_frames", Note,
        "failed=dropped keeps only the frames that decode. No proof covers that choice, so the rate is an estimate.";
    BetaAboveLimit { beta: f64, limit: f64 } => "beta_above_limit", Note,
        "beta={} is above about {}, the most that any code reaches on a block this short. A real code leaves less key.",
        exact(*beta), pretty(*limit, 4);

    // On a figure.
    @Proof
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
    @Proof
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
    LengthDiffersFromPlan { rounds: f64, planned: f64 } => "length_differs_from_plan", Assumption,
        "The plan is for n={} rounds, but the run has {}. This length holds only if that number was fixed before the run, \
         and no round was left out.", exact(*planned), exact(*rounds);

    // On the calibration.
    @Calibration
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
    UnsteadyVariance { kind: NoiseKind, low: f64, high: f64 } => "unsteady_variance", Warning,
        "The variance of the {kind} record is not steady: it moves between {}% and {}% of its mean. The light may have \
         drifted, or some of it may not have been off.", pretty(100.0 * low, 4), pretty(100.0 * high, 4);
    UnsteadyMean { kind: NoiseKind, share: f64 } => "unsteady_mean", Warning,
        "The mean of the {kind} record is not steady, which makes up {}% of its variance. The offset may have drifted, or \
         two captures may have been joined.", pretty(100.0 * share, 2);
    UnevenSpectrum { kind: NoiseKind, share: f64 } => "uneven_spectrum", Warning,
        "The spectrum of the {kind} record is not flat: about {}% of its variance is a tone or other correlated noise. \
         Filter and sample it as the run itself.", pretty(100.0 * share, 2);
    Widened { from: f64, to: f64 } => "widened", Note,
        "shot_noise_error is widened from {} to {}, to cover what the warnings name.", exact(*from), exact(*to);
    BeyondWidening { needed: f64, most: f64 } => "beyond_widening", Warning,
        "Shot noise may be off by {}%, but shot_noise_error covers at most {}%. That much is used, and may be too little.",
        pretty(100.0 * needed, 2), pretty(100.0 * most, 2);
    NegativeNoise { noise: f64, errors: f64 } => "negative_noise", Warning,
        "The fitted noise is {}, which is {} standard errors below shot noise, the calibration's own included. No channel \
         does that, so shot noise is overstated and hides real noise. Calibrate again, close in time to the run.",
        pretty(*noise, 2), pretty(*errors, 2);

    // On the order of the rounds, and the shape of the noise.
    @Checks
    RepeatingSymbols => "repeating_symbols", Warning,
        "Alice's symbols are not independent: long stretches of them come again, as from a stored pattern. Eve can learn \
         such a pattern, and no proof covers that.";
    CorrelatedSymbols { lag: usize, size: f64 } => "correlated_symbols", Warning,
        "Alice's symbols are not independent: at a distance of {}, their correlation is {}. Every proof needs a fresh random \
         symbol in each round. If a symbol has several samples, give one value for each symbol.",
        rounds(*lag), pretty(*size, 2);
    CorrelatedNoise { lag: usize, size: f64 } => "correlated_noise", Warning,
        "Bob's noise is not independent from round to round: at a distance of {}, its correlation is {}. Oversampling, a \
         narrow filter or a tone does that, and no proof covers a detector with memory.", rounds(*lag), pretty(*size, 2);
    EqualValues { longest: u64 } => "equal_values", Warning,
        "More of Bob's values equal the one before than chance allows, up to {longest} in a row. Gaps that were filled with \
         zeros or a held value have no shot noise, so they hide real noise. Give only values that were measured.";
    ZeroValues { rounds: f64 } => "zero_values", Warning,
        "{rounds} of Bob's outcomes are equal to 0 in both quadratures, far more than chance allows. Gaps that were filled \
         with zeros have no shot noise, so they hide real noise. Give only values that were measured.";
    NoiseDrift { low: f64, high: f64, covering: f64 } => "noise_drift", Warning,
        "Bob's noise drifts during the run, between {} and {} times shot noise. If his oscillator or his gain fades, that \
         hides real noise. A shot_noise_error larger by {} would cover it.", pretty(*low, 4), pretty(*high, 4), pretty(*covering, 2);
    PowerDrift { low: f64, high: f64 } => "power_drift", Warning,
        "Bob's power drifts during the run, between {} and {} times shot noise. If that is his oscillator or his gain, and \
         not the channel, it hides real noise.", pretty(*low, 4), pretty(*high, 4);
    NoiseFittedAway { files: usize, hidden: f64 } => "noise_fitted_away", Warning,
        "align=auto fitted a frame to each of {files} short files, which takes out noise of about {} times shot noise. That \
         is charged through shot_noise_error. Give longer files, or state the frame.", pretty(*hidden, 2);
    LightTails { kurtosis: f64 } => "light_tails", Warning,
        "Bob's noise has lighter tails than a Gaussian, with an excess kurtosis of {}. A converter or an amplifier that \
         compresses large values does that, and hides real noise. Check that the receiver is linear over the whole range.",
        pretty(*kurtosis, 2);

    // On the files.
    @Files
    GuessedColumns { file: String, columns: String } => "guessed_columns", Note,
        "{file} is read as columns={columns}.";
    UnreadParts { parts: Unread } => "unread_parts", Note,
        "No use is made of {parts}.{}",
        if parts.has_test_flag() { " A test flag counts only beside the run's rounds, and with its plan." } else { "" };
    SymbolsFromOne { file: String } => "symbols_from_one", Note,
        "The symbols of {file} count from 1.";
    CommentedRows { file: String, rows: u64, first_line: u64 } => "commented_rows", Warning,
        "{file} has {rows} {} commented out, the first on line {first_line}. Every round of a run must count.",
        if *rows == 1 { "row" } else { "rows" };
    RepeatedFile { file: String, other: String } => "repeated_file", Note,
        "The rounds of {file} are in {other} too, and count once.";
    SimilarFiles { file: String, other: String } => "similar_files", Warning,
        "{file} and {other} are more alike than two runs can be. If they share rounds, those count twice.";
    RepeatingRounds { file: String } => "repeating_rounds", Warning,
        "Stretches of rounds repeat in {file}, and count each time.";

    // On Bob's converter. A `step` is the size of a code, in σ.
    @Converter
    WideBins { needed: usize } => "wide_bins", Note,
        "Bins this wide cost proof=general much of its key; this range needs bins={needed} or more.";
    CostlyConverter { fault: &'static str, cost: f64, change: String, rate: f64 } => "costly_converter", Note,
        "{fault} {} bit a round. With {change}, {}.", pretty(*cost, TERM_DIGITS), prospect(*rate);
    MergedCodes { bits: f64, bins: usize } => "merged_codes", Note,
        "bits={bits} is finer than any proof needs, so neighbouring codes are merged into {bins} bins.";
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
    @Frame
    FittedFrame => "fitted_frame", Assumption,
        "Bob's frame was fitted to this same run by align=auto, and the proof does not cover that choice. A key needs a \
         frame that was fixed before the run.";
    ConstellationOnAxes => "constellation_on_axes", Note,
        "Alice's constellation lies on the axes, so her frame and Bob's are turned to the usual one.";
    Aligned { file: String, offset: [f64; 2], is_mirrored: bool, degrees: f64, delay: isize } => "aligned", Note,
        "From {file}, align=auto removed an offset of q = {}σ, p = {}σ, {}, a rotation of {degrees:.1}° and a delay of {delay} \
         rounds. They were fitted to this same run, where a protocol would fix them beforehand.",
        pretty(offset[0], 3), pretty(offset[1], 3), if *is_mirrored { "a mirror" } else { "no mirror" };
    FrameKeys { keys: String } => "frame_keys", Note,
        "To state this frame for a later run, give {keys} in place of align=auto.";
    MoreAligned => "more_aligned", Note,
        "align=auto fitted a frame to each of the further files too.";
    StatedFrame => "stated_frame", Note,
        "The stated frame is taken to have been fixed before the run, which the data cannot confirm.";
    Offset { offset: [f64; 2] } => "offset", Fault,
        "Bob's values have an offset of q = {}σ, p = {}σ, which counts as noise. For rounds, state it with offset, or \
         without a plan let align=auto fit it.", pretty(offset[0], 2), pretty(offset[1], 2);
    Delay { rounds: isize } => "delay", Fault,
        "Bob's record has a delay of {rounds} rounds against Alice's. State it with delay={rounds}, or without a plan let \
         align=auto fit it.";
    PhaseDrift { spread: f64 } => "phase_drift", Fault,
        "The phase between Alice and Bob drifts {} during the run. Track it with pilots before the values are given.", drift(*spread);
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

/// What a change would give.
fn prospect(rate: f64) -> String {
    if rate > 0.0 {
        format!("the rate would be {} bit/round", pretty(rate, TERM_DIGITS))
    } else {
        "the shortfall would be smaller".into()
    }
}

/// A number of rounds.
fn rounds(count: usize) -> String {
    if count == 1 { "1 round".into() } else { format!("{count} rounds") }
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
