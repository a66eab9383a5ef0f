//! Edits from the controls: typing and sliding.

use cvrate_formats::number::exact;
use cvrate_study::query::Key;

use super::Page;
use crate::model::history::Control;
use crate::model::{Edit, KeptField, Mode, Slider};

/// How long text that is not valid may rest before its error is shown.
const TYPING_MILLISECONDS: f64 = 700.0;

/// Text in a field that is not valid, but may become so with the next keystroke.
pub struct UnfinishedText {
    key: Key,
    text: String,
    typed_at: f64,
}

impl Page {
    /// Applies an edit to the draft, and makes the address, the work and the controls follow.
    pub(super) fn edit(&mut self, edit: Edit) {
        // If another control takes over, what was typed gets its verdict now.
        if let Some(unfinished) = self.unfinished_text.take()
            && !matches!(&edit, Edit::Type { key, .. } if *key == unfinished.key)
        {
            self.draft.type_in(unfinished.key, &unfinished.text);
        }
        match edit {
            Edit::Type { key, text, finished: true } => {
                self.draft.type_in(key, &text);
                self.commit(Some(Control::Key(key)));
            }
            Edit::Type { key, text, .. } if text.trim().is_empty() || self.draft.read(key, &text).is_err() => {
                self.unfinished_text = Some(UnfinishedText { key, text, typed_at: self.browser.now() });
            }
            Edit::Type { key, text, .. } => self.accept_while_typing(key, &text),
            Edit::Slide(key, index, position) => {
                self.slide(key, index, position);
                self.record(Some(Control::Key(key)));
                self.restart_soon();
            }
            choice => {
                self.choose(choice);
                self.commit(None);
            }
        }
    }

    /// Whether `edit` only confirms text that was taken while it was typed, as Enter does.
    pub(super) fn only_confirms(&self, edit: &Edit) -> bool {
        let Edit::Type { key, text, finished: true } = edit else { return false };
        self.draft.read(*key, text).is_ok_and(|value| self.draft.query.get(*key) == Some(&value))
    }

    /// Takes the text of a field that the user is still in, and leaves that field as it is.
    fn accept_while_typing(&mut self, key: Key, text: &str) {
        self.draft.type_in(key, text);
        self.commit(Some(Control::Key(key)));
        self.redraw_controls(KeptField::Of(key));
    }

    /// Gives up waiting for the rest of a text that has rested too long, and shows what is wrong with it.
    pub(super) fn judge_idle_text(&mut self) {
        let now = self.browser.now();
        if let Some(idle) = self.unfinished_text.take_if(|own| now - own.typed_at > TYPING_MILLISECONDS) {
            self.accept_while_typing(idle.key, &idle.text);
        }
    }

    /// Gives one of a key's values what its slider stands for. A swept key's slider picks among the steps.
    fn slide(&mut self, key: Key, index: usize, position: f64) {
        let computation = self.computation.as_ref().filter(|_| self.mode != Mode::Data);
        let value = match computation.and_then(|computation| computation.figure().values_marked_by(key)) {
            Some(values) => values.get(position as usize).copied(),
            None => key.numeric().map(|numeric| Slider::of(numeric).value(position)),
        };
        if let Some(value) = value {
            self.change_list(key, |items| put(items, index, exact(value)));
        }
    }

    /// Changes the list of a key's values in the draft.
    pub(super) fn change_list(&mut self, key: Key, change: impl FnOnce(&mut Vec<String>)) {
        let mut items = self.draft.items(key);
        change(&mut items);
        self.draft.set(key, &items.join(","));
    }
}

/// Replaces the item at `index`, or adds one if the list is shorter.
pub(super) fn put(items: &mut Vec<String>, index: usize, value: String) {
    match items.get_mut(index) {
        Some(item) => *item = value,
        None => items.push(value),
    }
}
