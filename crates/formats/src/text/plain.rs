//! A short cut for the rows that programs write: plain numbers between delimiters, and nothing else.
//!
//! It reads such a row in one pass over the file's own buffer. At anything that it does not expect it gives up, and
//! `row::values` reads the line, so it decides nothing that is not decided there in the same way.

use super::cell::DecimalMarks;
use super::header::Header;
use super::row::Values;
use crate::columns::form::Form;
use crate::role::{Party, Role};
use crate::track::Round;

/// The powers of ten that a double holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
    1e21, 1e22,
];
/// The most digits that always fit in 64 bits.
const MAX_DIGITS: usize = 19;

/// A place in a buffer.
struct Cursor<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    /// The next byte, or a zero at the end of the buffer.
    #[inline]
    fn peek(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(0)
    }

    /// Passes a sign, if there is one, and returns whether it is a minus.
    #[inline]
    fn sign(&mut self) -> bool {
        let byte = self.peek();
        self.at += usize::from(byte == b'-' || byte == b'+');
        byte == b'-'
    }

    /// Appends the next digits to `number`, which may overflow, and returns how many there were.
    #[inline]
    fn digits(&mut self, number: &mut u64) -> usize {
        let start = self.at;
        while let digit @ 0..=9 = self.peek().wrapping_sub(b'0') {
            *number = number.wrapping_mul(10).wrapping_add(digit.into());
            self.at += 1;
        }
        self.at - start
    }

    /// Reads a finite number such as `-1.5e-3`, and returns it with whether it has a point.
    #[inline]
    fn number(&mut self) -> Option<(f64, bool)> {
        let (start, is_negative, mut mantissa) = (self.at, self.sign(), 0);
        let whole = self.digits(&mut mantissa);
        let has_point = self.peek() == b'.';
        self.at += usize::from(has_point);
        let decimals = if has_point { self.digits(&mut mantissa) } else { 0 };
        let mut power = -(decimals as i64);
        if matches!(self.peek(), b'e' | b'E') {
            self.at += 1;
            let (is_small, mut exponent) = (self.sign(), 0);
            if !(1..=4).contains(&self.digits(&mut exponent)) {
                return None;
            }
            power += if is_small { -(exponent as i64) } else { exponent as i64 };
        }
        // With both factors exact, one operation rounds as the standard library does.
        let is_exact = (1..=MAX_DIGITS).contains(&(whole + decimals)) && mantissa < 1 << f64::MANTISSA_DIGITS;
        if let (true, Some(scale)) = (is_exact, POWERS.get(power.unsigned_abs() as usize)) {
            let size = if power < 0 { mantissa as i64 as f64 / scale } else { mantissa as i64 as f64 * scale };
            return Some((f64::from_bits(size.to_bits() | u64::from(is_negative) << 63), has_point));
        }
        let number: f64 = std::str::from_utf8(&self.bytes[start..self.at]).ok()?.parse().ok()?;
        number.is_finite().then_some((number, has_point))
    }

    /// Passes a cell that is not read, if it is a word that can start neither a quote nor a comment.
    fn skip_word(&mut self, delimiter: u8) -> Option<()> {
        let start = self.at;
        while self.peek().is_ascii_graphic() && self.peek() != delimiter {
            self.at += 1;
        }
        (!matches!(self.bytes.get(start..self.at)?.first()?, b'"' | b'#' | b'%' | b'/')).then_some(())
    }
}

/// Reads the row at the start of `bytes`, if it is plain and its line ends there. Returns it with the line's length.
#[inline]
pub fn row(header: &Header, marks: &mut DecimalMarks, bytes: &[u8]) -> Option<(Values, usize)> {
    let (mut cursor, mut values) = (Cursor { bytes, at: 0 }, Round::default());
    let (mut is_key, mut needs_key) = (false, false);
    for (column, role) in header.roles.iter().enumerate() {
        if column > 0 {
            (cursor.peek() == header.delimiter).then(|| cursor.at += 1)?;
        }
        while cursor.peek() == b' ' {
            cursor.at += 1;
        }
        match *role {
            None => cursor.skip_word(header.delimiter)?,
            Some(Role::Complex(_) | Role::Round) => return None,
            Some(Role::Test) => {
                let (flag, _) = cursor.number().filter(|(flag, _)| *flag == 0.0 || *flag == 1.0)?;
                is_key = flag == 0.0;
            }
            Some(role) if role.party() == Some(Party::Alice) && cursor.peek() == header.delimiter => {
                (values[role.slot()], needs_key) = (f64::NAN, true);
            }
            Some(role) => {
                let (number, has_point) = cursor.number()?;
                let is_plain = match role {
                    // Her cells in a key round must tell nothing about the marks, and the flag may be still to come.
                    Role::Quadrature(Party::Alice, _) if header.has_kind => marks.has_point(),
                    Role::Quadrature(..) => marks.takes_plain_real(number, has_point),
                    _ => marks.takes_plain_whole(number, has_point, role == Role::Symbol),
                };
                values[role.slot()] = is_plain.then_some(number)?;
            }
        }
    }
    let is_whole = matches!(cursor.peek(), b'\n' | b'\r') && (is_key || !needs_key) && header.form != Form::Records;
    is_whole.then_some(((values, is_key), cursor.at))
}
