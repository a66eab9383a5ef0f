//! The number in one cell of a data file.

use crate::number::ungrouped;

pub fn real(cell: &str) -> Result<f64, &'static str> {
    // A comma that is inside a cell is a decimal mark.
    let tidied = || cell.trim().replace('−', "-").replace(',', ".").parse();
    match cell.parse::<f64>().or_else(|_| tidied()) {
        Ok(number) if number.is_finite() => Ok(number),
        _ if cell.trim().is_empty() => Err("is empty"),
        _ => Err("is not a finite number"),
    }
}

/// A count, symbol or bin. `comma_delimited` files have decimal points.
pub fn whole(cell: &str, comma_delimited: bool) -> Result<f64, &'static str> {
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
            return Err("is ambiguous; write it without a thousands mark or decimals");
        }
        (_, Some(thousands)) => thousands,
        (decimal, None) => decimal?,
    };
    Some(number).filter(is_whole).ok_or("is not a whole number from 0")
}
