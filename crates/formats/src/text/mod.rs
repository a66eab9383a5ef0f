//! Tables in text: counts, records, and the rounds of one party or both.

mod cell;
mod encoding;
mod find_table;
mod header;
mod lines;
mod plotted;
mod row;
mod rows;

use std::io::Read;

use super::columns::form::Form;
use super::columns::guess::Sample;
use super::columns::{Hint, Reading};
use super::input::peek;
use super::track::{Feed, Round, Track};
use crate::role::Role;
use crate::{Cause, Error, Result};
pub use cell::real;
pub use encoding::decoded;
use find_table::{Start, TOP_BYTES};
pub use header::Header;
pub use lines::MAX_LINE_BYTES;
pub use plotted::{MAX_PAIRS, exported_table, is_short_list_of_pairs, pairs};
pub use rows::{CommentedRows, Event, Rows};

pub enum Text<'a> {
    /// It holds both parties, and can be counted by itself.
    Whole(Box<Rows<'a>>),
    Part(Track<'a>),
}

/// `name` is quoted.
pub fn open<'a>(bytes: impl Read + 'a, name: &str, hint: Hint, reading: &Reading) -> Result<Text<'a>> {
    let opened = decoded(bytes).and_then(|text| peek(text, TOP_BYTES));
    let (top, text) = opened.map_err(|error| Error::from(error).in_file(name))?;
    let start = find_table::examine(&top, name, hint, reading)?;
    let rows = Rows::new(Box::new(text), &start, reading);
    match start {
        Start::Found(table) if table.header.form == Form::Part => {
            let roles: Vec<Role> = table.header.fields.iter().map(|(role, _)| *role).collect();
            let feed =
                Columns { rows, slots: roles.iter().flat_map(|role| role.slots()).collect(), sample: table.sample };
            Ok(Text::Part(Track {
                name: name.into(),
                roles,
                guessed_columns: table.guessed_columns,
                feed: Box::new(feed),
            }))
        }
        _ if hint.is_stated => Err(Cause::NotOneParty.in_file(name)),
        _ => Ok(Text::Whole(Box::new(rows))),
    }
}

/// Those of one party, or of one quadrature.
struct Columns<'a> {
    rows: Rows<'a>,
    slots: Vec<usize>,
    sample: Sample,
}

impl Feed for Columns<'_> {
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

    fn sample(&mut self) -> Option<Sample> {
        Some(std::mem::take(&mut self.sample))
    }
}
