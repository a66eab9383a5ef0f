//! What a worker does with each request. It reaches bytes only through [`Storage`], so the tests can run it too.

use std::io::Read;

use cvrate_formats::{FileRole, Input};
use cvrate_study::certificate::MAX_CERTIFICATE_BYTES;
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::{Measurement, Tally};
use cvrate_study::{Engine, Error};

use crate::model::{Blob, Failure, File, Request, Response, RunResult};

/// The most cells along each side of the picture of Bob's counts.
const HISTOGRAM_SIDE: usize = 128;

/// Where the bytes of files are kept.
pub trait Storage {
    /// Reads a blob from its start.
    fn open(&self, blob: &Blob) -> Box<dyn Read + '_>;

    /// Stores bytes so that the page can have them.
    fn store(&self, bytes: &[u8]) -> Blob;
}

/// Does what a request asks.
pub fn respond(engine: &mut Engine, request: &Request, storage: &dyn Storage) -> Result<Response, Error> {
    match request {
        Request::Job(job) => job.run(engine).map(Response::Job),
        Request::Certify(query) => engine.certify(query).map(Response::Certificate),
        Request::Verify(file) => {
            let (mut bytes, mut reader) = (Vec::new(), storage.open(file).take(MAX_CERTIFICATE_BYTES as u64 + 1));
            reader.read_to_end(&mut bytes).map_err(|_| Failure::UnreadableFile)?;
            engine.verify(&bytes).map(Response::Verified)
        }
        Request::Measure(query, files) => {
            let settings = Settings::of(&Query::parse(query)?, true)?;
            Ok(Response::Measured(Box::new(measure(engine, &settings, files, storage)?)))
        }
    }
}

/// Reads a run's files, and analyses them.
fn measure(
    engine: &mut Engine,
    settings: &Settings,
    files: &[File],
    storage: &dyn Storage,
) -> Result<RunResult, Error> {
    let input = |file: &File| Input { name: file.name.clone(), given: file.role, reader: storage.open(&file.content) };
    let tally = Tally::read(settings, files.iter().map(input).collect())?;
    let (measurement, snapshot) = (Measurement::new(engine, &tally), tally.snapshot());
    Ok(RunResult {
        table: storage.store(tally.csv().as_bytes()),
        snapshot: File {
            // An error in the counts then names a file that the user knows.
            name: files.first().map(|file| file.name.clone()).unwrap_or_default(),
            size: snapshot.len() as f64,
            modified: 0.0,
            role: FileRole::Snapshot,
            content: storage.store(snapshot.as_bytes()),
        },
        settings: tally.settings().to_string(),
        histogram: tally.histogram(HISTOGRAM_SIDE),
        trace: tally.trace(),
        certificate: measurement.as_ref().ok().map(Measurement::certificate),
        fitted: measurement.as_ref().ok().map(Measurement::fitted),
        is_short: measurement.as_ref().is_ok_and(Measurement::is_short),
        outcome: measurement.map(|measurement| measurement.report()),
    })
}
