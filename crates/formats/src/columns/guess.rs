//! Guesses at columns from their first values, and asks where a guess is not safe.

use super::Hint;
use crate::preview::Preview;
use crate::role::{Party, Role, Roles};
use crate::{Cause, ColumnFault, Error, UnclearColumns};

/// How many rows a guess rests on.
pub const EXCERPT_ROWS: usize = 200;
/// The most rows in a preview.
const SHOWN_ROWS: usize = 5;
/// The most columns in a preview.
const SHOWN_COLUMNS: usize = 64;

/// The first rows of a table, from which its columns are guessed.
#[derive(Clone, Default)]
pub struct Excerpt {
    /// The names of the columns. It is empty if there is no header.
    pub names: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The values of each column; empty for one of text.
    pub values: Vec<Vec<[f64; 2]>>,
    /// The roles that the names or the setting `columns` give.
    pub roles: Roles,
}

/// Whether any value has an imaginary part.
pub fn is_complex(values: &[[f64; 2]]) -> bool {
    values.iter().any(|value| value[1] != 0.0)
}

/// Whether all values are whole numbers from 0, as symbols are.
pub fn is_whole(values: &[[f64; 2]]) -> bool {
    values.iter().all(|value| value[0] >= 0.0 && value[0].fract() == 0.0 && value[1] == 0.0)
}

/// Whether the values could be a signal. A time, an index and a constant never fall.
fn is_signal(values: &[[f64; 2]]) -> bool {
    !values.is_empty() && (values.len() < 12 || !values.is_sorted_by(|a, b| a[0] <= b[0]))
}

/// Whether a few values recur, as Alice's do. Bob's noise makes his differ.
fn has_few_values(values: &[[f64; 2]]) -> bool {
    let is_new = |(index, value): &(usize, &[f64; 2])| !values[..*index].contains(value);
    values.iter().enumerate().filter(is_new).count() <= (values.len() / 2).min(17)
}

impl Excerpt {
    /// The columns that have no role yet and could be a signal.
    fn unassigned_signals(&self) -> impl Iterator<Item = usize> {
        (0..self.values.len()).filter(|column| self.roles[*column].is_none() && is_signal(&self.values[*column]))
    }

    /// The roles that `columns` would have as one party's values.
    fn as_party(&self, columns: &[usize], party: Party, axis: Option<usize>) -> Option<Vec<Role>> {
        let is_real = |column: &usize| !is_complex(&self.values[*column]);
        Some(match (columns, axis) {
            ([only], _) if !is_real(only) => vec![Role::Complex(party)],
            ([_], Some(axis)) => vec![Role::Quadrature(party, axis)],
            ([only], None) if party == Party::Alice && is_whole(&self.values[*only]) => vec![Role::Symbol],
            ([_, _], _) if columns.iter().all(is_real) => Role::pair(party).into(),
            _ => return None,
        })
    }

    /// The roles in a file of one party, if it has just the columns that they need.
    pub fn of_one_party(&self, hint: Hint) -> Option<Roles> {
        let (columns, mut roles): (Vec<usize>, _) = (self.unassigned_signals().collect(), self.roles.clone());
        for (column, role) in columns.iter().zip(self.as_party(&columns, hint.party?, hint.axis)?) {
            roles[*column] = Some(role);
        }
        Some(roles)
    }

    /// Gives the likeliest roles to the columns that have none. It is only ever offered to the user.
    fn guess(&self, hint: Hint) -> Roles {
        let mut roles = self.roles.clone();
        let is_wanted = |own: &Party| hint.stated_party().is_none_or(|party| party == *own);
        for party in [Party::Alice, Party::Bob].into_iter().filter(is_wanted) {
            let is_own =
                |column: &usize| hint.is_stated || has_few_values(&self.values[*column]) == (party == Party::Alice);
            let free: Vec<usize> = self.unassigned_signals().filter(is_own).collect();
            let missing: Vec<Role> = Role::pair(party)
                .into_iter()
                .filter(|role| !self.roles.iter().flatten().any(|held| held.slots().contains(&role.slot())))
                .collect();
            let found = match missing.len() {
                2 => [2, 1].into_iter().find_map(|count| self.as_party(free.get(..count)?, party, hint.axis)),
                _ => Some(missing),
            };
            for (column, role) in free.iter().zip(found.unwrap_or_default()) {
                roles[*column] = Some(role);
            }
        }
        roles
    }

    /// Whether a file of Bob's has noisy columns for two values of his, with no names that tell them apart.
    fn has_two_polarisations(&self, hint: Hint) -> bool {
        let quadratures = |column: usize| match &self.values[column] {
            values if values.len() < 12 || has_few_values(values) => 0,
            values => 1 + usize::from(is_complex(values)),
        };
        hint.party == Some(Party::Bob) && self.unassigned_signals().map(quadratures).sum::<usize>() == 4
    }

    /// Makes the error that asks for the columns of `file`, which is already quoted.
    ///
    /// `unused_setting` is how many columns the setting `columns` names, if that setting fitted no file.
    pub fn unclear(&self, file: &str, fault: ColumnFault, unused_setting: Option<usize>, hint: Hint) -> Error {
        let first_row = self.rows.first().filter(|_| self.names.is_empty());
        let guess = self.guess(hint);
        let is_doubled = matches!(fault, ColumnFault::Missing(_)) && self.has_two_polarisations(hint);
        let fault = if is_doubled { ColumnFault::TwoPolarisations } else { fault };
        let short = |cells: &Vec<String>| {
            cells.iter().take(SHOWN_COLUMNS).map(|cell| cell.chars().take(40).collect()).collect()
        };
        let preview = Preview {
            file: file.into(),
            names: short(&self.names),
            rows: self.rows.iter().take(SHOWN_ROWS).map(short).collect(),
            guess: guess.iter().take(SHOWN_COLUMNS).map(|role| Role::word(*role).into()).collect(),
        };
        let unclear = UnclearColumns {
            fault,
            unused_setting: unused_setting.map(|named| (named, self.values.len())),
            is_headerless: first_row.is_some(),
            cells: first_row.unwrap_or(&self.names).clone(),
            guess,
            preview,
        };
        Cause::UnclearColumns(Box::new(unclear)).in_file(file)
    }
}
