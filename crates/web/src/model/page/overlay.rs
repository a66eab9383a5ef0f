//! Files and pinned curves over the figure.

use cvrate_study::figure::Overlay;

use super::Page;
use crate::model::{Effect, KeptField, Notice};

/// How many overlays a figure takes.
const MOST_OVERLAYS: usize = 24;

impl Page {
    /// Adds all of `overlays`, or none if there is no room for them.
    fn add_overlays(&mut self, mut overlays: Vec<Overlay>) {
        if self.overlays.len() + overlays.len() > MOST_OVERLAYS {
            return self.notify(Notice::TooManyOverlays(MOST_OVERLAYS));
        }
        self.overlays.append(&mut overlays);
        self.redraw_overlays();
    }

    /// Removes the overlay at this place in the list.
    pub(super) fn remove_overlay(&mut self, index: usize) {
        if index < self.overlays.len() {
            self.overlays.remove(index);
            self.redraw_overlays();
        }
    }

    /// Asks the view to draw the plot and the list of overlays.
    fn redraw_overlays(&mut self) {
        self.stale.picture = true;
        self.redraw_controls(KeptField::None);
    }

    /// Adds what a file holds as overlays.
    pub(super) fn open_overlay(&mut self, name: &str, bytes: &[u8]) {
        match self.current().map(|computation| Overlay::read(name, bytes, computation.figure())) {
            Some(Ok(overlays)) => self.add_overlays(overlays),
            Some(Err(error)) => self.notify(Notice::OverlayUnreadable(error)),
            None => self.notify(Notice::OverlayWithoutFigure),
        }
    }

    /// Keeps the marked curve as an overlay.
    pub(super) fn pin_curve(&mut self) {
        let Some(computation) = self.current().filter(|computation| computation.missing() == 0) else {
            return self.notify(Notice::CurveIncomplete);
        };
        self.add_overlays(vec![Overlay::pinned(computation.sweep(), computation.curve)]);
        self.effects.push(Effect::AnnouncePinned);
    }
}
