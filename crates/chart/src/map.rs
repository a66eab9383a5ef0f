//! Two swept keys: the result as colour, and the line where key ends.

use cvrate_study::result::Field;
use plotters::prelude::RGBColor;
use plotters::style::text_anchor::HPos;

use crate::Chart;
use crate::frame::axis_title;
use crate::pen::{Pen, Position};
use crate::placement::Placement;

/// Five stops of viridis, which also reads in grey and to the colour-blind.
const RAMP: [[f64; 3]; 5] = [[68., 1., 84.], [59., 82., 139.], [33., 145., 140.], [94., 201., 98.], [253., 231., 37.]];
/// How many bands of colour make up the colour bar.
const BAR_STEPS: u32 = 64;
/// Neighbours overlap by this many pixels, or smoothing would leave seams.
const OVERLAP: f64 = 0.7;

/// The colour at a `share` of the scale, from 0 to 1.
fn colour(share: f64) -> RGBColor {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let stop = (place as usize).min(RAMP.len() - 2);
    let [red, green, blue] =
        [0, 1, 2].map(|part| RAMP[stop][part] + (place - stop as f64) * (RAMP[stop + 1][part] - RAMP[stop][part]));
    RGBColor(red as u8, green as u8, blue as u8)
}

/// The two edges of the cell at `index`. It reaches halfway to each neighbour.
fn extent(centres: &[f64], index: usize) -> [f64; 2] {
    let [first, second] = [index.saturating_sub(1), (index + 1).min(centres.len() - 1)]
        .map(|other| f64::midpoint(centres[index], centres[other]));
    let (low, high) = (centres[0].min(centres[centres.len() - 1]), centres[0].max(centres[centres.len() - 1]));
    [(first.min(second) - OVERLAP).max(low), (first.max(second) + OVERLAP).min(high)]
}

impl Chart<'_> {
    /// Draws the cells, the line where key ends, and the colour bar.
    pub(super) fn draw_map(&self, pen: &mut Pen, placement: &Placement) {
        let (sweep, figure) = (self.sweep, &self.sweep.figure);
        let xs: Vec<f64> = figure.xs.iter().map(|x| placement.x_pixel(*x)).collect();
        let ys: Vec<f64> = figure.map.iter().flat_map(|map| &map.values).map(|y| placement.y_pixel(*y)).collect();
        let cells = || (0..ys.len()).flat_map(|row| (0..xs.len()).map(move |step| (row, step)));
        for (row, step) in cells() {
            // Until its own point comes, a cell shows the nearest of a coarser grid.
            let coarser = |level: u32| {
                let snap = |index: usize, count: usize| ((index + (1 << level) / 2) >> level << level).min(count - 1);
                sweep.curve(snap(row, ys.len()))[snap(step, xs.len())].as_ref()
            };
            let Some(outcome) = (0..=3).find_map(coarser) else { continue };
            let value = sweep.value(Some(outcome)).filter(|value| *value > 0.0 || !figure.y.is_key_rate());
            let ([left, right], [top, bottom]) = (extent(&xs, step), extent(&ys, row));
            pen.rectangle(
                (left, top),
                (right, bottom),
                value.map_or(self.theme.grid, |value| colour(placement.scale.share(value))),
            );
        }
        let has_failed =
            |(row, step): &(usize, usize)| matches!(&sweep.curve(*row)[*step], Some(Err(error)) if !error.is_stopped());
        for (row, step) in cells().filter(has_failed) {
            pen.cross((xs[step], ys[row]), self.theme.faint_ink.into(), 3.0);
        }

        let squares = cells().filter(|(row, step)| *row > 0 && *step > 0);
        let corners = |(row, step): (usize, usize)| {
            let corner =
                |(row, step): (usize, usize)| Some(((xs[step], ys[row]), sweep.number(row, step, Field::RawRate)?));
            [(row - 1, step - 1), (row - 1, step), (row, step), (row, step - 1)]
                .into_iter()
                .map(corner)
                .collect::<Option<Vec<_>>>()
        };
        let segments: Vec<Position> = squares.filter_map(corners).flat_map(|corners| crossings(&corners)).collect();
        for (colour, width) in [(self.theme.background, 4.5), (self.theme.ink, 2.0)] {
            segments.chunks(2).for_each(|segment| pen.line(segment, colour, width));
        }
        self.draw_colour_bar(pen, placement);
    }

    /// Draws the scale of the colours to the right of the map.
    fn draw_colour_bar(&self, pen: &mut Pen, Placement { scale, frame: [_, top, right, bottom], .. }: &Placement) {
        let (font, ink, field) = (self.font(), self.theme.ink, self.sweep.figure.y);
        let ([start, end], up) = ([right + font, right + 2.1 * font], |share: f64| bottom + share * (top - bottom));
        for step in (0..BAR_STEPS).rev() {
            let [low, high] = [step, step + 1].map(|step| f64::from(step) / f64::from(BAR_STEPS));
            pen.rectangle((start, up(high)), (end, (up(low) + OVERLAP).min(*bottom)), colour(f64::midpoint(low, high)));
        }
        for tick in scale.ticks(self.most_ticks().1).into_iter().filter(|tick| !tick.label.is_empty()) {
            let y = up(scale.share(tick.value));
            pen.line(&[(end, y), (end + 4.0, y)], self.theme.faint_ink, 1.0);
            pen.text(&tick.label, (end + 0.5 * font, y), font, ink, HPos::Left);
        }
        pen.vertical_text(
            &axis_title(field.info().label, field.info().unit),
            (self.size.0 - 1.1 * font, f64::midpoint(*top, *bottom)),
            font,
            ink,
        );
    }
}

/// Where the rate crosses zero on the sides of a square, in pairs.
fn crossings(corners: &[(Position, f64)]) -> Vec<Position> {
    let crossing = |side: usize| {
        let ((from, first), (to, second)) = (corners[side], corners[(side + 1) % corners.len()]);
        let share = first / (first - second);
        ((first > 0.0) != (second > 0.0))
            .then_some((from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)))
    };
    (0..corners.len()).filter_map(crossing).collect()
}
