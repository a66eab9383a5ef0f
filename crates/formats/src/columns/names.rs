//! The names that people give their columns, arrays and files.

use crate::role::{Party, Role, Roles};

/// What the two quadratures are called. In I/Q, Q is the second.
const AXES: [[&str; 2]; 7] =
    [["q", "p"], ["x", "p"], ["i", "q"], ["re", "im"], ["real", "imag"], ["real", "imaginary"], ["x", "y"]];
/// How many of those pairs the manual's headers may use.
const STRICT_AXES: usize = 4;
/// What stands between the parts of a path.
const SEPARATORS: [char; 2] = ['.', '/'];
/// The most parts at the end of a path that can name a role together.
const MAX_PARTS: usize = 3;
/// What Alice is called.
const ALICE: [&str; 5] = ["alice", "a", "tx", "sent", "transmitted"];
/// What Bob is called.
const BOB: [&str; 5] = ["bob", "b", "rx", "received", "measured"];
/// What a column of symbols is called.
const SYMBOL: [&str; 7] = ["symbol", "symbols", "sym", "label", "labels", "state", "states"];
/// What the flag that marks test rounds is called.
const TEST: [&str; 8] = ["test", "tests", "tested", "istest", "testflag", "testmask", "testround", "istestround"];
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

/// Finds roles by the paths of arrays in structs or folders. An array is known by the longest end of its path that says
/// anything, as in `run.bob.q` and `run.alice`, unless a longer end of another's has taken that role.
pub fn nested(paths: &[&str], owner: Option<Party>) -> Roles {
    let mut roles = loose(paths, owner);
    let deepest = paths.iter().map(|path| path.split(SEPARATORS).count()).max().unwrap_or(0);
    for parts in (1..deepest.min(MAX_PARTS + 1)).rev() {
        let is_of_round = |role: &Role| role.party().is_some() || *role == Role::Test;
        let taken: Vec<usize> = roles.iter().flatten().copied().filter(is_of_round).flat_map(Role::slots).collect();
        let is_free = |role: &Role| is_of_round(role) && !role.slots().any(|slot| taken.contains(&slot));
        let ends: Vec<&str> = paths.iter().map(|path| last_parts(path, parts)).collect();
        for (role, found) in roles.iter_mut().zip(loose(&ends, owner)) {
            *role = role.or(found.filter(is_free));
        }
    }
    roles
}

/// The end of a path that has so many `parts`, or all of a shorter one.
pub fn last_parts(path: &str, parts: usize) -> &str {
    path.rmatch_indices(SEPARATORS).nth(parts - 1).map_or(path, |(at, _)| &path[at + 1..])
}

/// The letter or digit of an oscilloscope's channel, if `path` names one, as `A`, `ch2` and `Channel_B` do.
pub fn channel(path: &str) -> Option<char> {
    let name = words(last_parts(path, 1)).concat();
    let marked = name.strip_prefix("channel").or_else(|| name.strip_prefix("ch"));
    let mark: char = marked.unwrap_or(&name).parse().ok()?;
    (marked.is_some() || ('a'..='h').contains(&mark)).then_some(mark)
}

/// Whether `path` names the times of samples.
pub fn is_time(path: &str) -> bool {
    matches!(words(last_parts(path, 1)).concat().as_str(), "t" | "time")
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
            _ if TEST.contains(&name) => Some(Role::Test),
            _ => self.axis(name, "bin").map(Role::Bin).or_else(|| self.axis(name, "cell").map(Role::Cell)),
        }
    }
}
