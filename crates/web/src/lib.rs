//! The page and its workers. They are one WebAssembly module, so it is fetched and compiled once.
//!
//! `view` turns the document's events into actions, `model` applies them and decides what to compute, `worker`
//! computes it, and `view` draws the state.

mod blob;
mod model;
mod view;
mod worker;

use wasm_bindgen::prelude::wasm_bindgen;

/// Takes over the document. `spawn` returns a new `Worker` that has called [`run_worker`].
#[wasm_bindgen]
pub fn run_page(spawn: js_sys::Function) {
    view::run(spawn);
}

/// Answers the page's requests from now on.
#[wasm_bindgen]
pub fn run_worker() {
    worker::run();
}
