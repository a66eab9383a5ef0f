//! Counts a text file that holds both parties: count tables, records, or a round a row.

use cvrate_core::internal::{DataError, common_factor};

use super::metadata::Line;
use crate::run::counts::KEY_ROUND;
use crate::run::numbering::Numbering;
use crate::run::parts::Part;
use crate::run::rounds::Rounds;
use crate::run::tally::Tally;
use cvrate_formats::{CommentedRows, Event, Form, Header, Round, Rows};

struct Counter<'a> {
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

/// `name` is quoted.
pub fn count(mut rows: Rows, tally: &mut Tally, name: &str) -> Result<(), String> {
    let (table, rounds) = (Part::default(), Rounds::default());
    let mut counter = Counter { tally, name, form: None, table, numbering: None, rounds, is_export: false };
    counter.begin(rows.header())?;
    while let Some(event) = rows.next_event().map_err(|error| error.to_string())? {
        let outcome = match event {
            Event::Row(values) => counter.count(values, rows.line),
            Event::Header => counter.begin(rows.header()),
            Event::Metadata(line) => counter.end_part().and_then(|()| {
                counter.is_export = true;
                counter.tally.declare(Line::parse(&line)?, &mut counter.table)
            }),
        };
        outcome.map_err(|cause| format!("line {}: {cause}", rows.line))?;
    }
    warn_of_comments(counter.tally, name, rows.commented_rows());
    counter.end_part()
}

pub fn warn_of_comments(tally: &mut Tally, name: &str, rows: Option<CommentedRows>) {
    if let Some(CommentedRows { first_line, count }) = rows {
        tally.warn(format!(
            "{name} has {count} rows commented out, the first on line {first_line}. Every round of a run must count."
        ));
    }
}

impl Counter<'_> {
    fn begin(&mut self, header: Option<&Header>) -> Result<(), String> {
        let Some(&Header { form, has_kind, .. }) = header else { return Ok(()) };
        if matches!(form, Form::Counts | Form::Records) || self.form != Some((form, has_kind)) {
            self.end_part()?;
        }
        (self.rounds.is_announced, self.table.is_announced) = (has_kind, has_kind);
        self.form = Some((form, has_kind));
        Ok(())
    }

    #[inline]
    fn count(&mut self, ([a, b, c, d], is_key): (Round, bool), line: u64) -> Result<(), String> {
        let letter = match self.form {
            Some((Form::Counts, _)) => return self.count_cell(a, [b, c], d, line),
            Some((Form::Records, _)) => return self.count_record((!is_key).then_some(a), [b, c], d, line),
            _ if is_key => KEY_ROUND,
            Some((Form::Symbols, _)) => self.rounds.sender.symbol(self.tally, a, ("line", line))?,
            _ => self.rounds.sender.amplitude([a, b])?,
        };
        self.rounds.add(self.tally, letter, [c, d])
    }

    fn letter(&mut self, label: f64, count: f64, line: u64) -> Result<u16, String> {
        // An export has the constellation's own numbers.
        let numbering = self.numbering.get_or_insert_with(|| Numbering::new(self.tally, !self.is_export));
        numbering.letter(label, count, ("line", line))
    }

    fn count_record(&mut self, label: Option<f64>, cells: [f64; 2], count: f64, line: u64) -> Result<(), String> {
        let letter = label.map_or(Ok(KEY_ROUND), |label| self.letter(label, count, line))?;
        let plan = self.tally.plan.as_ref().ok_or("announced records need the plan that the run followed (--plan)")?;
        let bins = plan.bins(label.is_some(), cells)?;
        if !self.is_export && self.table.counts.is_empty() {
            self.tally.accept_bare_table()?;
        }
        if count > 0.0 { self.table.counts.add(letter, bins, count) } else { Ok(()) }
    }

    fn count_cell(&mut self, label: f64, bins: [f64; 2], count: f64, line: u64) -> Result<(), String> {
        let (letter, most) = (self.letter(label, count, line)?, self.tally.scenario.bins);
        if bins != [0.0; 2] && !bins.iter().all(|bin| (1.0..=most as f64).contains(bin)) {
            let [q, p] = bins;
            return Err(format!(
                "bins {q},{p} do not fit bins={most}: they run from 1 to {most}, or are 0,0 for out of range"
            ));
        }
        if !self.is_export && self.table.counts.is_empty() {
            self.tally.accept_bare_table()?;
        }
        if count > 0.0 { self.table.counts.add(letter, bins.map(|bin| bin as u16), count) } else { Ok(()) }
    }

    fn end_part(&mut self) -> Result<(), String> {
        std::mem::take(&mut self.rounds).finish(self.tally, self.name)?;
        if let Some(numbering) = self.numbering.take() {
            self.table.counts = self.table.counts.renamed(&numbering.settle(self.tally, self.name));
        }
        if self.table.counts.is_empty() {
            return Ok(());
        }
        if let Some(factor) = common_factor(self.table.counts.iter().map(|(_, count)| count)) {
            return Err(DataError::MultipliedCounts { factor }.to_string());
        }
        self.tally.add(self.name, std::mem::take(&mut self.table))
    }
}
