//! A query as it was written. It keeps bad values, so that a form can show them beside their errors.

mod key;
mod relevance;
mod settings;
mod suggest;
mod typed;
pub mod value;

use std::fmt;

use cvrate_core::Proof;

use crate::{Error, Result};
use cvrate_formats::quoted;
pub use key::{Group, Kind, Numeric, PARAMETERS, Parameter};
pub use relevance::{STRICT_KEYS, Unused};
pub use settings::Settings;
pub use suggest::nearest_key;
pub use typed::from_typed;
pub use value::Value;

#[rustfmt::skip]
pub const FIGURE_KEYS: [&str; 24] = [
    "x", "from", "to", "steps", "y", "yscale", "map", "map_from", "map_to", "map_steps",
    "embed", "controls", "theme", "curve", "ymin", "ymax", "marks", "ticks", "link", "caption",
    "title", "xlabel", "ylabel", "legend",
];
/// Those that change no number.
const VIEW_KEYS: &[&str] = FIGURE_KEYS.split_at(10).1;
/// Those that hold the user's own words.
const TEXT_KEYS: &[&str] = FIGURE_KEYS.split_at(20).1;
/// What mail, social media, course platforms and notebook servers add to a link.
const FOREIGN_KEYS: [&str; 10] =
    ["fbclid", "gclid", "msclkid", "igshid", "forcedownload", "download", "redirect", "sesskey", "token", "ref"];
const FOREIGN_PREFIXES: [&str; 3] = ["_", "utm_", "mc_"];
const MAX_LENGTH: usize = 100_000;
const MAX_ENTRIES: usize = 100;
/// The paper's Figure 2.
const DEFAULT_FIGURE: [(&str, &str); 2] = [("proof", "paper,ideal"), ("n", "1e10,1e11,1e12")];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Query(Vec<(String, String)>);

/// A key's values, one for each curve.
pub type List = (&'static Parameter, Vec<Value>);

impl Query {
    /// From `a=1&b=2`, `a=1 b=2` or a whole link, or several of these on separate lines. A link
    /// that asks for nothing means what the page shows for it.
    pub fn parse(text: &str) -> Result<Self> {
        if text.len() > MAX_LENGTH {
            return Err(Error::new(format!("the query is longer than the limit of {MAX_LENGTH} characters")));
        }
        let (mut query, mut is_link) = (Self::default(), false);
        for line in text.trim_start_matches('\u{feff}').lines().map(str::trim) {
            let start = line.split('=').next().unwrap_or_default();
            let linked = start.contains('?') || start.contains("://") || start.contains('/') && line.contains('?');
            is_link |= linked;
            let pairs = match line.split_once('=') {
                _ if linked => link_pairs(line),
                Some((key, text)) if is_one_text(key, text) => {
                    form_urlencoded::Serializer::new(String::new()).append_pair(key, text).finish()
                }
                _ => join_words(line),
            };
            for (key, value) in form_urlencoded::parse(pairs.as_bytes()) {
                let key = key.trim().to_lowercase();
                // A link copied out of HTML source has &amp; between its keys.
                let entry = (key.trim_start_matches("amp;").to_owned(), value.trim().to_owned());
                let is_foreign = FOREIGN_KEYS.contains(&entry.0.as_str())
                    // A bare time stamp, against caches.
                    || entry.1.is_empty() && entry.0.len() >= 10 && entry.0.bytes().all(|byte| byte.is_ascii_digit())
                    || FOREIGN_PREFIXES.iter().any(|prefix| entry.0.starts_with(prefix));
                if !(is_foreign || entry == <(String, String)>::default() || query.0.contains(&entry)) {
                    query.0.push(entry);
                }
                if query.0.len() > MAX_ENTRIES {
                    return Err(Error::new(format!("the query has more than {MAX_ENTRIES} keys")));
                }
            }
        }
        if is_link && query.is_blank() {
            query.0.splice(0..0, DEFAULT_FIGURE.map(|(key, value)| (key.into(), value.into())));
        }
        Ok(query)
    }

    /// Whether it says nothing about what to compute.
    pub fn is_blank(&self) -> bool {
        self.keys().all(|key| VIEW_KEYS.contains(&key))
    }

    /// As the end of the page's address, where a blank query would stand for another figure.
    pub fn link(&self) -> String {
        let mut query = self.clone();
        if query.is_blank() {
            query.set("proof", "paper");
        }
        format!("?{query}")
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(key, _)| key.as_str())
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value.as_str())
    }

    pub(crate) fn refusal(&self, key: &str, allowed: &str) -> Error {
        Error::at(key, format!("{} is not allowed; {allowed}", quoted(self.get(key).unwrap_or_default())))
    }

    pub fn is_list(&self, key: &str) -> bool {
        self.get(key).is_some_and(|text| text.contains(','))
    }

    /// What a run is analysed with: nothing of the channel or the figure, and the first value of each
    /// list. Of the proofs, that is the first which takes data.
    #[must_use]
    pub fn for_data(&self) -> Self {
        let takes_data = |word: &&str| Proof::named(word.trim()).is_none_or(|proof| proof.info().has_real_detector());
        let entry = |(key, text): &(String, String)| {
            let first = match Parameter::find(key) {
                Some(parameter) if parameter.is_simulated() => return None,
                None if FIGURE_KEYS.contains(&key.as_str()) => return None,
                // A text that is no list must keep its own error.
                Some(parameter) if parameter.group != Group::Data && parameter.parse_list(text).is_ok() => {
                    Some(text.split(',').find(takes_data)?)
                }
                _ => None,
            };
            Some((key.clone(), first.unwrap_or(text).to_owned()))
        };
        Self(self.0.iter().filter_map(entry).collect())
    }

    pub fn set(&mut self, key: &str, value: &str) {
        let position = self.keys().position(|own| own == key).unwrap_or(self.0.len());
        self.remove(key);
        self.0.insert(position, (key.into(), value.into()));
    }

    pub fn remove(&mut self, key: &str) {
        self.0.retain(|(own, _)| own != key);
    }

    /// The keys of one point that are in order, and an error for each that is not.
    pub(crate) fn lists(&self) -> (Vec<List>, Vec<Error>) {
        let (mut lists, mut errors) = (Vec::<List>::new(), Vec::new());
        for (index, (key, text)) in self.0.iter().enumerate() {
            if let Some((_, first)) = self.0[..index].iter().find(|(earlier, _)| earlier == key && is_known(key)) {
                errors
                    .push(Error::at(key, format!("given twice, as {} and {}; keep one", quoted(first), quoted(text))));
            } else if let Some(parameter) = Parameter::find(key) {
                let rival =
                    parameter.spellings().find(|other| self.keys().take(index).any(|earlier| earlier == other.key));
                match (rival, parameter.parse_list(text)) {
                    (Some(rival), _) => {
                        let cause = format!(
                            "{} spells the same quantity as {}; give only one of them",
                            quoted(text),
                            rival.key
                        );
                        errors.push(Error::at(key, cause));
                    }
                    (None, Ok(values)) => lists.push((parameter, values)),
                    (None, Err(error)) => errors.push(error),
                }
            } else if !is_known(key) {
                errors.push(
                    Error::new(format!("unknown key {}; did you mean {}?", quoted(key), nearest_key(key, text)))
                        .blame(key),
                );
            }
        }
        (lists, errors)
    }
}

impl fmt::Display for Query {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let encoded = form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish();
        // These are safe in a query, and links get printed.
        formatter.write_str(&encoded.replace("%2C", ",").replace("%3A", ":").replace("%7E", "~"))
    }
}

fn is_known(key: &str) -> bool {
    FIGURE_KEYS.contains(&key) || Parameter::find(key).is_some()
}

fn link_pairs(link: &str) -> String {
    let pairs = link.split_once('?').and_then(|(_, rest)| rest.split('#').next()).unwrap_or_default();
    // Some hosts encode a frame's whole query once more, and then add keys of their own.
    let decoded = |pair: &str| match form_urlencoded::parse(pair.as_bytes()).next() {
        Some((whole, _)) if !pair.contains('=') => whole.into_owned(),
        _ => pair.to_owned(),
    };
    join_words(&pairs.split('&').map(decoded).collect::<Vec<_>>().join("&"))
}

/// A word such as `title=C+L band, n=1e10` is taken as it stands.
fn is_one_text(key: &str, text: &str) -> bool {
    let starts_pair = |rest: &str| rest.split_once('=').is_some_and(|(key, _)| is_known(key.trim()));
    TEXT_KEYS.contains(&key) && !text.split('&').skip(1).any(starts_pair)
}

/// Puts `&` before each `key=` that follows a space, and leaves other spaces alone.
fn join_words(text: &str) -> String {
    let mut joined = String::new();
    let mut pieces = text.split('=').peekable();
    while let Some(piece) = pieces.next() {
        let between_signs = !joined.is_empty() && pieces.peek().is_some() && !piece.contains('&');
        match piece.trim_end().rsplit_once(char::is_whitespace).filter(|_| between_signs) {
            Some((value, key)) => joined.extend([value, "&", key]),
            None => joined.push_str(piece),
        }
        joined.extend(pieces.peek().map(|_| '='));
    }
    joined
}
