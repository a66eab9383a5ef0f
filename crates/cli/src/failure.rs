//! Why the command stops with no result.

use std::io;
use std::path::PathBuf;
use std::process::ExitCode;

/// What went wrong, with its message.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Input(#[from] cvrate_study::Error),
    #[error(transparent)]
    Chart(#[from] cvrate_chart::Error),
    #[error("cannot read \"{}\": {}", .0.to_string_lossy().escape_debug(), .1)]
    Read(PathBuf, io::Error),
    #[error("cannot write \"{}\": {}", .0.to_string_lossy().escape_debug(), .1)]
    Write(PathBuf, io::Error),
    #[error("cannot write the output: {0}")]
    Output(io::Error),
    #[error("cannot start threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

impl Failure {
    /// The exit code: 2 for what the user gave, 1 for what the machine did.
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::Output(_) | Self::Threads(_)) { 1 } else { 2 })
    }
}
