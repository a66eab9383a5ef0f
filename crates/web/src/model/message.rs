//! What the page and a worker say to each other. A worker has one job at a time.

use cvrate_formats::FileRole;
use cvrate_study::figure::Outcome;
use cvrate_study::run::{FittedChannel, Forecast};
use cvrate_study::search::{Answer, Bracket, KeyEnd, Question, Remedy, RemedyKind};
use cvrate_study::{Error, Report};
use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::preserve;
use web_sys::{Blob, File};

/// Each `String` is the query of one point.
#[derive(Clone, Serialize, Deserialize)]
pub enum Job {
    Rate(String),
    Limit(String, Question),
    Remedy(String, RemedyKind),
    Trace(Bracket),
    Certify(String),
    Verify(#[serde(with = "preserve")] Blob),
    Measure(String, Vec<RunFile>),
    /// An index into `FittedChannel::PROOFS`.
    Forecast(FittedChannel, usize),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RunFile {
    #[serde(with = "preserve")]
    pub file: File,
    pub given: FileRole,
}

#[derive(Serialize, Deserialize)]
pub enum Message {
    /// Sent at once for each job, and then with the share done if that is known.
    Progress(f64),
    Done(Result<Reply, Error>),
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    Rate(Report),
    Limit(Answer),
    Remedy(Option<Remedy>),
    KeyEnd(KeyEnd),
    Certificate(String),
    Verified(Report),
    Measured(Box<Counted>),
    Forecast(Option<Forecast>),
}

/// Files that could be read, whether or not they give a rate.
#[derive(Serialize, Deserialize)]
pub struct Counted {
    /// The count table as CSV.
    #[serde(with = "preserve")]
    pub table: Blob,
    /// The same without the settings that were only typed.
    #[serde(with = "preserve")]
    pub snapshot: Blob,
    /// The query of the settings in force, with what the files add to those typed.
    pub settings: String,
    /// Bob's counts in range, one row for each q.
    pub histogram: Vec<Vec<f64>>,
    pub outcome: Outcome,
    pub certificate: Option<String>,
    pub fitted: Option<FittedChannel>,
    /// Whether more rounds may be all that it lacks for a key.
    pub is_short: bool,
}
