//! How the work stands, for the line under the plot.

use cvrate_formats::number::{duration, pretty};
use cvrate_study::query::Unused;
use cvrate_study::result::Remark;
use cvrate_study::schedule::DesignSchedule;

use super::work::Timing;
use super::{Mode, Page};
use crate::model::Computation;
use crate::model::task::TaskId;

/// Quicker work shows no progress bar, which would only flicker.
const QUIET_MILLISECONDS: f64 = 200.0;

/// A shorter wait is not worth a forecast.
const NOTABLE_SECONDS: f64 = 3.0;

/// How far the work has come.
#[derive(Debug, PartialEq)]
pub struct Progress {
    /// From 0 to 1.
    pub share: f64,
    /// The same in words.
    pub text: String,
}

/// How the work stands.
#[derive(Default)]
pub struct Status {
    /// Whether no result is to come, no typed text waits for its verdict, and the address is up to date.
    pub is_settled: bool,
    /// How far the work has come, unless it is over or too quick to show.
    pub progress: Option<Progress>,
    /// Whether there is stopped work to resume.
    pub is_stopped: bool,
    /// Why valid settings gave no result at all.
    pub failure: Option<String>,
    /// Remarks on the figure as a whole.
    pub notes: Vec<String>,
}

impl Page {
    /// How the work stands.
    pub fn status(&self) -> Status {
        let mut status = match self.current() {
            Some(computation) => self.figure_status(computation),
            None if self.mode == Mode::Data && self.problems.is_empty() => self.run_status(),
            None => Status::default(),
        };
        status.is_stopped |= self.problems.is_empty() && self.design.as_ref().is_some_and(DesignSchedule::is_stopped);
        let is_computing = self.is_computing();
        status.is_settled = !is_computing && self.unfinished_text.is_none() && !self.history.is_behind();
        let began = self.timing.sweep_started.max(self.timing.last_slide).max(self.timing.busy_since);
        if self.mode != Mode::Data && self.browser.now() - began < QUIET_MILLISECONDS {
            status.progress = None;
        } else if is_computing {
            status.progress.get_or_insert(Progress { share: 1.0, text: "Computing".into() });
        }
        status
    }

    /// The part of the status that a figure gives.
    fn figure_status(&self, computation: &Computation) -> Status {
        let (total, missing) = (computation.sweep().outcomes.len(), computation.missing());
        let mut status = Status { is_stopped: computation.lacks_points, ..Status::default() };
        status.notes.extend(computation.figure().remarks.iter().map(|remark| remark.text.clone()));
        for key in self.draft.data_keys() {
            status.notes.push(Remark::UnusedKey { key, reason: Unused::NeedsData }.to_string());
        }
        if missing > 0 {
            let done = total - missing;
            let left = self.seconds_left(computation).map(|left| format!(", about {} left", duration(left, 1)));
            let text = format!("{done} of {total} points{}", left.unwrap_or_default());
            status.progress = Some(Progress { share: done as f64 / total as f64, text });
        } else if !computation.lacks_points {
            let failures = computation.failures();
            match (failures.first(), failures.len()) {
                (Some(first), failed) if failed == total => status.failure = Some(first.to_string()),
                (Some(first), failed) => {
                    status
                        .notes
                        .push(format!("{failed} of {total} points failed and are marked ×. The first: {first}"));
                }
                (None, _) => {}
            }
        }
        status
    }

    /// The time that the missing points will take at the pace so far, if that is long.
    fn seconds_left(&self, computation: &Computation) -> Option<f64> {
        let Timing { sweep_started, last_point, .. } = self.timing;
        // The first points of all workers arrive at about the same time.
        let done = computation.computed.max(self.pool.running().count());
        let pace = (last_point - sweep_started) / done as f64;
        let left = (pace * computation.missing() as f64 - (self.browser.now() - last_point)) / 1000.0;
        (computation.computed > 0 && left >= NOTABLE_SECONDS).then_some(left)
    }

    /// The part of the status that a measured run gives.
    fn run_status(&self) -> Status {
        let mut status = Status { is_stopped: self.run.is_stopped(), ..Status::default() };
        if let Some((_, share)) = self.pool.running().find(|(id, _)| *id == TaskId::Measure) {
            status.progress = Some(Progress { share, text: format!("{}% read", pretty((100.0 * share).floor(), 3)) });
        }
        if !status.is_stopped {
            status.failure = self.run.error().map(ToString::to_string);
        }
        status
    }

    /// The milliseconds since a slider or the mark last moved.
    pub fn time_at_rest(&self) -> f64 {
        self.browser.now() - self.timing.last_slide
    }

    /// Whether a slider has moved on since the figure was started.
    pub fn is_behind_slider(&self) -> bool {
        self.timing.is_behind_slider
    }
}
