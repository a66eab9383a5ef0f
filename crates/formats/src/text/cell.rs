//! The number in one cell of a data file.

use crate::CellFault;
use crate::number::ungrouped;

pub fn real(cell: &str) -> Result<f64, CellFault> {
    // A comma that is inside a cell is a decimal mark.
    let tidied = || cell.trim().replace('−', "-").replace(',', ".").parse();
    match cell.parse::<f64>().or_else(|_| tidied()) {
        Ok(number) if number.is_finite() => Ok(number),
        _ if cell.trim().is_empty() => Err(CellFault::Empty),
        _ => Err(CellFault::NotReal),
    }
}

/// As MATLAB, Python and Julia print them: `1+2i`, `(1+2j)`, `1.0 + 2.0im`, `2j` or `1`.
pub fn complex(cell: &str) -> Result<[f64; 2], CellFault> {
    let is_kept = |c: &char| !c.is_whitespace() && !"()*".contains(*c);
    // Julia marks single precision with an f in place of the e.
    let text =
        cell.chars().filter(is_kept).collect::<String>().replace('−', "-").replace("+-", "-").replace(['f', 'E'], "e");
    let Some(text) = ["im", "i", "j", "I", "J"].iter().find_map(|unit| text.strip_suffix(unit)) else {
        return real(cell.trim().trim_matches(['(', ')'])).map(|re| [re, 0.0]);
    };
    let sign = text.rmatch_indices(['+', '-']).map(|(at, _)| at).find(|at| !text[..*at].ends_with('e')).unwrap_or(0);
    let parts = [if sign == 0 { Ok(0.0) } else { real(&text[..sign]) }, real(&text[sign..])];
    if let [Ok(re), Ok(im)] = parts { Ok([re, im]) } else { Err(CellFault::NotComplex) }
}

/// What programs write where they have no number.
pub fn is_gap(cell: &str) -> bool {
    let word = cell.trim().trim_start_matches(['-', '+']).to_lowercase();
    word.starts_with('#') || ["nan", "inf", "infinity", "na", "n/a", "null", "none", "missing"].contains(&word.as_str())
}

/// A count, symbol or bin. `comma_delimited` files have decimal points.
pub fn whole(cell: &str, comma_delimited: bool) -> Result<f64, CellFault> {
    let cell = cell.trim();
    let grouped = ungrouped(cell, &[',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’', '_'])
        .and_then(|digits| digits.parse::<f64>().ok());
    let is_whole = |number: &f64| *number >= 0.0 && number.fract() == 0.0;
    let number = match (real(cell), grouped) {
        (Ok(decimal), Some(thousands)) if comma_delimited => {
            if cell.contains(',') {
                thousands
            } else {
                decimal
            }
        }
        (Ok(decimal), Some(_)) if is_whole(&decimal) => {
            return Err(CellFault::AmbiguousWhole);
        }
        (_, Some(thousands)) => thousands,
        (decimal, None) => decimal?,
    };
    Some(number).filter(is_whole).ok_or(CellFault::NotWhole)
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Point,
    Comma,
}

/// `1,234` and `1.234` are each a thousand to someone. The rest of the file decides: it must show
/// its decimal mark in a cell that cannot be read another way.
#[derive(Default)]
pub struct Notation {
    decimal: Option<Mark>,
    /// The first cell with each mark that could be either, and its line.
    doubtful: [Option<(u64, String)>; 2],
    /// Whether there are whole numbers such as a converter gives.
    has_codes: bool,
    has_large_symbols: bool,
}

impl Notation {
    pub fn new(has_large_symbols: bool) -> Self {
        Self { has_large_symbols, ..Self::default() }
    }

    /// `1.000` is 1 where no symbol is 1000.
    pub fn symbol(&self, cell: &str, comma_delimited: bool) -> Result<f64, CellFault> {
        let small = real(cell).ok().filter(|number| !self.has_large_symbols && *number >= 0.0 && number.fract() == 0.0);
        small.map_or_else(|| whole(cell, comma_delimited), Ok)
    }

    /// Reads a real value on `line`.
    #[inline]
    pub fn real(&mut self, cell: &str, line: u64) -> Result<f64, CellFault> {
        if self.decimal == Some(Mark::Point)
            && let Ok(number) = cell.parse::<f64>()
            && number.is_finite()
        {
            return Ok(number);
        }
        let number = real(cell)?;
        let (mark, sign) = if cell.contains(',') { (Mark::Comma, ',') } else { (Mark::Point, '.') };
        if !cell.contains(sign) {
            self.has_codes |= number.abs() >= 20.0;
        } else if self.decimal == Some(mark) {
        } else if ungrouped(cell.trim().trim_start_matches(['-', '+', '−']), &[sign]).is_some() {
            self.doubtful[mark as usize].get_or_insert_with(|| (line, cell.into()));
        } else {
            self.decimal.get_or_insert(mark);
        }
        Ok(number)
    }

    /// The first cell that was read as a decimal without good reason, and its line.
    pub fn unresolved(&self) -> Option<&(u64, String)> {
        let [point, comma] = self.doubtful.each_ref().map(Option::as_ref);
        match self.decimal {
            Some(Mark::Point) => comma,
            Some(Mark::Comma) => point,
            None => comma.or(point.filter(|_| self.has_codes)),
        }
    }
}
