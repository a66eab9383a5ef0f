//! Files and pinned curves over the figure.

use cvrate_study::figure::Overlay;

use super::App;
use crate::view::dom::{self, Edit};
use crate::view::notice;

const MOST_OVERLAYS: usize = 24;

impl App {
    pub fn change_overlays(&mut self, change: impl FnOnce(&mut Vec<Overlay>)) {
        let count = self.overlays.len();
        change(&mut self.overlays);
        if self.overlays.len() > MOST_OVERLAYS {
            self.overlays.truncate(count);
            notice::warn("overlay", &format!("A figure takes {MOST_OVERLAYS} overlays; remove some first."));
        }
        self.stale.picture = true;
        self.show_controls(None);
    }

    pub fn add_overlay(&mut self, name: &str, bytes: &[u8]) {
        match self.current().map(|computation| Overlay::read(name, bytes, &computation.sweep.figure)) {
            Some(Ok(overlays)) => self.change_overlays(|all| all.extend(overlays)),
            Some(Err(error)) => notice::warn("overlay", &error.to_string()),
            None => notice::warn("overlay", "There is no figure to draw it on; mend the settings first."),
        }
    }

    pub fn pin_curve(&mut self) {
        match self.current().filter(|computation| computation.missing() == 0) {
            Some(computation) => {
                let pinned = Overlay::pinned(&computation.sweep, computation.curve);
                self.change_overlays(|all| all.push(pinned));
                dom::by_id("announcer").set_text("Pinned");
            }
            None => notice::inform("overlay", "A curve can be pinned once all of it is computed.", []),
        }
    }
}
