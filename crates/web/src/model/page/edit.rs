//! Edits from the controls: typing and sliding.

use cvrate_formats::number::exact;

use super::{App, Mode};
use crate::model::action::{Edit, Key};
use crate::model::slider::Slider;
use crate::view::dom;

impl App {
    pub fn edit(&mut self, edit: Edit) {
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
                self.held = self.held.or(self.placement);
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
    pub fn judge_typing(&mut self) {
        if let Some((key, text, _)) = self.typing.take() {
            self.draft.type_in(&key, &text);
            self.record(Some(&key));
            self.restart();
            self.show_controls(Some(&key));
        }
    }

    fn slide(&mut self, key: Key, index: usize, position: f64) {
        let figure = self.computation.as_ref().map(|computation| &computation.sweep.figure);
        let value = match figure.filter(|_| self.mode != Mode::Data).and_then(|figure| figure.values_marked_by(key)) {
            Some(values) => values.get(position as usize).copied(),
            None => key.numeric().map(|numeric| Slider::of(numeric).value(position)),
        };
        if let Some(value) = value {
            self.change_list(key, |items| put(items, index, exact(value)));
        }
    }

    pub fn change_list(&mut self, key: Key, change: impl FnOnce(&mut Vec<String>)) {
        let mut items = self.draft.items(key);
        change(&mut items);
        self.draft.set(key.key, &items.join(","));
    }
}

pub fn put(items: &mut Vec<String>, index: usize, value: String) {
    match items.get_mut(index) {
        Some(item) => *item = value,
        None => items.push(value),
    }
}
