//! A result's intermediate values and its key length, for a reader.

use cvrate_formats::number::pretty;

use super::{Field, Report, ResultKind};
use crate::run::SHOT_NOISE_PROBE;

/// The fields that are listed under a result, in order.
#[rustfmt::skip]
const LISTED: &[Field] = &[
    Field::N, Field::RateDeviation, Field::MutualInformation, Field::Test, Field::Renyi, Field::Cut,
    Field::V, Field::C, Field::P0, Field::GammaB, Field::GammaAb, Field::Cutoff, Field::Epsilon,
    Field::Alpha, Field::Range, Field::Shaping, Field::Gap, Field::BetaLimit, Field::BlockSeconds, Field::BitsPerSecond,
    Field::FitTransmittance, Field::FitNoise, Field::FitXiIn, Field::FitXiOut,
];

/// The intermediate values, as labels and text.
pub fn details(report: &Report) -> Vec<(&'static str, String)> {
    let shown = |field: Field| Some(pretty(report.get(field)?, field.info().digits));
    let line = |field: &Field| {
        let (info, number) = (field.info(), shown(*field)?);
        let text = match info.margin.and_then(|(sign, margin)| Some((sign, shown(margin)?))) {
            Some(('±', error)) => format!("{number} ±\u{a0}{error}"),
            Some((sign, limit)) => format!("{number} ({sign}\u{a0}{limit})"),
            // Their labels alone do not give their units.
            None if matches!(field, Field::BitsPerSecond | Field::BlockSeconds) => format!("{number} {}", info.unit),
            None => number,
        };
        Some((info.label, text))
    };
    LISTED.iter().filter_map(line).collect()
}

/// What to call a run's length, which may be only an estimate.
pub fn key_label(report: &Report) -> &'static str {
    if report.kind() == ResultKind::Bound { "Key length" } else { "Estimated key length" }
}

/// Says what is left of a key length with slightly less shot noise. `bits` spells a length.
pub fn sensitivity(report: &Report, bits: impl Fn(f64) -> String) -> Option<String> {
    let left = report.get(Field::KeyLengthLowShotNoise)?;
    Some(format!("{} bits if shot noise is {}% lower", bits(left), 100.0 * SHOT_NOISE_PROBE))
}
