//! Choosing the point whose bits are explained. Pinning one gives the swept key its value, so a
//! link points at it too.

use cvrate_formats::number::exact;

use super::App;
use crate::view::dom;
use crate::view::plot;

impl App {
    fn point_at(&self, position: (f64, f64)) -> Option<(usize, usize)> {
        let computation = self.computation.as_ref().filter(|_| self.problems.is_empty())?;
        plot::nearest(&computation.sweep, self.placement.as_ref()?, position)
    }

    pub fn hover(&mut self, position: Option<(f64, f64)>) {
        let hovered = position.and_then(|position| self.point_at(position));
        self.stale.picture |= std::mem::replace(&mut self.hovered, hovered) != hovered;
    }

    pub fn pin(&mut self, position: (f64, f64)) {
        if let Some((curve, step)) = self.point_at(position) {
            self.mark(curve, step);
        }
    }

    pub fn move_mark(&mut self, steps: isize, curves: isize) {
        let Some(computation) = self.computation.as_ref().filter(|_| self.problems.is_empty()) else { return };
        let figure = &computation.sweep.figure;
        let curve = match &figure.map {
            Some(map) => {
                let rows = if map.values[0] < map.values[1] { -curves } else { curves };
                computation.curve.saturating_add_signed(rows).min(map.values.len() - 1)
            }
            None => (computation.curve as isize + curves).rem_euclid(figure.curves.len() as isize) as usize,
        };
        let rightwards = if figure.xs[0] < figure.xs[1] { steps } else { -steps };
        let step = computation.marked_step().saturating_add_signed(rightwards).min(figure.xs.len() - 1);
        if steps == 0 { self.choose_curve(curve) } else { self.mark(curve, step) }
    }

    /// Writes the curve into the draft: as `curve`, or in a map as the row's value.
    pub fn point_at_curve(&mut self, curve: usize) {
        let Some(computation) = self.current().filter(|computation| computation.curve != curve) else { return };
        let (key, value) = match &computation.sweep.figure.map {
            Some(map) => (map.key.key, map.values.get(curve).copied().map(exact).unwrap_or_default()),
            None => ("curve", (curve + 1).to_string()),
        };
        self.draft.set(key, &value);
    }

    pub fn choose_curve(&mut self, curve: usize) {
        self.point_at_curve(curve);
        self.hovered = None;
        self.commit(Some("plot"));
    }

    fn mark(&mut self, curve: usize, step: usize) {
        let Some(computation) = &mut self.computation else { return };
        let figure = &computation.sweep.figure;
        if figure.is_listed {
            // The key holds the list, and has no room for a mark.
            computation.listed_step = Some(step);
        } else {
            self.draft.set(figure.x.key, &exact(figure.xs[step]));
        }
        // A held arrow key is a drag of sorts.
        self.clock.last_slide = dom::now();
        self.choose_curve(curve);
    }
}
