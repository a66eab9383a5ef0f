//! Edits from the controls.

use cvrate_study::frontend::{Kind, exact, round_to};

use super::{App, Mode};
use crate::page::action::{Edit, Key};
use crate::page::dom;
use crate::page::state::slider::Slider;
use crate::page::view::controls::choices;

impl App {
    pub(super) fn edit(&mut self, edit: Edit) {
        // Another control takes over: what was typed gets its verdict now.
        let is_same_field = |typed: &str| matches!(&edit, Edit::Type { key, .. } if key == typed);
        if let Some((key, text, _)) = self.typing.take().filter(|(key, ..)| !is_same_field(key)) {
            self.draft.type_in(&key, &text);
        }
        let (mut typed_in, is_slide) = (None, matches!(edit, Edit::Slide(..)));
        let control = match edit {
            Edit::Type { key, text, finished } => {
                if !finished && (text.trim().is_empty() || self.draft.read(&key, &text).is_err()) {
                    self.typing = Some((key, text, dom::now()));
                    return;
                }
                self.draft.type_in(&key, &text);
                typed_in = (!finished).then(|| key.clone());
                Some(key)
            }
            Edit::Slide(key, index, position) => {
                self.slide(key, index, position);
                Some(key.key.into())
            }
            other => {
                self.choose(other);
                None
            }
        };
        self.record(control.as_deref());
        if is_slide {
            self.restart_soon();
        } else {
            self.restart();
        }
        self.show_controls(typed_in.as_deref());
    }

    /// Gives up waiting for the rest of an entry, and shows what is wrong with it.
    pub(super) fn judge_typing(&mut self) {
        if let Some((key, text, _)) = self.typing.take() {
            self.draft.type_in(&key, &text);
            self.record(Some(&key));
            self.restart();
            self.show_controls(Some(&key));
        }
    }

    fn slide(&mut self, key: Key, index: usize, position: f64) {
        let figure = self.computation.as_ref().map(|computation| &computation.sweep.figure);
        let value = match figure.filter(|figure| figure.is_marked_by(key) && self.mode != Mode::Data) {
            Some(figure) => figure.xs.get(position as usize).copied(),
            None => key.numeric().map(|numeric| Slider::of(numeric).value(position)),
        };
        if let Some(value) = value {
            self.change_list(key, |items| put(items, index, exact(value)));
        }
    }

    fn change_list(&mut self, key: Key, change: impl FnOnce(&mut Vec<String>)) {
        let mut items = self.draft.items(key);
        change(&mut items);
        self.draft.set(key.key, &items.join(","));
    }

    fn choose(&mut self, edit: Edit) {
        match edit {
            Edit::Set { key, value } => {
                self.draft.set(&key, &value);
                // Each field has a scale that suits it.
                if key == "y" {
                    self.draft.set("yscale", "");
                }
            }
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
                self.change_list(key, |items| items.extend(another(key, items, ordinary)));
            }
            Edit::Remove(key, index) => self.change_list(key, |items| {
                if index < items.len() {
                    items.remove(index);
                }
            }),
            Edit::Unit(key) => self.draft.switch_unit(key),
            Edit::Sweep(key) => self.draft.sweep(key),
            Edit::Type { .. } | Edit::Slide(..) => {}
        }
    }

    /// A number to stand in for a word: what `opt` chose, or else the middle of the usual span.
    fn ordinary_value(&self, key: Key) -> f64 {
        let report = self.computation.as_ref().and_then(|computation| computation.marked_outcome()?.as_ref().ok());
        let [low, high] = key.numeric().map_or([0.0; 2], |numeric| numeric.span);
        let middle = if high > 1e3 * low && low > 0.0 { (low * high).sqrt() } else { f64::midpoint(low, high) };
        round_to(report.and_then(|report| report.number(key.key)).unwrap_or(middle), 3)
    }
}

fn put(items: &mut Vec<String>, index: usize, value: String) {
    match items.get_mut(index) {
        Some(item) => *item = value,
        None => items.push(value),
    }
}

/// A value to compare with that is not in the list yet.
fn another(key: Key, items: &[String], ordinary: f64) -> Option<String> {
    let candidates: Vec<String> = match (&key.kind, items.last().and_then(|last| last.parse().ok())) {
        (Kind::Number(numeric), Some(last)) => Slider::of(numeric).neighbours(last).map(exact).collect(),
        (Kind::Number(numeric), None) => {
            [ordinary].into_iter().chain(Slider::of(numeric).neighbours(ordinary)).map(exact).collect()
        }
        _ => choices(key).into_iter().map(|(value, _)| value).collect(),
    };
    candidates.into_iter().find(|candidate| !items.contains(candidate))
}
