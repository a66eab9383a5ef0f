//! An array of any shape as a track: which axis holds the columns, and in what order the rounds come.

use super::numbers::{NumberStream, Strided};
use super::place::{self, Block};
use crate::columns::form::{self, Form};
use crate::columns::guess::{EXCERPT_ROWS, Excerpt};
use crate::columns::{Flags, Hint, Reading};
use crate::number::exact;
use crate::role::{Party, Role, Roles};
use crate::track::{Round, RoundReader, Track};
use crate::{Cause, ColumnFault, MissingValues, Result};

/// The longest side that is taken for columns. A longer one is of frames.
const MAX_COLUMNS: u64 = 8;

/// The order in which an array's numbers are stored, and in which its owner would list them.
#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    /// Stored and listed by rows.
    Rows,
    /// Stored by columns, but NumPy would list it by rows.
    Fortran,
    /// Stored and listed by columns.
    Matlab,
}

/// An array of real or complex numbers whose values have not been read yet.
pub struct Array<'a> {
    /// Its sides, without those of 1: a column or a row is as good as a flat array.
    shape: Vec<u64>,
    order: Order,
    is_complex: bool,
    numbers: Box<dyn NumberStream + 'a>,
    roles: Roles,
    buffer: Vec<f64>,
    /// How many rounds it has given.
    done: u64,
}

impl<'a> Array<'a> {
    /// Wraps `numbers` that are stored in this shape and order.
    pub(super) fn new(shape: &[u64], order: Order, is_complex: bool, numbers: impl NumberStream + 'a) -> Self {
        let shape = shape.iter().copied().filter(|side| *side != 1).collect();
        Self { shape, order, is_complex, numbers: Box::new(numbers), roles: vec![None], buffer: Vec::new(), done: 0 }
    }

    /// Whether it holds a single number.
    pub fn is_scalar(&self) -> bool {
        self.shape.is_empty()
    }

    /// Whether it is a plain list of real numbers.
    pub fn is_real_list(&self) -> bool {
        self.shape.len() == 1 && !self.is_complex
    }

    /// The axis that has `width` columns: the last, or else the first.
    fn column_axis(&self, width: usize) -> Option<usize> {
        let last = self.shape.len().checked_sub(1).filter(|last| *last > 0 && width > 1)?;
        [last, 0].into_iter().find(|axis| self.shape[*axis] == width as u64)
    }

    /// Whether `roles` can be those of its columns.
    fn fits(&self, roles: &[Option<Role>]) -> bool {
        let suits = |role: &Role| {
            (role.party().is_some() || *role == Role::Test) && matches!(role, Role::Complex(_)) == self.is_complex
        };
        self.column_axis(roles.len()).is_some() && roles.iter().flatten().all(suits)
    }

    /// The roles that its columns have as `party`'s values, if it can be those. `axis` is the quadrature of a flat
    /// array.
    fn roles_of(&self, party: Party, axis: Option<usize>) -> Option<Vec<Role>> {
        Some(match axis {
            _ if self.is_complex => vec![Role::Complex(party)],
            _ if self.column_axis(2).is_some() => Role::pair(party).into(),
            Some(axis) => vec![Role::Quadrature(party, axis)],
            None if party == Party::Alice => vec![Role::Symbol],
            None => return None,
        })
    }

    /// Settles the roles of its columns, from `reading` or else from `hint`. `name` is already quoted.
    pub fn into_track(mut self, name: String, hint: Hint, reading: Option<&Reading>) -> Result<Track<'a>> {
        let own = || match hint.flags {
            Flags::Only => (!self.is_complex).then(|| vec![Some(Role::Test)]),
            _ => Some(self.roles_of(hint.party?, hint.axis)?.into_iter().map(Some).collect()),
        };
        let picked = || {
            let picked = reading?.columns_for(hint, |roles| self.fits(roles))?;
            let (form, used) = form::choose(&picked, &[], hint.flags).ok()??;
            reading?.usage.note_picked(&name, &picked, &used);
            matches!(form, Form::Part | Form::Amplitudes | Form::Symbols).then_some(used)
        };
        let Some(roles) = picked().or_else(own) else {
            if hint.flags == Flags::Only {
                return Err(Cause::Columns(ColumnFault::NoTestFlag).in_file(&name));
            }
            let missing = MissingValues::all(hint.party);
            return Err(match self.excerpt() {
                Some(excerpt) => excerpt.unclear(&name, ColumnFault::Missing(missing), None, hint),
                None if hint.party.is_none() => Cause::UnknownParty { missing }.in_file(&name),
                None => Cause::OneQuadrature.in_file(&name),
            });
        };
        self.roles = roles;
        Ok(Track::new(name, self.roles.iter().flatten().copied().collect(), self))
    }

    /// The axes that count rounds: all but that of the columns.
    fn round_axes(&self) -> Vec<usize> {
        (0..self.shape.len()).filter(|axis| Some(*axis) != self.column_axis(self.roles.len())).collect()
    }

    /// Reads the next `rows` rows into the buffer, one after the other. Returns how many numbers a row has.
    fn read(&mut self, rows: usize) -> Result<usize> {
        let width = self.roles.len() * (1 + usize::from(self.is_complex));
        self.buffer.clear();
        self.numbers.append(&mut self.buffer, rows * width)?;
        if !self.buffer.len().is_multiple_of(width) {
            return Err(Cause::PartialRound { samples: width }.into());
        }
        Ok(width)
    }
}

impl RoundReader for Array<'_> {
    fn frames(&self) -> Option<(Vec<u64>, bool)> {
        let shape: Vec<u64> = self.round_axes().into_iter().map(|axis| self.shape[axis]).collect();
        (shape.len() > 1).then_some((shape, self.order != Order::Rows))
    }

    fn begin(&mut self, all_alike: bool) -> Result<()> {
        let mut stored: Vec<usize> = (0..self.shape.len()).collect();
        let mut wanted = self.round_axes();
        if self.order == Order::Rows {
            stored.reverse();
        }
        if self.order == Order::Rows || self.order == Order::Fortran && !all_alike {
            wanted.reverse();
        }
        wanted.splice(0..0, self.column_axis(self.roles.len()));
        if wanted != stored {
            let parts = 1 + u64::from(self.is_complex);
            let stride = |axis: usize| {
                let faster = stored.iter().take_while(|own| **own != axis);
                faster.fold(parts, |stride, own| stride.saturating_mul(self.shape[*own]))
            };
            let axes = [(parts, 1)].into_iter().chain(wanted.into_iter().map(|axis| (self.shape[axis], stride(axis))));
            let axes: Vec<(u64, u64)> = axes.collect();
            self.numbers = Box::new(Strided::new(&mut *self.numbers, &axes)?);
        }
        Ok(())
    }

    fn fill(&mut self, rounds: &mut [Round], is_key: &mut [bool]) -> Result<usize> {
        let (width, parts) = (self.read(rounds.len())?, 1 + usize::from(self.is_complex));
        let block = Block { numbers: &self.buffer, width, start: self.done };
        for (column, role) in place::in_order(&self.roles) {
            block.place(column * parts, role, rounds, is_key)?;
        }
        let filled = self.buffer.len() / width;
        self.done += filled as u64;
        Ok(filled)
    }

    fn excerpt(&mut self) -> Option<Excerpt> {
        let is_ample = |side: &u64| *side <= MAX_COLUMNS && (*side > 2 || self.is_complex);
        let columns = self.shape.iter().copied().min().filter(|side| self.shape.len() == 2 && is_ample(side))? as usize;
        self.roles = vec![None; columns];
        self.begin(true).ok()?;
        let width = self.read(EXCERPT_ROWS).ok().filter(|width| *width > 0)?;
        let parts = 1 + usize::from(self.is_complex);
        let value = |cell: &[f64]| [cell[0], cell.get(1).copied().unwrap_or(0.0)];
        let text = |cell: &[f64]| match cell {
            [re, im] => format!("{}{}{}i", exact(*re), if *im < 0.0 { "" } else { "+" }, exact(*im)),
            _ => exact(cell[0]),
        };
        let rows = || self.buffer.chunks_exact(width);
        Some(Excerpt {
            names: Vec::new(),
            rows: rows().map(|row| row.chunks(parts).map(text).collect()).collect(),
            values: (0..columns)
                .map(|column| rows().map(|row| value(&row[column * parts..][..parts])).collect())
                .collect(),
            roles: self.roles.clone(),
        })
    }
}
