//! Tables in text: counts, records, and the rounds of one party or both.

mod cell;
mod encoding;
mod find_table;
mod header;
mod lines;
mod overlay;
mod plain;
mod row;
mod rows;

use std::io::Read;

use super::columns::form::Form;
use super::columns::guess::Excerpt;
use super::columns::{Flags, Hint, Reading};
use super::input::peek;
use super::track::{Round, RoundReader, Track};
use crate::role::Role;
use crate::{Cause, ColumnFault, Error, Result};
pub use cell::real;
pub use encoding::decoded;
use find_table::{TOP_BYTES, TableStart};
pub use header::Header;
pub use lines::MAX_LINE_BYTES;
pub use overlay::{MAX_PAIRS, exported_table, is_short_list_of_pairs, pairs};
pub use rows::{CommentedRows, Event, Rows};

/// An opened text file.
pub enum Text<'a> {
    /// It holds both parties, and can be counted by itself.
    Whole(Box<Rows<'a>>),
    /// It holds part of each round, and other files must give the rest.
    Part(Track<'a>),
}

/// Decodes a text file and finds its table. `name` is already quoted.
pub fn open<'a>(bytes: impl Read + 'a, name: &str, hint: Hint, reading: &Reading) -> Result<Text<'a>> {
    let opened = decoded(bytes).and_then(|text| peek(text, TOP_BYTES));
    let (top, text) = opened.map_err(|error| Error::from(error).in_file(name))?;
    if top.iter().all(u8::is_ascii_whitespace) && (top.len() as u64) < TOP_BYTES {
        return Err(Cause::EmptyFile.in_file(name));
    }
    let start = find_table::find_start(&top, name, hint, reading)?;
    let rows = Rows::new(Box::new(text), name, &start, hint.flags, reading);
    match start {
        TableStart::Found(table) if is_track(table.header.form, hint) => {
            let mut roles: Vec<Role> = table.header.fields.iter().map(|(role, _)| *role).collect();
            let slots = roles.iter().flat_map(|role| role.slots()).collect();
            let has_flags = table.header.has_kind;
            roles.extend(has_flags.then_some(Role::Test));
            let track = Track::new(name.into(), roles, TextRounds { rows, slots, has_flags, excerpt: table.excerpt });
            Ok(Text::Part(Track { guessed_columns: table.guessed_columns, ..track }))
        }
        _ if hint.flags == Flags::Only => Err(Cause::Columns(ColumnFault::NoTestFlag).in_file(name)),
        _ if hint.is_stated => Err(Cause::NotOneParty.in_file(name)),
        _ => Ok(Text::Whole(Box::new(rows))),
    }
}

/// Whether a table of this `form` must be read beside other files.
fn is_track(form: Form, hint: Hint) -> bool {
    form == Form::Part || hint.flags == Flags::Beside && matches!(form, Form::Amplitudes | Form::Symbols)
}

/// The rows of a file that is read beside others, as parts of rounds.
struct TextRounds<'a> {
    rows: Rows<'a>,
    slots: Vec<usize>,
    has_flags: bool,
    excerpt: Excerpt,
}

impl RoundReader for TextRounds<'_> {
    fn fill(&mut self, rounds: &mut [Round], is_key: &mut [bool]) -> Result<usize> {
        for (filled, round) in rounds.iter_mut().enumerate() {
            let Some(Event::Row((values, flag))) = self.rows.next_event()? else { return Ok(filled) };
            self.slots.iter().for_each(|slot| round[*slot] = values[*slot]);
            if self.has_flags {
                is_key[filled] = flag;
            }
        }
        Ok(rounds.len())
    }

    fn commented_rows(&self) -> Option<CommentedRows> {
        self.rows.commented_rows()
    }

    fn excerpt(&mut self) -> Option<Excerpt> {
        Some(std::mem::take(&mut self.excerpt))
    }
}
