//! A text file, line by line. Every line is a title, a header, a comment, empty, a row, or an error.

use std::io::Read;

use super::cell::{self, DecimalMarks};
use super::find_table::{MAX_TITLE_LINES, TableStart};
use super::header::Header;
use super::lines::Lines;
use super::plain;
use super::row::{self, Values};
use crate::columns::unread::Usage;
use crate::columns::{Flags, Reading};
use crate::{Cause, Error, Metadata, Result};

/// After so many rows in turn that were not plain, only one in so many is tried, since each try reads it twice.
const PATIENCE: u64 = 16;

/// Rows that stand behind a comment mark, and so were not read.
#[derive(Clone, Copy)]
pub struct CommentedRows {
    /// The line of the first.
    pub first_line: u64,
    /// How many there are.
    pub count: u64,
}

/// What the next lines of a text file turn out to be.
pub enum Event {
    /// A row's values, and whether it is of key rounds.
    Row(Values),
    /// A new header, which [`Rows::header`] now returns.
    Header,
    /// A comment line of an exported table.
    Metadata(Metadata),
}

/// A reader of a text file's rows, headers and metadata, in order.
pub struct Rows<'a> {
    lines: Lines<Box<dyn Read + 'a>>,
    /// One line, or several that a quoted cell joins.
    record: Vec<u8>,
    parser: LineParser,
    /// How many events have come since the last plain row.
    misses: u64,
    /// The line where the last event began.
    pub line: u64,
}

/// Tells what each line is, from what the lines before it were.
struct LineParser {
    header: Option<Header>,
    /// Where the rows begin, if the header was found beforehand and cannot change.
    first_line: Option<u64>,
    has_row_names: bool,
    flags: Flags,
    /// The file's name, quoted.
    file: String,
    usage: Usage,
    marks: DecimalMarks,
    /// A line before the header that could be a row.
    numbers_above_header: Option<u64>,
    /// The line of the first row that is commented out, and how many are.
    commented: Option<(u64, u64)>,
    may_be_units: bool,
    rows: u64,
}

/// What one line leads to.
enum Step {
    Event(Event),
    /// The line needs no action: it is blank, a comment, a title or units.
    Passed,
    /// A quoted cell goes on in the next line.
    Unfinished,
}

impl<'a> Rows<'a> {
    /// Begins at the first line of decoded `text`. `file` is already quoted.
    pub(crate) fn new(
        text: Box<dyn Read + 'a>,
        file: &str,
        start: &TableStart,
        flags: Flags,
        reading: &Reading,
    ) -> Self {
        let table = if let TableStart::Found(table) = start { Some(table) } else { None };
        let parser = LineParser {
            header: table.map(|table| table.header.clone()),
            first_line: table.map(|table| table.first_line),
            has_row_names: matches!(start, TableStart::Standard { has_row_names: true }),
            flags,
            file: file.into(),
            usage: reading.usage.clone(),
            marks: DecimalMarks::new(reading.symbols >= 1000),
            numbers_above_header: None,
            commented: None,
            may_be_units: true,
            rows: 0,
        };
        Self { lines: Lines::new(text), record: Vec::new(), parser, misses: 0, line: 1 }
    }

    /// The layout of the rows, once there is one.
    pub fn header(&self) -> Option<&Header> {
        self.parser.header.as_ref()
    }

    /// Reads on to the next event. Returns `None` at the end, if the file as a whole is in order. An error names its
    /// line but not the file.
    #[inline]
    pub fn next_event(&mut self) -> Result<Option<Event>> {
        // After a first row, a line that looks like one can be nothing else.
        let is_worth_trying = self.parser.rows > 0 && (self.misses < PATIENCE || self.misses.is_multiple_of(PATIENCE));
        if let Some(header) = self.parser.header.as_ref().filter(|_| is_worth_trying)
            && let Some((values, length)) = plain::row(header, &mut self.parser.marks, self.lines.buffered())
        {
            self.lines.pass(length);
            self.misses = 0;
            (self.line, self.parser.rows, self.parser.may_be_units) = (self.lines.number, self.parser.rows + 1, false);
            return Ok(Some(Event::Row(values)));
        }
        self.misses += 1;
        self.next_of_any_kind()
    }

    /// As [`Self::next_event`], whatever the next lines hold.
    fn next_of_any_kind(&mut self) -> Result<Option<Event>> {
        let (mut last_start, mut rows_in_record) = (0, 0);
        loop {
            if last_start == 0 {
                self.record.clear();
                self.line = self.lines.number + 1;
            }
            let first = self.line;
            if !self.lines.append(&mut self.record).map_err(|error| error.on_line(first))? {
                return if last_start > 0 {
                    Err(Cause::UnclosedQuote { lines: self.lines.number - first }.on_line(first))
                } else {
                    self.parser.end()
                };
            }
            let outcome = match std::str::from_utf8(&self.record) {
                Ok(text) => self.parser.line(text, first),
                Err(_) => self.parser.line(&String::from_utf8_lossy(&self.record), first),
            };
            if last_start > 0 || matches!(outcome, Ok(Step::Unfinished)) {
                let last = String::from_utf8_lossy(&self.record[last_start..]);
                rows_in_record += u8::from(self.header().is_some_and(|header| row::resembles_row(header, &last)));
                if rows_in_record > 1 {
                    return Err(Cause::QuoteTakesRow { row_line: self.lines.number }.on_line(first));
                }
            }
            match outcome.map_err(|error| error.on_line(self.parser.numbers_above_header.unwrap_or(first)))? {
                Step::Event(event) => return Ok(Some(event)),
                Step::Passed => (last_start, rows_in_record) = (0, 0),
                Step::Unfinished => {
                    self.record.push(b' ');
                    last_start = self.record.len();
                }
            }
        }
    }

    /// The rows that were commented out, once the file is read.
    pub fn commented_rows(&self) -> Option<CommentedRows> {
        self.parser.commented.map(|(first_line, count)| CommentedRows { first_line, count })
    }
}

impl LineParser {
    /// Parses the line with this `number`.
    #[inline]
    fn line(&mut self, line: &str, number: u64) -> Result<Step> {
        if self.first_line.is_some_and(|first| number < first) {
            return Ok(Step::Passed);
        }
        // Rows are tried first: they are nearly all of the work.
        let mut comment = row::comment(line);
        let mut fault = None;
        if let Some(header) = &self.header {
            if let Some(text) = comment.filter(|text| row::resembles_row(header, text)) {
                if text.starts_with(char::is_whitespace) {
                    self.commented.get_or_insert((number, 0)).1 += 1;
                } else {
                    // As in #1, the mark is part of the first cell.
                    comment = None;
                }
            }
            if comment.is_none() {
                match row::values(header, &mut self.marks, line, number) {
                    Ok(None) => return Ok(Step::Unfinished),
                    Ok(Some(values)) => {
                        (self.rows, self.may_be_units) = (self.rows + 1, false);
                        return Ok(Step::Event(Event::Row(values)));
                    }
                    Err(cause) => fault = Some(cause),
                }
            }
        }
        let event = self.other_line(line.trim_start_matches('\u{feff}'), number, fault)?;
        Ok(event.map_or(Step::Passed, Step::Event))
    }

    /// Parses a line that is not a row. `fault` says why not, if it could have been one.
    fn other_line(&mut self, line: &str, number: u64, fault: Option<Error>) -> Result<Option<Event>> {
        if row::is_blank(line) {
            return Ok(None);
        }
        if self.first_line.is_none() {
            if let Some(metadata) = Metadata::parse(line) {
                return Ok(Some(Event::Metadata(metadata)));
            }
            // NumPy writes the header as a comment, and joined files repeat it.
            let header = match row::comment(line) {
                Some(text) if self.rows == 0 => Header::parse(text, self.flags).unwrap_or_default(),
                Some(_) => None,
                None => Header::parse(line, self.flags).map_err(Cause::Columns)?,
            };
            if let Some(header) = header {
                return self.take_header(header);
            }
        }
        match (fault, &self.header) {
            (Some(_), _) if line.contains('\0') => return Err(Cause::NulByte.into()),
            (Some(_), Some(header)) if header.line == line.trim() => self.may_be_units = true,
            (Some(_), Some(header)) if self.may_be_units && row::is_units(header, line) => self.may_be_units = false,
            (Some(fault), _) => return Err(fault),
            (None, _) if row::comment(line).is_some() => {}
            (None, _) => self.title(line, number)?,
        }
        Ok(None)
    }

    /// Makes `header` the layout of the rows to come, unless a row may have stood above it.
    fn take_header(&mut self, mut header: Header) -> Result<Option<Event>> {
        if self.numbers_above_header.is_some() {
            return Err(Cause::NumbersAboveHeader.into());
        }
        self.usage.note_columns(&self.file, &header.names, &header.roles);
        if self.has_row_names {
            header.allow_row_names();
        }
        (self.header, self.may_be_units) = (Some(header), true);
        Ok(Some(Event::Header))
    }

    /// Passes over a line above the header, and remembers it if it could be a row.
    fn title(&mut self, line: &str, number: u64) -> Result<()> {
        if line.contains('\0') {
            return Err(Cause::NulByte.into());
        }
        let words = || line.split([',', ';', '\t', '|', ' ', '"']).filter(|word| !word.is_empty());
        let numbers = words().filter(|word| cell::real(word).is_ok()).count();
        if numbers >= 3 && numbers + 1 >= words().count() {
            self.numbers_above_header.get_or_insert(number);
        }
        if number > MAX_TITLE_LINES {
            return Err(Cause::NoHeader.into());
        }
        Ok(())
    }

    /// Checks the file as a whole: it had a header and rows, and showed its decimal mark.
    fn end(&self) -> Result<Option<Event>> {
        match (&self.header, self.rows, self.marks.first_ambiguous()) {
            (None, ..) => Err(Cause::NoHeader.on_line(self.numbers_above_header.unwrap_or(1))),
            (_, 0, _) => Err(Cause::NoRows.into()),
            (.., Some((line, cell))) => {
                Err(Cause::AmbiguousMark { cell: cell.clone(), is_overlay: false }.on_line(*line))
            }
            _ => Ok(None),
        }
    }
}
