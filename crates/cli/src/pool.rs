//! The command's threads, and the bar that shows their progress.

use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use cvrate_core::Solver;
use cvrate_study::schedule::Executor;
use cvrate_study::{Engine, Error};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rayon::prelude::{IntoParallelRefIterator, ParallelIterator};

use crate::arguments::SolverName;
use crate::failure::Failure;

/// Threads, each with an engine of its own.
pub struct Pool {
    threads: rayon::ThreadPool,
    engines: Vec<Mutex<Engine>>,
}

impl Pool {
    /// Starts `threads` threads, or one for each core. Fails if this build lacks the solver.
    pub fn new(solver: SolverName, threads: Option<u16>) -> Result<Self, Failure> {
        let solver = match solver {
            SolverName::Structured => Solver::Structured,
            #[cfg(feature = "clarabel")]
            SolverName::Clarabel => Solver::Clarabel,
            #[cfg(not(feature = "clarabel"))]
            SolverName::Clarabel => {
                let advice = "install OpenBLAS, then build with --features clarabel";
                return Err(Error::front_end(format!("--solver clarabel is not in this build; {advice}")).into());
            }
        };
        let threads = rayon::ThreadPoolBuilder::new().num_threads(threads.map_or(0, usize::from)).build()?;
        let engines = (0..threads.current_num_threads()).map(|_| Mutex::new(Engine::with_solver(solver))).collect();
        Ok(Self { threads, engines })
    }

    /// Does `work` on the calling thread, with that thread's engine.
    pub fn with_engine<T>(&self, work: impl FnOnce(&mut Engine) -> T) -> T {
        let engine = &self.engines[self.threads.current_thread_index().unwrap_or(0)];
        work(&mut engine.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Does `work` on each of `jobs` with no progress bar, and returns the results in the same order.
    pub fn map<J: Sync, T: Send>(&self, jobs: &[J], work: impl Fn(&mut Engine, &J) -> T + Sync) -> Vec<T> {
        self.threads.install(|| jobs.par_iter().map(|job| self.with_engine(|engine| work(engine, job))).collect())
    }
}

impl Executor for Pool {
    fn share_out<J: Sync, T: Send>(
        &self,
        jobs: &[J],
        work: impl Fn(&mut Engine, &J) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let progress = Progress::new(jobs.len() as u64, "{bar:40} {pos}/{len}, {eta} left");
        Ok(self.map(jobs, |engine, job| {
            let result = work(engine, job);
            progress.advance(1);
            result
        }))
    }
}

/// A bar on a terminal. It appears only once the work has taken a while, and leaves no trace.
pub struct Progress(ProgressBar);

impl Progress {
    /// A hidden bar for `length` units of work, laid out by one of indicatif's templates.
    pub fn new(length: u64, template: &str) -> Self {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        Self(ProgressBar::with_draw_target(Some(length), ProgressDrawTarget::hidden()).with_style(style))
    }

    /// Counts `amount` more units as done.
    pub fn advance(&self, amount: u64) {
        if self.0.is_hidden() && self.0.elapsed() > Duration::from_millis(200) && std::io::stderr().is_terminal() {
            self.0.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.0.inc(amount);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
