//! The number in one cell of a data file.

use crate::CellFault;
use crate::number::ungrouped;

/// Reads a finite number with a decimal point or a decimal comma.
pub fn real(cell: &str) -> Result<f64, CellFault> {
    // A comma that is inside a cell is a decimal mark.
    let tidied = || cell.trim().replace('−', "-").replace(',', ".").parse();
    match cell.parse::<f64>().or_else(|_| tidied()) {
        Ok(number) if number.is_finite() => Ok(number),
        _ if cell.trim().is_empty() => Err(CellFault::Empty),
        _ => Err(CellFault::NotReal),
    }
}

/// Reads a complex number as MATLAB, Python and Julia print it: `1+2i`, `(1+2j)`, `1.0 + 2.0im`, `2j` or `1`.
pub fn complex(cell: &str) -> Result<[f64; 2], CellFault> {
    let is_kept = |c: &char| !c.is_whitespace() && !"()*".contains(*c);
    let compact: String = cell.chars().filter(is_kept).collect();
    // Julia marks single precision with an f in place of the e.
    let text = compact.replace('−', "-").replace("+-", "-").replace(['f', 'E'], "e");
    let Some(text) = ["im", "i", "j", "I", "J"].iter().find_map(|unit| text.strip_suffix(unit)) else {
        return real(cell.trim().trim_matches(['(', ')'])).map(|re| [re, 0.0]);
    };
    let mut signs = text.rmatch_indices(['+', '-']).map(|(at, _)| at);
    let sign = signs.find(|at| !text[..*at].ends_with('e')).unwrap_or(0);
    let parts = [if sign == 0 { Ok(0.0) } else { real(&text[..sign]) }, real(&text[sign..])];
    if let [Ok(re), Ok(im)] = parts { Ok([re, im]) } else { Err(CellFault::NotComplex) }
}

/// Whether a cell holds what programs write where they have no number.
pub fn is_missing_value(cell: &str) -> bool {
    let word = cell.trim().trim_start_matches(['-', '+']).to_lowercase();
    word.starts_with('#') || ["nan", "inf", "infinity", "na", "n/a", "null", "none", "missing"].contains(&word.as_str())
}

/// Reads a count, symbol or bin, which may have thousands marks. `comma_delimited` files have decimal points.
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

/// A sign that may mark decimals or thousands.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Point,
    Comma,
}

/// Keeps track of a file's decimal mark. `1,234` and `1.234` are each a thousand to someone. The rest of the file
/// decides: it must show its decimal mark in a cell that cannot be read another way.
#[derive(Default)]
pub struct DecimalMarks {
    decimal: Option<Mark>,
    /// The first cell with each mark that could be either, and its line.
    ambiguous: [Option<(u64, String)>; 2],
    /// Whether there are whole numbers such as a converter gives.
    has_codes: bool,
    has_large_symbols: bool,
}

impl DecimalMarks {
    /// Begins a file. With `has_large_symbols`, the number of a symbol can reach 1000.
    pub fn new(has_large_symbols: bool) -> Self {
        Self { has_large_symbols, ..Self::default() }
    }

    /// Reads the number of a symbol. `1.000` is 1 where no symbol is 1000.
    pub fn symbol(&self, cell: &str, comma_delimited: bool) -> Result<f64, CellFault> {
        let small = real(cell).ok().filter(|number| !self.has_large_symbols && *number >= 0.0 && number.fract() == 0.0);
        small.map_or_else(|| whole(cell, comma_delimited), Ok)
    }

    /// Reads a real value on `line`, and notes what it shows about the decimal mark.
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
            self.ambiguous[mark as usize].get_or_insert_with(|| (line, cell.into()));
        } else {
            self.decimal.get_or_insert(mark);
        }
        Ok(number)
    }

    /// Whether the file has shown that its decimal mark is a point.
    #[inline]
    pub fn has_point(&self) -> bool {
        self.decimal == Some(Mark::Point)
    }

    /// Does for a `number` in plain digits what [`Self::real`] does for its cell, unless that needs the cell's text.
    #[inline]
    pub fn takes_plain_real(&mut self, number: f64, has_point: bool) -> bool {
        if self.has_point() {
            return true;
        }
        self.has_codes |= !has_point && number.abs() >= 20.0;
        !has_point
    }

    /// Whether a `number` in plain digits is a count, a bin or a symbol, with no doubt about a thousands mark.
    #[inline]
    pub fn takes_plain_whole(&self, number: f64, has_point: bool, is_symbol: bool) -> bool {
        let is_whole = number >= 0.0 && number as i64 as f64 == number;
        is_whole && (!has_point || is_symbol && !self.has_large_symbols)
    }

    /// The first cell that was read as a decimal without good reason, and its line.
    pub fn first_ambiguous(&self) -> Option<&(u64, String)> {
        let [point, comma] = self.ambiguous.each_ref().map(Option::as_ref);
        match self.decimal {
            Some(Mark::Point) => comma,
            Some(Mark::Comma) => point,
            None => comma.or(point.filter(|_| self.has_codes)),
        }
    }
}
