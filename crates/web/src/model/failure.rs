//! The ways in which the page itself fails to get a result.

use std::fmt;

use cvrate_study::Error;

/// A failure of the page or its workers, and not of the user's settings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Failure {
    /// No worker could be started.
    NoWorker,
    /// Two workers in a row died on the same task.
    WorkerDiedTwice,
    /// A worker's response does not belong to its request.
    WrongResponse,
    /// The browser would not read a file.
    UnreadableFile,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::NoWorker => "the browser did not start a Web Worker; check the connection and reload the page",
            Self::WorkerDiedTwice => {
                "the worker died twice on this, perhaps for lack of memory; try the cvrate command"
            }
            Self::WrongResponse => "the worker answered another question",
            Self::UnreadableFile => {
                "the browser cannot read it; it may be a folder, or have changed since it was opened"
            }
        })
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self::front_end(failure)
    }
}
