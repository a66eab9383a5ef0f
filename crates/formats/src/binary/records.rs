//! NumPy's arrays of records, which are tables: each field is a named column.

use std::io::Read;

use super::numbers::{self, Element};
use super::place::{self, Block};
use crate::columns::form::{self, Form};
use crate::columns::guess::Excerpt;
use crate::columns::{Flags, Hint, Reading, names};
use crate::role::{Party, Role, Roles, as_setting};
use crate::track::{Round, RoundReader, Track};
use crate::{Cause, ColumnFault, Result};

/// The longest record, which bounds the memory that a chunk of rounds takes.
pub const MAX_RECORD_BYTES: usize = 4096;

/// One field of a record.
pub struct Field {
    pub name: String,
    pub bytes: usize,
    /// How its numbers are stored, and whether it has two that make a complex one. It is `None` for text and the like.
    pub numbers: Option<(Element, bool)>,
}

/// A list of records that have not been read yet.
pub struct Records<'a> {
    reader: Box<dyn Read + 'a>,
    fields: Vec<Field>,
    roles: Roles,
    /// How many records the header promises.
    length: u64,
    /// How many it has given.
    done: u64,
}

impl<'a> Records<'a> {
    /// Wraps `length` records with these `fields`, unless a record is empty or too long.
    pub(super) fn new(reader: impl Read + 'a, fields: Vec<Field>, length: u64) -> Option<Self> {
        let bytes = fields.iter().fold(0_usize, |sum, field| sum.saturating_add(field.bytes));
        let records = Self { reader: Box::new(reader), roles: vec![None; fields.len()], fields, length, done: 0 };
        (1..=MAX_RECORD_BYTES).contains(&bytes).then_some(records)
    }

    /// The names of its fields.
    fn names(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.name.clone()).collect()
    }

    /// Suits each of `roles` to the type of its field. A field that is called just `alice` may hold symbols, too.
    fn suited(&self, roles: &[Option<Role>], hint: Hint) -> Roles {
        let suit = |(role, field): (&Option<Role>, &Field)| match ((*role)?, field.numbers?.1, hint.axis) {
            (Role::Complex(party), true, _) => Some(Role::Complex(party)),
            (Role::Symbol, true, _) => Some(Role::Complex(Party::Alice)),
            (Role::Complex(party), false, Some(axis)) => Some(Role::Quadrature(party, axis)),
            (Role::Complex(Party::Alice), false, None) => Some(Role::Symbol),
            (Role::Complex(_), false, None) | (_, true, _) => None,
            (role, false, _) => Some(role),
        };
        roles.iter().zip(&self.fields).map(suit).collect()
    }

    /// The roles of fields whose names say nothing, if the user said what they are and they are just enough for that.
    fn by_places(&self, hint: Hint) -> Option<Roles> {
        let roles = match self.fields.len() {
            1 if hint.flags == Flags::Only => vec![Some(Role::Test)],
            1 => vec![Some(Role::Complex(hint.stated_party()?))],
            2 if !self.roles.contains(&Some(Role::Test)) => Role::pair(hint.stated_party()?).map(Some).into(),
            _ => return None,
        };
        Some(self.suited(&roles, hint)).filter(|roles| !roles.contains(&None))
    }

    /// Settles the roles of its fields, from the setting `columns` or else from their names. `name` is already quoted.
    pub fn into_track(mut self, name: String, hint: Hint, reading: &Reading) -> Result<Track<'a>> {
        let names = self.names();
        let written: Vec<&str> = names.iter().map(String::as_str).collect();
        let picked = reading.columns_for(hint, |roles| roles.len() == written.len());
        let by_names = || hint.restrict(names::loose(&written, hint.party.or(Some(Party::Bob))));
        self.roles = self.suited(&picked.clone().unwrap_or_else(by_names), hint);
        let is_understood = matches!(form::choose(&self.roles, &written, hint.flags), Ok(Some(_)));
        let guessed = if is_understood || picked.is_some() { None } else { self.by_places(hint) };
        let guessed_columns = guessed.as_ref().filter(|roles| roles.len() > 1).map(|roles| as_setting(roles));
        self.roles = guessed.unwrap_or(self.roles);

        let chosen = match form::choose(&self.roles, &written, hint.flags) {
            Ok(Some((Form::Counts | Form::Records, _))) => Err(ColumnFault::CountsInArray),
            chosen => chosen.and_then(|chosen| chosen.ok_or_else(|| hint.nothing_found())),
        };
        let (_, used) = chosen.map_err(|fault| self.top().unclear(&name, fault, reading.idle_columns(), hint))?;
        match picked {
            Some(picked) => reading.usage.note_picked(&name, &picked, &used),
            None => reading.usage.note_columns(&name, &names, &used),
        }
        self.roles = used;
        Ok(Track { guessed_columns, ..Track::new(name, self.roles.iter().flatten().copied().collect(), self) })
    }

    /// Its fields as the top of a table with no rows.
    fn top(&self) -> Excerpt {
        let values = vec![Vec::new(); self.fields.len()];
        Excerpt { names: self.names(), rows: Vec::new(), values, roles: self.roles.clone() }
    }
}

impl RoundReader for Records<'_> {
    fn fill(&mut self, rounds: &mut [Round], is_key: &mut [bool]) -> Result<usize> {
        let offset = |fields: &[Field]| fields.iter().map(|field| field.bytes).sum::<usize>();
        let (size, count) = (offset(&self.fields), (self.length - self.done).min(rounds.len() as u64) as usize);
        // A byte more is asked for at the end, to see that none follows.
        let wanted = count * size + usize::from(self.done + count as u64 == self.length);
        let mut bytes = vec![0; wanted];
        let length = numbers::fill(&mut self.reader, &mut bytes)?;
        if length != count * size {
            return Err(if length < count * size { Cause::ArrayCutShort } else { Cause::TrailingData }.into());
        }

        let (mut own, mut numbers) = (Vec::new(), Vec::new());
        for (column, role) in place::in_order(&self.roles) {
            let (field, start) = (&self.fields[column], offset(&self.fields[..column]));
            let Some((element, is_complex)) = field.numbers else { continue };
            own.clear();
            for record in bytes[..length].chunks_exact(size) {
                own.extend_from_slice(&record[start..start + field.bytes]);
            }
            numbers.clear();
            element.decode(&mut own, &mut numbers);
            let block = Block { numbers: &numbers, width: 1 + usize::from(is_complex), start: self.done };
            block.place(0, role, rounds, is_key)?;
        }
        self.done += count as u64;
        Ok(count)
    }

    fn excerpt(&mut self) -> Option<Excerpt> {
        Some(self.top())
    }
}
