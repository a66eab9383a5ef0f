//! Why measured data gives no rate.

use alloc::string::ToString;

use crate::{Cell, Error};

/// What to look at when data and settings disagree.
pub const CALIBRATION_ADVICE: &str = "check the calibration: shot_noise, alpha, range and the detector's settings";
/// What to look at when Bob's values have the wrong size.
const SCALE_ADVICE: &str =
    "Bob's values must be in shot-noise units (variance 1 on vacuum), or shot_noise must give that variance";
/// The same, where they are too small by the usual factor of two.
const HALVING_ADVICE: &str = "shot_noise looks twice too large, as the variance of a complex record is, which adds both \
                              quadratures; halve it";

/// The cause for which measured data is refused. The public [`Error`] keeps only its words.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs, reason = "each message says what its variant and its numbers mean")]
pub enum DataError {
    #[error("symbol {} in bins {},{}: the modulation has symbols 0 to {last}", .cell.symbol, .cell.bins[0], .cell.bins[1])]
    UnknownSymbol { cell: Cell, last: usize },
    #[error("symbol {} in bins {},{}: bins run from 1 to {bins}, or are both 0", .cell.symbol, .cell.bins[0], .cell.bins[1])]
    UnknownBin { cell: Cell, bins: usize },
    #[error(
        "symbol {} in bins {},{}: the count {} is not a whole number from 0",
        .cell.symbol, .cell.bins[0], .cell.bins[1], .cell.count
    )]
    BrokenCount { cell: Cell },
    #[error("the data holds {rounds} rounds, but a block needs 1000 to 1e20")]
    BlockSize { rounds: f64 },
    #[error(
        "every count is a multiple of {factor}, so the counts were multiplied or the rounds repeat; give each round \
         once, and simulate the fitted channel to see what a longer run would give"
    )]
    MultipliedCounts { factor: f64 },
    #[error(
        "{:.0}% of the rounds are out of range, so the scale is far from shot-noise units or range is too small; \
         check the calibration: {SCALE_ADVICE}",
        100.0 * .share
    )]
    MostlyOutOfRange { share: f64 },
    #[error(
        "Bob's outcomes are centred on q = {q:.2}, p = {p:.2}, not near 0; check the calibration for an offset, \
         and that bins={bins} is what the table was counted with"
    )]
    OffCentre { q: f64, p: f64, bins: usize },
    #[error(
        "Bob's frame looks mirrored or rotated against Alice's; for rounds, state that with mirror and phase, or \
         without a plan let align=auto fit it; and check the order of the symbols"
    )]
    Mirrored,
    #[error(
        "Bob's frame looks rotated by {degrees:.0}° against Alice's; for rounds, state the frame with phase, or without a \
         plan let align=auto fit it; and check the order of the symbols"
    )]
    Rotated { degrees: f64 },
    #[error(
        "Alice's symbols do not match modulation and shaping: symbol {symbol} was sent {count} times, \
         where about {expected:.0} are expected"
    )]
    SymbolFrequency { symbol: usize, count: f64, expected: f64 },
    #[error(
        "Bob's noise is {variance:.0} times shot noise, so the scale is far from shot-noise units; check the calibration: \
         {SCALE_ADVICE}"
    )]
    FarAboveShotNoise { variance: f64 },
    #[error("mutual_information is {information:.4} bit, far above the {fitted:.4} of the channel that fits v and c")]
    InformationAboveFit { information: f64, fitted: f64 },
    #[error("the records are not whole counts for this constellation, these cells and these levels")]
    RecordShape,
    #[error("the run has {tests} test rounds, but it takes 1000 to check the calibration")]
    TooFewTests { tests: f64 },
    #[error(
        "{tests} of {rounds} like rounds are tests, but the plan has test={planned}; each round must be made a test \
         with that probability, whatever its outcome, and be counted with the plan's cells and levels"
    )]
    TestShare { tests: f64, rounds: f64, planned: f64 },
    #[error(
        "Alice's symbols do not match modulation and shaping: no one count is far off, but together they differ from \
         the weights by more than chance allows"
    )]
    SymbolDistribution,
    #[error(
        "Alice's symbols do not match modulation and shaping: those that were sent have {sent:.6} photons on average, \
         where the settings give {stated:.6}"
    )]
    MeanPhotons { sent: f64, stated: f64 },
    #[error(
        "the plan was made for a longer run: its noise is {noise:.2e}, and this run needs at least {least:.2e}; \
         leave the plan out, since proof=general needs none"
    )]
    ShortForPlan { noise: f64, least: f64 },
    #[error("the stored sums over the rounds are missing, or contradict each other")]
    BrokenSums,

    // No quantum state gives the data in these cases.
    #[error(
        "Bob's noise is {:.5} shot-noise units, {standard_errors:.0} standard errors below shot noise; check the scale and \
         the calibration: {}",
        1.0 + .noise,
        if (-0.6..-0.35).contains(.noise) { HALVING_ADVICE } else { SCALE_ADVICE }
    )]
    BelowShotNoise { noise: f64, standard_errors: f64 },
    #[error(
        "Bob's outcomes are too correlated with Alice's, as if the transmittance were {transmittance:.3}; {CALIBRATION_ADVICE}"
    )]
    TooCorrelated { transmittance: f64 },
    #[error(
        "{seen:.0} rounds are out of range, but shot noise alone gives {expected:.0}; keep such rounds, as bins 0,0, \
         and check the calibration: range must be within the converter's limits"
    )]
    TooFewOutOfRange { seen: f64, expected: f64 },
    #[error("{statistic} is {seen:.4}, but shot noise alone gives {least:.4}; {CALIBRATION_ADVICE}")]
    TooLittleSpread { statistic: &'static str, seen: f64, least: f64 },
    #[error(
        "mutual_information is {information:.4} bit, but Bob's energy allows only {most:.4}; counts must be as they were \
         counted, never multiplied"
    )]
    InformationAboveEnergy { information: f64, most: f64 },
    #[error(
        "the score gives {rate:.4} bit a round, but Alice and Bob share only {information:.4}; {CALIBRATION_ADVICE}"
    )]
    RateAboveInformation { rate: f64, information: f64 },

    /// What a simulated point could fail with too.
    #[error(transparent)]
    Other(#[from] Error),
}

impl From<DataError> for Error {
    fn from(error: DataError) -> Self {
        match error {
            DataError::Other(error) => error,
            DataError::BelowShotNoise { .. }
            | DataError::TooCorrelated { .. }
            | DataError::TooFewOutOfRange { .. }
            | DataError::TooLittleSpread { .. }
            | DataError::RateAboveInformation { .. }
            | DataError::InformationAboveEnergy { .. } => Self::Impossible(error.to_string()),
            _ => Self::Data(error.to_string()),
        }
    }
}

/// A result that may refuse measured data.
pub type Result<T> = core::result::Result<T, DataError>;
