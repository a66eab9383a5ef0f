//! Count tables and per-round files. Every line is a header, a comment, empty, counted, or an error.

mod cell;
mod encoding;
mod header;
mod lines;
mod row;

use std::io::Read;

use cvrate_core::internal::{common_factor, multiplied};

use super::counts::KEY_ROUND;
use super::parts::Part;
use super::rounds::Rounds;
use super::stamp;
use super::tally::Tally;
use crate::error::quoted;
use cell::Notation;
pub use encoding::decoded;
use header::{FORMS, Form, Header};
use lines::Lines;

const MAX_TITLE_LINES: u64 = 1000;

struct Reader<'a> {
    tally: &'a mut Tally,
    name: &'a str,
    header: Option<Header>,
    notation: Notation,
    /// What has been read under the current form.
    table: Part,
    rounds: Rounds,
    /// A line before the header that could be a row.
    unexplained: Option<u64>,
    /// The first row that is commented out, and how many are.
    left_out: Option<(u64, u64)>,
    stamped: bool,
    rows: u64,
}

enum Row {
    Done,
    /// A quoted cell goes on in the next line.
    Unfinished,
}

/// `name` is quoted.
pub fn read(bytes: impl Read, tally: &mut Tally, name: &str) -> Result<(), String> {
    let mut lines = Lines::new(decoded(bytes).map_err(|error| error.to_string())?);
    let mut reader = Reader {
        tally,
        name,
        header: None,
        notation: Notation::default(),
        table: Part::default(),
        rounds: Rounds::default(),
        unexplained: None,
        left_out: None,
        stamped: false,
        rows: 0,
    };
    // A record is one line, or several that a quoted cell joins.
    let (mut record, mut first, mut last_start, mut rows_in_record) = (Vec::new(), 1, 0, 0);
    while lines.append(&mut record).map_err(|cause| format!("line {first}: {cause}"))? {
        let outcome = match std::str::from_utf8(&record) {
            Ok(text) => reader.line(text, first),
            Err(_) => reader.line(&String::from_utf8_lossy(&record), first),
        };
        if last_start > 0 || matches!(outcome, Ok(Row::Unfinished)) {
            let last = String::from_utf8_lossy(&record[last_start..]);
            rows_in_record += u8::from(reader.header.as_ref().is_some_and(|header| row::resembles(header, &last)));
            if rows_in_record > 1 {
                let taken = lines.number;
                return Err(format!(
                    "line {first}: a quote opens here and takes in the row on line {taken}; close or remove it"
                ));
            }
        }
        match outcome.map_err(|cause| format!("line {}: {cause}", reader.unexplained.unwrap_or(first)))? {
            Row::Unfinished => {
                record.push(b' ');
                last_start = record.len();
            }
            Row::Done => {
                (first, last_start, rows_in_record) = (lines.number + 1, 0, 0);
                record.clear();
            }
        }
    }
    match (&reader.header, reader.rows) {
        _ if !record.is_empty() => Err(format!("line {first}: a quote never closes")),
        (None, _) => {
            Err(format!("line {}: no header names the columns; expected {FORMS}", reader.unexplained.unwrap_or(1)))
        }
        (_, 0) => Err("there are no rows under the header".into()),
        _ => reader.finish(),
    }
}

impl Reader<'_> {
    fn line(&mut self, line: &str, number: u64) -> Result<Row, String> {
        // Rows are tried first: they are nearly all of the work.
        let mut remark = row::comment(line);
        let mut fault = None;
        if let Some(header) = &self.header {
            if let Some(text) = remark.filter(|text| row::resembles(header, text)) {
                if text.starts_with(char::is_whitespace) {
                    self.left_out.get_or_insert((number, 0)).1 += 1;
                } else {
                    // As in #1, the mark is part of the first cell.
                    remark = None;
                }
            }
            if remark.is_none() {
                match row::values(header, &mut self.notation, line, number) {
                    Ok(None) => return Ok(Row::Unfinished),
                    Ok(Some(values)) => return self.count(header.form, values).map(|()| Row::Done),
                    Err(cause) => fault = Some(cause),
                }
            }
        }
        self.other_line(line.trim_start_matches('\u{feff}'), number, fault).map(|()| Row::Done)
    }

    /// `fault` says why it is not a row, if it could have been one.
    fn other_line(&mut self, line: &str, number: u64, fault: Option<String>) -> Result<(), String> {
        if line.chars().all(|c| c.is_whitespace() || ",;|\"\u{1a}".contains(c)) {
            return Ok(());
        }
        if let Some(stamp) = stamp::Line::parse(line)? {
            self.end_part()?;
            self.stamped = true;
            return self.tally.declare(stamp, &mut self.table);
        }
        // NumPy writes the header as a comment, and joined files repeat it.
        let remark = row::comment(line);
        let header = match remark {
            Some(text) if self.rows == 0 => Header::parse(text, self.tally.plan.is_some()).unwrap_or_default(),
            Some(_) => None,
            None => Header::parse(line, self.tally.plan.is_some())?,
        };
        match (header, fault) {
            (Some(_), _) if self.unexplained.is_some() => {
                Err("numbers stand above the header; move the header up, or start the line with #".into())
            }
            (Some(header), _) => {
                if matches!(header.form, Form::Counts | Form::Records)
                    || self
                        .header
                        .as_ref()
                        .is_some_and(|last| (last.form, last.has_kind) != (header.form, header.has_kind))
                {
                    self.end_part()?;
                }
                (self.rounds.is_announced, self.table.is_announced) = (header.has_kind, header.has_kind);
                self.header = Some(header);
                Ok(())
            }
            (None, Some(fault)) => Err(fault),
            (None, None) if remark.is_some() => Ok(()),
            (None, None) => self.title(line, number),
        }
    }

    fn title(&mut self, line: &str, number: u64) -> Result<(), String> {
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
        Ok(())
    }

    fn count(&mut self, form: Form, ([a, b, c, d], is_key): row::Values) -> Result<(), String> {
        self.rows += 1;
        if form == Form::Amplitudes {
            return if is_key {
                self.rounds.add(self.tally, KEY_ROUND, [c, d])
            } else {
                self.rounds.add_amplitude(self.tally, [a, b], [c, d])
            };
        }
        let scenario = &self.tally.scenario;
        let symbols = scenario.constellation.points().len();
        if a >= symbols as f64 {
            return Err(format!("symbol {a} does not match modulation, whose symbols run from 0 to {}", symbols - 1));
        }
        let symbol = if is_key { KEY_ROUND } else { a as u16 };
        if form == Form::Symbols {
            return self.rounds.add(self.tally, symbol, [b, c]);
        }
        if form == Form::Records {
            let plan =
                self.tally.plan.as_ref().ok_or("announced records need the plan that the run followed (--plan)")?;
            let bins = plan.bins(!is_key, [b, c])?;
            return if d > 0.0 { self.table.counts.add(symbol, bins, d) } else { Ok(()) };
        }
        if [b, c] != [0.0; 2] && ![b, c].iter().all(|bin| (1.0..=scenario.bins as f64).contains(bin)) {
            return Err(format!(
                "bins {b},{c} do not fit bins={0}: they run from 1 to {0}, or are 0,0 for out of range",
                scenario.bins
            ));
        }
        if !self.stamped && self.table.counts.is_empty() {
            self.tally.accept_bare_table()?;
        }
        if d > 0.0 { self.table.counts.add(a as u16, [b as u16, c as u16], d) } else { Ok(()) }
    }

    fn end_part(&mut self) -> Result<(), String> {
        std::mem::take(&mut self.rounds).finish(self.tally, self.name)?;
        if self.table.counts.is_empty() {
            return Ok(());
        }
        if let Some(factor) = common_factor(self.table.counts.iter().map(|(_, count)| count)) {
            return Err(multiplied(factor));
        }
        self.tally.add(self.name, std::mem::take(&mut self.table))
    }

    fn finish(mut self) -> Result<(), String> {
        if let Some((line, cell)) = self.notation.unresolved() {
            return Err(format!(
                "line {line}: {} could have a thousands mark or a decimal mark; save the numbers without thousands marks, \
                 and with one decimal mark",
                quoted(cell)
            ));
        }
        if let Some((line, rows)) = self.left_out {
            self.tally.warn(format!(
                "{} has {rows} rows commented out, the first on line {line}. Every round of a run must count.",
                self.name
            ));
        }
        self.end_part()
    }
}
