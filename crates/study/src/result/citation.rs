//! What to cite for a result: the software, and the sources of each method.

use cvrate_core::Proof;

use crate::query::Settings;

/// Every method's sources, with a blank line between entries.
const SOURCES: &str = include_str!("sources.bib");

/// The BibTeX entries for results at these `points`. That of the software names whatever is our own.
pub fn bibtex(points: &[Settings]) -> String {
    let is_used = |proof: &&Proof| points.iter().any(|point| point.proof() == **proof);
    let methods = || Proof::ALL.iter().filter(is_used).map(|proof| proof.info());
    let mut own: Vec<&str> = methods().filter(|method| !method.is_peer_reviewed).map(|method| method.word).collect();
    if points.iter().any(Settings::borrows_moments) {
        own.push("bound=moments");
    }
    let note = format!(",\n  note = {{Its own derivation, not peer reviewed: {}}}", own.join(", "));
    let software = format!(
        "@software{{cvrate,\n  author = {{{{The cvrate developers}}}},\n  title = {{cvrate}},\n  version = {{{}}}{}\n}}",
        env!("CARGO_PKG_VERSION"),
        if own.is_empty() { "" } else { &note }
    );
    let is_cited =
        |entry: &&str| methods().flat_map(|method| method.sources).any(|key| entry.contains(&format!("{{{key},\n")));
    SOURCES.trim_end().split("\n\n").filter(is_cited).fold(software, |all, entry| all + "\n\n" + entry)
}
