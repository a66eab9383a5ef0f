//! The named arrays of an archive or a MAT file.

use super::array::Array;
use crate::{Cause, Result};

/// The most arrays that one file may hold, not counting single numbers.
pub const MAX_MEMBERS: usize = 10_000;
/// How many names of other things are kept, for a remark.
const MAX_OTHERS: usize = 64;

/// One named array.
pub struct Member {
    /// Its whole name, such as `run(2).bob`.
    pub name: String,
    /// Its name without the indices of cells and of arrays of structs, such as `run.bob`.
    pub path: String,
    /// The array, or why it cannot be read, which matters only if it is needed.
    pub array: Result<Array<'static>>,
}

impl Member {
    /// A member whose name has no indices.
    pub fn new(name: String, array: Result<Array<'static>>) -> Self {
        Self { path: name.clone(), name, array }
    }

    /// Whether it is in a cell or an array of structs.
    pub fn is_indexed(&self) -> bool {
        self.name != self.path
    }

    /// Whether it lies deeper than a field of a single struct.
    pub fn is_deep(&self) -> bool {
        self.is_indexed() || self.path.matches('.').count() > 1
    }

    /// Whether it is a plain list of real numbers.
    pub fn is_real_list(&self) -> bool {
        self.array.as_ref().is_ok_and(Array::is_real_list)
    }
}

/// All that one file holds.
#[derive(Default)]
pub struct Container {
    /// The arrays that could hold rounds.
    pub members: Vec<Member>,
    /// The names of the rest, such as single numbers and text.
    pub others: Vec<String>,
}

impl Container {
    /// Takes in an array.
    pub fn add(&mut self, member: Member) -> Result<()> {
        if member.array.as_ref().is_ok_and(Array::is_scalar) {
            self.pass_over(&member.path);
        } else if self.members.len() == MAX_MEMBERS {
            return Err(Cause::TooManyMembers.into());
        } else {
            self.members.push(member);
        }
        Ok(())
    }

    /// Takes in the name of something that is no array of numbers.
    pub fn pass_over(&mut self, name: &str) {
        if self.others.len() < MAX_OTHERS && !self.others.iter().any(|other| other == name) {
            self.others.push(name.into());
        }
    }
}
