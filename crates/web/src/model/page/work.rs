//! Decides what must be computed, hands it to the workers, and files their replies.

use cvrate_study::Error;
use cvrate_study::figure::Outcome;
use gloo_timers::callback::Timeout;

use super::{App, Mode};
use crate::model::action::Action;
use crate::model::message::{Job, Reply};
use crate::model::pool::{Finished, Purpose, Task};
use crate::model::{Computation, Limits};
use crate::view::notice;
use crate::view::{app::dispatch, dom, export};

const TICK_MILLISECONDS: u32 = 30;
/// During a drag a sweep gets this long, which is enough for its outline, before the next begins.
const DRAG_MILLISECONDS: f64 = 110.0;
const TYPING_MILLISECONDS: f64 = 700.0;

#[derive(Default)]
pub struct Clock {
    is_ticking: bool,
    pub started: f64,
    /// Whether a slider has moved since the work started.
    pub is_behind: bool,
    pub last_slide: f64,
    /// When nothing was last being computed.
    pub last_idle: f64,
    pub next_paint: f64,
}

impl App {
    /// Makes the work fit the draft, keeping what still does.
    pub fn restart(&mut self) {
        self.clock.is_behind = false;
        self.problems =
            if self.mode == Mode::Data { self.restart_data() } else { self.restart_figure() }.err().unwrap_or_default();
        if !self.problems.is_empty() {
            self.halt();
            self.exports.clear();
        }
        self.invalidate();
    }

    pub fn restart_soon(&mut self) {
        (self.clock.is_behind, self.clock.last_slide) = (true, dom::now());
    }

    fn restart_figure(&mut self) -> Result<(), Vec<crate::model::Problem>> {
        let figure = self.draft.figure()?;
        match self.computation.take() {
            Some(mut same) if same.has_points_of(&figure) && !same.is_stopped => {
                if same.redraw(figure) {
                    self.cancel(|purpose| purpose == Purpose::KeyEnd);
                }
                self.computation = Some(same);
            }
            previous => {
                self.cancel(|purpose| {
                    matches!(purpose, Purpose::Point(_) | Purpose::Probe | Purpose::KeyEnd | Purpose::Asymptote)
                });
                self.computation = Some(Computation::new(figure, previous));
                (self.hovered, self.clock.started) = (None, dom::now());
            }
        }
        self.follow_mark();
        Ok(())
    }

    /// Starts whatever the marked point needs.
    pub fn follow_mark(&mut self) {
        let Some(computation) = &mut self.computation else { return };
        let point = computation.marked_settings().to_string();
        if let Some(query) = computation.new_probe() {
            self.cancel(|purpose| purpose == Purpose::Probe);
            self.errands.push_back((Purpose::Probe, Job::Rate(query)));
        }
        if self.limits.query.as_ref() != Some(&point) {
            self.cancel(|purpose| matches!(purpose, Purpose::Limit(_)));
            self.limits = self.limits.query.as_ref().map_or_else(Limits::default, |_| Limits::about(point));
        }
    }

    pub fn find_limits(&mut self) {
        self.cancel(|purpose| matches!(purpose, Purpose::Limit(_)));
        let point = self.computation.as_ref().filter(|_| self.problems.is_empty()).map(Computation::marked_settings);
        self.limits = point.map_or_else(Limits::default, |point| Limits::about(point.to_string()));
        self.stale.picture = true;
    }

    pub fn cancel(&mut self, is_unwanted: impl Fn(Purpose) -> bool) {
        self.asymptotes.asked.take_if(|_| is_unwanted(Purpose::Asymptote));
        self.errands.retain(|(purpose, _)| !is_unwanted(*purpose));
        self.pool.cancel(is_unwanted);
    }

    /// Drops the work that follows from the settings.
    pub fn halt(&mut self) {
        let is_forecast = |purpose| matches!(purpose, Purpose::Forecast(_));
        let lacks_outlook = self
            .pool
            .running()
            .map(|(purpose, _)| purpose)
            .chain(self.errands.iter().map(|task| task.0))
            .any(is_forecast);
        self.cancel(|purpose| !matches!(purpose, Purpose::Verify | Purpose::Certify));
        self.computation.iter_mut().for_each(Computation::stop);
        self.limits = Limits::default();
        if self.run.is_waiting() || lacks_outlook {
            self.run.settings = None;
        }
    }

    pub fn stop(&mut self) {
        self.halt();
        self.cancel(|_| true);
        self.exports.clear();
        self.invalidate();
    }

    pub fn is_computing(&self) -> bool {
        self.computation.as_ref().is_some_and(|computation| !computation.is_complete())
            || self.remedies.is_waiting()
            || self.clock.is_behind
            || self.limits.is_waiting()
            || !self.errands.is_empty()
            || self.pool.running().next().is_some()
            || self.missing_asymptote().is_some()
    }

    fn next_task(&mut self) -> Option<Task> {
        let point = |(point, query)| (Purpose::Point(point), Job::Rate(query));
        let question = |(index, job)| (Purpose::Limit(index), job);
        let errand = self.errands.pop_front();
        errand
            .or_else(|| self.asymptote_task())
            .or_else(|| self.computation.as_mut()?.next_point().map(point))
            .or_else(|| Some((Purpose::KeyEnd, Job::Trace(self.computation.as_mut()?.next_bracket()?))))
            .or_else(|| self.remedy_task())
            .or_else(|| self.limits.next_question().map(question))
    }

    pub fn work(&mut self) {
        let is_finished = self.computation.as_ref().is_none_or(|computation| computation.missing() == 0);
        if self.clock.is_behind && (is_finished || dom::now() - self.clock.started > DRAG_MILLISECONDS) {
            // Shows how far the last position got, rather than the new one's blank start.
            self.paint_results();
            self.restart();
            (self.stale.picture, self.stale.results) = (false, true);
            self.clock.next_paint = dom::now() + 1.5 * DRAG_MILLISECONDS;
            self.show_controls(None);
        }
        loop {
            self.pool.take_finished().into_iter().for_each(|finished| self.file(finished));
            self.follow_remedies();
            let Some(task) = self.pool.has_room().then(|| self.next_task()).flatten() else { break };
            self.pool.start(task);
        }
        // The last points may have come from the memory just now.
        self.follow_remedies();
        if std::mem::take(&mut self.pool.lost_worker) {
            notice::inform(
                "worker",
                "A worker stopped unexpectedly. It was replaced, and its work was started again.",
                [],
            );
        }
        if !self.is_computing() {
            for export in std::mem::take(&mut self.exports) {
                self.export(export);
            }
        }
    }

    fn file(&mut self, (purpose, reply): Finished) {
        self.stale.results = true;
        let outcome = |reply| -> Outcome {
            if let Reply::Rate(report) = reply? {
                Ok(report)
            } else {
                Err(Error::new("the worker answered another question"))
            }
        };
        match (purpose, reply, &mut self.computation) {
            (Purpose::Point(point), reply, Some(computation)) => computation.finish_point(point, outcome(reply)),
            (Purpose::Probe, reply, Some(computation)) => computation.finish_probe(outcome(reply)),
            (Purpose::Asymptote, reply, _) => self.asymptotes.finish(outcome(reply)),
            (Purpose::KeyEnd, reply, Some(computation)) => {
                computation.finish_ending(if let Ok(Reply::KeyEnd(ending)) = reply { Some(ending) } else { None });
            }
            (Purpose::Remedy(index), reply, _) => {
                self.remedies.finish(index, if let Ok(Reply::Remedy(remedy)) = reply { remedy } else { None });
            }
            (Purpose::Limit(index), Ok(Reply::Limit(answer)), _) => self.limits.answers[index] = Some(answer.text),
            (Purpose::Limit(index), Err(error), _) => self.limits.answers[index] = Some(error.to_string()),
            (_, Ok(Reply::Certificate(text)), _) => {
                export::download("cvrate-certificate.json", "application/json", &text.into());
            }
            (_, Ok(Reply::Verified(report)), _) => notice::verified(&report),
            (_, Ok(Reply::Measured(counted)), _) => {
                let jobs = self.run.finish(Ok(counted));
                self.errands.extend((0..).map(Purpose::Forecast).zip(jobs));
                self.show_controls(dom::focused_field().as_deref());
            }
            (Purpose::Measure, Err(error), _) => drop(self.run.finish(Err(error))),
            (Purpose::Forecast(index), reply, _) => {
                self.run
                    .finish_forecast(index, if let Ok(Reply::Forecast(forecast)) = reply { forecast } else { None });
            }
            (_, Err(error), _) => notice::warn("certificate", &error.to_string()),
            _ => {}
        }
    }

    pub fn tick(&mut self) {
        self.clock.is_ticking = false;
        self.pool.tick();
        self.address.tick();
        if self.typing.as_ref().is_some_and(|(.., since)| dom::now() - since > TYPING_MILLISECONDS) {
            self.judge_typing();
        }
    }

    /// Timers, unlike animation frames, also run in a frame that is out of view.
    pub fn schedule_tick(&mut self) {
        let is_unsettled =
            self.pool.is_busy() || self.is_computing() || self.is_catching_up() || self.address.has_work();
        if is_unsettled && !std::mem::replace(&mut self.clock.is_ticking, true) {
            Timeout::new(TICK_MILLISECONDS, || dispatch(Action::Tick)).forget();
        }
    }
}
