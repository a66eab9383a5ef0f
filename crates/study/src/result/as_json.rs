//! Serialises a result as one JSON text, which loses no digit. That reaches the page far sooner than its fields
//! would one by one.

use serde::{Deserialize, Deserializer, Serializer, de, ser};

use super::Report;

/// Writes the text.
pub fn serialize<S: Serializer>(report: &Report, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&serde_json::to_string(report).map_err(ser::Error::custom)?)
}

/// Reads the text.
pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Report, D::Error> {
    serde_json::from_str(&String::deserialize(deserializer)?).map_err(de::Error::custom)
}
