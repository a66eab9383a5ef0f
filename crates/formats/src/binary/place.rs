//! Puts a column of numbers in its slots of a chunk of rounds.

use crate::role::{Party, Role};
use crate::track::Round;
use crate::{Cause, Result};

/// Rows of numbers, one after the other.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub numbers: &'a [f64],
    /// How many numbers a row has.
    pub width: usize,
    /// The index of the first row in its array, for a message.
    pub start: u64,
}

impl Block<'_> {
    /// Writes the column that begins at number `first` of each row to where its `role` belongs. Alice's value need not
    /// be finite in a key round, where she does not announce it, so the test flags must be placed first.
    pub fn place(self, first: usize, role: Role, rounds: &mut [Round], is_key: &mut [bool]) -> Result<()> {
        let rows = || self.numbers.chunks_exact(self.width);
        if role == Role::Test {
            for (index, (is_key, row)) in is_key.iter_mut().zip(rows()).enumerate() {
                let flag = row[first];
                if flag != 0.0 && flag != 1.0 {
                    return Err(Cause::BadFlagValue { index: self.start + index as u64, value: flag }.into());
                }
                *is_key = flag == 0.0;
            }
            return Ok(());
        }
        let (slot, parts) = (role.slot(), if matches!(role, Role::Complex(_)) { 2 } else { 1 });
        let mut are_finite = true;
        if parts == 2 {
            for (round, row) in rounds.iter_mut().zip(rows()) {
                round[slot..slot + 2].copy_from_slice(&row[first..first + 2]);
                are_finite &= row[first].is_finite() & row[first + 1].is_finite();
            }
        } else {
            for (round, row) in rounds.iter_mut().zip(rows()) {
                round[slot] = row[first];
                are_finite &= row[first].is_finite();
            }
        }
        if are_finite {
            return Ok(());
        }
        let is_bad = |(row, is_key): (&[f64], &bool)| {
            let is_needed = !is_key || role.party() == Some(Party::Bob);
            is_needed && !row[first..first + parts].iter().all(|number| number.is_finite())
        };
        match rows().zip(&*is_key).position(is_bad) {
            Some(index) => Err(Cause::NotFinite { index: self.start + index as u64 }.into()),
            None => Ok(()),
        }
    }
}

/// The columns that have a role, each with its index, in the order in which they must be placed.
pub fn in_order(roles: &[Option<Role>]) -> Vec<(usize, Role)> {
    let mut columns: Vec<(usize, Role)> =
        roles.iter().enumerate().filter_map(|(column, role)| Some((column, (*role)?))).collect();
    if let Some(flags) = columns.iter().position(|(_, role)| *role == Role::Test) {
        columns.swap(0, flags);
    }
    columns
}
