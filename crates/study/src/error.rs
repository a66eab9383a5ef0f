use serde::{Deserialize, Serialize};

use cvrate_formats::Preview;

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

impl From<cvrate_formats::Error> for Error {
    fn from(error: cvrate_formats::Error) -> Self {
        Self { preview: error.preview().cloned().map(Box::new), ..Self::new(error.to_string()) }
    }
}
