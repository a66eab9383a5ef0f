//! One row under a header: its values, and whether a line that is marked as something else is one.

use super::cell::{self, Notation};
use super::header::{Form, Header};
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

/// The form's values in the row on line `number`; `None` if it ends inside quotes.
pub fn values(header: &Header, notation: &mut Notation, line: &str, number: u64) -> Result<Option<[f64; 4]>, String> {
    let (mut needed, mut width, mut filled) = ([""; 4], 0, 0);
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
    for (place, name) in header.names.iter().enumerate() {
        let is_whole = header.form == Form::Counts || (header.form == Form::Symbols && place == 0);
        let value = if is_whole {
            cell::whole(needed[place], header.delimiter == b',')
        } else {
            notation.real(needed[place], number)
        };
        values[place] = value.map_err(|fault| format!("{name} {} {fault}", quoted(needed[place])))?;
    }
    Ok(Some(values))
}
