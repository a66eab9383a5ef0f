//! Decides what must be computed, hands it to the workers, and delivers their responses.

use cvrate_study::Error;
use cvrate_study::figure::Figure;
use cvrate_study::schedule::{LimitSchedule, Reply, Schedule};

use super::{Mode, Page};
use crate::model::task::{Task, TaskId};
use crate::model::{Computation, Download, Effect, Failure, KeptField, Notice, Problem, Response};

/// The time between two ticks, while [`Page::needs_tick`].
pub const TICK_MILLISECONDS: u32 = 30;
/// During a drag a sweep gets this long, which is enough for its outline, before the next begins.
const DRAG_MILLISECONDS: f64 = 110.0;

/// A point that takes longer than this no longer leaves the last one's numbers in view.
const PATIENCE_MILLISECONDS: f64 = 500.0;

/// When things last happened, in the browser's milliseconds.
#[derive(Default)]
pub struct Timing {
    /// When the figure that is showing was begun.
    pub sweep_started: f64,
    /// When the last of its points arrived.
    pub last_point: f64,
    /// Whether that figure was [overdue](Page::is_overdue) at the last tick.
    was_overdue: bool,
    /// When a slider or the mark last moved.
    pub last_slide: f64,
    /// When the page last went from idle to computing.
    pub busy_since: f64,
    /// Whether it was computing after the last action.
    was_computing: bool,
    /// Whether a slider has moved since the sweep started.
    pub is_behind_slider: bool,
}

impl Page {
    /// Makes the work and the controls fit the draft, and keeps the work that still does.
    pub(super) fn restart(&mut self) {
        self.timing.is_behind_slider = false;
        let outcome = match self.mode {
            Mode::Data => self.restart_analysis(),
            Mode::Design => self.restart_design(),
            Mode::Figure | Mode::Embedded => self.draft.figure().map(|figure| self.start_figure(figure)),
        };
        self.problems = outcome.err().unwrap_or_default();
        if !self.problems.is_empty() {
            self.stop_computing();
            self.pending_exports.clear();
        }
        (self.stale.picture, self.stale.table) = (true, true);
        self.redraw_controls(KeptField::None);
    }

    /// Notes that a slider has moved. The work follows once the sweep under way has had its time.
    pub(super) fn restart_soon(&mut self) {
        (self.timing.is_behind_slider, self.timing.last_slide) = (true, self.browser.now());
        self.redraw_controls(KeptField::None);
    }

    /// Whether the work should now catch up with a slider.
    pub(super) fn is_drag_step_due(&self) -> bool {
        let has_all_points = self.computation.as_ref().is_none_or(|computation| computation.missing() == 0);
        let has_had_its_time = self.browser.now() - self.timing.sweep_started > DRAG_MILLISECONDS;
        self.timing.is_behind_slider && (has_all_points || has_had_its_time)
    }

    /// Starts the figure of the slider's latest position. Its blank start is not worth drawing.
    pub(super) fn take_drag_step(&mut self) {
        self.restart();
        (self.stale.picture, self.stale.results) = (false, true);
    }

    /// Starts a figure, or only redraws the last one if it has the same points.
    pub(super) fn start_figure(&mut self, figure: Figure) {
        match &mut self.computation {
            Some(same) if same.has_points_of(&figure) && !same.lacks_points => {
                if same.redraw(figure) {
                    self.cancel(|id| matches!(id, TaskId::KeyEnd(_)));
                }
            }
            _ => {
                self.cancel(|id| {
                    matches!(id, TaskId::Point(_) | TaskId::KeyEnd(_) | TaskId::MarkedPoint | TaskId::Explanation)
                });
                self.computation = Some(Computation::new(figure, self.computation.take()));
                (self.hovered, self.timing.sweep_started) = (None, self.browser.now());
            }
        }
        self.follow_mark();
    }

    /// Starts the analysis of the run with the draft's settings, unless it has those already.
    fn restart_analysis(&mut self) -> Result<(), Vec<Problem>> {
        if let Some(task) = self.run.analyse(self.draft.data_settings()?) {
            self.cancel(|id| matches!(id, TaskId::Measure | TaskId::Forecast(_)));
            self.urgent_tasks.push_back(task);
        }
        Ok(())
    }

    /// Starts whatever the marked point needs: its own result, and its limits if they are wanted.
    fn follow_mark(&mut self) {
        let Some(computation) = &mut self.computation else { return };
        let marked = computation.marked_settings();
        if let Some(task) = computation.follow_mark() {
            self.cancel(|id| id == TaskId::MarkedPoint);
            self.urgent_tasks.push_back(task);
        }
        if self.limits.as_ref().map(LimitSchedule::settings) != Some(&marked) {
            self.cancel(|id| matches!(id, TaskId::Limit(_)));
            self.limits = self.limits.is_some().then(|| LimitSchedule::new(marked));
        }
    }

    /// Starts the search for the marked point's limits.
    pub(super) fn find_limits(&mut self) {
        self.cancel(|id| matches!(id, TaskId::Limit(_)));
        self.limits = self.current().map(|computation| LimitSchedule::new(computation.marked_settings()));
        self.stale.picture = true;
    }

    /// Drops the unwanted tasks, whether they wait or run.
    pub(super) fn cancel(&mut self, is_unwanted: fn(TaskId) -> bool) {
        if is_unwanted(TaskId::Explanation) {
            self.explanations.under_way = None;
        }
        self.urgent_tasks.retain(|task| !is_unwanted(task.id));
        self.pool.cancel(is_unwanted);
    }

    /// Drops the work that follows from the settings. Certificates are still written and checked.
    pub(super) fn stop_computing(&mut self) {
        self.cancel(|id| !matches!(id, TaskId::Verify | TaskId::Certify));
        if let Some(computation) = &mut self.computation {
            computation.stop();
        }
        if let Some(design) = &mut self.design {
            design.stop();
        }
        self.run.stop();
        (self.limits, self.remedies) = (None, None);
    }

    /// Drops all work, and the exports that wait for it.
    pub(super) fn stop(&mut self) {
        self.stop_computing();
        self.cancel(|_| true);
        self.pending_exports.clear();
        (self.stale.picture, self.stale.table) = (true, true);
    }

    /// Starts again what was stopped.
    pub(super) fn resume(&mut self) {
        self.run.settings = None;
        self.restart();
    }

    /// Whether any result is still to come.
    pub fn is_computing(&self) -> bool {
        self.computation.as_ref().is_some_and(|computation| !computation.is_complete())
            || self.remedies.as_ref().is_some_and(|remedies| !remedies.is_done())
            || self.limits.as_ref().is_some_and(|limits| !limits.is_done())
            || self.design.as_ref().is_some_and(|design| !design.is_done())
            || self.run.is_waiting()
            || self.timing.is_behind_slider
            || !self.urgent_tasks.is_empty()
            || self.pool.running().next().is_some()
            || self.awaits_explanation()
    }

    /// The most pressing task that is ready.
    fn next_task(&mut self) -> Option<Task> {
        let urgent = self.urgent_tasks.pop_front();
        urgent
            .or_else(|| self.run.next_task())
            .or_else(|| self.design_task())
            .or_else(|| self.explanation_task())
            .or_else(|| self.computation.as_mut()?.next_task())
            .or_else(|| self.remedy_task())
            .or_else(|| Task::next_of(self.limits.as_mut()?, TaskId::Limit))
    }

    /// The points that go to a worker in one batch with `task`, if that is a point.
    fn followers_of(&mut self, task: &Task) -> Vec<Task> {
        let (TaskId::Point(_), Some(computation)) = (task.id, &mut self.computation) else { return Vec::new() };
        // No key end is ready while `task` has no outcome, so these are all points.
        (0..self.pool.followers_wanted(computation.missing())).map_while(|_| computation.next_task()).collect()
    }

    /// Delivers the responses that have come, fills the idle workers, and makes the exports that are due.
    pub(super) fn work(&mut self) {
        loop {
            for (id, response) in self.pool.take_finished() {
                self.deliver(id, response);
            }
            // The last goes back first, so that the order of work is kept.
            for id in self.pool.take_returned().into_iter().rev() {
                if let (TaskId::Point(ticket), Some(computation)) = (id, &mut self.computation) {
                    computation.put_back(ticket);
                }
            }
            self.follow_remedies();
            if !self.pool.has_room() {
                break;
            }
            let Some(task) = self.next_task() else { break };
            let followers = self.followers_of(&task);
            self.pool.start(task, &followers);
        }
        // The last points may have come from the cache just now.
        self.follow_remedies();
        if self.pool.take_lost_worker() {
            self.notify(Notice::WorkerReplaced);
        }
        if !self.is_computing() {
            for export in std::mem::take(&mut self.pending_exports) {
                self.export(export);
            }
        }
        if !self.timing.was_computing {
            self.timing.busy_since = self.browser.now();
        }
        self.timing.was_computing = self.is_computing();
    }

    /// Gives a response to the part of the state that waits for it.
    fn deliver(&mut self, id: TaskId, response: Result<Response, Error>) {
        self.stale.results = true;
        let reply = match response {
            Ok(Response::Job(reply)) => Ok(reply),
            Ok(Response::Certificate(text)) => return self.effects.push(Effect::Download(Download::Certificate(text))),
            Ok(Response::Verified(report)) => {
                self.verdict = Some(Ok(report));
                return;
            }
            Ok(Response::Measured(result)) => {
                self.run.finish(Ok(result));
                return self.redraw_controls(KeptField::Focused);
            }
            Err(error) => Err(error),
        };
        let error = |reply: Result<Reply, Error>| reply.err().unwrap_or_else(|| Failure::WrongResponse.into());
        match (id, &mut self.computation, &mut self.remedies, &mut self.limits) {
            (TaskId::Point(ticket) | TaskId::KeyEnd(ticket), Some(computation), ..) => {
                computation.finish(ticket, reply);
                self.timing.last_point = self.browser.now();
            }
            (TaskId::MarkedPoint, Some(computation), ..) => {
                computation.finish_marked_point(reply.and_then(Reply::into_report));
            }
            (TaskId::Explanation, ..) => self.explanations.finish(reply.and_then(Reply::into_report)),
            (TaskId::Remedy(ticket), _, Some(remedies), _) => remedies.finish(ticket, reply),
            (TaskId::Limit(ticket), .., Some(limits)) => limits.finish(ticket, reply),
            (TaskId::Forecast(ticket), ..) => self.run.finish_forecast(ticket, reply),
            (TaskId::Measure, ..) => self.run.finish(Err(error(reply))),
            (TaskId::Design(ticket), ..) => self.finish_design_job(ticket, reply),
            (TaskId::Certify, ..) => self.notify(Notice::CertificateFailed(error(reply))),
            (TaskId::Verify, ..) => self.verdict = Some(Err(error(reply))),
            _ => {}
        }
    }

    /// Does what falls due with time.
    pub(super) fn tick(&mut self) {
        self.pool.tick();
        self.history.tick();
        self.judge_idle_text();
        let is_overdue = self.is_overdue();
        self.stale.results |= is_overdue && !self.timing.was_overdue;
        self.timing.was_overdue = is_overdue;
    }

    /// Whether the last change is so long ago that numbers from before it would mislead.
    pub fn is_overdue(&self) -> bool {
        self.browser.now() - self.timing.sweep_started.max(self.timing.last_slide) > PATIENCE_MILLISECONDS
    }

    /// Whether something is under way that only a later [`Action::Tick`](crate::model::Action::Tick) can end.
    pub fn needs_tick(&self) -> bool {
        self.pool.is_busy() || self.is_computing() || self.unfinished_text.is_some() || self.history.has_work()
    }
}
