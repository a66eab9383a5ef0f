//! Hands batches to a counter. Where there are threads it works on a second one, while the first reads on.

use super::counter::{Batch, Counter};
use crate::Result;

/// A counter, wherever it works.
pub enum Pipeline {
    /// On the thread that reads.
    Here(Box<Counter>),
    /// On a thread of its own.
    #[cfg(not(target_family = "wasm"))]
    Beside(thread::Worker),
}

impl Pipeline {
    /// A pipeline into `counter`. Only a stream that `is_long` is worth a thread.
    pub fn new(counter: Counter, is_long: bool) -> Self {
        let counter = Box::new(counter);
        if is_long { Self::for_long_stream(counter) } else { Self::Here(counter) }
    }

    /// A Web Worker has no threads.
    #[cfg(target_family = "wasm")]
    fn for_long_stream(counter: Box<Counter>) -> Self {
        Self::Here(counter)
    }

    /// On a second thread, if the machine gives one.
    #[cfg(not(target_family = "wasm"))]
    fn for_long_stream(counter: Box<Counter>) -> Self {
        thread::Worker::start(counter).map_or_else(Self::Here, Self::Beside)
    }

    /// Has `batch` counted, and returns an empty one. An error may belong to an earlier batch.
    pub fn send(&mut self, mut batch: Batch) -> Result<Batch> {
        match self {
            Self::Here(counter) => counter.count(&mut batch).map(|()| batch),
            #[cfg(not(target_family = "wasm"))]
            Self::Beside(worker) => worker.send(batch),
        }
    }

    /// The counter, once it has counted every batch.
    #[cfg_attr(target_family = "wasm", allow(clippy::unnecessary_wraps, reason = "a thread can fail"))]
    pub fn finish(self) -> Result<Box<Counter>> {
        match self {
            Self::Here(counter) => Ok(counter),
            #[cfg(not(target_family = "wasm"))]
            Self::Beside(worker) => worker.finish(),
        }
    }
}

#[cfg(not(target_family = "wasm"))]
mod thread {
    use std::sync::mpsc::{self, Receiver, SendError, SyncSender};
    use std::thread::{self, JoinHandle};

    use super::{Batch, Counter, Result};

    /// The batches that may wait for the counter, which bounds the memory.
    const WAITING: usize = 2;

    /// A thread with a counter. It ends when this is dropped.
    pub struct Worker {
        full: SyncSender<Batch>,
        /// Each batch comes back empty, or as the error that it gave.
        returned: Receiver<Result<Batch>>,
        thread: JoinHandle<Option<Box<Counter>>>,
    }

    impl Worker {
        /// Starts a thread for `counter`, or gives that back if there is no second core or no thread.
        pub fn start(counter: Box<Counter>) -> std::result::Result<Self, Box<Counter>> {
            if thread::available_parallelism().is_ok_and(|cores| cores.get() == 1) {
                return Err(counter);
            }
            let (hand_over, handed) = mpsc::channel::<Box<Counter>>();
            let ((full, waiting), (done, returned)) = (mpsc::sync_channel::<Batch>(WAITING), mpsc::channel());
            let work = move || {
                let mut counter = handed.recv().ok()?;
                for mut batch in waiting {
                    _ = done.send(counter.count(&mut batch).map(|()| batch));
                }
                Some(counter)
            };
            let Ok(thread) = thread::Builder::new().spawn(work) else { return Err(counter) };
            hand_over.send(counter).map_err(|SendError(counter)| counter)?;
            Ok(Self { full, returned, thread })
        }

        /// As [`super::Pipeline::send`].
        pub fn send(&mut self, batch: Batch) -> Result<Batch> {
            // This fails only if the thread has panicked, which `finish` passes on.
            _ = self.full.send(batch);
            self.returned.try_recv().unwrap_or_else(|_| Ok(Batch::default()))
        }

        /// As [`super::Pipeline::finish`].
        pub fn finish(self) -> Result<Box<Counter>> {
            drop(self.full);
            let counter = self.thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            self.returned.into_iter().try_for_each(|returned| returned.map(drop))?;
            Ok(counter.expect("the thread was handed its counter"))
        }
    }
}
