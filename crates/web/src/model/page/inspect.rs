//! Choosing the point whose bits are explained. Marking one gives the swept key its value, so a link
//! points at it too.

use cvrate_formats::number::exact;
use cvrate_study::query::Key;

use super::{Mode, Page};
use crate::model::history::Control;
use crate::model::{Computation, GridPoint};

impl Page {
    /// Explains the point under the pointer, or the marked one again.
    pub(super) fn hover(&mut self, point: Option<GridPoint>) {
        self.stale.picture |= self.hovered != point;
        self.hovered = point;
    }

    /// Moves the mark so many steps to the right, and so many curves down.
    pub(super) fn move_mark(&mut self, steps: isize, curves: isize) {
        let Some(computation) = self.current() else { return };
        let figure = computation.figure();
        let curve = match &figure.map {
            Some(map) => {
                let rows = if map.values[0] < map.values[1] { -curves } else { curves };
                computation.curve.saturating_add_signed(rows).min(map.values.len() - 1)
            }
            None => (computation.curve as isize + curves).rem_euclid(figure.curves.len() as isize) as usize,
        };
        let onwards = if figure.xs[0] < figure.xs[1] { steps } else { -steps };
        let step = computation.marked_step().saturating_add_signed(onwards).min(figure.xs.len() - 1);
        if steps == 0 { self.choose_curve(curve) } else { self.mark(GridPoint { curve, step }) }
    }

    /// Writes the marked curve into the draft: as `curve`, or in a map as the row's value.
    pub(super) fn write_curve(&mut self, curve: usize) {
        // A design has no key for its figure, and always marks its best curve.
        let is_other =
            |own: &&Computation| (own.curve != curve || own.marked_height().is_some()) && self.mode != Mode::Design;
        let Some(computation) = self.current().filter(is_other) else { return };
        let (key, value) = match &computation.figure().map {
            Some(map) => (map.key, map.values.get(curve).copied().map(exact).unwrap_or_default()),
            None => (Key::Curve, (curve + 1).to_string()),
        };
        self.draft.set(key, &value);
    }

    /// Moves the mark to another curve.
    pub(super) fn choose_curve(&mut self, curve: usize) {
        self.write_curve(curve);
        self.hovered = None;
        self.commit(Some(Control::Plot));
    }

    /// Moves the mark to one of the sweep's points.
    pub(super) fn mark(&mut self, GridPoint { curve, step }: GridPoint) {
        let Some(computation) = &mut self.computation else { return };
        let figure = computation.figure();
        if figure.is_listed {
            // The key holds the list, and has no room for a mark.
            computation.listed_step = Some(step);
        } else {
            self.draft.set(figure.x, &exact(figure.xs[step]));
        }
        // A held arrow key is a drag of sorts.
        self.timing.last_slide = self.browser.now();
        self.choose_curve(curve);
    }
}
