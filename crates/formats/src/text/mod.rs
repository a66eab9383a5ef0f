//! Tables in text: counts, records, and the rounds of one party or both.

mod cell;
mod encoding;
mod find_table;
mod header;
mod lines;
mod overlay;
mod row;
mod rows;

use std::io::Read;

use super::columns::form::Form;
use super::columns::guess::Excerpt;
use super::columns::{Hint, Reading};
use super::input::peek;
use super::track::{Round, RoundReader, Track};
use crate::role::Role;
use crate::{Cause, Error, Result};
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
    let start = find_table::find_start(&top, name, hint, reading)?;
    let rows = Rows::new(Box::new(text), &start, reading);
    match start {
        TableStart::Found(table) if table.header.form == Form::Part => {
            let roles: Vec<Role> = table.header.fields.iter().map(|(role, _)| *role).collect();
            let reader = TextRounds {
                rows,
                slots: roles.iter().flat_map(|role| role.slots()).collect(),
                excerpt: table.excerpt,
            };
            Ok(Text::Part(Track {
                name: name.into(),
                roles,
                guessed_columns: table.guessed_columns,
                reader: Box::new(reader),
            }))
        }
        _ if hint.is_stated => Err(Cause::NotOneParty.in_file(name)),
        _ => Ok(Text::Whole(Box::new(rows))),
    }
}

/// The rows of a file that holds one party's values, or one quadrature, as parts of rounds.
struct TextRounds<'a> {
    rows: Rows<'a>,
    slots: Vec<usize>,
    excerpt: Excerpt,
}

impl RoundReader for TextRounds<'_> {
    fn fill(&mut self, rounds: &mut [Round]) -> Result<usize> {
        for (filled, round) in rounds.iter_mut().enumerate() {
            let Some(Event::Row((values, _))) = self.rows.next_event()? else { return Ok(filled) };
            self.slots.iter().for_each(|slot| round[*slot] = values[*slot]);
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
