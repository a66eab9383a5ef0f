//! The page and its workers. They are one module, so it is fetched and compiled once.

mod model;
mod view;
mod worker;

use wasm_bindgen::prelude::wasm_bindgen;

/// Takes over the document. `spawn` returns a new `Worker` that has called [`run_worker`].
#[wasm_bindgen]
pub fn run_page(spawn: js_sys::Function) {
    view::app::run(spawn);
}

/// Answers the page's jobs from now on.
#[wasm_bindgen]
pub fn run_worker() {
    worker::run();
}
