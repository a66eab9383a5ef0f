//! Finds the table in the first lines of a file whose header is not one of the manual's.

use super::cell;
use super::header::Header;
use super::lines::{Cells, Lines, join_complex_parts};
use super::row;
use crate::columns::form::{self, Form};
use crate::columns::guess::{self, EXCERPT_ROWS, Excerpt};
use crate::columns::{Flags, Hint, Reading, mentions, names};
use crate::role::{Party, Role, Roles, as_setting};
use crate::{Cause, ColumnFault, Error, Result, format, metadata};

/// How many bytes at the start of a file are searched for its table.
pub const TOP_BYTES: u64 = 1 << 18;
/// The most lines that may stand above the header.
pub const MAX_TITLE_LINES: u64 = 1000;
/// How far above the rows their names may stand.
const NAME_LINES: usize = 3;

/// How a file's rows are to be found.
pub enum TableStart {
    /// Headers of the manual's kind are met on the way, if there are any.
    Standard { has_row_names: bool },
    /// The layout was worked out from the top of the file, and holds for all of it.
    Found(Box<FoundTable>),
}

/// A table whose layout was worked out beforehand.
pub struct FoundTable {
    pub header: Header,
    /// The line where its rows may begin. Those before it are titles.
    pub first_line: u64,
    pub excerpt: Excerpt,
    /// The setting `columns` that it is read with, if the roles were guessed from the values.
    pub guessed_columns: Option<String>,
}

/// A line's number, from 1, and its text.
type Line = (u64, String);

/// A row's delimiter, and which of its cells are numbers.
#[derive(Clone, PartialEq)]
pub struct RowShape {
    pub delimiter: u8,
    pub numbers: Vec<bool>,
}

/// Splits a line into its cells.
pub fn cells(line: &str, delimiter: u8) -> Vec<String> {
    Cells::new(&join_complex_parts(line, delimiter), delimiter).map(String::from).collect()
}

impl RowShape {
    /// The shape of `line` under this delimiter, without empty cells at its end.
    fn with(line: &str, delimiter: u8) -> Self {
        let mut cells = cells(line, delimiter);
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { delimiter, numbers: cells.iter().map(|cell| cell::complex(cell).is_ok()).collect() }
    }

    /// The shape of `line` under its likeliest delimiter, if it has a number. A comma is the delimiter only if nothing
    /// else gives as many numbers: it may be a decimal mark.
    fn of(line: &str) -> Option<Self> {
        let merit = |shape: &Self| (shape.count() > 1 && shape.count() == shape.numbers.len(), shape.count());
        let shapes = b" ,|\t;".iter().map(|delimiter| Self::with(line, *delimiter));
        shapes.max_by_key(merit).filter(|shape| shape.count() > 0)
    }

    /// How many cells are numbers.
    fn count(&self) -> usize {
        self.numbers.iter().filter(|is_number| **is_number).count()
    }

    /// How many of its numbers `line` has too, or a missing value in their place. It is 0 for a wider line.
    fn matching_numbers(&self, line: &str) -> usize {
        let cells = cells(line, self.delimiter);
        let is_there = |(cell, is_number): &(&String, &bool)| {
            **is_number && (cell::complex(cell).is_ok() || cell::is_missing_value(cell))
        };
        let is_as_wide = Self::with(line, self.delimiter).numbers.len() <= self.numbers.len();
        if is_as_wide { cells.iter().zip(&self.numbers).filter(is_there).count() } else { 0 }
    }
}

/// Works out from `top`, the start of a file, where its rows begin and what its columns hold. `file` is already quoted.
pub fn find_start(top: &[u8], file: &str, hint: Hint, reading: &Reading) -> Result<TableStart> {
    let lines = lines(top);
    let uncommented = |line: &'_ str| row::comment(line).unwrap_or(line).to_owned();
    let standard = lines.iter().enumerate().find_map(|(index, (_, line))| {
        let parsed = Header::parse(&uncommented(line), hint.flags);
        (matches!(parsed, Ok(Some(_))) || parsed.is_err() && row::comment(line).is_none()).then_some((index, parsed))
    });
    let has_row_names = match &standard {
        Some((index, Ok(Some(header)))) => has_row_names(header, &lines[index + 1..]),
        _ => false,
    };
    let plain = TableStart::Standard { has_row_names };
    let is_export = lines.iter().any(|(_, line)| line.contains(metadata::MARK));
    if is_export || standard.is_some() && reading.named_columns().is_none() && !hint.needs_track() {
        return Ok(plain);
    }
    if top.contains(&0) {
        return Err(zero_byte_error(top).in_file(file));
    }
    let found = if hint.flags == Flags::Unused { find_rows(&lines) } else { find_flagged_rows(&lines) };
    let Some((shape, first)) = found else { return Ok(plain) };

    let rows = lines[first..].iter().filter(|(_, line)| row::comment(line).is_none()).take(EXCERPT_ROWS);
    let rows: Vec<Vec<String>> = rows.map(|(_, line)| cells(line, shape.delimiter)).collect();
    let width = shape.numbers.len();
    let values = |column: usize| {
        let cells = || rows.iter().filter_map(|row| row.get(column));
        // Alice's cells may be empty in key rounds, which are most.
        let has_gaps =
            hint.flags != Flags::Unused && cells().all(|cell| cell.is_empty() || cell::complex(cell).is_ok());
        cells().filter_map(|cell| cell::complex(cell).ok()).filter(|_| shape.numbers[column] || has_gaps).collect()
    };
    let mut excerpt =
        Excerpt { values: (0..width).map(values).collect(), roles: vec![None; width], rows, names: Vec::new() };
    let named_on = name_columns(&mut excerpt, &lines[..first], &shape, hint);
    let is_named = excerpt.roles.iter().flatten().any(|role| *role != Role::Test || hint.flags == Flags::Only);

    let is_others = |roles: &[Option<Role>]| {
        is_named
            && [Party::Alice, Party::Bob]
                .into_iter()
                .all(|party| mentions(roles, party) != mentions(&excerpt.roles, party))
    };
    let picked = reading.columns_for(hint, |roles| roles.len() == width && !is_others(roles));
    if picked.is_none() && standard.is_some() && !hint.needs_track() {
        return Ok(plain);
    }
    let by_values = match hint.flags {
        _ if picked.is_some() || is_named => None,
        Flags::Only => (width == 1).then(|| vec![Some(Role::Test)]),
        _ => excerpt.of_one_party(hint),
    };
    let is_picked = picked.is_some();
    let guessed_columns = by_values.as_ref().filter(|_| width > 1).map(|roles| as_setting(roles));
    excerpt.roles = picked.or(by_values).unwrap_or(excerpt.roles);

    let written: Vec<&str> = excerpt.names.iter().map(String::as_str).collect();
    let at = named_on.map_or(lines[first].0, |(number, _)| *number);
    let unclear = |fault| excerpt.unclear(file, fault, reading.idle_columns(), hint).on_line(at);
    let chosen = form::choose(&excerpt.roles, &written, hint.flags).map_err(unclear)?;
    let (form, mut used) = chosen.ok_or_else(|| unclear(hint.nothing_found()))?;
    let is_of_counts = |role: &Role| matches!(role, Role::Count | Role::Bin(_));
    if form == Form::Part && excerpt.roles.iter().flatten().any(is_of_counts) {
        return Err(unclear(ColumnFault::IncompleteCountTable));
    }
    used.resize(width.max(written.len()), None);
    if is_picked {
        reading.usage.note_picked(file, &excerpt.roles, &used);
    } else {
        reading.usage.note_columns(file, &excerpt.names, &used);
    }
    let header = Header::new((form, used), &written, shape.delimiter, width, named_on.map_or("", |(_, line)| line));
    // Under names that are understood, no line may be passed over.
    let first_line = if is_named { at + 1 } else { lines[first].0 };
    Ok(TableStart::Found(Box::new(FoundTable { header, first_line, excerpt, guessed_columns })))
}

/// The error for a file whose `top` has a zero byte: it is text that was damaged, or no text at all.
fn zero_byte_error(top: &[u8]) -> Error {
    let before = top.split(|byte| *byte == 0).next().unwrap_or_default();
    if !format::is_text(before) {
        return Cause::UnknownFormat.into();
    }
    let (mut reader, mut line) = (Lines::new(&top[..=before.len()]), Vec::new());
    while reader.append(&mut line).unwrap_or(false) {
        line.clear();
    }
    Cause::NulByte.on_line(reader.number - 1)
}

/// The lines of `top` that are not blank, without one that its end may have cut.
fn lines(top: &[u8]) -> Vec<Line> {
    let (mut reader, mut lines, mut line) = (Lines::new(top), Vec::new(), Vec::new());
    while reader.number < MAX_TITLE_LINES + EXCERPT_ROWS as u64 && reader.append(&mut line).unwrap_or(false) {
        let text = String::from_utf8_lossy(&line);
        if !row::is_blank(&text) {
            lines.push((reader.number, text.into_owned()));
        }
        line.clear();
    }
    if top.len() as u64 == TOP_BYTES {
        lines.pop();
    }
    lines
}

/// Whether the rows have a cell more than the header, and in it distinct quoted names, or their own numbers.
fn has_row_names(header: &Header, lines: &[Line]) -> bool {
    let name = |(_, line): &Line| {
        let cells = cells(line, header.delimiter);
        (cells.len() == header.places.len() + 1 && cells.last().is_some_and(|last| !last.is_empty()))
            .then(|| cells[0].clone())
    };
    let lines = &lines[..lines.len().min(8)];
    let Some(names) = lines.iter().map(name).collect::<Option<Vec<_>>>().filter(|names| names.len() > 2) else {
        return false;
    };
    let counts_from = |start: usize| names.iter().zip(start..).all(|(name, number)| *name == number.to_string());
    let is_quoted = lines.iter().all(|(_, line)| line.starts_with('"') && !line.ends_with('"'));
    counts_from(0) || counts_from(1) || is_quoted && (1..names.len()).all(|at| !names[..at].contains(&names[at]))
}

/// The shape that the last lines share, and the index of the first line that has it.
pub fn find_rows(lines: &[Line]) -> Option<(RowShape, usize)> {
    let is_row = |line: &str| row::comment(line).is_none();
    let last_rows = lines.iter().rev().filter(|(_, line)| is_row(line)).take(9);
    let last: Vec<RowShape> = last_rows.filter_map(|(_, line)| RowShape::of(line)).collect();
    let frequency = |shape: &&RowShape| last.iter().filter(|other| other == shape).count();
    let shape = last.iter().rev().max_by_key(frequency)?.clone();
    let mut first = lines.iter().position(|(_, line)| is_row(line) && shape.matching_numbers(line) == shape.count())?;
    // A damaged first row is no title.
    while first > 0 && is_row(&lines[first - 1].1) && 2 * shape.matching_numbers(&lines[first - 1].1) > shape.count() {
        first -= 1;
    }
    Some((shape, first))
}

/// As [`find_rows`], in a file that may have test flags. These may be words, and Alice's cells may be empty.
fn find_flagged_rows(lines: &[Line]) -> Option<(RowShape, usize)> {
    let only_words = || Some((RowShape { delimiter: b',', numbers: vec![false] }, lines.len()));
    let (shape, mut first) = find_rows(lines).or_else(only_words)?;
    let is_row = |line: &str| {
        let cells = cells(line, shape.delimiter);
        let is_value = |cell: &String| cell.is_empty() || cell::complex(cell).is_ok() || row::is_test_flag(cell);
        // A header may be the one word `test`.
        let has_flag = cells.iter().any(|cell| row::is_test_flag(cell)) && !line.trim().eq_ignore_ascii_case("test");
        cells.len() == shape.numbers.len() && cells.iter().all(is_value) && has_flag
    };
    while first > 0 && is_row(&lines[first - 1].1) {
        first -= 1;
    }
    (first < lines.len()).then_some((shape, first))
}

/// Gives `excerpt` its names and their roles, and returns the line that they are on.
fn name_columns<'a>(excerpt: &mut Excerpt, above: &'a [Line], shape: &RowShape, hint: Hint) -> Option<&'a Line> {
    let width = shape.numbers.len();
    let read = |line: &'a Line| {
        let mut names = cells(row::comment(&line.1).unwrap_or(&line.1), shape.delimiter);
        if names.len() + 1 == width && width > 2 {
            names.insert(0, String::new());
        }
        let fits = names.len() == width || names.len() > width && shape.delimiter != b' ';
        fits.then(|| (line, roles_of(&names, excerpt, hint), names))
    };
    let candidates: Vec<_> = above.iter().rev().take(NAME_LINES).filter_map(read).collect();
    let understood = candidates.iter().position(|(_, roles, _)| roles.iter().any(Option::is_some));
    let (line, roles, names) = candidates.into_iter().nth(understood.unwrap_or(0))?;
    (excerpt.roles, excerpt.names) = (roles, names);
    Some(line)
}

/// Finds the roles of columns from their names and their values. One that is called just `alice` or `bob` may hold
/// symbols or one quadrature, too.
fn roles_of(written: &[String], excerpt: &Excerpt, hint: Hint) -> Roles {
    let written: Vec<&str> = written.iter().map(String::as_str).collect();
    let by_name = names::loose(&written, hint.party.or(Some(Party::Bob)));
    let settle = |(role, values): (Option<Role>, &Vec<[f64; 2]>)| match role? {
        // Beside no other column, such a name is only a title.
        Role::Test => role.filter(|_| hint.flags == Flags::Only || hint.flags != Flags::Unused && written.len() > 1),
        Role::Round => role,
        _ if values.is_empty() => None,
        Role::Complex(party) if !guess::is_complex(values) => match (hint.axis, party) {
            (Some(axis), _) => Some(Role::Quadrature(party, axis)),
            (None, Party::Alice) if guess::is_whole(values) => Some(Role::Symbol),
            (None, Party::Alice) => role,
            (None, Party::Bob) => None,
        },
        _ => role,
    };
    let mut roles = hint.restrict(by_name.into_iter().zip(&excerpt.values).map(settle).collect());
    // By itself, q could be either quadrature.
    let mut named = roles.iter_mut().flatten().filter(|role| **role != Role::Test);
    if let (Some(Role::Quadrature(_, axis)), None, Some(known)) = (named.next(), named.next(), hint.axis) {
        *axis = known;
    }
    roles
}
