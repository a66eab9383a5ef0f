//! Which column is which: by its name, by the setting `columns`, or by its values.

pub mod form;
pub mod guess;
pub mod names;

use std::cell::Cell;

use crate::SampleType;
use crate::role::{Party, Role, Roles};

/// What the settings say about reading files.
pub struct Reading {
    columns: Option<Roles>,
    is_applied: Cell<bool>,
    /// The type of samples in a file with no header.
    pub dtype: Option<SampleType>,
    /// Whether the run followed a plan. Only then does a `test` column mean anything.
    pub has_plan: bool,
    /// Whether a symbol's number can reach 1000, and so have a thousands mark.
    pub has_large_symbols: bool,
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
}

impl Hint {
    /// The party, if the user gave the file as that party's.
    pub fn stated_party(self) -> Option<Party> {
        self.party.filter(|_| self.is_stated)
    }

    /// Skips the other party's columns, if the user gave the file as one party's.
    pub fn restrict(self, mut roles: Roles) -> Roles {
        if let Some(party) = self.stated_party() {
            for role in &mut roles {
                *role = role.filter(|role| role.party() == Some(party));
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
        Self { columns, is_applied: Cell::new(false), dtype, has_plan, has_large_symbols: symbols >= 1000 }
    }

    /// Whether the setting `columns` is given.
    pub fn has_columns(&self) -> bool {
        self.columns.is_some()
    }

    /// Returns the setting `columns`, if it is meant for this file. A run's files share that key, so it must speak of
    /// the file's party, and `fit` it.
    pub fn columns_for(&self, hint: Hint, fit: impl Fn(&[Option<Role>]) -> bool) -> Option<Roles> {
        let is_meant = |roles: &&Roles| hint.party.is_none_or(|party| mentions(roles, party)) && fit(roles);
        let roles = self.columns.as_ref().filter(is_meant)?;
        self.is_applied.set(true);
        Some(hint.restrict(roles.clone()))
    }

    /// How many columns `columns` names, if no file had use for them.
    pub fn idle_columns(&self) -> Option<usize> {
        self.columns.as_ref().filter(|_| !self.is_applied.get()).map(Vec::len)
    }
}
