//! The names that people give their columns, arrays and files.

use crate::role::{Party, Role, Roles};

/// What the two quadratures are called. In I/Q, Q is the second.
const AXES: [[&str; 2]; 7] =
    [["q", "p"], ["x", "p"], ["i", "q"], ["re", "im"], ["real", "imag"], ["real", "imaginary"], ["x", "y"]];
/// How many of those pairs the manual's headers may use.
const STRICT_AXES: usize = 4;
/// What Alice is called.
const ALICE: [&str; 5] = ["alice", "a", "tx", "sent", "transmitted"];
/// What Bob is called.
const BOB: [&str; 5] = ["bob", "b", "rx", "received", "measured"];
/// What a column of symbols is called.
const SYMBOL: [&str; 7] = ["symbol", "symbols", "sym", "label", "labels", "state", "states"];
/// Units and the like, which say nothing about a role.
const IGNORED_WORDS: [&str; 22] = [
    "snu",
    "au",
    "v",
    "mv",
    "volt",
    "volts",
    "adc",
    "code",
    "codes",
    "quant",
    "quantised",
    "quantized",
    "quad",
    "quadrature",
    "value",
    "values",
    "data",
    "raw",
    "samples",
    "norm",
    "normalised",
    "normalized",
];

/// Finds roles by the names of the manual's table of formats alone. A line with all that one form needs is a header
/// wherever it stands.
pub fn strict(written: &[&str]) -> Roles {
    let names = Names(written.iter().map(|name| words(name).concat()).collect(), &AXES[..STRICT_AXES]);
    let role = |name: &String| match name.as_str() {
        "symbol" | "symbols" => Some(Role::Symbol),
        name => names.of_table(name).or_else(|| {
            let of = |party, owner| names.axis(name, owner).map(|axis| Role::Quadrature(party, axis));
            of(Party::Alice, "alice").or_else(|| of(Party::Bob, "bob"))
        }),
    };
    names.0.iter().map(role).collect()
}

/// Finds roles by any usual name. A quadrature that names no party is `owner`'s.
pub fn loose(written: &[&str], owner: Option<Party>) -> Roles {
    let plain = |name: &&str| {
        let telling = |word: &String| !IGNORED_WORDS.contains(&word.as_str()) && word.parse::<u32>().is_err();
        words(name).into_iter().filter(telling).collect()
    };
    let names = Names(written.iter().map(plain).collect(), &AXES);
    let of_party = |name: &str, party: Party| {
        let owners = if party == Party::Alice { ALICE } else { BOB };
        let axis = owners.iter().find_map(|own| names.axis(name, own).or_else(|| lone_axis(name, own)));
        let is_whole = |own: &&str| name == *own || SYMBOL.iter().any(|symbol| is_joined_from(name, own, symbol));
        axis.map(|axis| Role::Quadrature(party, axis)).or(owners.iter().any(is_whole).then_some(Role::Complex(party)))
    };
    let role = |name: &String| {
        let symbol = SYMBOL.contains(&name.as_str()).then_some(Role::Symbol);
        symbol.or(names.of_table(name)).or(of_party(name, Party::Alice)).or(of_party(name, Party::Bob))
    };
    let mut roles: Roles = names.0.iter().map(role).collect();
    let is_named = |party| roles.iter().flatten().any(|role| role.party() == Some(party));
    if let Some(party) = owner.filter(|party| !is_named(*party)) {
        for (role, name) in roles.iter_mut().zip(&names.0) {
            *role = role.or(names.axis(name, "").map(|axis| Role::Quadrature(party, axis)));
        }
    }
    roles
}

/// Splits a name into words in lower case, without a unit in brackets.
fn words(name: &str) -> Vec<String> {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether `name` is the two words joined, in either order.
fn is_joined_from(name: &str, first: &str, second: &str) -> bool {
    name.strip_prefix(first) == Some(second) || name.strip_prefix(second) == Some(first)
}

/// Which of `owner`'s quadratures `name` is, in a file that holds only one.
fn lone_axis(name: &str, owner: &str) -> Option<usize> {
    AXES.iter().find_map(|axes| axes.iter().position(|axis| is_joined_from(name, owner, axis)))
}

/// The simplified names of all columns, and the pairs of quadratures' names that are accepted.
struct Names(Vec<String>, &'static [[&'static str; 2]]);

impl Names {
    /// Which of `owner`'s quadratures `name` is, if the other is there too.
    fn axis(&self, name: &str, owner: &str) -> Option<usize> {
        let has = |axis: &str| self.0.iter().any(|other| is_joined_from(other, owner, axis));
        self.1
            .iter()
            .find_map(|axes| (0..2).find(|axis| is_joined_from(name, owner, axes[*axis]) && has(axes[1 - axis])))
    }

    /// The role of `name`, if it is one of a count table's columns or tells the kind of round.
    fn of_table(&self, name: &str) -> Option<Role> {
        match name {
            "count" | "counts" => Some(Role::Count),
            "round" => Some(Role::Round),
            "test" => Some(Role::Test),
            _ => self.axis(name, "bin").map(Role::Bin).or_else(|| self.axis(name, "cell").map(Role::Cell)),
        }
    }
}
