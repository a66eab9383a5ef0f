//! What lies over the figure: pinned curves and overlays. They live in the link, as far as it has room.

use cvrate_study::design::Design;
use cvrate_study::figure::{Figure, MOST_OVERLAYS, MOST_PINS, Overlay, Pin};
use cvrate_study::query::{Key, Query};

use super::{Mode, Page};
use crate::model::{Computation, Effect, KeptField, Notice};

/// The most characters in a link's query. Many web servers refuse a request much longer than this.
const LONGEST_LINK: usize = 7500;

/// One line of the list of pins and overlays.
#[derive(Debug, PartialEq)]
pub struct Layer {
    /// Its name. That of a pin is empty until the user gives one.
    pub name: String,
    /// What the legend calls it if it has no name.
    pub description: String,
    /// What keeps it out of the figure or the link, if anything does.
    pub remark: Option<&'static str>,
}

impl Page {
    /// The pins, then the overlays of the link, then those that are too large for it.
    pub fn layers(&self) -> Vec<Layer> {
        let figure = self.current().map(Computation::figure);
        let of_pin = |pin: Pin| Layer {
            description: figure.map_or_else(|| "pinned".into(), |figure| pin.description(figure)),
            remark: figure.filter(|figure| figure.map.is_some()).map(|_| "not drawn on a map"),
            name: pin.name,
        };
        let of_overlay = |overlay: &Overlay, is_linked: bool| Layer {
            name: overlay.name.clone(),
            description: "overlay".into(),
            remark: match figure {
                Some(figure) if !overlay.fits(figure) => Some("for other axes"),
                _ => (!is_linked).then_some("not in the link"),
            },
        };
        let query = &self.draft.query;
        let mut layers: Vec<Layer> = Pin::list(query).unwrap_or_default().into_iter().map(of_pin).collect();
        layers.extend(Overlay::list(query).unwrap_or_default().iter().map(|own| of_overlay(own, true)));
        layers.extend(self.overlays.iter().map(|own| of_overlay(own, false)));
        layers
    }

    /// A figure's `link` with the pins and overlays that are showing, so that a preset can be compared with them.
    pub(super) fn with_layers(&self, link: &str) -> String {
        let query = Query::parse(link).ok().filter(|query| self.mode == Mode::Figure && !Design::is_asked(query));
        let Some(mut query) = query else { return link.into() };
        for key in [Key::Pins, Key::Overlays] {
            if let Some(text) = self.draft.query.get(key).filter(|_| query.get(key).is_none()) {
                query.set(key, text);
            }
        }
        query.link()
    }

    /// The draft's query with `key` set to `text`, unless a link of that length may not open.
    fn linked(&self, key: Key, text: &str) -> Option<Query> {
        let mut query = self.draft.query.clone();
        query.set(key, text);
        (query.to_string().len() <= LONGEST_LINK).then_some(query)
    }

    /// Gives `pins` or `overlays` this text, unless that is an error.
    fn write_layers(&mut self, key: Key, text: &str) -> Option<()> {
        let mut query = Query::default();
        query.set(key, text);
        if let Some(error) = Pin::list(&query).err().or(Overlay::list(&query).err()) {
            self.notify(Notice::LayerRefused(error.to_string()));
            return None;
        }
        self.draft.set(key, text);
        self.commit(None);
        Some(())
    }

    /// Keeps the marked curve in the figure while the settings change.
    pub(super) fn pin_curve(&mut self) -> Option<()> {
        let computation = self.current()?;
        let Figure { curves, style, x, .. } = computation.figure();
        // The pin keeps the marked value of x, for when another key is swept.
        let settings = curves[computation.curve].settings.with_number(*x, computation.marked_x()).essential();
        let mut pins = style.pins.clone();
        pins.push(Pin { name: String::new(), settings });
        let text = Pin::write(&pins);
        if pins.len() > MOST_PINS {
            self.notify(Notice::TooManyOverlays(MOST_PINS));
        } else if self.linked(Key::Pins, &text).is_none() {
            self.notify(Notice::LinkFull);
        } else {
            self.write_layers(Key::Pins, &text)?;
            self.effects.push(Effect::AnnouncePinned);
        }
        Some(())
    }

    /// Adds what a file holds as overlays.
    pub(super) fn open_overlay(&mut self, name: &str, bytes: &[u8]) {
        let Some(figure) = self.current().map(Computation::figure) else {
            return self.notify(Notice::OverlayWithoutFigure);
        };
        let mut added = match Overlay::read(name, bytes, figure) {
            Ok(added) => added,
            Err(error) => return self.notify(Notice::OverlayUnreadable(error)),
        };
        let linked = [&figure.style.overlays[..], &added].concat();
        if linked.len() + self.overlays.len() > MOST_OVERLAYS {
            return self.notify(Notice::TooManyOverlays(MOST_OVERLAYS));
        }
        let text = Overlay::write(&linked);
        if self.linked(Key::Overlays, &text).is_some_and(|query| Overlay::list(&query).is_ok()) {
            self.write_layers(Key::Overlays, &text);
        } else {
            self.notify(Notice::OverlayNotInLink(name.into()));
            self.overlays.append(&mut added);
            self.redraw_overlays();
        }
    }

    /// Gives the layer at this place in [`Self::layers`] a new `name`, or removes it.
    pub(super) fn change_layer(&mut self, index: usize, name: Option<&str>) -> Option<()> {
        let (mut pins, mut linked) = (Pin::list(&self.draft.query).ok()?, Overlay::list(&self.draft.query).ok()?);
        let change = |overlays: &mut Vec<Overlay>, index: usize| {
            let overlay = overlays.get_mut(index)?;
            match name {
                Some(name) => overlay.rename(name),
                None => drop(overlays.remove(index)),
            }
            Some(())
        };
        if let Some(pin) = pins.get_mut(index) {
            if let Some(name) = name {
                pin.name = name.into();
            } else {
                pins.remove(index);
                // The pins after it move up, so the number of one of them would mark another.
                if self.current().is_some_and(Computation::is_pin_marked) {
                    self.draft.set(Key::Curve, "");
                }
            }
            self.write_layers(Key::Pins, &Pin::write(&pins))
        } else if change(&mut linked, index - pins.len()).is_some() {
            self.write_layers(Key::Overlays, &Overlay::write(&linked))
        } else {
            change(&mut self.overlays, index - pins.len() - linked.len())?;
            self.redraw_overlays();
            Some(())
        }
    }

    /// Asks the view to draw the plot and the list of layers.
    fn redraw_overlays(&mut self) {
        self.stale.picture = true;
        self.redraw_controls(KeptField::None);
    }
}
