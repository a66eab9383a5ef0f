//! Which line each curve gets.

use plotters::prelude::Color;

use crate::pen::{DASHES, MARKERS, Stroke, Theme};
use cvrate_study::figure::{Curve, Figure};
use cvrate_study::query::Value;

/// The most reference curves that are drawn in ink. More would be hard to tell apart.
const MOST_IN_INK: usize = 2;

/// A stroke for each of the figure's curves, so that they differ even without colour.
pub fn of_curves(figure: &Figure, theme: &Theme) -> Vec<Stroke> {
    let mut strokes = of_own_curves(figure, theme);
    strokes.extend((0..pins(figure)).map(|rank| of_foreign_line(rank, theme)));
    strokes
}

/// How many of the figure's curves are pinned.
fn pins(figure: &Figure) -> usize {
    figure.curves.len() - figure.own_curves().len()
}

/// The strokes of the curves that are not pinned.
fn of_own_curves(figure: &Figure, theme: &Theme) -> Vec<Stroke> {
    let all: Vec<&Curve> = figure.own_curves().iter().collect();
    let has_every_key = all.iter().all(|curve| curve.values.iter().all(Option::is_some));
    if let Some(strokes) = by_two_keys(&all, theme).filter(|_| has_every_key) {
        return strokes;
    }
    // The first reference curves are plain lines in ink.
    let plain: Vec<usize> =
        (0..all.len()).filter(|curve| all[*curve].settings.is_reference()).take(MOST_IN_INK).collect();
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

/// The stroke of a pinned curve or of an overlay's line. It is grey, so that it is not taken for the figure's own.
fn of_foreign_line(rank: usize, theme: &Theme) -> Stroke {
    Stroke {
        marker: (rank >= DASHES.len()).then_some(MARKERS[rank % MARKERS.len()]),
        ..Stroke::plain(theme.ink.mix(0.45), rank)
    }
}

/// The stroke of the overlay at this `rank`.
pub fn of_overlay(figure: &Figure, rank: usize, is_line: bool, theme: &Theme) -> Stroke {
    if is_line {
        of_foreign_line(pins(figure) + rank, theme)
    } else {
        Stroke { marker: Some(MARKERS[(rank + 3) % MARKERS.len()]), ..Stroke::plain(theme.ink.into(), 0) }
    }
}
