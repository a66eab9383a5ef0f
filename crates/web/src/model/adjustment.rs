//! A choice from a menu may need another setting to go with it, such as a clock for bit/s.

use cvrate_study::query::Parameter;

use super::Draft;

/// The key that it changes, the change, and the same in words.
type Companion = (&'static str, fn(&mut Draft), &'static str);

/// The mildest come first.
const COMPANIONS: [Companion; 15] = [
    ("clock", |draft| draft.set("clock", "1e9"), "the clock is now 1 GHz; give your own under Advanced"),
    ("ymin", |draft| ["ymin", "ymax"].into_iter().for_each(|key| draft.set(key, "")), "the axis' limits are cleared"),
    ("loss", |draft| Parameter::find("km").into_iter().for_each(|km| draft.switch_unit(km)), "the loss is now in km"),
    ("bound", |draft| draft.set("bound", ""), "the correlation bound is now auto"),
    ("bins", |draft| draft.set("bins", ""), "there are now 16 bins"),
    ("dim", |draft| draft.set("dim", ""), "the number of Fock states is back at its default"),
    ("modulation", |draft| draft.set("modulation", "qpsk"), "the modulation is now QPSK"),
    ("modulation", |draft| draft.set("modulation", "16qam"), "the modulation is now 16-QAM"),
    ("detector", |draft| draft.set("detector", ""), "the detector is now untrusted"),
    (
        "from",
        |draft| [("from", "9"), ("to", "21")].into_iter().for_each(|(key, end)| draft.set(key, end)),
        "the sweep now runs from 9 to 21",
    ),
    ("proof", |draft| draft.set("proof", "tight"), "the proof is now tight (not peer reviewed)"),
    ("proof", |draft| draft.set("proof", "paper-infinite"), "the proof is now paper-infinite (an estimate)"),
    ("map", |draft| draft.map(None), "the map is off"),
    ("x", |draft| Parameter::find("loss").into_iter().for_each(|loss| draft.sweep(loss)), "the loss is swept again"),
    ("y", |draft| draft.set("y", ""), "the rate is drawn again"),
];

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
    pub fn accommodate(&mut self, chosen: &str) -> Option<&'static str> {
        let is_swept = |key: &str| [self.swept(), self.mapped()].into_iter().flatten().any(|own| own.key == key);
        let may_change = |(key, ..): &Companion| *key != chosen && (*key != "from" || is_swept("dim"));
        let (draft, words) = COMPANIONS.into_iter().filter(may_change).find_map(|(_, change, words)| {
            let mut draft = self.clone();
            change(&mut draft);
            draft.objection().is_none().then_some((draft, words))
        })?;
        *self = draft;
        Some(words)
    }
}
