//! A figure on the page: its sweep, the results kept from earlier figures, and the point that is marked.

use std::collections::HashMap;

use cvrate_study::error::Cause;
use cvrate_study::figure::{Figure, Outcome, Sweep, nearest};
use cvrate_study::query::Settings;
use cvrate_study::schedule::{Reply, Schedule, SweepSchedule, Ticket};
use cvrate_study::{Error, Report};

use super::task::{Task, TaskId};

/// How many results the cache holds before it is emptied.
const CACHED_POINTS: usize = 3000;
/// A figure of up to this many points is looked up in the cache at once, so unchanged curves never blink.
const EAGER_POINTS: usize = 400;

/// Results by their query, and by whether they are explained.
type Cache = HashMap<(String, bool), Report>;

/// One of a sweep's points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GridPoint {
    /// The index of the curve, or of a map's row.
    pub curve: usize,
    /// The index along x.
    pub step: usize,
}

/// A marked point that lies between the sweep's steps, and so is computed by itself.
struct OffGridPoint {
    settings: Settings,
    outcome: Option<Outcome>,
}

/// A figure that is computed, or being computed.
pub struct Computation {
    schedule: SweepSchedule,
    /// The last sweep that got far enough to be worth drawing faintly behind this one.
    pub previous_sweep: Option<Sweep>,
    /// The curve that is marked.
    pub curve: usize,
    /// The step that is marked, where the swept key holds a list.
    pub listed_step: Option<usize>,
    /// Whether it was stopped while points were missing.
    pub lacks_points: bool,
    /// Whether it was stopped at all. No key ends, remedies or explanations are then computed for it.
    pub is_stopped: bool,
    /// How many points the workers have computed for it, without those from the cache.
    pub computed: usize,
    off_grid: Option<OffGridPoint>,
    cache: Cache,
}

/// The curve to mark: the one in the link, or else the first with a real detector.
fn marked_curve(figure: &Figure) -> usize {
    figure.chosen.or_else(|| figure.own_curves().iter().position(|curve| !curve.settings.is_reference())).unwrap_or(0)
}

impl Computation {
    /// Begins a figure, and takes over what `previous` knows.
    pub fn new(figure: Figure, previous: Option<Self>) -> Self {
        let (previous_sweep, cache) = previous.map(Self::into_leftovers).unwrap_or_default();
        let mut computation = Self {
            curve: marked_curve(&figure),
            schedule: SweepSchedule::new(figure, true),
            previous_sweep,
            listed_step: None,
            lacks_points: false,
            is_stopped: false,
            computed: 0,
            off_grid: None,
            cache,
        };
        let points = computation.missing();
        if points <= EAGER_POINTS {
            for point in 0..points {
                computation.fill_from_cache(point);
            }
        }
        computation
    }

    /// What the next figure inherits: a sweep to draw behind it, and the cache.
    fn into_leftovers(self) -> (Option<Sweep>, Cache) {
        let has_a_quarter = 4 * self.missing() <= 3 * self.sweep().outcomes.len();
        let older = self.previous_sweep.filter(|_| !has_a_quarter);
        (Some(older.unwrap_or(self.schedule.into_sweep())), self.cache)
    }

    /// The figure with its results so far.
    pub fn sweep(&self) -> &Sweep {
        self.schedule.sweep()
    }

    /// The figure that is computed.
    pub fn figure(&self) -> &Figure {
        &self.sweep().figure
    }

    /// How many points have no outcome yet.
    pub fn missing(&self) -> usize {
        self.schedule.missing()
    }

    /// Whether the plot has all that it will get.
    pub fn is_complete(&self) -> bool {
        self.schedule.is_done()
    }

    /// The errors of the points that failed.
    pub fn failures(&self) -> Vec<&Error> {
        self.sweep().outcomes.iter().flatten().filter_map(|outcome| outcome.as_ref().err()).collect()
    }

    /// Whether `figure` differs at most in how it is drawn.
    pub fn has_points_of(&self, figure: &Figure) -> bool {
        let own = self.figure();
        (own.x, &own.xs, own.curves.len()) == (figure.x, &figure.xs, figure.curves.len())
            && own.needs_explanations() == figure.needs_explanations()
            && (0..own.curves.len()).all(|curve| own.point(curve, own.xs[0]) == figure.point(curve, own.xs[0]))
    }

    /// Takes a `figure` that has the same points. Returns whether the key ends under way are obsolete.
    pub fn redraw(&mut self, figure: Figure) -> bool {
        (self.curve, self.is_stopped) = (marked_curve(&figure), false);
        self.schedule.redraw(figure)
    }

    /// The next point that the cache does not hold, or else the next key end.
    pub fn next_task(&mut self) -> Option<Task> {
        loop {
            let (ticket, job) = self.schedule.next_job()?;
            match self.schedule.point_of(ticket) {
                None => return Some(Task::of_job(TaskId::KeyEnd(ticket), job)),
                Some(point) if self.fill_from_cache(point) => {}
                Some(_) => return Some(Task::of_job(TaskId::Point(ticket), job)),
            }
        }
    }

    /// Takes back the task of a point that no worker began.
    pub fn put_back(&mut self, ticket: Ticket) {
        self.schedule.put_back(ticket);
    }

    /// What the cache knows a point by.
    fn cache_key(&self, point: usize) -> (String, bool) {
        (self.schedule.settings(point).to_string(), self.figure().needs_explanations())
    }

    /// Gives a point its result from the cache, and returns whether there was one.
    fn fill_from_cache(&mut self, point: usize) -> bool {
        let Some(report) = self.cache.get(&self.cache_key(point)) else { return false };
        self.schedule.fill(point, Ok(report.clone()));
        self.drop_previous_if_covered();
        true
    }

    /// Takes the reply for a point or a key end.
    pub fn finish(&mut self, ticket: Ticket, reply: Result<Reply, Error>) {
        if let (Some(point), Ok(Reply::Point(report))) = (self.schedule.point_of(ticket), &reply) {
            if self.cache.len() == CACHED_POINTS {
                self.cache.clear();
            }
            self.cache.insert(self.cache_key(point), report.clone());
        }
        self.computed += usize::from(self.schedule.point_of(ticket).is_some());
        self.schedule.finish(ticket, reply);
        self.drop_previous_if_covered();
    }

    /// Lets go of the earlier sweep once this one has all its points.
    fn drop_previous_if_covered(&mut self) {
        if self.missing() == 0 {
            self.previous_sweep = None;
        }
    }

    /// Gives up on whatever is not computed yet.
    pub fn stop(&mut self) {
        self.lacks_points |= self.missing() > 0 || self.marked_outcome().is_none();
        self.schedule.stop(&Cause::Stopped.into());
        if let Some(point) = &mut self.off_grid {
            point.outcome.get_or_insert(Err(Cause::Stopped.into()));
        }
        (self.previous_sweep, self.is_stopped) = (None, true);
    }

    /// Where along x the marked point is: at the swept key's own value, or else at its default.
    pub fn marked_x(&self) -> f64 {
        let Figure { x, xs, marked, curves, .. } = self.figure();
        let (first, last) = (xs[0], xs[xs.len() - 1]);
        let default = curves[0].settings.converted(*x).filter(|at| (first.min(last)..=first.max(last)).contains(at));
        marked.or(self.listed_step.map(|step| xs[step])).or(default).unwrap_or(xs[xs.len() / 2])
    }

    /// The settings of the marked point.
    pub fn marked_settings(&self) -> Settings {
        self.figure().point_at_height(self.curve, self.marked_x(), self.marked_height())
    }

    /// Where up a map the marked point is, if it lies between the rows.
    pub fn marked_height(&self) -> Option<f64> {
        let figure = self.figure();
        figure.marked_height.filter(|height| figure.map.as_ref().is_some_and(|map| !map.values.contains(height)))
    }

    /// Whether the marked curve is a pinned one, which no setting can change.
    pub fn is_pin_marked(&self) -> bool {
        self.figure().curves[self.curve].is_pinned
    }

    /// The step nearest to the marked point.
    pub fn marked_step(&self) -> usize {
        nearest(&self.figure().xs, Some(self.marked_x()))
    }

    /// The outcome of the marked point, once it is known.
    pub fn marked_outcome(&self) -> Option<&Outcome> {
        match &self.off_grid {
            Some(point) => point.outcome.as_ref(),
            None => self.sweep().curve(self.curve)[self.marked_step()].as_ref(),
        }
    }

    /// The result of the marked point, if it is known and did not fail.
    pub fn marked_report(&self) -> Option<&Report> {
        self.marked_outcome()?.as_ref().ok()
    }

    /// Follows the marked point, so that it is computed first. Returns its task if it has moved to a new place between
    /// the steps.
    pub fn follow_mark(&mut self) -> Option<Task> {
        if self.figure().xs.contains(&self.marked_x()) && self.marked_height().is_none() {
            self.schedule.hurry(self.curve * self.figure().xs.len() + self.marked_step());
            self.off_grid = None;
            return None;
        }
        let settings = self.marked_settings();
        if self.off_grid.as_ref().is_some_and(|point| point.settings == settings) {
            return None;
        }
        self.off_grid = Some(OffGridPoint { settings: settings.clone(), outcome: None });
        Some(Task::of_job(TaskId::MarkedPoint, self.figure().job(settings)))
    }

    /// Takes the outcome of the task that [`Self::follow_mark`] gave last.
    pub fn finish_marked_point(&mut self, outcome: Outcome) {
        if let Some(point) = &mut self.off_grid {
            point.outcome = Some(outcome);
        }
    }
}
