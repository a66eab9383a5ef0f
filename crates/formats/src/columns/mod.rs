//! Which column is which: by its name, by the setting `columns`, or by its values.

pub mod form;
pub mod guess;
pub mod names;
pub mod unread;

use std::cell::Cell;

use crate::role::{Party, Role, Roles};
use crate::{ColumnFault, MissingValues, SampleType};
use unread::{Unread, Usage};

/// What the settings say about reading files.
pub struct Reading {
    columns: Option<Roles>,
    is_applied: Cell<bool>,
    /// The type of samples in a file with no header.
    pub dtype: Option<SampleType>,
    /// Whether the run followed a plan. Only then does a `test` column mean anything.
    pub has_plan: bool,
    /// How many symbols the constellation has.
    pub(crate) symbols: usize,
    pub(crate) usage: Usage,
}

/// What a file has to do with the flags that tell test rounds from key rounds.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Flags {
    /// They mean nothing here: the run has no plan, or the file is a record of the calibration.
    #[default]
    Unused,
    /// They are read if the file has them.
    Own,
    /// As `Own`, but they were also given as a file, which must be read beside this one.
    Beside,
    /// The file was given for them alone.
    Only,
}

/// What is known of a file before it is opened.
#[derive(Clone, Copy, Default)]
pub struct Hint {
    /// Whose values it holds.
    pub party: Option<Party>,
    /// Its quadrature, if it turns out to hold only one.
    pub axis: Option<usize>,
    /// Whether the user said so, and not just the file's name.
    pub is_stated: bool,
    pub flags: Flags,
}

impl Hint {
    /// The hint for an array that is known to have this role.
    pub fn of_role(role: Role) -> Self {
        let axis = if let Role::Quadrature(_, axis) = role { Some(axis) } else { None };
        let flags = if role == Role::Test { Flags::Only } else { Flags::Unused };
        Self { party: role.party(), axis, is_stated: true, flags }
    }

    /// Whether the file must be read beside others, even if it holds both parties.
    pub fn needs_track(self) -> bool {
        self.is_stated || self.flags == Flags::Beside
    }

    /// The fault of a file in which no column has a role.
    pub fn nothing_found(self) -> ColumnFault {
        if self.flags == Flags::Only {
            return ColumnFault::NoTestFlag;
        }
        ColumnFault::Missing(MissingValues::all(self.stated_party()))
    }

    /// The party, if the user gave the file as that party's.
    pub fn stated_party(self) -> Option<Party> {
        self.party.filter(|_| self.is_stated)
    }

    /// Skips the other party's columns, if the user gave the file as one party's. The test flag is both parties'.
    pub fn restrict(self, mut roles: Roles) -> Roles {
        if self.is_stated {
            for role in &mut roles {
                *role = role.filter(|role| *role == Role::Test || self.party.is_some() && role.party() == self.party);
            }
        }
        roles
    }
}

/// Whether any of `roles` is of `party`.
pub fn mentions(roles: &[Option<Role>], party: Party) -> bool {
    roles.iter().flatten().any(|role| role.party() == Some(party))
}

impl Reading {
    /// Collects the settings of a run with these `columns` and this `dtype`, whose constellation has so many `symbols`.
    pub fn new(columns: Option<Roles>, dtype: Option<SampleType>, has_plan: bool, symbols: usize) -> Self {
        Self { columns, is_applied: Cell::new(false), dtype, has_plan, symbols, usage: Usage::default() }
    }

    /// How many columns the setting `columns` names, if it is given.
    pub(crate) fn named_columns(&self) -> Option<usize> {
        self.columns.as_ref().map(Vec::len)
    }

    /// The columns and members that nothing has read. Ask once all files are read.
    pub fn unread(&self) -> Vec<Unread> {
        self.usage.unread()
    }

    /// Returns the setting `columns`, if it is meant for this file. A run's files share that key, so it must speak of
    /// the file's party, and `fit` it.
    pub(crate) fn columns_for(&self, hint: Hint, fit: impl Fn(&[Option<Role>]) -> bool) -> Option<Roles> {
        let is_meant = |roles: &&Roles| match hint.flags {
            Flags::Only => roles.contains(&Some(Role::Test)),
            _ => hint.party.is_none_or(|party| mentions(roles, party)),
        };
        let roles = self.columns.as_ref().filter(is_meant).filter(|roles| fit(roles))?;
        self.is_applied.set(true);
        Some(hint.restrict(roles.clone()))
    }

    /// How many columns `columns` names, if no file had use for them.
    pub fn idle_columns(&self) -> Option<usize> {
        self.columns.as_ref().filter(|_| !self.is_applied.get()).map(Vec::len)
    }
}
