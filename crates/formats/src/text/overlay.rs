//! Small tables that are drawn, not counted: two columns of numbers, or a sweep's own export.

use std::io::Read;

use super::cell::DecimalMarks;
use super::find_table::{cells, find_rows};
use super::lines::Lines;
use super::{decoded, row};
use crate::columns::names;
use crate::{Cause, Result};

/// The most points in an overlay. A run has at least this many rounds.
pub const MAX_PAIRS: usize = 1000;

/// Reads up to `most` lines that are not blank, each with its number.
fn lines(bytes: &[u8], most: usize) -> Result<Vec<(u64, String)>> {
    let text: Box<dyn Read> = decoded(bytes)?;
    let (mut reader, mut lines, mut line) = (Lines::new(text), Vec::new(), Vec::new());
    while lines.len() < most && reader.append(&mut line)? {
        let text = String::from_utf8_lossy(&line);
        if !row::is_blank(&text) {
            lines.push((reader.number, text.into_owned()));
        }
        line.clear();
    }
    Ok(lines)
}

/// Reads the header and the rows, each with the number of its line, if this is a table of results that cvrate wrote.
pub fn exported_table(bytes: &[u8]) -> Option<Vec<(u64, Vec<String>)>> {
    let is_header = |line: &str, delimiter: &u8| {
        let has_results = |names: &[String]| names[1] == "rate" && names[2] == "raw_rate";
        row::comment(line).is_none() && cells(line, *delimiter).windows(3).any(has_results)
    };
    let delimiter_of = |line: &str| b",;\t".iter().copied().find(|delimiter| is_header(line, delimiter));
    let top = lines(bytes, 20).ok()?;
    let (first, delimiter) =
        top.iter().enumerate().find_map(|(index, (_, line))| Some((index, delimiter_of(line)?)))?;
    let rows = lines(bytes, usize::MAX).ok()?.into_iter().skip(first).filter(|(_, line)| row::comment(line).is_none());
    Some(rows.map(|(number, line)| (number, cells(&line, delimiter))).collect())
}

/// Whether this has two columns, too few rows for a run, and no party's name over them.
pub fn is_short_list_of_pairs(bytes: &[u8]) -> bool {
    let lines = lines(bytes, MAX_PAIRS).unwrap_or_default();
    let Some((shape, first)) = find_rows(&lines).filter(|_| lines.len() < MAX_PAIRS) else { return false };
    let names_party = |(_, line): &(u64, String)| {
        let written = cells(line, shape.delimiter);
        names::loose(&written.iter().map(String::as_str).collect::<Vec<_>>(), None).iter().all(Option::is_some)
    };
    shape.numbers == [true; 2] && !lines[..first].last().is_some_and(names_party)
}

/// Reads two columns of numbers as points (x, y).
pub fn pairs(bytes: &[u8]) -> Result<Vec<(f64, f64)>> {
    let lines = lines(bytes, 2 * MAX_PAIRS + 1)?;
    let found = find_rows(&lines).filter(|(shape, _)| shape.numbers == [true; 2]);
    let (shape, first) = found.ok_or(Cause::NotAnOverlay)?;
    if lines.len() - first > MAX_PAIRS || lines.len() > 2 * MAX_PAIRS {
        return Err(Cause::TooManyPoints.into());
    }
    // A row with a fault in one cell must not pass for the header.
    let has_number = |(_, line): &(u64, String)| {
        let cells = cells(line, shape.delimiter);
        cells.len() == 2 && super::cell::real(&cells[0]).is_ok()
    };
    let first = first - lines[..first].iter().rev().take_while(|line| has_number(line)).count();
    let (mut marks, mut points) = (DecimalMarks::default(), Vec::new());
    for (number, line) in lines[first..].iter().filter(|(_, line)| row::comment(line).is_none()) {
        let mut read = |cell: &String| {
            marks
                .real(cell, *number)
                .map_err(|fault| Cause::BadCoordinate { cell: cell.clone(), fault }.on_line(*number))
        };
        match &cells(line, shape.delimiter)[..] {
            [x, y, rest @ ..] if rest.iter().all(String::is_empty) => points.push((read(x)?, read(y)?)),
            _ => return Err(Cause::NotAPair { row: line.clone() }.on_line(*number)),
        }
    }
    match marks.first_ambiguous().filter(|_| shape.delimiter != b',') {
        Some((line, cell)) => Err(Cause::AmbiguousMark { cell: cell.clone(), is_overlay: true }.on_line(*line)),
        None => Ok(points),
    }
}
