//! The jobs of a figure: its points, and then the places where its curves' key ends.

use super::{Job, JobCounter, Reply, Schedule, Ticket};
use crate::figure::{Figure, Outcome, Sweep};
use crate::query::Settings;
use crate::search::Bracket;
use crate::{Error, Result};

/// A sweep under way. Points are handed out from coarse to fine, so that the whole figure shows early.
///
/// A point's ticket is its index in the sweep, and the key ends are numbered on from there.
pub struct SweepSchedule {
    sweep: Sweep,
    /// The points that have not been handed out, the next one last.
    waiting: Vec<usize>,
    /// How many points have no outcome.
    missing: usize,
    /// Whether the key ends are to be found. Only a drawing needs them.
    wants_key_ends: bool,
    /// The pairs of steps between which key ends. They are known once every point is.
    brackets: Vec<Bracket>,
    key_ends: JobCounter,
}

impl SweepSchedule {
    /// Schedules every point of `figure`, and its key ends if they are wanted.
    pub fn new(figure: Figure, wants_key_ends: bool) -> Self {
        let mut waiting = figure.order_of_work();
        waiting.reverse();
        let (missing, key_ends) = (waiting.len(), JobCounter::default());
        Self { sweep: Sweep::new(figure), waiting, missing, wants_key_ends, brackets: Vec::new(), key_ends }
    }

    /// The figure with its results so far.
    pub fn sweep(&self) -> &Sweep {
        &self.sweep
    }

    /// Gives up the schedule for its results.
    pub fn into_sweep(self) -> Sweep {
        self.sweep
    }

    /// How many points have no outcome yet.
    pub fn missing(&self) -> usize {
        self.missing
    }

    /// The settings of the point at this index of the sweep.
    pub fn settings(&self, point: usize) -> Settings {
        let figure = &self.sweep.figure;
        figure.point(point / figure.xs.len(), figure.xs[point % figure.xs.len()])
    }

    /// The index of the point that a ticket stands for, or `None` for a key end.
    pub fn point_of(&self, Ticket(index): Ticket) -> Option<usize> {
        (index < self.sweep.outcomes.len()).then_some(index)
    }

    /// Makes a point the next to be handed out, if it is still waiting.
    pub fn hurry(&mut self, point: usize) {
        if let Some(place) = self.waiting.iter().position(|own| *own == point) {
            self.waiting.remove(place);
            self.waiting.push(point);
        }
    }

    /// Takes back a point that was handed out and never begun. It is the next to be handed out.
    pub fn put_back(&mut self, ticket: Ticket) {
        self.waiting.extend(self.point_of(ticket));
    }

    /// Gives a point its outcome, unless it has one. A point that is filled beforehand is never handed out.
    pub fn fill(&mut self, point: usize, outcome: Outcome) {
        if self.sweep.outcomes[point].is_none() {
            self.sweep.outcomes[point] = Some(outcome);
            self.missing -= 1;
            self.schedule_key_ends();
        }
    }

    /// Drops the jobs that are left. Each point without an outcome gets `error`.
    pub fn stop(&mut self, error: &Error) {
        (self.wants_key_ends, self.key_ends) = (false, JobCounter::default());
        for point in 0..self.sweep.outcomes.len() {
            self.fill(point, Err(error.clone()));
        }
    }

    /// Takes a `figure` that has the same points but is drawn differently, and keeps their outcomes. Returns
    /// whether the key ends start anew; the replies to those under way must then be dropped.
    pub fn redraw(&mut self, figure: Figure) -> bool {
        let has_key_ends = |figure: &Figure| figure.y.is_key_rate() && figure.map.is_none();
        let starts_anew = !self.wants_key_ends || has_key_ends(&figure) != has_key_ends(&self.sweep.figure);
        self.sweep.figure = figure;
        if starts_anew {
            self.wants_key_ends = true;
            self.sweep.endings.clear();
            self.schedule_key_ends();
        }
        starts_anew
    }

    /// Lists the key ends, if they are wanted and every point is known.
    fn schedule_key_ends(&mut self) {
        if self.missing == 0 && self.wants_key_ends {
            self.brackets = self.sweep.brackets();
            self.key_ends = JobCounter::new(self.brackets.len());
        }
    }
}

impl Schedule for SweepSchedule {
    fn next_job(&mut self) -> Option<(Ticket, Job)> {
        while let Some(point) = self.waiting.pop() {
            if self.sweep.outcomes[point].is_none() {
                return Some((Ticket(point), self.sweep.figure.job(self.settings(point))));
            }
        }
        let index = self.key_ends.start()?;
        Some((Ticket(self.sweep.outcomes.len() + index), Job::KeyEnd(self.brackets[index].clone())))
    }

    fn finish(&mut self, ticket: Ticket, reply: Result<Reply>) {
        if let Some(point) = self.point_of(ticket) {
            return self.fill(point, reply.and_then(Reply::into_report));
        }
        if let Ok(Reply::KeyEnd(key_end)) = reply {
            self.sweep.endings.push(key_end);
        }
        self.key_ends.finish();
    }

    fn is_done(&self) -> bool {
        self.missing == 0 && self.key_ends.is_done()
    }
}
