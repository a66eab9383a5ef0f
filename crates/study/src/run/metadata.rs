//! The comment lines that open an exported count table: what the counts cannot show by themselves.
//! `docs/file-formats.md` describes them.

use cvrate_formats::Metadata;

use super::codes::Grid;
use crate::error::Cause;
use crate::query::{InExport, Key, Query, Settings, Word};
use crate::result::{Level, Statement};
use crate::{Error, Result};

/// The version that is written, and the other that is read.
const VERSIONS: [&str; 2] = ["2", "1"];
/// The name, in the first line, of the grid that the converter did not allow.
const ASKED: &str = "asked";
/// The name of a part's fingerprint.
const SOURCE: &str = "source";
/// The name of a remark's code, which follows its text.
const CODE: &str = "code";
/// The names of remarks' texts.
const LEVELS: [(&str, Level); 3] = [("note", Level::Note), ("warning", Level::Warning), ("fault", Level::Fault)];

/// What one such line says.
pub enum Line {
    /// The table's settings, with the grid that was asked for if the converter did not allow it.
    Settings(Settings, Option<Grid>),
    /// The fingerprint of one of the parts that were added up.
    Source(u64),
    /// A remark on the files that the table was counted from.
    Remark(Statement),
}

impl Line {
    /// Reads a line of any released version.
    pub fn parse(line: &Metadata) -> Result<Self> {
        match line {
            Metadata::Opening { version, query } if VERSIONS.contains(&version.as_str()) => Self::parse_settings(query),
            Metadata::Opening { .. } => Err(Cause::TableVersion { newest: VERSIONS[0] }.into()),
            Metadata::Entry(pairs) => Self::parse_entry(pairs).ok_or_else(|| Cause::DamagedRemark.into()),
        }
    }

    /// Reads the first line.
    fn parse_settings(text: &str) -> Result<Self> {
        let mut query = Query::parse(text)?;
        let asked = query.entries().find(|(name, _)| *name == ASKED).and_then(|(_, grid)| {
            let (range, bins) = grid.split_once(':')?;
            Some(Grid { range: range.parse().ok()?, bins: bins.parse().ok()? })
        });
        query.remove_named(ASKED);
        Ok(Self::Settings(Settings::of(&query, true)?, asked))
    }

    /// Reads a further line.
    fn parse_entry(pairs: &str) -> Option<Self> {
        let mut pairs = form_urlencoded::parse(pairs.as_bytes());
        let (name, text) = pairs.next()?;
        if name == SOURCE {
            return u64::from_str_radix(&text, 16).ok().map(Self::Source);
        }
        let (_, level) = LEVELS.into_iter().find(|(own, _)| name == *own)?;
        let code = pairs.find(|(name, _)| name == CODE).map(|(_, code)| code);
        Some(Self::Remark(Statement::stored(code.as_deref(), level, &text)))
    }

    /// The line as it is written.
    pub fn metadata(&self) -> Metadata {
        match self {
            Self::Settings(settings, asked) => {
                let asked = asked.map(|grid| format!("&{ASKED}={}:{}", grid.range, grid.bins));
                Metadata::Opening {
                    version: VERSIONS[0].into(),
                    query: format!("{settings}{}", asked.unwrap_or_default()),
                }
            }
            Self::Source(fingerprint) => Metadata::Entry(format!("{SOURCE}={fingerprint:016x}")),
            Self::Remark(Statement { code, level, text }) => {
                let (name, _) = LEVELS.into_iter().find(|(_, own)| own == level).unwrap_or(LEVELS[0]);
                let mut pairs = form_urlencoded::Serializer::new(String::new());
                Metadata::Entry(pairs.append_pair(name, text).append_pair(CODE, code).finish())
            }
        }
    }
}

/// The quantities of which an exported table keeps this much.
pub fn keys(kept: InExport) -> impl Iterator<Item = Key> {
    Key::of_point().filter(move |key| key.info().in_export == kept)
}

/// The settings that a table states: all that it was counted with under `settings`, and of the rest what `known` gives.
pub fn stated(settings: &Settings, known: &Settings) -> Settings {
    let always = keys(InExport::Always).map(|quantity| (settings, quantity));
    let given = keys(InExport::IfGiven).filter(|quantity| known.is_given(*quantity)).map(|quantity| (known, quantity));
    let mut stated = Settings::default();
    for (source, quantity) in always.chain(given) {
        let key = source.spelling(quantity);
        if let Some(value) = source.get(key) {
            stated.set(key, value.clone());
        }
    }
    stated
}

/// `settings` with what a `table` states added to them. `asked` are the user's own, and `settings` also hold
/// what earlier tables said. With `is_counting`, the counting can no longer change.
pub fn adopt(table: &Settings, asked: &Settings, settings: &Settings, is_counting: bool) -> Result<Settings> {
    let mut adopted = settings.clone();
    for quantity in keys(InExport::Always).chain(keys(InExport::IfGiven)).filter(|quantity| table.is_given(*quantity)) {
        let key = table.spelling(quantity);
        let Some(value) = table.get(key) else { continue };
        let (then, now) = (table.converted(quantity), settings.converted(quantity));
        let is_fixed = settings.is_given(quantity) || is_counting && quantity.info().in_export == InExport::Always;
        let is_taken = match quantity {
            // Counts are in shot-noise units already, and tables of several days have several.
            Key::ShotNoise if asked.is_default(quantity) => true,
            // Trust and error correction can be chosen anew.
            Key::Detector if asked.is_given(quantity) => false,
            Key::Detector if is_fixed => value.is(Word::Untrusted),
            Key::Leak => !asked.is_given(Key::Leak) && !asked.is_given(Key::Beta) && then > now,
            Key::ShotNoiseError | Key::AlphaError if then <= now || !asked.is_given(quantity) => then > now,
            _ if !is_fixed => true,
            _ if settings.agrees_with(table, quantity) => false,
            _ => return Err(contradiction(quantity, table, settings, asked.is_given(quantity))),
        };
        if is_taken {
            adopted.set(key, value.clone());
        }
    }
    Ok(adopted)
}

/// The error for a table that states another value of `quantity` than the user or the other files.
fn contradiction(quantity: Key, table: &Settings, settings: &Settings, is_asked: bool) -> Error {
    let (counted, now) = (table.spelled(quantity), settings.spelled(quantity));
    if is_asked {
        Cause::DiffersFromTable { key: settings.spelling(quantity), counted, asked: now }.into()
    } else {
        Cause::TablesDiffer { counted, rest: now }.into()
    }
}
