//! One row under a header: its values, and whether a line that is marked as something else is one.

use super::cell::{self, Notation};
use super::header::{Form, Header, KIND};
use super::lines::Cells;
use crate::error::quoted;

/// They start like comments, but stand where a number should be.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

/// The text after a comment mark.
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
pub fn resembles(header: &Header, text: &str) -> bool {
    let text = text.replace('"', "");
    let numbers = Cells::new(&text, header.delimiter).filter(|cell| cell::real(cell).is_ok()).count();
    Cells::new(&text, header.delimiter).count() >= header.named && numbers + 1 >= header.names.len()
}

/// With whether the row is of key rounds, which have no value for Alice.
pub type Values = ([f64; 4], bool);

fn is_key_round(cell: &str, form: Form) -> Result<bool, String> {
    match (form, cell.to_lowercase().as_str(), cell::real(cell)) {
        (_, "key", _)
        | (Form::Amplitudes | Form::Symbols, "false", _)
        | (Form::Amplitudes | Form::Symbols, _, Ok(0.0)) => Ok(true),
        (_, "test", _)
        | (Form::Amplitudes | Form::Symbols, "true", _)
        | (Form::Amplitudes | Form::Symbols, _, Ok(1.0)) => Ok(false),
        (Form::Records, ..) => Err(format!("round {} is neither test nor key", quoted(cell))),
        _ => Err(format!("test {} is neither 0 nor 1", quoted(cell))),
    }
}

/// The form's values in the row on line `number`; `None` if it ends inside quotes.
pub fn values(header: &Header, notation: &mut Notation, line: &str, number: u64) -> Result<Option<Values>, String> {
    let (mut needed, mut width, mut filled) = ([""; KIND + 1], 0, 0);
    let mut cells = Cells::new(line, header.delimiter);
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
        let hint = if width > columns && header.delimiter == b',' {
            "; decimal commas need semicolons between cells"
        } else {
            ""
        };
        return Err(format!("{} has {width} cells, but the header has {columns}{hint}", quoted(line)));
    }
    let mut values = [0.0; 4];
    let is_key = header.has_kind && is_key_round(needed[KIND], header.form)?;
    if is_key && header.form == Form::Records && !needed[0].is_empty() {
        return Err("a key round announces no symbol; leave that cell empty".into());
    }
    let unannounced = usize::from(is_key) * if header.form == Form::Amplitudes { 2 } else { 1 };
    for (place, name) in header.names.iter().enumerate().skip(unannounced) {
        let is_whole =
            matches!(header.form, Form::Counts | Form::Records) || (header.form == Form::Symbols && place == 0);
        let value = if is_whole {
            cell::whole(needed[place], header.delimiter == b',')
        } else {
            notation.real(needed[place], number)
        };
        values[place] = value.map_err(|fault| format!("{name} {} {fault}", quoted(needed[place])))?;
    }
    Ok(Some((values, is_key)))
}
