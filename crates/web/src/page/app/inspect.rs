//! Choosing the point whose bits are explained. Pinning one gives the swept key its value, so a
//! link points at it too.

use cvrate_study::frontend::exact;

use super::App;
use crate::page::action::Edit;
use crate::page::dom;
use crate::page::view::plot;

impl App {
    fn point_at(&self, position: (f64, f64)) -> Option<(usize, usize)> {
        let computation = self.computation.as_ref().filter(|_| self.problems.is_empty())?;
        plot::nearest(&computation.sweep, self.placement.as_ref()?, position)
    }

    pub(super) fn hover(&mut self, position: Option<(f64, f64)>) {
        let hovered = position.and_then(|position| self.point_at(position));
        self.stale.picture |= std::mem::replace(&mut self.hovered, hovered) != hovered;
    }

    pub(super) fn pin(&mut self, position: (f64, f64)) {
        if let Some((curve, step)) = self.point_at(position) {
            self.mark(curve, step);
        }
    }

    pub(super) fn move_mark(&mut self, steps: isize, curves: isize) {
        let Some(computation) = self.computation.as_ref().filter(|_| self.problems.is_empty()) else { return };
        let figure = &computation.sweep.figure;
        let curve = (computation.curve as isize + curves).rem_euclid(figure.curves.len() as isize) as usize;
        let rightwards = if figure.xs[0] < figure.xs[1] { steps } else { -steps };
        let step = computation.marked_step().saturating_add_signed(rightwards).min(figure.xs.len() - 1);
        if steps == 0 { self.choose_curve(curve) } else { self.mark(curve, step) }
    }

    pub(super) fn choose_curve(&mut self, curve: usize) {
        if let Some(computation) =
            self.computation.as_mut().filter(|computation| curve < computation.sweep.figure.curves.len())
        {
            computation.curve = curve;
        }
        (self.hovered, self.stale.picture) = (None, true);
        if self.problems.is_empty() {
            self.follow_mark();
        }
    }

    fn mark(&mut self, curve: usize, step: usize) {
        let Some(computation) = &mut self.computation else { return };
        (computation.curve, self.hovered) = (curve, None);
        let figure = &computation.sweep.figure;
        if figure.is_listed {
            // The key holds the list, and has no room for a mark.
            computation.listed_step = Some(step);
            return self.choose_curve(curve);
        }
        let (key, text) = (figure.x.key.into(), exact(figure.xs[step]));
        // A held arrow key is a drag of sorts.
        self.clock.last_slide = dom::now();
        self.edit(Edit::Type { key, text, finished: true });
    }
}
