//! Does every computation, away from the page's thread.

mod reader;

use std::cell::Cell;
use std::io::Read;

use cvrate_formats::{FileRole, Input};
use cvrate_study::certificate::MAX_CERTIFICATE_BYTES;
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::{Measurement, Tally};
use cvrate_study::{Engine, Error};
use wasm_bindgen::prelude::{Closure, JsCast, UnwrapThrowExt};
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::model::{Blob, Failure, File, Message, Request, Response, RunResult};
use reader::BlobReader;

/// The most cells along each side of the picture of Bob's counts.
const HISTOGRAM_SIDE: usize = 128;

/// The worker's own global object.
fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Sends a message to the page.
fn send(message: &Message) {
    scope().post_message(&serde_wasm_bindgen::to_value(message).unwrap_throw()).unwrap_throw();
}

/// Answers each request that comes from now on.
pub fn run() {
    let mut engine = Engine::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        send(&Message::Progress(0.0));
        // A job's settings are checked as they are read, so a request can be refused here.
        let request = serde_wasm_bindgen::from_value(event.data()).map_err(|error| Error::new(error.to_string()));
        send(&Message::Done(request.and_then(|request| respond(&mut engine, request))));
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
}

/// Does what a request asks.
fn respond(engine: &mut Engine, request: Request) -> Result<Response, Error> {
    match request {
        Request::Job(job) => job.run(engine).map(Response::Job),
        Request::Certify(query) => engine.certify(&query).map(Response::Certificate),
        Request::Verify(file) => {
            let mut bytes = Vec::new();
            let mut reader = BlobReader::new(&file, &|_| {}).take(MAX_CERTIFICATE_BYTES as u64 + 1);
            reader.read_to_end(&mut bytes).map_err(|_| Failure::UnreadableFile)?;
            engine.verify(&bytes).map(Response::Verified)
        }
        Request::Measure(query, files) => {
            let settings = Settings::of(&Query::parse(&query)?, true)?;
            Ok(Response::Measured(Box::new(measure(engine, &settings, &files)?)))
        }
    }
}

/// Reads a run's files, telling the page how far it has come, and analyses them.
fn measure(engine: &mut Engine, settings: &Settings, files: &[File]) -> Result<RunResult, Error> {
    let (total, done) = (files.iter().map(|file| file.size).sum::<f64>(), Cell::new(0.0));
    let advance = |bytes: f64| {
        done.set(done.get() + bytes);
        send(&Message::Progress((done.get() / total).min(1.0)));
    };
    let input = |file: &File| Input {
        name: file.name.clone(),
        given: file.role,
        reader: Box::new(BlobReader::new(&file.content, &advance)),
    };
    let tally = Tally::read(settings, files.iter().map(input).collect())?;

    let measurement = Measurement::new(engine, &tally);
    let snapshot = tally.snapshot();
    Ok(RunResult {
        table: Blob::from_bytes(tally.csv().as_bytes()),
        snapshot: File {
            // An error in the counts then names a file that the user knows.
            name: files.first().map(|file| file.name.clone()).unwrap_or_default(),
            size: snapshot.len() as f64,
            modified: 0.0,
            role: FileRole::Snapshot,
            content: Blob::from_bytes(snapshot.as_bytes()),
        },
        settings: tally.settings().to_string(),
        histogram: tally.histogram(HISTOGRAM_SIDE),
        certificate: measurement.as_ref().ok().map(Measurement::certificate),
        fitted: measurement.as_ref().ok().map(Measurement::fitted),
        is_short: measurement.as_ref().is_ok_and(Measurement::is_short),
        outcome: measurement.map(|measurement| measurement.report()),
    })
}
