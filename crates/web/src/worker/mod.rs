//! Does every computation, away from the page's thread.

mod reader;

use std::cell::Cell;
use std::io::Read;

use cvrate_formats::Input;
use cvrate_study::certificate::MAX_CERTIFICATE_BYTES;
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::{FittedChannel, Measurement, Tally};
use cvrate_study::{Engine, Error};
use js_sys::Array;
use wasm_bindgen::prelude::{Closure, JsCast, JsValue, UnwrapThrowExt};
use web_sys::{Blob, DedicatedWorkerGlobalScope, MessageEvent};

use crate::model::message::{Counted, Job, Message, Reply, RunFile};
use reader::BlobReader;

const HISTOGRAM_SIDE: usize = 128;

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

fn send(message: &Message) {
    scope().post_message(&serde_wasm_bindgen::to_value(message).unwrap_throw()).unwrap_throw();
}

pub fn run() {
    let mut engine = Engine::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        send(&Message::Progress(0.0));
        let job = serde_wasm_bindgen::from_value(event.data()).unwrap_throw();
        send(&Message::Done(work(&mut engine, job)));
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
}

fn work(engine: &mut Engine, job: Job) -> Result<Reply, Error> {
    let settings = |query: &str, measured| Settings::of(&Query::parse(query)?, measured);
    match job {
        Job::Rate(query) => engine.rate(&query).map(Reply::Rate),
        Job::Limit(query, question) => engine.answer(question, &settings(&query, false)?).map(Reply::Limit),
        Job::Remedy(query, kind) => Ok(Reply::Remedy(engine.remedy(kind, &settings(&query, false)?))),
        Job::Trace(bracket) => Ok(Reply::KeyEnd(engine.trace(bracket))),
        Job::Certify(query) => engine.certify(&query).map(Reply::Certificate),
        Job::Verify(file) => {
            let mut bytes = Vec::new();
            let read = BlobReader::new(file, |_| {}).take(MAX_CERTIFICATE_BYTES as u64 + 1).read_to_end(&mut bytes);
            read.map_err(|error| Error::new(error.to_string()))?;
            engine.verify(&bytes).map(Reply::Verified)
        }
        Job::Measure(query, files) => measure(engine, &settings(&query, true)?, files),
        Job::Forecast(fitted, index) => Ok(Reply::Forecast(fitted.forecast(engine, FittedChannel::PROOFS[index]))),
    }
}

fn measure(engine: &mut Engine, settings: &Settings, files: Vec<RunFile>) -> Result<Reply, Error> {
    let (total, done) = (files.iter().map(|own| own.file.size()).sum::<f64>(), Cell::new(0.0));
    let advance = |bytes: f64| {
        done.set(done.get() + bytes);
        send(&Message::Progress((done.get() / total).min(1.0)));
    };
    let input = |RunFile { file, given }| Input {
        name: file.name(),
        given,
        reader: Box::new(BlobReader::new(file.into(), advance)),
    };
    let tally = Tally::read(settings, files.into_iter().map(input).collect())?;

    let measurement = Measurement::new(engine, &tally);
    let blob = |text: String| Blob::new_with_str_sequence(&Array::of1(&JsValue::from(text))).unwrap_throw();
    Ok(Reply::Measured(Box::new(Counted {
        table: blob(tally.csv()),
        snapshot: blob(tally.snapshot()),
        settings: tally.settings().to_string(),
        histogram: tally.histogram(HISTOGRAM_SIDE),
        certificate: measurement.as_ref().ok().map(Measurement::certificate),
        fitted: measurement.as_ref().ok().map(Measurement::fitted),
        is_short: measurement.as_ref().is_ok_and(Measurement::is_short),
        outcome: measurement.map(|measurement| measurement.report()),
    })))
}
