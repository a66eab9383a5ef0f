//! Work that takes many points, cut into jobs that any [`Engine`](crate::Engine) can run.
//!
//! A [`Schedule`] decides which jobs are needed and collects their replies, but runs nothing. The page takes
//! jobs whenever a worker is free. The command and Python take all that are ready, through an [`Executor`].

mod design;
mod executor;
mod job;
mod limits;
mod outlook;
mod remedies;
mod sweep;
#[cfg(test)]
mod tests;

pub use design::{DesignRow, DesignSchedule};
pub use executor::Executor;
pub use job::{Job, Reply};
pub use limits::{LimitSchedule, Limits};
pub use outlook::OutlookSchedule;
pub use remedies::RemedySchedule;
pub use sweep::SweepSchedule;

use crate::Result;

/// A list of jobs with the replies that have come so far. The replies may come in any order.
pub trait Schedule {
    /// Hands out a job that is ready, with the ticket that its reply must bring back. After `None`, more jobs
    /// may become ready once those under way are finished.
    fn next_job(&mut self) -> Option<(Ticket, Job)>;

    /// Takes the reply to a job. An error counts as a reply, so a failed job is not waited for.
    fn finish(&mut self, ticket: Ticket, reply: Result<Reply>);

    /// Whether every job has its reply.
    fn is_done(&self) -> bool;
}

/// The number of a job within its schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(usize);

/// Counts through a fixed number of jobs.
#[derive(Default)]
struct JobCounter {
    total: usize,
    started: usize,
    finished: usize,
}

impl JobCounter {
    /// A counter for `total` jobs, none of them started.
    fn new(total: usize) -> Self {
        Self { total, started: 0, finished: 0 }
    }

    /// Starts the next job and returns its index, if one is left.
    fn start(&mut self) -> Option<usize> {
        if self.started == self.total {
            return None;
        }
        self.started += 1;
        Some(self.started - 1)
    }

    /// Counts one reply.
    fn finish(&mut self) {
        self.finished += 1;
    }

    /// Whether every job has its reply.
    fn is_done(&self) -> bool {
        self.finished >= self.total
    }
}
