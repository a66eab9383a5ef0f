//! Serialises the settings of a simulated point as their query, which loses no digit.

use serde::{Deserialize, Deserializer, Serializer, de};

use super::{Query, Settings};

/// Writes the query.
pub fn serialize<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&settings.to_string())
}

/// Reads the query, and checks it as any other.
pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Settings, D::Error> {
    let query = Query::parse(&String::deserialize(deserializer)?);
    query.and_then(|query| Settings::of(&query, false)).map_err(de::Error::custom)
}
