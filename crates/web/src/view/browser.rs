//! The real clock, workers and history, as the model sees them.

use gloo_events::{EventListener, EventListenerOptions};
use js_sys::Function;
use wasm_bindgen::prelude::{JsCast, JsValue, UnwrapThrowExt};
use web_sys::MessageEvent;

use super::app::dispatch;
use super::{address, dom};
use crate::model::{Action, Blob, Browser, HistoryEntry, Request, Worker, WorkerId};

/// The state of an entry of the history that shows a measured run.
const SHOWS_DATA: &str = "run";

/// The browser that the page runs in.
pub struct WebBrowser {
    /// Returns a new worker that runs this module.
    pub spawn: Function,
}

/// A Web Worker, with the listeners that turn what it says into actions.
struct WebWorker {
    worker: web_sys::Worker,
    _listeners: [EventListener; 2],
}

/// Whether the page is in a frame. A frame shares its history with the page around it, so it must add none.
fn is_framed() -> bool {
    let window = dom::window();
    !window.top().is_ok_and(|top| top.as_ref() == Some(&window))
}

impl Browser for WebBrowser {
    fn now(&self) -> f64 {
        dom::now()
    }

    fn cores(&self) -> usize {
        dom::window().navigator().hardware_concurrency() as usize
    }

    fn start_worker(&self, id: WorkerId) -> Option<Box<dyn Worker>> {
        let worker: web_sys::Worker = self.spawn.call0(&JsValue::NULL).ok()?.unchecked_into();
        let on_message = EventListener::new(&worker, "message", move |event| {
            let message = serde_wasm_bindgen::from_value(event.unchecked_ref::<MessageEvent>().data());
            dispatch(message.map_or(Action::WorkerDied(id), |message| Action::WorkerSaid(id, message)).into());
        });
        let options = EventListenerOptions::enable_prevent_default();
        let on_error = EventListener::new_with_options(&worker, "error", options, move |event| {
            // It is dealt with here, so it must not pass on to the page as an error of its own.
            event.prevent_default();
            dispatch(Action::WorkerDied(id).into());
        });
        Some(Box::new(WebWorker { worker, _listeners: [on_message, on_error] }))
    }

    fn history_entry(&self) -> HistoryEntry {
        let search = dom::window().location().search().unwrap_or_default();
        let state = dom::window().history().and_then(|history| history.state());
        HistoryEntry {
            query: search.trim_start_matches('?').into(),
            shows_data: state.is_ok_and(|state| state == SHOWS_DATA),
        }
    }

    fn is_at_anchor(&self) -> bool {
        dom::window().location().hash().is_ok_and(|hash| !hash.is_empty())
    }

    fn write_history(&self, entry: &HistoryEntry, is_new_step: bool) {
        let Ok(history) = dom::window().history() else { return };
        let state = if entry.shows_data { SHOWS_DATA.into() } else { JsValue::NULL };
        let link = address::link(&entry.query);
        if is_new_step && !is_framed() {
            _ = history.push_state_with_url(&state, "", Some(&link));
        } else {
            _ = history.replace_state_with_url(&state, "", Some(&link));
        }
    }

    fn store(&self, bytes: &[u8]) -> Blob {
        Blob::from_bytes(bytes)
    }
}

impl Worker for WebWorker {
    fn send(&self, requests: &[&Request]) {
        self.worker.post_message(&serde_wasm_bindgen::to_value(requests).unwrap_throw()).unwrap_throw();
    }
}

impl Drop for WebWorker {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}
