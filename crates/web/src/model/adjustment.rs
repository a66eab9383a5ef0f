//! A choice of axes may need something to go with it, such as a clock for bit/s.
//!
//! An adjustment only supplies what is missing, or changes what is drawn. It never changes the user's link or method.

use cvrate_study::query::Key;

use super::Draft;
use super::draft::USUAL_CLOCK;

/// The key that an adjustment changes, the change, and the same in words.
type Adjustment = (Key, fn(&mut Draft), &'static str);

/// The adjustments that are tried. The mildest come first.
const ADJUSTMENTS: &[Adjustment] = &[
    (Key::Clock, supply_clock, "the clock is now 1 GHz; give your own under Post-processing"),
    (Key::YMin, |draft| draft.clear(&[Key::YMin, Key::YMax]), "the axis' limits are cleared"),
    (Key::From, sweep_few_fock_states, "the sweep now runs from 9 to 21"),
    (Key::Map, |draft| draft.map(None), "the map is off"),
];

/// Gives the usual clock, unless the user has given one.
fn supply_clock(draft: &mut Draft) {
    if !draft.has(Key::Clock) {
        draft.set(Key::Clock, USUAL_CLOCK);
    }
}

/// Shortens a sweep of `dim` to what `proof=lin` can take. It does nothing unless `dim` is on an axis.
fn sweep_few_fock_states(draft: &mut Draft) {
    if [draft.swept(), draft.mapped()].contains(&Some(Key::Dim)) {
        draft.set(Key::From, "9");
        draft.set(Key::To, "21");
    }
}

impl Draft {
    /// Why it would show an error in place of a figure.
    pub fn objection(&self) -> Option<String> {
        match self.figure() {
            Ok(figure) => figure.refusal().map(|error| error.to_string()),
            Err(problems) => problems.into_iter().next().map(|problem| problem.message),
        }
    }

    /// Makes one adjustment so that there is no objection, and says which. `chosen` is the key
    /// that must stay.
    pub fn adjust(&mut self, chosen: Option<Key>) -> Option<&'static str> {
        for (_, change, words) in ADJUSTMENTS.iter().filter(|(key, ..)| Some(*key) != chosen) {
            let mut adjusted = self.clone();
            change(&mut adjusted);
            if adjusted.objection().is_none() {
                *self = adjusted;
                return Some(words);
            }
        }
        None
    }
}
