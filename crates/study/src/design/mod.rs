//! "Design a link": what each proof offers on one link, when the settings that are left blank are optimised.

mod offer;
mod wording;

use cvrate_core::{Calculator, Proof};
use cvrate_formats::number::{exact, round_to};

use crate::error::Cause;
use crate::figure::Pin;
use crate::query::{Key, Query, Settings, Value, Word};
use crate::result::Field;
use crate::search::is_slow;
use crate::{Error, Result};
pub use offer::Offer;

/// The value of `view` that asks for a design.
const VIEW: &str = "design";
/// The points of the figure against distance.
const STEPS: usize = 21;
/// That figure reaches at least this far, in km.
const LEAST_REACH: f64 = 50.0;
/// And at most this far, in dB, which is short of the most loss that a point takes.
const MOST_LOSS: f64 = 75.0;

/// A link as an engineer states it.
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    /// What was given, with the time of a block in any case.
    pub settings: Settings,
}

impl Design {
    /// The proofs that are tried. Those against general attacks come first.
    pub const PROOFS: [Proof; 4] = [Proof::General, Proof::Entropy, Proof::Tight, Proof::Paper];
    /// The keys that are optimised if they are left blank.
    pub const OPTIMISED: [Key; 4] = [Key::Va, Key::Shaping, Key::Range, Key::Bits];
    /// The keys that describe what cannot be chosen, and so must be given.
    pub const NEEDED: [Key; 3] = [Key::Km, Key::XiIn, Key::Clock];
    /// The time of a block that is left blank, in seconds. A longer one always gives more, so it has no optimum.
    pub const USUAL_SECONDS: f64 = 100.0;
    /// What a link that asks for a design and says no more shows.
    pub const EXAMPLE: &str =
        "?view=design&modulation=64qam&va=5&km=25&xi_in=0.02&det_eff=0.6&detector=trusted&clock=1e8&bits=12&beta=0.95";

    /// Whether `query` asks for a design, and not for a figure.
    pub fn is_asked(query: &Query) -> bool {
        query.get(Key::View).is_some_and(|view| view.eq_ignore_ascii_case(VIEW))
    }

    /// The design that `query` states. It fails with every error that it finds, each at its key.
    pub fn of(query: &Query) -> std::result::Result<Self, Vec<Error>> {
        let mut point = query.clone();
        point.remove(Key::View);
        point.remove(Key::Theme);
        let (_, mut errors) = point.lists();
        let foreign = point.keys().filter(|key| key.is_of_figure() || *key == Key::Proof);
        errors.extend(foreign.map(|key| Cause::NotInDesign.at(key)));
        let missing = Self::NEEDED.into_iter().filter(|key| key.spellings().all(|own| point.get(own).is_none()));
        errors.extend(missing.map(|key| Cause::DesignNeeds.at(key)));
        if errors.is_empty() { Self::of_point(&point).map_err(|error| vec![error]) } else { Err(errors) }
    }

    /// The same for a query whose keys are each in order.
    fn of_point(query: &Query) -> Result<Self> {
        let mut query = query.clone();
        query.set(Key::Proof, Self::PROOFS[0].info().word);
        let mut settings = Settings::of(&query, false)?.without(Key::Proof);
        if !settings.is_given(Key::N) {
            settings.set(Key::Seconds, Value::Number(Self::USUAL_SECONDS));
        }
        let design = Self { settings };
        // The first proof takes every link that any does, so its refusal is the link's own fault.
        design.under(Self::PROOFS[0]).scenario()?;
        Ok(design)
    }

    /// The settings under one proof, with `opt` for each blank that can have it.
    pub fn under(&self, proof: Proof) -> Settings {
        let mut settings = self.settings.with(Key::Proof, Value::Proof(proof));
        for key in [Key::Va, Key::Shaping, Key::Range].into_iter().filter(|key| !self.settings.is_given(*key)) {
            settings.set(key, Value::Word(Word::Opt));
        }
        // A given value must stay, even if it is the default, since only blanks are optimised.
        for key in settings.keys().filter(|key| settings.why_unused(*key).is_some()).collect::<Vec<_>>() {
            settings.remove(key);
        }
        settings
    }

    /// Why a proof is not tried on this link. `None` if it is.
    pub fn refusal(&self, proof: Proof) -> Option<String> {
        let settings = self.under(proof);
        match settings.scenario().and_then(|scenario| Ok(Calculator::admit(&scenario)?)) {
            Err(error) => Some(match error.blamed().map(Key::quantity) {
                Some(Key::Modulation) => "It does not take this constellation.".into(),
                Some(Key::Detector) => "It does not cover a trusted detector.".into(),
                _ => format!("It does not apply: {error}."),
            }),
            Ok(()) => is_slow(&settings, proof)
                .then(|| "Its search would take minutes with so many points. Try it under Simulate.".into()),
        }
    }

    /// The rate against distance of the `best` offer, with the `others` pinned. Each keeps the values that were chosen
    /// for this design's own distance, as built hardware would.
    pub fn figure(&self, best: &Offer, others: &[&Offer]) -> Query {
        let km = self.settings.converted(Key::Km).unwrap_or(0.0);
        let farthest = MOST_LOSS / self.settings.number(Key::DbPerKm).unwrap_or(1.0);
        let reach = round_to((3.0 * km).max(LEAST_REACH), 1).min(round_to(farthest, 2)).max(km);
        let mut query = Query::default();
        let own = best.settings.essential().with(Key::Proof, Value::Proof(best.settings.proof()));
        let own = own.with_number(Key::Km, round_to(km, 12));
        for key in Key::of_point().filter(|key| own.keys().any(|given| given == *key)) {
            query.set(key, &own.get(key).map(ToString::to_string).unwrap_or_default());
        }
        let (reach, steps) = (exact(reach), STEPS.to_string());
        let axes = [Key::Y, Key::X, Key::From, Key::To, Key::Steps];
        for (key, text) in axes.into_iter().zip([Field::BitsPerSecond.name(), Key::Km.name(), "0", &reach, &steps]) {
            query.set(key, text);
        }
        let pin = |offer: &&Offer| Pin {
            name: offer.settings.proof().info().label.into(),
            settings: offer.settings.essential(),
        };
        if !others.is_empty() {
            query.set(Key::Pins, &Pin::write(&others.iter().map(pin).collect::<Vec<_>>()));
        }
        query
    }
}
