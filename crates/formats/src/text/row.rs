//! One row under a header: its values, and whether a line that is marked as something else is one.

use super::cell::{self, DecimalMarks};
use super::header::Header;
use super::lines::{Cells, join_complex_parts};
use crate::columns::form::Form;
use crate::role::{Party, Role, slot};
use crate::track::Round;
use crate::{Cause, Result};

/// The error values of spreadsheets. They start like comments, but stand where a number should be.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

/// Whether a line holds nothing but blanks, delimiters, quotes and DOS's mark of the end.
pub fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ",;|\"\u{1a}".contains(c))
}

/// The text after the comment mark, if the line is a comment.
#[inline]
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_ascii_start().trim_start_matches('"');
    let text = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    let overflowed = line.starts_with("###")
        && line.trim_start_matches('#').starts_with([',', ';', '\t'])
        && line.contains(|c: char| c.is_ascii_digit());
    (!overflowed && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))).then_some(text)
}

/// Whether `text` has about a row's cells and numbers, whatever its quotes say.
pub fn resembles_row(header: &Header, text: &str) -> bool {
    let text = text.replace('"', "");
    let numbers = Cells::new(&text, header.delimiter)
        .filter(|cell| cell::real(cell).is_ok() || header.has_complex && cell::complex(cell).is_ok())
        .count();
    Cells::new(&text, header.delimiter).count() >= header.named && numbers + 1 >= header.fields.len().max(2)
}

/// Whether `line` could give the columns' units: it has neither a digit nor a missing value.
pub fn is_units(header: &Header, line: &str) -> bool {
    !line.contains(|c: char| c.is_ascii_digit()) && !Cells::new(line, header.delimiter).any(cell::is_missing_value)
}

/// A row's values, and whether it is of key rounds. Alice does not announce her value in those, so it is NaN
/// where her cell holds no number.
pub type Values = (Round, bool);

/// Whether `cell` is one of the words that tell key rounds from test rounds.
pub fn is_test_flag(cell: &str) -> bool {
    is_key_round(cell, Form::Part).is_ok()
}

/// Reads the cell that tells key rounds from test rounds.
fn is_key_round(cell: &str, form: Form) -> Result<bool> {
    let takes_flags = form != Form::Records;
    match (cell.to_lowercase().as_str(), cell::real(cell)) {
        ("key", _) => Ok(true),
        ("test", _) => Ok(false),
        ("false", _) | (_, Ok(0.0)) if takes_flags => Ok(true),
        ("true", _) | (_, Ok(1.0)) if takes_flags => Ok(false),
        _ if form == Form::Records => Err(Cause::BadRoundKind { cell: cell.into() }.into()),
        _ => Err(Cause::BadTestFlag { cell: cell.into() }.into()),
    }
}

/// Reads the row on line `number`. Returns `None` if it ends inside quotes.
pub fn values(header: &Header, marks: &mut DecimalMarks, line: &str, number: u64) -> Result<Option<Values>> {
    let (mut needed, mut width, mut filled) = ([""; slot::KIND + 1], 0, 0);
    let tight = if header.has_complex { join_complex_parts(line, header.delimiter) } else { line.into() };
    let mut cells = Cells::new(&tight, header.delimiter);
    for cell in &mut cells {
        if let Some(Some(place)) = header.places.get(width) {
            needed[*place] = cell;
        }
        width += 1;
        filled = if cell.is_empty() { filled } else { width };
    }
    if cells.unclosed {
        return Ok(None);
    }
    // With a cell too many or too few, nothing says which values have moved.
    let columns = header.places.len();
    if filled > columns || width < header.named {
        let may_have_decimal_commas = width > columns && header.delimiter == b',';
        return Err(Cause::WrongWidth { row: line.into(), cells: width, columns, may_have_decimal_commas }.into());
    }
    let mut values = Round::default();
    let is_key = header.has_kind && is_key_round(needed[slot::KIND], header.form)?;
    if is_key && header.form == Form::Records && !needed[slot::SYMBOL].is_empty() {
        return Err(Cause::SymbolInKeyRound.into());
    }
    for (role, name) in &header.fields {
        let (slot, has_points) = (role.slot(), header.delimiter == b',');
        let is_optional = is_key && role.party() == Some(Party::Alice);
        let value = match role {
            Role::Quadrature(..) if is_optional => cell::real(needed[slot]),
            Role::Quadrature(..) => marks.real(needed[slot], number),
            Role::Complex(_) => cell::complex(needed[slot]).map(|[re, im]| {
                values[slot + 1] = im;
                re
            }),
            Role::Symbol => marks.symbol(needed[slot], has_points),
            _ => cell::whole(needed[slot], has_points),
        };
        let value = if is_optional { value.or(Ok(f64::NAN)) } else { value };
        values[slot] =
            value.map_err(|fault| Cause::BadCell { column: name.clone(), cell: needed[slot].into(), fault })?;
    }
    Ok(Some((values, is_key)))
}
