use alloc::string::String;

/// Why there is no rate. A link that merely gives no key is not an error.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is outside its limits, or does not go with the others.
    #[error("{key}: {cause}")]
    Setting {
        /// The setting's query key.
        key: &'static str,
        /// The value, and what is allowed.
        cause: String,
    },
    /// No quantum state gives these statistics, so a "proof" from them would be empty.
    #[error("no quantum state fits these statistics: {0}")]
    Impossible(String),
    /// Measured counts do not belong to the stated settings.
    #[error("{0}")]
    Data(String),
    /// A dual point failed the check.
    #[error("{0}")]
    Rejected(String),
    /// Double precision was not enough.
    #[error("numerical failure: {0}")]
    Numerical(&'static str),
}

impl Error {
    pub(crate) fn setting(key: &'static str, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self::Setting { key, cause }
    }
}
