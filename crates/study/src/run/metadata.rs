//! The comment lines that open an exported count table: what the counts cannot show by themselves.
//! `docs/measured-data.md` describes them.

use std::fmt::Write;

use super::codes::Grid;
use crate::query::Query;
use crate::query::Settings;
use cvrate_formats::Metadata;

const VERSION: &str = "2";
/// The quantities that the counting itself depends on.
pub const COUNTED_WITH: [&str; 4] = ["modulation", "range", "bins", "shot_noise"];
/// With these, all that a table carries.
const CARRIED: [&str; 8] =
    ["shaping", "alpha", "det_eff", "det_noise", "detector", "shot_noise_error", "alpha_error", "leak"];

pub enum Line {
    /// With the grid that was asked for, if the converter did not allow it.
    Settings(Settings, Option<Grid>),
    /// The fingerprint of one of the parts that were added up.
    Source(u64),
    Note(String),
    Warning(String),
    Fault(String),
}

impl Line {
    pub fn parse(line: &Metadata) -> Result<Self, String> {
        let remark = match line {
            Metadata::Entry(pairs) => pairs,
            Metadata::Opening { version, query } => {
                if !["1", VERSION].contains(&version.as_str()) {
                    return Err(format!(
                        "this release reads count tables of versions 1 and {VERSION}, and this is neither"
                    ));
                }
                let mut query = Query::parse(query).map_err(|error| error.to_string())?;
                let asked = query.get("asked").and_then(|grid| {
                    let (range, bins) = grid.split_once(':')?;
                    Some(Grid { range: range.parse().ok()?, bins: bins.parse().ok()? })
                });
                query.remove("asked");
                let settings = Settings::of(&query, true).map_err(|error| error.to_string())?;
                return Ok(Self::Settings(settings, asked));
            }
        };
        let read = |(key, text): (std::borrow::Cow<str>, std::borrow::Cow<str>)| match &*key {
            "source" => u64::from_str_radix(&text, 16).ok().map(Self::Source),
            "note" => Some(Self::Note(cvrate_formats::printable(&text))),
            "warning" => Some(Self::Warning(cvrate_formats::printable(&text))),
            "fault" => Some(Self::Fault(cvrate_formats::printable(&text))),
            _ => None,
        };
        let remark = form_urlencoded::parse(remark.as_bytes()).next().and_then(read);
        remark.ok_or_else(|| "this remark of an exported table is damaged".into())
    }

    pub fn write(&self, table: &mut String) {
        let (key, text) = match self {
            Self::Settings(settings, asked) => {
                let asked = asked.map(|grid| format!("&asked={}:{}", grid.range, grid.bins));
                _ = writeln!(
                    table,
                    "{}",
                    Metadata::Opening {
                        version: VERSION.into(),
                        query: format!("{settings}{}", asked.unwrap_or_default())
                    }
                );
                return;
            }
            Self::Source(fingerprint) => ("source", format!("{fingerprint:016x}")),
            Self::Note(text) => ("note", text.clone()),
            Self::Warning(text) => ("warning", text.clone()),
            Self::Fault(text) => ("fault", text.clone()),
        };
        let encoded: String = form_urlencoded::byte_serialize(text.as_bytes()).collect();
        _ = writeln!(table, "{}", Metadata::Entry(format!("{key}={encoded}")));
    }
}

/// What a table says: all that it was counted with under `settings`, and of the rest what `known` gives.
pub fn of(settings: &Settings, known: &Settings) -> Settings {
    let always = COUNTED_WITH.into_iter().map(|quantity| (settings, quantity));
    let given = CARRIED.into_iter().filter(|quantity| known.is_given(quantity)).map(|quantity| (known, quantity));
    let copy = |stamp: Settings, (from, quantity): (&Settings, &'static str)| {
        let key = from.spelling(quantity);
        from.get(key).map_or(stamp.clone(), |value| stamp.with(key, value))
    };
    always.chain(given).fold(Settings::default(), copy)
}

/// `settings` with what `stamp` adds to them. `asked` are the user's own, and `settings` also hold
/// what earlier tables said. With `is_counting`, the counting can no longer change.
pub fn adopt(stamp: &Settings, asked: &Settings, settings: &Settings, is_counting: bool) -> Result<Settings, String> {
    let mut adopted = settings.clone();
    for quantity in COUNTED_WITH.into_iter().chain(CARRIED).filter(|quantity| stamp.is_given(quantity)) {
        let key = stamp.spelling(quantity);
        let Some(value) = stamp.get(key) else { continue };
        let (then, now) = (stamp.converted(quantity), settings.converted(quantity));
        let is_fixed = settings.is_given(quantity) || is_counting && COUNTED_WITH.contains(&quantity);
        let is_taken = match quantity {
            // Counts are in shot-noise units already, and tables of several days have several.
            "shot_noise" if asked.number(quantity) == Some(1.0) => true,
            // Trust and error correction can be chosen anew.
            "detector" if asked.is_given(quantity) => false,
            "detector" if is_fixed => value.is("untrusted"),
            "leak" => !asked.is_given("leak") && !asked.is_given("beta") && then > now,
            "shot_noise_error" | "alpha_error" if then <= now || !asked.is_given(quantity) => then > now,
            _ if !is_fixed => true,
            _ if settings.agrees_with(stamp, quantity) => false,
            _ => return Err(contradiction(quantity, stamp, settings, asked.is_given(quantity))),
        };
        if is_taken {
            adopted = adopted.with(key, value);
        }
    }
    Ok(adopted)
}

fn contradiction(quantity: &'static str, stamp: &Settings, settings: &Settings, is_asked: bool) -> String {
    let (own, then, now) = (settings.spelling(quantity), stamp.spelled(quantity), settings.spelled(quantity));
    if is_asked {
        format!("the table was counted with {then}, not {now}; set that, or leave {own} out")
    } else {
        format!("the table was counted with {then}, but the rest of the run with {now}")
    }
}
