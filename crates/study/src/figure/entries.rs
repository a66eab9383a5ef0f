//! The spelling that `pins` and `overlays` share: entries joined by `~`, each with its fields joined by commas.

/// The characters that a field cannot hold, with what stands for them. A link needs to encode none of those.
const ESCAPES: [(&str, &str); 3] = [("*", "*2A"), ("~", "*7E"), (",", "*2C")];

/// Joins entries into the text of a key.
pub fn write(entries: &[Vec<String>]) -> String {
    let escaped = |field: &String| ESCAPES.iter().fold(field.clone(), |text, (plain, code)| text.replace(plain, code));
    let entry = |fields: &Vec<String>| fields.iter().map(escaped).collect::<Vec<_>>().join(",");
    entries.iter().map(entry).collect::<Vec<_>>().join("~")
}

/// Splits the text of a key into its entries. Each has at least one field.
pub fn read(text: Option<&str>) -> Vec<Vec<String>> {
    let plain =
        |field: &str| ESCAPES.iter().rev().fold(field.to_owned(), |text, (plain, code)| text.replace(code, plain));
    let entries = text.unwrap_or_default().split('~').filter(|entry| !entry.is_empty());
    entries.map(|entry| entry.split(',').map(plain).collect()).collect()
}
