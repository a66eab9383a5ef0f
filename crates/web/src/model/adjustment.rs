//! A choice from a menu may need another setting to go with it, such as a clock for bit/s.

use cvrate_core::Proof;
use cvrate_study::query::Key;

use super::Draft;
use super::draft::USUAL_CLOCK;

/// The key that an adjustment changes, the change, and the same in words.
type Adjustment = (Key, fn(&mut Draft), &'static str);

/// The adjustments that are tried. The mildest come first.
const ADJUSTMENTS: &[Adjustment] = &[
    (Key::Clock, |draft| draft.set(Key::Clock, USUAL_CLOCK), "the clock is now 1 GHz; give your own under Advanced"),
    (Key::YMin, |draft| draft.clear(&[Key::YMin, Key::YMax]), "the axis' limits are cleared"),
    (Key::Loss, |draft| draft.switch_unit(Key::Km), "the loss is now in km"),
    (Key::Bound, |draft| draft.set(Key::Bound, ""), "the correlation bound is now auto"),
    (Key::Bins, |draft| draft.set(Key::Bins, ""), "there are now 16 bins"),
    (Key::Dim, |draft| draft.set(Key::Dim, ""), "the number of Fock states is back at its default"),
    (Key::Modulation, |draft| draft.set(Key::Modulation, "qpsk"), "the modulation is now QPSK"),
    (Key::Modulation, |draft| draft.set(Key::Modulation, "16qam"), "the modulation is now 16-QAM"),
    (Key::Detector, |draft| draft.set(Key::Detector, ""), "the detector is now untrusted"),
    (Key::From, sweep_few_fock_states, "the sweep now runs from 9 to 21"),
    (Key::Proof, keep_general_attacks, "the proof is now general (not peer reviewed)"),
    (Key::Proof, |draft| draft.set(Key::Proof, "tight"), "the proof is now tight (not peer reviewed)"),
    (Key::Proof, |draft| draft.set(Key::Proof, "paper-infinite"), "the proof is now paper-infinite (an estimate)"),
    (Key::Map, |draft| draft.map(None), "the map is off"),
    (Key::X, |draft| draft.sweep(Key::Loss), "the loss is swept again"),
    (Key::Y, |draft| draft.set(Key::Y, ""), "the rate is drawn again"),
];

/// Shortens a sweep of `dim` to what `proof=lin` can take. It does nothing unless `dim` is on an axis.
fn sweep_few_fock_states(draft: &mut Draft) {
    if [draft.swept(), draft.mapped()].contains(&Some(Key::Dim)) {
        draft.set(Key::From, "9");
        draft.set(Key::To, "21");
    }
}

/// Puts `proof=general` in the place of `entropy`, since it takes any constellation against the same attacks.
fn keep_general_attacks(draft: &mut Draft) {
    if draft.items(Key::Proof) == [Proof::Entropy.info().word] {
        draft.set(Key::Proof, Proof::General.info().word);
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

    /// Changes one other setting so that there is no objection, and says which. `chosen` is the key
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
