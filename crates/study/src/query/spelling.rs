//! The many ways in which people write a query, brought to plain pairs of a key and its text.

use super::{Group, Key};

/// What mail, social media, course platforms and notebook servers add to a link.
const FOREIGN_KEYS: [&str; 10] =
    ["fbclid", "gclid", "msclkid", "igshid", "forcedownload", "download", "redirect", "sesskey", "token", "ref"];
/// The starts of further such keys.
const FOREIGN_PREFIXES: [&str; 3] = ["_", "utm_", "mc_"];

/// Whether a line is a whole link, or its end from the `?` on.
pub fn is_link(line: &str) -> bool {
    let start = line.split('=').next().unwrap_or_default();
    start.contains('?') || start.contains("://") || start.contains('/') && line.contains('?')
}

/// The keys of one line with their texts, without what other sites have added.
pub fn pairs(line: &str) -> Vec<(String, String)> {
    let encoded = match line.split_once('=') {
        _ if is_link(line) => link_query(line),
        Some((key, text)) if is_one_text(key, text) => {
            form_urlencoded::Serializer::new(String::new()).append_pair(key, text).finish()
        }
        _ => join_words(line),
    };
    let mut pairs = Vec::new();
    for (key, text) in form_urlencoded::parse(encoded.as_bytes()) {
        // A link copied out of HTML source has &amp; between its keys.
        let (key, text) = (key.trim().to_lowercase().trim_start_matches("amp;").to_owned(), text.trim());
        if !(is_foreign(&key, text) || key.is_empty() && text.is_empty()) {
            pairs.push((key, text.into()));
        }
    }
    pairs
}

/// Whether another site added this pair. A bare time stamp is added against caches.
fn is_foreign(key: &str, text: &str) -> bool {
    let is_time_stamp = text.is_empty() && key.len() >= 10 && key.bytes().all(|byte| byte.is_ascii_digit());
    is_time_stamp || FOREIGN_KEYS.contains(&key) || FOREIGN_PREFIXES.iter().any(|prefix| key.starts_with(prefix))
}

/// The part of a link between its `?` and its `#`.
fn link_query(link: &str) -> String {
    let pairs = link.split_once('?').and_then(|(_, rest)| rest.split('#').next()).unwrap_or_default();
    // Some hosts encode a frame's whole query once more, and then add keys of their own.
    let decoded = |pair: &str| match form_urlencoded::parse(pair.as_bytes()).next() {
        Some((whole, _)) if !pair.contains('=') => whole.into_owned(),
        _ => pair.to_owned(),
    };
    join_words(&pairs.split('&').map(decoded).collect::<Vec<_>>().join("&"))
}

/// Whether a line such as `title=C+L band, n=1e10` is one key with the user's words, to be taken as it stands.
fn is_one_text(key: &str, text: &str) -> bool {
    let starts_pair = |rest: &str| rest.split_once('=').is_some_and(|(key, _)| Key::named(key.trim()).is_some());
    Key::named(key).is_some_and(|key| key.info().group == Group::Wording) && !text.split('&').skip(1).any(starts_pair)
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
        if pieces.peek().is_some() {
            joined.push('=');
        }
    }
    joined
}
