//! How the rows of a text file are laid out: their delimiter, their form, and where the needed columns are.

use super::lines::Cells;
use crate::ColumnFault;
use crate::columns::form::{self, Form};
use crate::columns::{Flags, names};
use crate::role::{Role, Roles};

/// The layout of the rows that follow a header line, or that were found without one.
#[derive(Clone)]
pub struct Header {
    /// What each row stands for.
    pub form: Form,
    /// The byte between cells. A space stands for any run of blanks.
    pub delimiter: u8,
    /// For each column, its slot among a row's values.
    pub places: Vec<Option<usize>>,
    /// The number of columns that a row must have.
    pub named: usize,
    /// The columns with values, and their names as written.
    pub fields: Vec<(Role, String)>,
    /// Whether a column tells test rounds from key rounds.
    pub has_kind: bool,
    /// Whether a column holds complex numbers.
    pub has_complex: bool,
    /// The role of each column that is read.
    pub(crate) roles: Roles,
    /// The names of the columns, as they were written.
    pub(crate) names: Vec<String>,
    /// The line that named the columns, which joined files repeat.
    pub line: String,
}

impl Header {
    /// Reads a header. Returns `None` unless the line names all the columns of one form, as the manual does.
    pub(crate) fn parse(line: &str, flags: Flags) -> Result<Option<Self>, ColumnFault> {
        let with_delimiter = |delimiter: u8| {
            let written: Vec<&str> = Cells::new(line, delimiter).collect();
            let named = written.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
            let roles = names::strict(&written);
            // A line with a part of a form may be a title, however odd.
            let distinct: Roles =
                (0..roles.len()).map(|at| roles[at].filter(|_| !roles[..at].contains(&roles[at]))).collect();
            if matches!(form::choose(&distinct, &written, flags)?, None | Some((Form::Part, _))) {
                return Ok(None);
            }
            Ok(form::choose(&roles, &written, flags)?.map(|chosen| Self::new(chosen, &written, delimiter, named, line)))
        };
        b",;\t| ".iter().find_map(|delimiter| with_delimiter(*delimiter).transpose()).transpose()
    }

    /// Lays out columns with these roles and `written` names. A row must have `named` cells, and `line` is the header's
    /// text.
    pub fn new((form, roles): (Form, Roles), written: &[&str], delimiter: u8, named: usize, line: &str) -> Self {
        let name = |column: usize| match written.get(column).filter(|name| !name.is_empty()) {
            Some(name) => name.chars().filter(|c| !c.is_control()).take(40).collect(),
            None => Role::word(roles[column]).to_owned(),
        };
        let is_kind = |role: &Role| matches!(role, Role::Round | Role::Test);
        let field = |column: usize| Some((roles[column].filter(|role| !is_kind(role))?, name(column)));
        Self {
            form,
            delimiter,
            places: roles.iter().map(|role| role.map(Role::slot)).collect(),
            named,
            fields: (0..roles.len()).filter_map(field).collect(),
            has_kind: roles.iter().flatten().any(is_kind),
            has_complex: roles.iter().flatten().any(|role| matches!(role, Role::Complex(_))),
            line: line.trim().into(),
            names: written.iter().copied().map(String::from).collect(),
            roles,
        }
    }

    /// Adds a first column that is skipped, for rows that begin with a name which the header has no cell for, as R
    /// writes them.
    pub fn allow_row_names(&mut self) {
        self.places.insert(0, None);
        self.roles.insert(0, None);
        self.names.insert(0, String::new());
        self.named += 1;
    }
}
