//! Recognises a header line: its delimiter, its form, and where the needed columns are.

use super::lines::Cells;

pub const FORMS: &str = "symbol,q_bin,p_bin,count or alice_q,alice_p,bob_q,bob_p or symbol,bob_q,bob_p";
/// What the two quadratures are called. In I/Q, Q is the second.
const AXES: [[&str; 2]; 4] = [["q", "p"], ["x", "p"], ["i", "q"], ["re", "im"]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// symbol, q bin, p bin, count.
    Counts,
    /// Alice's q and p, Bob's q and p.
    Amplitudes,
    /// symbol, Bob's q and p.
    Symbols,
    /// symbol, q cell, p cell, count, and the kind of round.
    Records,
}

/// The place of the column that tells test rounds from key rounds.
pub const KIND: usize = 4;

pub struct Header {
    pub form: Form,
    pub delimiter: u8,
    pub has_kind: bool,
    /// For each column, its place among the form's values.
    pub places: Vec<Option<usize>>,
    /// The number of columns up to the last one with a name.
    pub named: usize,
    /// The names of the form's columns, as written.
    pub names: Vec<String>,
}

impl Header {
    /// `None` if the line is not a header.
    /// Only `with_plan` does a `test` column mean anything.
    pub fn parse(line: &str, with_plan: bool) -> Result<Option<Self>, String> {
        b",;\t| ".iter().find_map(|delimiter| Self::with_delimiter(line, *delimiter, with_plan).transpose()).transpose()
    }

    fn with_delimiter(line: &str, delimiter: u8, with_plan: bool) -> Result<Option<Self>, String> {
        let written: Vec<&str> = Cells::new(line, delimiter).collect();
        let names = Names(written.iter().map(|name| plain(name)).collect());
        let (symbol, count) = (names.any(&["symbol", "symbols"]), names.any(&["count", "counts"]));
        let (bins, alice, bob) = (names.pair("bin"), names.pair("alice"), names.pair("bob"));
        let has = |columns: &[Vec<usize>]| !columns.is_empty();

        let (form, parts) = if has(&bob) && has(&count) && (has(&alice) || has(&symbol)) {
            return Err(
                "a count beside Bob's values is ambiguous: give one row a round, or counts with q_bin and p_bin".into(),
            );
        } else if has(&symbol) && has(&names.pair("cell")) && has(&count) && has(&names.any(&["round"])) {
            (Form::Records, vec![symbol, names.pair("cell"), count])
        } else if has(&symbol) && has(&bins) && has(&count) {
            (Form::Counts, vec![symbol, bins, count])
        } else if has(&alice) && has(&bob) {
            (Form::Amplitudes, vec![alice, bob])
        } else if has(&symbol) && has(&bob) {
            (Form::Symbols, vec![symbol, bob])
        } else {
            return Ok(None);
        };
        let kind = match form {
            Form::Records => names.any(&["round"]),
            Form::Amplitudes | Form::Symbols if with_plan => names.any(&["test"]),
            _ => Vec::new(),
        };
        if let Some(rivals) = parts.iter().chain([&kind]).find(|choices| choices.len() > 1) {
            let mut columns = rivals.concat();
            columns.sort_unstable();
            columns.dedup();
            let rivals: Vec<String> = columns.into_iter().map(|column| crate::error::quoted(written[column])).collect();
            return Err(format!("the columns {} are ambiguous; keep one for each quantity", rivals.join(", ")));
        }
        let columns: Vec<usize> = parts.concat().concat();
        let place = |column| {
            columns.iter().position(|needed| *needed == column).or(kind.contains(&vec![column]).then_some(KIND))
        };
        Ok(Some(Self {
            has_kind: !kind.is_empty(),
            form,
            delimiter,
            named: written.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1),
            places: (0..written.len()).map(place).collect(),
            names: columns
                .iter()
                .map(|column| written[*column].chars().filter(|c| !c.is_control()).take(40).collect())
                .collect(),
        }))
    }
}

/// Lower case, letters and digits only, without a unit in brackets.
fn plain(name: &str) -> String {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    name.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase()).collect()
}

struct Names(Vec<String>);

impl Names {
    /// Every column with one of these names.
    fn any(&self, wanted: &[&str]) -> Vec<Vec<usize>> {
        (0..self.0.len())
            .filter(|column| wanted.contains(&self.0[*column].as_str()))
            .map(|column| vec![column])
            .collect()
    }

    /// Every way to find the two quadratures of `owner`.
    fn pair(&self, owner: &str) -> Vec<Vec<usize>> {
        let mut pairs = Vec::new();
        for axes in AXES {
            let [first, second] = axes.map(|axis| self.any(&[&format!("{owner}{axis}"), &format!("{axis}{owner}")]));
            pairs.extend(first.iter().flat_map(|first| second.iter().map(|second| vec![first[0], second[0]])).take(2));
        }
        pairs
    }
}
