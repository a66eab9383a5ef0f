//! The workers. Each holds one task; one that dies, or clings to cancelled work, is replaced.

use cvrate_study::Error;
use gloo_events::EventListener;
use js_sys::Function;
use wasm_bindgen::prelude::{JsCast, JsValue, UnwrapThrowExt};
use web_sys::{MessageEvent, Worker};

use super::action::Action;
use crate::model::message::{Job, Message, Reply};
use crate::view::{app::dispatch, dom};

/// A worker that finishes cancelled work this soon is kept, with its cached operators.
const GRACE_MILLISECONDS: f64 = 250.0;
/// Ticks, not time: a sleeping computer must not look like a dead worker.
const SILENT_TICKS: u32 = 100;
const STARTUP_TICKS: u32 = 600;
/// Workers in a row that never answered, after which no more are started.
const MOST_FALSE_STARTS: u32 = 6;

/// Who waits for a task's reply.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// An index into the sweep.
    Point(usize),
    /// The inspected point, where it lies between the sweep's.
    Probe,
    /// An index into `Question::ALL`.
    Limit(usize),
    /// Where a curve's key ends.
    KeyEnd,
    /// The inspected point at n = ∞.
    Asymptote,
    /// An index into `RemedyKind::ALL`.
    Remedy(usize),
    Certify,
    Verify,
    Measure,
    /// An index into `FittedChannel::PROOFS`.
    Forecast(usize),
}

pub type Task = (Purpose, Job);
pub type Finished = (Purpose, Result<Reply, Error>);

struct Running {
    task: Task,
    is_retry: bool,
    ticks_to_answer: Option<u32>,
    cancelled_at: Option<f64>,
    progress: f64,
}

struct Slot {
    id: u32,
    worker: Worker,
    has_answered: bool,
    running: Option<Running>,
    _listeners: [EventListener; 2],
}

impl Drop for Slot {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

pub struct Pool {
    spawn: Function,
    size: usize,
    slots: Vec<Slot>,
    last_id: u32,
    false_starts: u32,
    finished: Vec<Finished>,
    /// Whether a worker has died since this was last cleared.
    pub lost_worker: bool,
}

impl Pool {
    pub fn new(spawn: Function, most: usize) -> Self {
        let size = (dom::window().navigator().hardware_concurrency() as usize).clamp(1, most);
        Self { spawn, size, slots: Vec::new(), last_id: 0, false_starts: 0, finished: Vec::new(), lost_worker: false }
    }

    pub fn has_room(&self) -> bool {
        self.slots.iter().filter(|slot| slot.running.is_some()).count() < self.size
    }

    /// Cancelled work counts: it must be watched until it ends.
    pub fn is_busy(&self) -> bool {
        self.slots.iter().any(|slot| slot.running.is_some())
    }

    /// The wanted tasks, with the share of each that is done.
    pub fn running(&self) -> impl Iterator<Item = (Purpose, f64)> {
        let wanted =
            self.slots.iter().filter_map(|slot| slot.running.as_ref()).filter(|run| run.cancelled_at.is_none());
        wanted.map(|run| (run.task.0, run.progress))
    }

    pub fn take_finished(&mut self) -> Vec<Finished> {
        std::mem::take(&mut self.finished)
    }

    pub fn start(&mut self, task: Task) {
        self.send(task, false);
    }

    fn send(&mut self, task: Task, is_retry: bool) {
        if self.slots.iter().all(|slot| slot.running.is_some()) {
            let slot = self.new_slot();
            self.slots.extend(slot);
        }
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.running.is_none()) else {
            let cause = "the browser did not start a Web Worker; check the connection and reload the page";
            return self.finished.push((task.0, Err(Error::new(cause))));
        };
        slot.worker.post_message(&serde_wasm_bindgen::to_value(&task.1).unwrap_throw()).unwrap_throw();
        let ticks_to_answer = Some(if slot.has_answered { SILENT_TICKS } else { STARTUP_TICKS });
        slot.running = Some(Running { task, is_retry, ticks_to_answer, cancelled_at: None, progress: 0.0 });
    }

    fn new_slot(&mut self) -> Option<Slot> {
        if self.false_starts >= MOST_FALSE_STARTS {
            return None;
        }
        let worker: Worker = self.spawn.call0(&JsValue::NULL).ok()?.unchecked_into();
        self.last_id += 1;
        let id = self.last_id;
        let on_message = EventListener::new(&worker, "message", move |event| {
            let message = serde_wasm_bindgen::from_value(event.unchecked_ref::<MessageEvent>().data());
            dispatch(Action::Worker(id, message.ok()));
        });
        let options = gloo_events::EventListenerOptions::enable_prevent_default();
        let on_error = EventListener::new_with_options(&worker, "error", options, move |event| {
            // It is dealt with here, so it must not pass on to the page as an error of its own.
            event.prevent_default();
            dispatch(Action::Worker(id, None));
        });
        Some(Slot { id, worker, has_answered: false, running: None, _listeners: [on_message, on_error] })
    }

    pub fn cancel(&mut self, is_unwanted: impl Fn(Purpose) -> bool) {
        self.finished.retain(|(purpose, _)| !is_unwanted(*purpose));
        for run in self.slots.iter_mut().filter_map(|slot| slot.running.as_mut()).filter(|run| is_unwanted(run.task.0))
        {
            run.cancelled_at.get_or_insert_with(dom::now);
        }
    }

    /// No `message` means that the worker has died.
    pub fn receive(&mut self, id: u32, message: Option<Message>) {
        let Some(index) = self.slots.iter().position(|slot| slot.id == id) else { return };
        let Some(message) = message else { return self.replace(index) };
        let slot = &mut self.slots[index];
        (slot.has_answered, self.false_starts) = (true, 0);
        match (message, slot.running.take()) {
            (Message::Progress(progress), Some(run)) => {
                slot.running = Some(Running { progress, ticks_to_answer: None, ..run });
            }
            (Message::Done(reply), Some(run)) if run.cancelled_at.is_none() => self.finished.push((run.task.0, reply)),
            _ => {}
        }
    }

    fn replace(&mut self, index: usize) {
        let mut slot = self.slots.swap_remove(index);
        self.lost_worker = true;
        self.false_starts += u32::from(!slot.has_answered);
        match slot.running.take().filter(|run| run.cancelled_at.is_none()) {
            // A worker that never took the task did not die of it.
            Some(run) if !run.is_retry || run.ticks_to_answer.is_some() => self.send(run.task, true),
            Some(run) => {
                let cause = "the worker died twice on this, perhaps for lack of memory; try the cvrate command";
                self.finished.push((run.task.0, Err(Error::new(cause))));
            }
            None => {}
        }
    }

    pub fn tick(&mut self) {
        let now = dom::now();
        let clings = |run: &Running| run.cancelled_at.is_some_and(|then| now - then > GRACE_MILLISECONDS);
        self.slots.retain(|slot| !(slot.has_answered && slot.running.as_ref().is_some_and(clings)));
        let mut silent = Vec::new();
        for slot in &mut self.slots {
            if let Some(ticks) = slot.running.as_mut().and_then(|run| run.ticks_to_answer.as_mut()) {
                *ticks = ticks.saturating_sub(1);
                silent.extend((*ticks == 0).then_some(slot.id));
            }
        }
        for id in silent {
            self.receive(id, None);
        }
    }
}
