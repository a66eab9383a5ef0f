use serde::{Deserialize, Serialize};

use crate::preview::Preview;

/// Why there is no result. The message names the key, the value and what is allowed, or the line
/// of a file.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    key: Option<String>,
    message: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    preview: Option<Box<Preview>>,
}

impl Error {
    /// The query key at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        self.key.as_deref()
    }

    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self { key: None, message: message.into(), preview: None }
    }

    pub(crate) fn at(key: &str, cause: impl std::fmt::Display) -> Self {
        Self { key: Some(key.into()), message: format!("{key}: {cause}"), preview: None }
    }

    pub(crate) fn with_preview(self, preview: Preview) -> Self {
        Self { preview: Some(Box::new(preview)), ..self }
    }

    #[doc(hidden)]
    pub fn preview(&self) -> Option<&Preview> {
        self.preview.as_deref()
    }

    /// The same error, blamed on another key.
    pub(crate) fn blame(self, key: &str) -> Self {
        Self { key: Some(key.into()), ..self }
    }
}

impl From<cvrate_core::internal::DataError> for Error {
    fn from(error: cvrate_core::internal::DataError) -> Self {
        cvrate_core::Error::from(error).into()
    }
}

impl From<cvrate_core::Error> for Error {
    fn from(error: cvrate_core::Error) -> Self {
        match error {
            cvrate_core::Error::Setting { key, cause } => Self::at(key, cause),
            other => Self::new(other.to_string()),
        }
    }
}

/// The user's text for a message: quoted, short, and with nothing that a terminal would act on.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(LONGEST).is_some() { "…" } else { "" })
}

/// Stored text for a result: of bounded length, and with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    text.chars().filter(|c| !c.is_control()).take(4000).collect()
}
