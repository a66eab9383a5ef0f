//! A request, labelled with what its response is for.

use cvrate_study::schedule::{Job, Schedule, Ticket};

use super::Request;

/// What a task's response is for. Responses are delivered, and tasks cancelled, by it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TaskId {
    /// A point of the sweep.
    Point(Ticket),
    /// The place where a curve's key ends.
    KeyEnd(Ticket),
    /// The marked point, where it lies between the sweep's steps.
    MarkedPoint,
    /// What the block and the converter cost the inspected point.
    Explanation,
    /// A change that may give the marked point key.
    Remedy(Ticket),
    /// A designer's question about the marked point.
    Limit(Ticket),
    /// A certificate to save.
    Certify,
    /// A certificate to check.
    Verify,
    /// The analysis of a run.
    Measure,
    /// What one proof would need on the run's channel.
    Forecast(Ticket),
    /// What one proof offers on the link that is designed.
    Design(Ticket),
}

/// One piece of work for a worker.
pub struct Task {
    /// What the response is for.
    pub id: TaskId,
    /// What the worker is sent.
    pub request: Request,
}

impl Task {
    /// The task of running `job`.
    pub fn of_job(id: TaskId, job: Job) -> Self {
        Self { id, request: Request::Job(job) }
    }

    /// The next job of `schedule`, labelled by `id`.
    pub fn next_of(schedule: &mut dyn Schedule, id: fn(Ticket) -> TaskId) -> Option<Self> {
        let (ticket, job) = schedule.next_job()?;
        Some(Self::of_job(id(ticket), job))
    }
}
