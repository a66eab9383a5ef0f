//! Why there is no result: a typed cause, and where it arose.

mod cause;
mod details;

use std::fmt;
use std::sync::Arc;

use cvrate_core::internal::DataError;
use cvrate_formats::Preview;
use serde::{Deserialize, Serialize};

use crate::query::Key;
pub use cause::Cause;
pub use details::{GridLock, Pattern, Place, ValueFault, Wanted};

/// Why there is no result. The message names the key, the value and what is allowed, or the line
/// of a file.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Message", from = "Message")]
pub struct Error {
    cause: Arc<Cause>,
    /// From the innermost outwards.
    contexts: Vec<Context>,
    blamed: Option<Key>,
}

/// Where an error arose. Each puts a few words in front of the message.
#[derive(Clone)]
pub(crate) enum Context {
    /// In the value of this key.
    Key(Key),
    /// In the file with this quoted name.
    File(String),
    /// On this line of a file.
    Line(u64),
    /// In the check of a certificate.
    Certificate,
    /// In a run whose record has these faults, which are the likelier cause.
    Faults(String),
}

/// An error as it is stored or sent to another thread, which keeps its words but not its type.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    key: Option<String>,
    #[serde(rename = "message")]
    text: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    preview: Option<Preview>,
}

impl Error {
    /// The query key at fault, if one is.
    pub fn key(&self) -> Option<&str> {
        match (self.blamed, &*self.cause) {
            (Some(key), _) => Some(key.name()),
            _ if !self.contexts.is_empty() => None,
            (_, Cause::UnknownKey { name, .. }) => Some(name),
            (_, Cause::Core(cvrate_core::Error::Setting { key, .. })) => Some(key),
            (_, Cause::Received(message)) => message.key.as_deref(),
            _ => None,
        }
    }

    /// The same error with a context around it. Only a key's context blames a key.
    pub(crate) fn within(mut self, context: Context) -> Self {
        self.blamed = if let Context::Key(key) = context { Some(key) } else { None };
        self.contexts.push(context);
        self
    }

    /// The same error, in the file with this quoted name.
    pub(crate) fn in_file(self, name: &str) -> Self {
        self.within(Context::File(name.into()))
    }

    /// The same error in the same words, blamed on `key`.
    pub(crate) fn blame(self, key: Key) -> Self {
        Self { blamed: Some(key), ..self }
    }
}

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl Error {
    /// A failure of a front end's own, such as a lost worker, in that front end's words.
    pub fn front_end(failure: impl fmt::Display) -> Self {
        Cause::Received(Message { key: None, text: failure.to_string(), preview: None }).into()
    }

    /// What went wrong.
    pub fn cause(&self) -> &Cause {
        &self.cause
    }

    /// Whether the work was only cancelled, so that nothing is wrong with the settings.
    pub fn is_stopped(&self) -> bool {
        matches!(*self.cause, Cause::Stopped)
    }

    /// The key at fault, unless it is an unknown one.
    pub fn blamed(&self) -> Option<Key> {
        self.key().and_then(Key::named)
    }

    /// The top of the file at fault, if its columns are unclear.
    pub fn preview(&self) -> Option<&Preview> {
        match &*self.cause {
            Cause::Format(error) => error.preview(),
            Cause::Received(message) => message.preview.as_ref(),
            _ => None,
        }
    }
}

impl Cause {
    /// The error of `key`'s value.
    pub(crate) fn at(self, key: Key) -> Error {
        Error::from(self).within(Context::Key(key))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        for context in self.contexts.iter().rev() {
            match context {
                Context::Key(key) => write!(formatter, "{key}: "),
                Context::File(name) => write!(formatter, "{name}: "),
                Context::Line(line) => write!(formatter, "line {line}: "),
                Context::Certificate => formatter.write_str("certificate rejected: "),
                Context::Faults(faults) => write!(formatter, "{faults} As it stands, "),
            }?;
        }
        fmt::Display::fmt(&self.cause, formatter)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Error").field("key", &self.key()).field("message", &self.to_string()).finish()
    }
}

/// Errors are equal if they say the same, so one that was stored equals its original.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        (self.key(), self.to_string(), self.preview()) == (other.key(), other.to_string(), other.preview())
    }
}

impl std::error::Error for Error {}

impl From<Cause> for Error {
    // One copy serves every place that fails, and keeps the readers' loops short.
    #[cold]
    #[inline(never)]
    fn from(cause: Cause) -> Self {
        Self { cause: Arc::new(cause), contexts: Vec::new(), blamed: None }
    }
}

impl From<cvrate_core::Error> for Error {
    fn from(error: cvrate_core::Error) -> Self {
        Cause::Core(error).into()
    }
}

impl From<DataError> for Error {
    fn from(error: DataError) -> Self {
        if let DataError::Other(error) = error { error.into() } else { Cause::Data(error).into() }
    }
}

impl From<cvrate_formats::Error> for Error {
    fn from(error: cvrate_formats::Error) -> Self {
        Cause::Format(error).into()
    }
}

impl From<Message> for Error {
    fn from(message: Message) -> Self {
        Cause::Received(message).into()
    }
}

impl From<Error> for Message {
    fn from(error: Error) -> Self {
        Self { key: error.key().map(String::from), text: error.to_string(), preview: error.preview().cloned() }
    }
}
