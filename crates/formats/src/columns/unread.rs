//! The columns and members that a run's files hold, but that nothing read.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::names;
use crate::error::LISTED_NAMES;
use crate::quote::quoted_list;
use crate::role::Role;

/// How many names are remembered for one file, so that memory does not grow with its headers.
const MAX_NAMES: usize = 256;

/// What the named parts of a file are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PartKind {
    /// The columns of a table.
    Column,
    /// The arrays of an archive, or the variables of a MAT file.
    Member,
}

/// The parts of a file that were not read. It is shown as in `the columns "time", "note" of "run.csv"`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unread {
    /// The file's name, quoted.
    pub file: String,
    /// How many other files left the same parts unread.
    pub other_files: usize,
    /// What the parts are.
    pub kind: PartKind,
    /// Their names, as they were written.
    pub names: Vec<String>,
}

impl Unread {
    /// Whether one of them is named as the flag that marks test rounds.
    pub fn has_test_flag(&self) -> bool {
        self.names.iter().any(|name| names::loose(&[names::last_parts(name, 1)], None) == [Some(Role::Test)])
    }
}

impl fmt::Display for Unread {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let kind = if self.kind == PartKind::Column { "column" } else { "member" };
        let plural = if self.names.len() == 1 { "" } else { "s" };
        let listed = quoted_list(&self.names[..self.names.len().min(LISTED_NAMES)]);
        let more = if self.names.len() > LISTED_NAMES { ", …" } else { "" };
        write!(formatter, "the {kind}{plural} {listed}{more} of {}", self.file)?;
        match self.other_files {
            0 => Ok(()),
            1 => formatter.write_str(" and of one other file"),
            others => write!(formatter, " and of {others} other files"),
        }
    }
}

/// The parts of one file, each with whether it was read.
struct Entry {
    file: String,
    kind: PartKind,
    parts: Vec<(String, bool)>,
}

/// Remembers which parts of each file were read. One file may be opened several times, as when it holds both a run and
/// its vacuum record, so only the end of all reading shows what is left.
#[derive(Clone, Default)]
pub struct Usage(Rc<RefCell<Vec<Entry>>>);

impl Usage {
    /// Notes that `file`, which is already quoted, has a part of this `name`. Parts with no name are passed over.
    pub fn note(&self, file: &str, kind: PartKind, name: &str, is_read: bool) {
        if name.is_empty() {
            return;
        }
        let mut entries = self.0.borrow_mut();
        let place = entries.iter().rposition(|entry| entry.file == file).unwrap_or_else(|| {
            entries.push(Entry { file: file.into(), kind, parts: Vec::new() });
            entries.len() - 1
        });
        let parts = &mut entries[place].parts;
        if let Some((_, was_read)) = parts.iter_mut().find(|(own, _)| own == name) {
            *was_read |= is_read;
        } else if parts.len() < MAX_NAMES {
            parts.push((name.into(), is_read));
        }
    }

    /// Notes the columns of a table, of which those with a role in `used` are read.
    pub fn note_columns(&self, file: &str, written: &[String], used: &[Option<Role>]) {
        for (name, role) in written.iter().zip(used) {
            self.note(file, PartKind::Column, name, role.is_some());
        }
    }

    /// Notes the columns to which the setting `columns` gave a role in vain. Those that it skips need no mention.
    pub fn note_picked(&self, file: &str, picked: &[Option<Role>], used: &[Option<Role>]) {
        for (role, _) in picked.iter().zip(used).filter(|(picked, used)| picked != used) {
            self.note(file, PartKind::Column, Role::word(*role), false);
        }
    }

    /// What is left unread. Files that left the same parts share one item.
    pub fn unread(&self) -> Vec<Unread> {
        let mut all: Vec<Unread> = Vec::new();
        for Entry { file, kind, parts } in self.0.borrow().iter() {
            let names: Vec<String> =
                parts.iter().filter(|(_, is_read)| !is_read).map(|(name, _)| name.clone()).collect();
            if let Some(alike) = all.iter_mut().find(|other| other.names == names && other.kind == *kind) {
                alike.other_files += 1;
            } else if !names.is_empty() {
                all.push(Unread { file: file.clone(), other_files: 0, kind: *kind, names });
            }
        }
        all
    }
}
