//! Counts a text file that holds both parties: count tables, records, or a round a row.

use cvrate_core::internal::{DataError, common_factor};
use cvrate_formats::{CommentedRows, Event, Form, Header, Round, Rows};

use super::counts::KEY_ROUND;
use super::metadata::Line;
use super::numbering::Numbering;
use super::parts::Part;
use super::rounds::Rounds;
use super::tally::Tally;
use crate::Result;
use crate::error::{Cause, Context, Place};
use crate::result::Remark;

/// Counts the rows of one text file, in which several tables may follow each other.
struct TableReader<'a> {
    tally: &'a mut Tally,
    name: &'a str,
    /// Of the current header, with whether it tells test rounds from key rounds.
    form: Option<(Form, bool)>,
    /// What has been read under that form.
    table: Part,
    numbering: Option<Numbering>,
    rounds: Rounds,
    is_export: bool,
}

/// Counts all `rows` of the file with this quoted `name`.
pub fn count(mut rows: Rows, tally: &mut Tally, name: &str) -> Result<()> {
    let (table, rounds) = (Part::default(), Rounds::default());
    let mut reader = TableReader { tally, name, form: None, table, numbering: None, rounds, is_export: false };
    reader.begin(rows.header())?;
    while let Some(event) = rows.next_event()? {
        let outcome = match event {
            Event::Row(values) => reader.count(values, rows.line),
            Event::Header => reader.begin(rows.header()),
            Event::Metadata(line) => reader.end_part().and_then(|()| {
                reader.is_export = true;
                reader.tally.declare(Line::parse(&line)?, &mut reader.table)
            }),
        };
        outcome.map_err(|error| error.within(Context::Line(rows.line)))?;
    }
    warn_of_comments(reader.tally, name, rows.commented_rows());
    reader.end_part()
}

/// Warns of the `rows` of a file that were commented out, if there were any.
pub fn warn_of_comments(tally: &mut Tally, name: &str, rows: Option<CommentedRows>) {
    if let Some(CommentedRows { first_line, count }) = rows {
        tally.remarks.push(Remark::CommentedRows { file: name.into(), rows: count, first_line });
    }
}

impl TableReader<'_> {
    /// Takes up a new header. A table of counts, or another form, ends what came before.
    fn begin(&mut self, header: Option<&Header>) -> Result<()> {
        let Some(&Header { form, has_kind, .. }) = header else { return Ok(()) };
        if matches!(form, Form::Counts | Form::Records) || self.form != Some((form, has_kind)) {
            self.end_part()?;
        }
        (self.rounds.is_announced, self.table.is_announced) = (has_kind, has_kind);
        self.form = Some((form, has_kind));
        Ok(())
    }

    /// Counts one row, as its header says.
    #[inline]
    fn count(&mut self, ([a, b, c, d], is_key): (Round, bool), line: u64) -> Result<()> {
        let letter = match self.form {
            Some((Form::Counts, _)) => return self.count_cell(a, [b, c], d, line),
            Some((Form::Records, _)) => return self.count_record((!is_key).then_some(a), [b, c], d, line),
            Some((form, _)) if is_key => self.rounds.alice.of_key_round(form == Form::Symbols, [a, b]),
            Some((Form::Symbols, _)) => self.rounds.alice.symbol(self.tally, a, Place::Line(line))?,
            _ => self.rounds.alice.amplitude([a, b])?,
        };
        self.rounds.add(self.tally, letter, [c, d])
    }

    /// The letter of a table's symbol.
    fn letter(&mut self, label: f64, count: f64, line: u64) -> Result<u16> {
        // An export has the constellation's own numbers.
        let numbering = self.numbering.get_or_insert_with(|| Numbering::new(self.tally, !self.is_export));
        numbering.letter(label, count, Place::Line(line))
    }

    /// Counts a row of a table of records. Only a test round has a `label`.
    fn count_record(&mut self, label: Option<f64>, cells: [f64; 2], count: f64, line: u64) -> Result<()> {
        let letter = label.map_or(Ok(KEY_ROUND), |label| self.letter(label, count, line))?;
        let plan = self.tally.announcement().ok_or(Cause::RecordsWithoutPlan)?;
        let bins = plan.bins(label.is_some(), cells)?;
        if !self.is_export && self.table.counts.is_empty() {
            self.tally.accept_bare_table()?;
        }
        if count > 0.0 { self.table.counts.add(letter, bins, count) } else { Ok(()) }
    }

    /// Counts a row of a count table.
    fn count_cell(&mut self, label: f64, bins: [f64; 2], count: f64, line: u64) -> Result<()> {
        let (letter, most) = (self.letter(label, count, line)?, self.tally.scenario.bins);
        if bins != [0.0; 2] && !bins.iter().all(|bin| (1.0..=most as f64).contains(bin)) {
            let [q, p] = bins;
            return Err(Cause::BinsOutsideGrid { q, p, most }.into());
        }
        if !self.is_export && self.table.counts.is_empty() {
            self.tally.accept_bare_table()?;
        }
        if count > 0.0 { self.table.counts.add(letter, bins.map(|bin| bin as u16), count) } else { Ok(()) }
    }

    /// Adds what was read under the current header to the tally.
    fn end_part(&mut self) -> Result<()> {
        std::mem::take(&mut self.rounds).finish(self.tally, self.name)?;
        if let Some(numbering) = self.numbering.take() {
            self.table.counts = self.table.counts.renamed(&numbering.settle(self.tally, self.name));
        }
        if self.table.counts.is_empty() {
            return Ok(());
        }
        if let Some(factor) = common_factor(self.table.counts.iter().map(|(_, count)| count)) {
            return Err(DataError::MultipliedCounts { factor }.into());
        }
        self.tally.add(self.name, std::mem::take(&mut self.table))
    }
}
