//! What the page and a worker say to each other. A worker gets a list of requests, and answers once.

use cvrate_study::figure::Outcome;
use cvrate_study::run::{FittedChannel, Trace};
use cvrate_study::schedule::{Job, Reply};
use cvrate_study::{Error, Report};
use serde::{Deserialize, Serialize};

use super::{Blob, File};

/// No further request of a list is begun after this long, so that results and new input are not kept waiting.
pub const BATCH_MILLISECONDS: f64 = 40.0;

/// What the page asks of a worker.
#[derive(Clone, Serialize, Deserialize)]
pub enum Request {
    /// Run a job, as the command's threads do.
    Job(Job),
    /// Write the certificate of the point with this query.
    Certify(String),
    /// Check the certificate in this file.
    Verify(Blob),
    /// Read a run's files, and analyse them with the settings in this query.
    Measure(String, Vec<File>),
}

/// What a worker tells the page.
#[derive(Serialize, Deserialize)]
pub enum Message {
    /// The share of the work that is done. It is sent at once for each list, to show that the worker lives.
    Progress(f64),
    /// The end of the work.
    Done {
        /// Those to the first request, and to the ones that followed while there was time. The rest were not begun.
        responses: Vec<Result<Response, Error>>,
        /// How long they took. The page's own clock would add the time that it spent drawing.
        milliseconds: f64,
    },
}

/// The result of a [`Request`].
#[derive(Serialize, Deserialize)]
pub enum Response {
    /// The reply to a job.
    Job(Reply),
    /// A certificate, as JSON.
    Certificate(String),
    /// The result that a certificate proves.
    Verified(Report),
    /// What a run's files gave.
    Measured(Box<RunResult>),
}

/// What comes of files that could be read, whether or not they give a rate.
#[derive(Serialize, Deserialize)]
pub struct RunResult {
    /// The count table as CSV.
    pub table: Blob,
    /// The same without the settings that were only typed, to be read in place of the files.
    pub snapshot: File,
    /// The query of the settings in force, with what the files add to those typed.
    pub settings: String,
    /// Bob's counts in range, one row for each q.
    pub histogram: Vec<Vec<f64>>,
    /// The run in time. A table of counts gives an empty one.
    pub trace: Trace,
    /// The run's result, or why the counts give none.
    pub outcome: Outcome,
    /// The certificate of that result, as JSON.
    pub certificate: Option<String>,
    /// The simulated channel that fits the run.
    pub fitted: Option<FittedChannel>,
    /// Whether more rounds may be all that it lacks for a key.
    pub is_short: bool,
}
