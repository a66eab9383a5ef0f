//! The user's own text, made safe to show in a message.

/// Quotes the user's text for a message, cuts it short, and replaces what a terminal would act on.
pub fn quoted(text: &str) -> String {
    /// The most characters that are shown.
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// Quotes each of `texts`, and joins them with commas.
pub fn quoted_list(texts: &[String]) -> String {
    texts.iter().map(|text| quoted(text)).collect::<Vec<_>>().join(", ")
}

/// Bounds the length of stored text for a result, and removes what a terminal would act on.
pub fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(4000).collect()
}
