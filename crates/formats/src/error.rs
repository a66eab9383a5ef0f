//! Why a file cannot be read.

use crate::Preview;

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    preview: Option<Box<Preview>>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), preview: None }
    }

    pub(crate) fn with_preview(self, preview: Preview) -> Self {
        Self { preview: Some(Box::new(preview)), ..self }
    }

    /// The top of the file, if its columns are unclear.
    pub fn preview(&self) -> Option<&Preview> {
        self.preview.as_deref()
    }
}
