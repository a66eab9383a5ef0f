//! The point that is explained, and what that needs besides its result: what its block and its converter cost,
//! and remedies if it has no key.

use cvrate_study::Report;
use cvrate_study::figure::{Outcome, Sweep};
use cvrate_study::query::Settings;
use cvrate_study::result::Field;
use cvrate_study::schedule::{Job, RemedySchedule};
use cvrate_study::search::Doubts;

use super::edit::put;
use super::{Mode, Page};
use crate::model::task::{Task, TaskId};
use crate::model::{Computation, GridPoint};

/// How long a slider must rest before remedies are sought. The search would hold up the next step of a drag.
const REST_MILLISECONDS: f64 = 300.0;

/// The point whose bits are explained: the one under the pointer, or else the marked one.
#[derive(Clone, Copy)]
pub struct Inspected<'a> {
    /// The sweep that it belongs to.
    pub sweep: &'a Sweep,
    /// The index of its curve.
    pub curve: usize,
    /// Its value of the swept key, which may lie between the steps.
    pub x: f64,
    /// Its value of a map's second key, if that lies between the rows.
    pub height: Option<f64>,
    /// `None` while it is being computed.
    pub outcome: Option<&'a Outcome>,
}

impl<'a> Inspected<'a> {
    /// The point's settings.
    pub fn settings(&self) -> Settings {
        self.sweep.figure.point_at_height(self.curve, self.x, self.height)
    }

    /// The point's result, if it is known and did not fail.
    pub fn report(&self) -> Option<&'a Report> {
        self.outcome?.as_ref().ok()
    }

    /// Whether it is one of the sweep's points, and beats the ideal detector's curve there.
    pub fn is_above_ideal(&self) -> bool {
        let step = self.sweep.figure.xs.iter().position(|x| *x == self.x);
        step.is_some_and(|step| self.sweep.is_above_ideal(self.curve, step))
    }
}

impl Page {
    /// The point whose bits are explained, if there is a figure.
    pub fn inspected(&self) -> Option<Inspected<'_>> {
        let computation = self.current()?;
        let sweep = computation.sweep();
        let (curve, x, outcome) = match self.hovered {
            Some(GridPoint { curve, step }) => (curve, sweep.figure.xs[step], sweep.curve(curve)[step].as_ref()),
            None => (computation.curve, computation.marked_x(), computation.marked_outcome()),
        };
        let height = computation.marked_height().filter(|_| self.hovered.is_none());
        Some(Inspected { sweep, curve, x, height, outcome })
    }

    /// The figure, if work on explanations is wanted for it.
    fn explained_figure(&self) -> Option<&Computation> {
        self.current().filter(|computation| self.mode == Mode::Figure && !computation.is_stopped)
    }

    /// The inspected point's result, with its explanation once that is known.
    pub fn explained(&self) -> Option<&Report> {
        let inspected = self.inspected()?;
        self.explanations.report(&inspected.settings()).or(inspected.report())
    }

    /// The inspected point and its plain result, while an explanation of it is still to come.
    fn unexplained(&self) -> Option<(Settings, &Report)> {
        self.explained_figure()?;
        let inspected = self.inspected()?;
        let (settings, report) = (inspected.settings(), inspected.report()?);
        let is_missing = self.explanations.outcome(&settings).is_none() && Doubts::of(&settings, report).any();
        is_missing.then_some((settings, report))
    }

    /// Whether the inspected point's explanation is still to come.
    pub fn awaits_explanation(&self) -> bool {
        self.unexplained().is_some()
    }

    /// The task for the missing explanation, unless one is under way.
    pub(super) fn explanation_task(&mut self) -> Option<Task> {
        if self.explanations.under_way.is_some() {
            return None;
        }
        let (settings, report) = self.unexplained().map(|(settings, report)| (settings, report.clone()))?;
        self.explanations.under_way = Some(settings.clone());
        Some(Task::of_job(TaskId::Explanation, Job::Explain(settings, Some(report))))
    }

    /// Schedules remedies for the marked point once the sweep is in, and drops those of any other point.
    pub(super) fn follow_remedies(&mut self) {
        let has_no_key = |computation: &&Computation| {
            let is_open = computation.missing() == 0 && !computation.is_pin_marked();
            is_open && computation.marked_report().is_some_and(|own| own.has(Field::Reason))
        };
        let wanted = self.explained_figure().filter(has_no_key).map(Computation::marked_settings);
        if wanted.as_ref() != self.remedies.as_ref().map(RemedySchedule::settings) {
            self.cancel(|id| matches!(id, TaskId::Remedy(_)));
            (self.remedies, self.stale.results) = (wanted.map(RemedySchedule::new), true);
        }
    }

    /// The next search for a remedy, once the sliders are at rest.
    pub(super) fn remedy_task(&mut self) -> Option<Task> {
        if self.time_at_rest() <= REST_MILLISECONDS {
            return None;
        }
        Task::next_of(self.remedies.as_mut()?, TaskId::Remedy)
    }

    /// Makes the change that a remedy names, and marks the point that has key by it. In a list, the remedy's
    /// value takes the place of the marked curve's.
    pub(super) fn apply_remedy(&mut self, index: usize) -> Option<()> {
        let remedy = self.remedies.as_ref()?.found().get(index)?.clone()?;
        let (key, before) = (remedy.key, self.current()?.marked_settings());
        let wanted = before.with(key, key.parse(&remedy.value).ok()?).essential();
        let old = before.get(key).map(ToString::to_string);
        let mut items = self.draft.items(key);
        if !items.contains(&remedy.value) {
            let place = items.iter().position(|item| Some(item) == old.as_ref()).unwrap_or(0);
            put(&mut items, place, remedy.value);
        }
        self.draft.set(key, &items.join(","));
        self.restart();
        self.mark_settings(&wanted);
        self.commit(None);
        Some(())
    }

    /// Moves the mark to the point that has the `wanted` settings, if the figure has one.
    fn mark_settings(&mut self, wanted: &Settings) {
        let Some(computation) = &mut self.computation else { return };
        let figure = computation.figure();
        if figure.is_listed {
            computation.listed_step = figure.xs.iter().position(|x| wanted.number(figure.x) == Some(*x));
        }
        let (figure, x) = (computation.figure(), computation.marked_x());
        if let Some(curve) = (0..figure.own_curves().len()).find(|curve| figure.point(*curve, x) == *wanted) {
            self.write_curve(curve);
        }
    }
}
