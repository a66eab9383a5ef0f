//! Does every computation, away from the page's thread.

mod reader;
mod respond;

use std::cell::Cell;
use std::io::Read;

use cvrate_study::{Engine, Error};
use js_sys::{Array, Date};
use wasm_bindgen::prelude::{Closure, JsCast, UnwrapThrowExt};
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::model::{BATCH_MILLISECONDS, Blob, Message, Request};
use reader::BlobReader;
pub use respond::{Storage, respond};

/// The browser's blobs. As a run's files are read, the page is told how far that has come.
struct BlobStorage {
    /// The size of the run's files, or 0 for another request.
    total_bytes: f64,
    read_bytes: Cell<f64>,
}

impl BlobStorage {
    /// The storage for one request.
    fn new(request: &Request) -> Self {
        let files = if let Request::Measure(_, files) = request { &files[..] } else { &[] };
        Self { total_bytes: files.iter().map(|file| file.size).sum(), read_bytes: Cell::new(0.0) }
    }

    /// Counts more bytes as read.
    fn advance(&self, bytes: f64) {
        self.read_bytes.set(self.read_bytes.get() + bytes);
        send(&Message::Progress((self.read_bytes.get() / self.total_bytes).min(1.0)));
    }
}

impl Storage for BlobStorage {
    fn open(&self, blob: &Blob) -> Box<dyn Read + '_> {
        Box::new(BlobReader::new(blob.js().clone(), |bytes| self.advance(bytes)))
    }

    fn store(&self, bytes: &[u8]) -> Blob {
        Blob::from_bytes(bytes)
    }
}

/// The worker's own global object.
fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Sends a message to the page.
fn send(message: &Message) {
    scope().post_message(&serde_wasm_bindgen::to_value(message).unwrap_throw()).unwrap_throw();
}

/// Answers each list of requests that comes from now on.
pub fn run() {
    let mut engine = Engine::default();
    let listener = Closure::<dyn FnMut(MessageEvent)>::new(move |event: MessageEvent| {
        send(&Message::Progress(0.0));
        let (start, mut responses) = (Date::now(), Vec::new());
        for request in event.data().unchecked_into::<Array>().iter() {
            // A job's settings are checked as they are read, so a request can be refused here.
            responses.push(match serde_wasm_bindgen::from_value(request) {
                Ok(request) => respond(&mut engine, &request, &BlobStorage::new(&request)),
                Err(error) => Err(Error::front_end(error)),
            });
            if Date::now() - start > BATCH_MILLISECONDS {
                break;
            }
        }
        send(&Message::Done { responses, milliseconds: Date::now() - start });
    });
    scope().set_onmessage(Some(listener.into_js_value().unchecked_ref()));
}
