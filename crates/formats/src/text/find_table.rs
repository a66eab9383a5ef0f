//! Finds the table in the first lines of a file whose header is not one of the manual's.

use super::cell;
use super::header::Header;
use super::lines::{Cells, Lines, tightened};
use super::row;
use crate::columns::form::{self, Form};
use crate::columns::guess::{self, SAMPLE_ROWS, Sample};
use crate::columns::{Hint, Reading, mentions, names};
use crate::metadata;
use crate::role::{Party, Role, Roles, spelled};
use crate::{ColumnFault, MissingValues, Result};

pub const TOP_BYTES: u64 = 1 << 18;
pub const MAX_TITLE_LINES: u64 = 1000;
/// How far above the rows their names may stand.
const NAME_LINES: usize = 3;

pub enum Start {
    /// Headers are met on the way, if there are any.
    Standard {
        has_row_names: bool,
    },
    Found(Box<FoundTable>),
}

pub struct FoundTable {
    pub header: Header,
    /// The lines before this are titles.
    pub first_line: u64,
    pub sample: Sample,
    /// If the columns were told by their looks.
    pub guessed_columns: Option<String>,
}

type Line = (u64, String);

/// Which cells of a row are numbers.
#[derive(Clone, PartialEq)]
pub struct Shape {
    pub delimiter: u8,
    pub numbers: Vec<bool>,
}

pub fn cells(line: &str, delimiter: u8) -> Vec<String> {
    Cells::new(&tightened(line, delimiter), delimiter).map(String::from).collect()
}

impl Shape {
    fn with(line: &str, delimiter: u8) -> Self {
        let mut cells = cells(line, delimiter);
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { delimiter, numbers: cells.iter().map(|cell| cell::complex(cell).is_ok()).collect() }
    }

    /// A comma is the delimiter only if nothing else gives as many numbers: it may be a decimal mark.
    fn of(line: &str) -> Option<Self> {
        let merit = |shape: &Self| (shape.count() > 1 && shape.count() == shape.numbers.len(), shape.count());
        let shapes = b" ,|\t;".iter().map(|delimiter| Self::with(line, *delimiter));
        shapes.max_by_key(merit).filter(|shape| shape.count() > 0)
    }

    fn count(&self) -> usize {
        self.numbers.iter().filter(|is_number| **is_number).count()
    }

    /// How many of its numbers `line` has too, or a gap in their place; 0 with another width.
    fn shared(&self, line: &str) -> usize {
        let cells = cells(line, self.delimiter);
        let is_there =
            |(cell, is_number): &(&String, &bool)| **is_number && (cell::complex(cell).is_ok() || cell::is_gap(cell));
        let is_as_wide = Self::with(line, self.delimiter).numbers.len() <= self.numbers.len();
        if is_as_wide { cells.iter().zip(&self.numbers).filter(is_there).count() } else { 0 }
    }
}

/// `top` is the file's start, and `file` is quoted.
pub fn examine(top: &[u8], file: &str, hint: Hint, reading: &Reading) -> Result<Start> {
    let lines = lines(top);
    let uncommented = |line: &'_ str| row::comment(line).unwrap_or(line).to_owned();
    let standard = lines.iter().enumerate().find_map(|(index, (_, line))| {
        let parsed = Header::parse(&uncommented(line), reading.has_plan);
        (matches!(parsed, Ok(Some(_))) || parsed.is_err() && row::comment(line).is_none()).then_some((index, parsed))
    });
    let plain = Start::Standard {
        has_row_names: matches!(&standard, Some((index, Ok(Some(header)))) if has_row_names(header, &lines[index + 1..])),
    };
    let is_export = lines.iter().any(|(_, line)| line.contains(metadata::MARK));
    if is_export || standard.is_some() && !reading.has_columns() && !hint.is_stated || top.contains(&0) {
        return Ok(plain);
    }
    let Some((shape, first)) = find_rows(&lines) else { return Ok(plain) };

    let rows = lines[first..].iter().filter(|(_, line)| row::comment(line).is_none()).take(SAMPLE_ROWS);
    let rows: Vec<Vec<String>> = rows.map(|(_, line)| cells(line, shape.delimiter)).collect();
    let width = shape.numbers.len();
    let values = |column: usize| {
        let numbers = rows.iter().filter_map(|row| cell::complex(row.get(column)?).ok());
        numbers.filter(|_| shape.numbers[column]).collect()
    };
    let mut sample =
        Sample { values: (0..width).map(values).collect(), roles: vec![None; width], rows, names: Vec::new() };
    let named_on = name_columns(&mut sample, &lines[..first], &shape, hint);
    let is_named = sample.roles.iter().any(Option::is_some);

    let is_others = |roles: &[Option<Role>]| {
        is_named
            && [Party::Alice, Party::Bob]
                .into_iter()
                .all(|party| mentions(roles, party) != mentions(&sample.roles, party))
    };
    let picked = reading.columns_for(hint, |roles| roles.len() == width && !is_others(roles));
    if picked.is_none() && standard.is_some() && !hint.is_stated {
        return Ok(plain);
    }
    let by_looks = (picked.is_none() && !is_named).then(|| sample.of_one_party(hint)).flatten();
    let guessed_columns = by_looks.as_ref().filter(|_| width > 1).map(|roles| spelled(roles));
    sample.roles = picked.or(by_looks).unwrap_or(sample.roles);

    let written: Vec<&str> = sample.names.iter().map(String::as_str).collect();
    let at = named_on.map_or(lines[first].0, |(number, _)| *number);
    let unclear = |fault| sample.unclear(file, fault, reading.idle_columns(), hint).on_line(at);
    let chosen = form::choose(&sample.roles, &written, reading.has_plan).map_err(unclear)?;
    let (form, mut used) =
        chosen.ok_or_else(|| unclear(ColumnFault::Missing(MissingValues::all(hint.stated_party()))))?;
    if form == Form::Part
        && [Role::Count, Role::Bin(0), Role::Bin(1)].iter().any(|role| sample.roles.contains(&Some(*role)))
    {
        return Err(unclear(ColumnFault::IncompleteCountTable));
    }
    used.resize(width.max(written.len()), None);
    let header = Header::new((form, used), &written, shape.delimiter, width, named_on.map_or("", |(_, line)| line));
    // Under names that are understood, no line may be passed over.
    let first_line = if is_named { at + 1 } else { lines[first].0 };
    Ok(Start::Found(Box::new(FoundTable { header, first_line, sample, guessed_columns })))
}

/// Those that are not blank, without one that the end of `top` may have cut.
fn lines(top: &[u8]) -> Vec<Line> {
    let (mut reader, mut lines, mut line) = (Lines::new(top), Vec::new(), Vec::new());
    while reader.number < MAX_TITLE_LINES + SAMPLE_ROWS as u64 && reader.append(&mut line).unwrap_or(false) {
        let text = String::from_utf8_lossy(&line);
        lines.extend((!row::is_blank(&text)).then(|| (reader.number, text.into_owned())));
        line.clear();
    }
    lines.truncate(lines.len().saturating_sub(usize::from(top.len() as u64 == TOP_BYTES)));
    lines
}

/// The rows have a cell more than the header, and in it distinct quoted names, or their own numbers.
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
pub fn find_rows(lines: &[Line]) -> Option<(Shape, usize)> {
    let is_row = |line: &str| row::comment(line).is_none();
    let last: Vec<Shape> =
        lines.iter().rev().filter(|(_, line)| is_row(line)).take(9).filter_map(|(_, line)| Shape::of(line)).collect();
    let shape = last.iter().rev().max_by_key(|shape| last.iter().filter(|other| other == shape).count())?.clone();
    let mut first = lines.iter().position(|(_, line)| is_row(line) && shape.shared(line) == shape.count())?;
    // A damaged first row is no title.
    while first > 0 && is_row(&lines[first - 1].1) && 2 * shape.shared(&lines[first - 1].1) > shape.count() {
        first -= 1;
    }
    Some((shape, first))
}

/// Gives `sample` its names and their roles, and returns the line that they are on.
fn name_columns<'a>(sample: &mut Sample, above: &'a [Line], shape: &Shape, hint: Hint) -> Option<&'a Line> {
    let width = shape.numbers.len();
    let read = |line: &'a Line| {
        let mut names = cells(row::comment(&line.1).unwrap_or(&line.1), shape.delimiter);
        if names.len() + 1 == width && width > 2 {
            names.insert(0, String::new());
        }
        let fits = names.len() == width || names.len() > width && shape.delimiter != b' ';
        fits.then(|| (line, roles_of(&names, sample, hint), names))
    };
    let candidates: Vec<_> = above.iter().rev().take(NAME_LINES).filter_map(read).collect();
    let understood = candidates.iter().position(|(_, roles, _)| roles.iter().any(Option::is_some));
    let (line, roles, names) = candidates.into_iter().nth(understood.unwrap_or(0))?;
    (sample.roles, sample.names) = (roles, names);
    Some(line)
}

/// A column that is called just `alice` or `bob` may hold symbols or one quadrature, too.
fn roles_of(written: &[String], sample: &Sample, hint: Hint) -> Roles {
    let written: Vec<&str> = written.iter().map(String::as_str).collect();
    let by_name = names::loose(&written, hint.party.or(Some(Party::Bob)));
    let settle = |(role, values): (Option<Role>, &Vec<[f64; 2]>)| match role? {
        Role::Test | Role::Round => role,
        _ if values.is_empty() => None,
        Role::Complex(party) if !guess::is_complex(values) => match (hint.axis, party) {
            (Some(axis), _) => Some(Role::Quadrature(party, axis)),
            (None, Party::Alice) if guess::is_whole(values) => Some(Role::Symbol),
            (None, Party::Alice) => role,
            (None, Party::Bob) => None,
        },
        _ => role,
    };
    let mut roles = hint.restrict(by_name.into_iter().zip(&sample.values).map(settle).collect());
    // By itself, q could be either quadrature.
    let mut named = roles.iter_mut().flatten();
    if let (Some(Role::Quadrature(_, axis)), None, Some(known)) = (named.next(), named.next(), hint.axis) {
        *axis = known;
    }
    roles
}
