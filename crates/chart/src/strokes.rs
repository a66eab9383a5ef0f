//! Which line each curve gets.

use plotters::prelude::Color;

use crate::pen::{DASHES, MARKERS, Stroke, Theme};
use cvrate_study::figure::{Curve, Figure};
use cvrate_study::query::Value;

/// A stroke for each of the figure's curves, so that they differ even without colour.
pub fn of_curves(figure: &Figure, theme: &Theme) -> Vec<Stroke> {
    let all: Vec<&Curve> = figure.curves.iter().collect();
    let has_every_key = all.iter().all(|curve| curve.values.iter().all(Option::is_some));
    if let Some(strokes) = by_two_keys(&all, theme).filter(|_| has_every_key) {
        return strokes;
    }
    // The first reference curves are plain lines in ink.
    let plain: Vec<usize> =
        (0..all.len()).filter(|curve| all[*curve].settings.is_reference()).take(DASHES.len()).collect();
    let others: Vec<&Curve> = (0..all.len()).filter(|curve| !plain.contains(curve)).map(|curve| all[curve]).collect();
    let apart = || (0..others.len()).map(|rank| Stroke::marked(theme, rank, rank + 1, rank)).collect();
    let mut strokes: Vec<Stroke> = by_two_keys(&others, theme).unwrap_or_else(apart);
    for (rank, curve) in plain.into_iter().enumerate() {
        strokes.insert(curve, Stroke::plain(theme.ink.into(), rank));
    }
    strokes
}

/// Strokes whose colour tells the key with the most values, and whose dash and marker tell the others. `None` unless
/// both vary, and there are styles enough.
fn by_two_keys(curves: &[&Curve], theme: &Theme) -> Option<Vec<Stroke>> {
    let ranks_by = |is_counted: &dyn Fn(usize) -> bool| {
        let mut seen: Vec<Vec<&Option<Value>>> = Vec::new();
        let mut ranks = Vec::new();
        for curve in curves {
            let own: Vec<_> =
                (0..curve.values.len()).filter(|key| is_counted(*key)).map(|key| &curve.values[key]).collect();
            ranks.push(seen.iter().position(|other| *other == own).unwrap_or(seen.len()));
            if !seen.contains(&own) {
                seen.push(own);
            }
        }
        (ranks, seen.len())
    };
    let keys = (0..curves.first()?.values.len()).rev().map(|key| (key, ranks_by(&|own| own == key)));
    let (key, (colours, count)) =
        keys.filter(|(_, (_, count))| *count <= theme.colours.len()).max_by_key(|(_, (_, count))| *count)?;
    let (dashes, kinds) = ranks_by(&|own| own != key);
    let strokes = colours.into_iter().zip(dashes).map(|(colour, dash)| Stroke::marked(theme, colour, dash, dash));
    (count > 1 && (2..=MARKERS.len()).contains(&kinds)).then(|| strokes.collect())
}

/// The stroke of the overlay at this `rank`. It is in ink, so that it is not taken for one of the figure's own.
pub fn of_overlay(rank: usize, is_line: bool, theme: &Theme) -> Stroke {
    if is_line {
        Stroke {
            marker: (rank >= DASHES.len()).then_some(MARKERS[rank % MARKERS.len()]),
            ..Stroke::plain(theme.ink.mix(0.45), rank)
        }
    } else {
        Stroke { marker: Some(MARKERS[(rank + 3) % MARKERS.len()]), ..Stroke::plain(theme.ink.into(), 0) }
    }
}
