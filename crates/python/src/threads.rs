//! Work on every core, away from the interpreter.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use cvrate_study::schedule::Executor;
use cvrate_study::{Engine, Error};
use pyo3::exceptions::PyRuntimeError;
use pyo3::{PyResult, Python};

/// How long the interpreter waits for the work before it looks for Ctrl+C again.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The engines that no thread is using. They keep their operators from call to call.
static IDLE_ENGINES: Mutex<Vec<Engine>> = Mutex::new(Vec::new());

/// An executor whose threads end with each call, since a pool's would be missing after `multiprocessing` forks.
pub struct Threads {
    is_interrupted: Arc<AtomicBool>,
}

impl Executor for Threads {
    fn share_out<J: Sync, T: Send>(
        &self,
        jobs: &[J],
        work: impl Fn(&mut Engine, &J) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let idle = || IDLE_ENGINES.lock().unwrap_or_else(PoisonError::into_inner);
        let (next, results) = (AtomicUsize::new(0), Mutex::new(jobs.iter().map(|_| None).collect::<Vec<_>>()));
        let serve = || {
            let mut engine = idle().pop().unwrap_or_default();
            while !self.is_interrupted.load(Ordering::Relaxed) {
                let index = next.fetch_add(1, Ordering::Relaxed);
                let Some(job) = jobs.get(index) else { break };
                let result = work(&mut engine, job);
                results.lock().unwrap_or_else(PoisonError::into_inner)[index] = Some(result);
            }
            idle().push(engine);
        };
        thread::scope(|scope| {
            for _ in 1..thread::available_parallelism().map_or(1, NonZero::get).min(jobs.len()) {
                scope.spawn(serve);
            }
            serve();
        });
        let results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
        results.into_iter().collect::<Option<_>>().ok_or_else(|| Error::front_end("interrupted"))
    }
}

/// Does `work` on other threads, and returns at once on Ctrl+C. The points that are under way then finish
/// unseen, and no others begin.
pub fn interruptibly<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(&Threads) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (is_interrupted, (sender, mut receiver)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let executor = Threads { is_interrupted: Arc::clone(&is_interrupted) };
    thread::Builder::new().spawn(move || drop(sender.send(work(&executor))))?;
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(SIGNAL_INTERVAL)) {
            Ok(result) => return result.map_err(crate::refusal),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| is_interrupted.store(true, Ordering::Relaxed))?;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("cvrate failed on this input, which is a bug"));
            }
        }
    }
}
