//! Choices from menus and buttons.

use cvrate_formats::number::{exact, round_to};
use cvrate_study::query::Key;

use super::edit::put;
use super::{Mode, Page};
use crate::model::{Computation, Draft, Edit, Notice, Slider, choices};

impl Page {
    /// Applies a choice. If that would end in an error, it makes one adjustment to the axes, or else takes the choice back.
    pub(super) fn choose(&mut self, edit: Edit) {
        let before = self.draft.clone();
        let chosen = match edit {
            Edit::Set { key, .. } | Edit::Type { key, .. } | Edit::Slide(key, ..) => Some(key),
            Edit::Choose(key, ..) | Edit::Toggle(key, _) | Edit::Add(key) | Edit::Remove(key, _) | Edit::Unit(key) => {
                Some(key.quantity())
            }
            Edit::Map(_) => Some(Key::Map),
            Edit::Sweep(_) => Some(Key::X),
            Edit::RemoveUnknown(_) => None,
        };
        self.apply(edit);
        let is_new = |_: &String| matches!(self.mode, Mode::Figure | Mode::Embedded) && before.objection().is_none();
        if let Some(objection) = self.draft.objection().filter(is_new) {
            if let Some(change) = self.draft.adjust(chosen) {
                self.notify(Notice::ChoiceAdjusted(change));
            } else {
                self.draft = before;
                return self.notify(Notice::ChoiceRefused(objection));
            }
        }
        // A curve's number means something only among the same curves.
        let curves = |draft: &Draft| draft.figure().map(|figure| figure.own_curves().len()).ok();
        if before.has(Key::Curve) && curves(&before) != curves(&self.draft) {
            self.draft.set(Key::Curve, "");
        }
    }

    /// Changes the draft as a choice asks, whatever comes of it.
    fn apply(&mut self, edit: Edit) {
        match edit {
            Edit::Set { key, value } => {
                self.draft.set(key, &value);
                // Each field has a scale that suits it.
                if key == Key::Y {
                    self.draft.clear(&[Key::YScale, Key::YMin, Key::YMax]);
                }
            }
            Edit::RemoveUnknown(name) => self.draft.remove_unknown(&name),
            Edit::Choose(key, index, value) => self.change_list(key, |items| put(items, index, value)),
            Edit::Toggle(key, word) => {
                let number = exact(self.ordinary_value(key));
                self.change_list(key, |items| match (items.iter().position(|item| *item == word), items.len()) {
                    (Some(_), 1) => *items = vec![number],
                    (Some(index), _) => drop(items.remove(index)),
                    (None, 1) => *items = vec![word],
                    (None, _) => items.push(word),
                });
            }
            Edit::Add(key) => {
                let ordinary = self.ordinary_value(key);
                let mut candidates = other_values(key, &self.draft.items(key), ordinary).into_iter();
                let value =
                    candidates.find(|value| key.numeric().is_some() || self.why_not_chosen(key, value).is_none());
                self.change_list(key, |items| items.extend(value));
            }
            Edit::Remove(key, index) => self.change_list(key, |items| {
                if index < items.len() {
                    items.remove(index);
                }
            }),
            Edit::Unit(key) => self.draft.switch_unit(key),
            Edit::Sweep(key) => self.draft.sweep(key),
            Edit::Map(key) => match key.zip(self.computation.as_ref()) {
                Some((key, shown)) => self.draft.map_at(key, &shown.figure().curves[shown.curve].settings),
                None => self.draft.map(key),
            },
            Edit::Type { .. } | Edit::Slide(..) => {}
        }
    }

    /// A number to stand in for a word: what `opt` chose, or else the middle of the usual span.
    fn ordinary_value(&self, key: Key) -> f64 {
        let report = self.computation.as_ref().and_then(Computation::marked_report);
        let [low, high] = key.numeric().map_or([0.0; 2], |numeric| numeric.span);
        let middle = if high > 1e3 * low && low > 0.0 { (low * high).sqrt() } else { f64::midpoint(low, high) };
        round_to(report.and_then(|report| report.get(key.info().field?)).unwrap_or(middle), 3)
    }
}

/// The values to compare with that are not in the list yet, the likeliest first.
fn other_values(key: Key, items: &[String], ordinary: f64) -> Vec<String> {
    let candidates: Vec<String> = match (key.numeric(), items.last().and_then(|last| last.parse().ok())) {
        (Some(numeric), Some(last)) => Slider::of(numeric).neighbours(last).map(exact).collect(),
        (Some(numeric), None) => {
            [ordinary].into_iter().chain(Slider::of(numeric).neighbours(ordinary)).map(exact).collect()
        }
        _ => choices(key).into_iter().map(|(value, _)| value).collect(),
    };
    candidates.into_iter().filter(|candidate| !items.contains(candidate)).collect()
}
