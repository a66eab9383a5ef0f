//! Count tables and per-round files. Every line is a header, a comment, empty, counted, or an error.

use std::io::Read;

use super::alphabet::Alphabet;
use super::header::{FORMS, Form, Header};
use super::lines::{Cells, Lines};
use super::{Tally, cell};
use crate::error::quoted;

const MAX_TITLE_LINES: u64 = 1000;
/// They start like comments, but stand where a number should be.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#DIV/0", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

struct Reader<'a> {
    tally: &'a mut Tally,
    alphabet: Alphabet,
    header: Option<Header>,
    /// A line before the header that could be a row.
    unexplained: Option<u64>,
    stamped: bool,
    rows: u64,
}

enum Row {
    Done,
    /// A quoted cell goes on in the next line.
    Unfinished,
}

pub fn read(bytes: impl Read, tally: &mut Tally) -> Result<(), String> {
    let mut lines = Lines::new(super::decoded(bytes).map_err(|error| error.to_string())?);
    let mut reader =
        Reader { tally, alphabet: Alphabet::default(), header: None, unexplained: None, stamped: false, rows: 0 };
    let (mut line, mut first) = (Vec::new(), 1);
    while lines.append(&mut line).map_err(|cause| format!("line {first}: {cause}"))? {
        let outcome = match std::str::from_utf8(&line) {
            Ok(text) => reader.line(text, first),
            Err(_) => reader.line(&String::from_utf8_lossy(&line), first),
        };
        match outcome.map_err(|cause| format!("line {}: {cause}", reader.unexplained.unwrap_or(first)))? {
            Row::Unfinished => line.push(b' '),
            Row::Done => {
                first = lines.number + 1;
                line.clear();
            }
        }
    }
    match (reader.header, reader.rows) {
        _ if !line.is_empty() => Err(format!("line {first}: a quote never closes")),
        (None, _) => {
            Err(format!("line {}: no header names the columns; expected {FORMS}", reader.unexplained.unwrap_or(1)))
        }
        (_, 0) => Err("there are no rows under the header".into()),
        _ => reader.alphabet.merge_into(reader.tally),
    }
}

impl Reader<'_> {
    fn line(&mut self, line: &str, number: u64) -> Result<Row, String> {
        // Rows are tried first: they are nearly all of the work.
        let fault = match self.header.as_ref().filter(|_| comment(line).is_none()).map(|header| values(header, line)) {
            Some(Ok(None)) => return Ok(Row::Unfinished),
            Some(Ok(Some(values))) => return self.count(values).map(|()| Row::Done),
            Some(Err(fault)) => Some(fault),
            None => None,
        };
        let line = line.trim_start_matches('\u{feff}');
        let is_blank = line.chars().all(|c| c.is_whitespace() || ",;|\"\u{1a}".contains(c));
        if is_blank {
            return Ok(Row::Done);
        }
        if self.tally.check_stamp(line.trim_start_matches('"'))? {
            self.stamped = true;
            return Ok(Row::Done);
        }
        // NumPy writes the header as a comment, and joined files repeat it.
        let remark = comment(line);
        let header = match remark {
            Some(text) if self.rows == 0 => Header::parse(text).unwrap_or_default(),
            Some(_) => None,
            None => Header::parse(line)?,
        };
        match (header, fault) {
            (Some(_), _) if self.unexplained.is_some() => {
                Err("numbers stand above the header; move the header up, or start the line with #".into())
            }
            (Some(header), _) => {
                self.header = Some(header);
                Ok(Row::Done)
            }
            _ if remark.is_some() => Ok(Row::Done),
            (None, Some(fault)) => Err(fault),
            (None, None) => self.title(line, number),
        }
    }

    fn title(&mut self, line: &str, number: u64) -> Result<Row, String> {
        if line.contains('\0') {
            return Err("this is not a text file; use CSV, TSV or .npy".into());
        }
        let words = || line.split([',', ';', '\t', '|', ' ', '"']).filter(|word| !word.is_empty());
        let numbers = words().filter(|word| cell::real(word).is_ok()).count();
        if numbers >= 3 && numbers + 1 >= words().count() {
            self.unexplained.get_or_insert(number);
        }
        if number > MAX_TITLE_LINES {
            return Err(format!("no header names the columns; expected {FORMS}"));
        }
        Ok(Row::Done)
    }

    fn count(&mut self, [a, b, c, d]: [f64; 4]) -> Result<(), String> {
        self.rows += 1;
        let scenario = &self.tally.scenario;
        let form = self.header.as_ref().map(|header| header.form);
        if form == Some(Form::Amplitudes) {
            return self.alphabet.add([a, b], self.tally.digitise([c, d]));
        }
        let symbols = scenario.constellation.points().len();
        if a >= symbols as f64 {
            return Err(format!("symbol {a} does not match modulation, whose symbols run from 0 to {}", symbols - 1));
        }
        if form == Some(Form::Symbols) {
            return self.tally.counts.add(a as u16, self.tally.digitise([b, c]), 1.0);
        }
        if [b, c] != [0.0; 2] && ![b, c].iter().all(|bin| (1.0..=scenario.bins as f64).contains(bin)) {
            return Err(format!(
                "bins {b},{c} do not fit bins={0}: they run from 1 to {0}, or are 0,0 for out of range",
                scenario.bins
            ));
        }
        if self.rows == 1 && !self.stamped && self.tally.settings.number("shot_noise") != Some(1.0) {
            return Err(
                "shot_noise scales Bob's values, but counts are binned already; give range in shot-noise units instead"
                    .into(),
            );
        }
        if d > 0.0 { self.tally.counts.add(a as u16, [b as u16, c as u16], d) } else { Ok(()) }
    }
}

/// The text after a comment mark.
fn comment(line: &str) -> Option<&str> {
    let line = line.trim_ascii_start().trim_start_matches('"');
    let text = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    let overflowed = line.starts_with("###")
        && line.trim_start_matches('#').starts_with([',', ';', '\t'])
        && line.contains(|c: char| c.is_ascii_digit());
    (!overflowed && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error))).then_some(text)
}

/// The form's values in a row; `None` if the row ends inside quotes.
fn values(header: &Header, line: &str) -> Result<Option<[f64; 4]>, String> {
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
        let value =
            if is_whole { cell::whole(needed[place], header.delimiter == b',') } else { cell::real(needed[place]) };
        values[place] = value.map_err(|fault| format!("{name} {} {fault}", quoted(needed[place])))?;
    }
    Ok(Some(values))
}
