//! Brings the document up to date, without starving the workers of their replies.

use cvrate_formats::number::pretty;
use cvrate_study::figure::ABOVE_IDEAL;

use crate::model::page::{App, Mode};
use crate::model::pool::Purpose;
use crate::model::{Computation, Problem};
use crate::view::dom::{self, Edit};
use crate::view::form::Form;
use crate::view::status::Status;
use crate::view::{axes, budget, columns, controls, data, limits, phase_space, plot, remedies, status, walk};
use crate::{model::history as address, view};

/// The table is too heavy to follow a drag; it waits for this much calm.
const CALM_MILLISECONDS: f64 = 150.0;
/// While results stream in, painting waits this long, and takes at most one part in `PAINT_SHARE`
/// of the time: on a small machine it competes with the workers.
const STREAM_MILLISECONDS: f64 = 250.0;
const PAINT_SHARE: f64 = 8.0;
/// Quicker work shows no progress bar, which would only flicker.
const QUIET_MILLISECONDS: f64 = 200.0;

#[derive(Default)]
pub struct Stale {
    /// By the user's doing, so it is painted at once.
    pub picture: bool,
    /// By a worker's.
    pub results: bool,
    /// Whether work was under way at the last look.
    is_working: bool,
}

impl App {
    pub fn invalidate(&mut self) {
        self.stale.picture = true;
        self.table.invalidate();
    }

    /// Whether the document or the address is still behind the state.
    pub fn is_catching_up(&self) -> bool {
        self.stale.results || self.table.is_behind() || self.typing.is_some() || self.address.is_behind()
    }

    /// The figure, if it is the one that the controls describe.
    pub fn current(&self) -> Option<&Computation> {
        self.computation.as_ref().filter(|_| self.problems.is_empty() && self.mode != Mode::Data)
    }

    /// The field named `typed_in` keeps its text.
    pub fn show_controls(&self, typed_in: Option<&str>) {
        let view = match self.mode {
            Mode::Figure => "figure",
            Mode::Data => "data",
            Mode::Embedded => "embedded",
        };
        dom::by_id("page").set("data-view", view);
        for tab in dom::by_id("views").all("button") {
            tab.set("aria-pressed", &(tab.get_attribute("data-value").as_deref() == Some(view)).to_string());
        }
        let form = Form {
            draft: &self.draft,
            problems: &self.problems,
            computation: self.current(),
            data_settings: self.draft.data_settings().ok().filter(|_| self.mode == Mode::Data),
            in_force: self.run.in_force.as_ref().filter(|_| self.mode == Mode::Data),
            is_for_data: self.mode == Mode::Data,
            typed_in,
        };
        controls::show(&form);
        axes::show(&form);
        view::presets::show(&self.draft.query);
        view::publish::show(&form, &self.overlays);
        walk::show_sliders(&form);
        view::citation::show(&form);
        let mut full = self.draft.query.clone();
        full.remove("embed");
        full.remove("controls");
        dom::by_id("open-full").set("href", &address::link(full));
    }

    pub fn paint(&mut self) {
        let (start, is_computing) = (dom::now(), self.is_computing());
        // An action that starts work comes after a time in which there was none.
        if !std::mem::replace(&mut self.stale.is_working, is_computing) {
            self.clock.last_idle = start;
        }
        let is_drawable = self.current().is_some_and(Computation::is_complete);
        let is_due = is_drawable || !is_computing || start >= self.clock.next_paint;
        if is_due || self.stale.picture {
            if self.stale.picture || self.stale.results {
                self.paint_results();
            }
            self.clock.next_paint = start + (PAINT_SHARE * (dom::now() - start)).max(STREAM_MILLISECONDS);
        }
        let has_all_points = is_drawable || self.current().is_none();
        let is_calm = has_all_points && start - self.clock.last_slide > CALM_MILLISECONDS;
        if is_calm && self.table.is_behind() {
            let is_shown = self.problems.is_empty() && self.mode != Mode::Data;
            self.table.advance(self.computation.as_ref().filter(|_| is_shown).map(|computation| &computation.sweep));
        }
        dom::by_id("numbers").flag("data-stale", self.table.is_behind());
        let is_drawn = has_all_points && !self.clock.is_behind && !self.stale.results;
        dom::by_id("plot").set("aria-busy", &(!is_drawn).to_string());
        status::show(&self.status(is_computing), is_due);
    }

    pub fn paint_results(&mut self) {
        if self.mode == Mode::Data {
            self.paint_data();
            self.explained = None;
        } else {
            self.paint_figure();
        }
        (self.stale.picture, self.stale.results) = (false, false);
    }

    fn paint_figure(&mut self) {
        let (inspected, sweep) = (self.inspected(), self.current().map(|computation| &computation.sweep));
        let placement = plot::draw(self.computation.as_ref(), inspected, &self.overlays, self.held);
        let place = sweep.zip(inspected).map(|(sweep, (curve, x, _))| (&sweep.figure, curve, x));
        let outcome = inspected.and_then(|(.., outcome)| outcome);
        budget::show_choice(place, outcome);
        let point = place.map(|(figure, curve, x)| figure.point(curve, x)).zip(outcome.cloned());
        // While the point is being computed, the last one stays.
        let is_awaited = inspected.is_some() && point.is_none() || self.missing_asymptote().is_some();
        let is_above_ideal = sweep.zip(place).is_some_and(|(sweep, (figure, curve, x))| {
            figure.xs.iter().position(|own| *own == x).is_some_and(|step| sweep.is_above_ideal(curve, step))
        });
        self.placement = placement;
        if self.mode != Mode::Figure {
            return;
        }
        if !is_awaited && (point.is_none() || point != self.explained) {
            let (settings, outcome) = point.as_ref().map(|(settings, outcome)| (settings, outcome)).unzip();
            let report = outcome.and_then(|outcome| outcome.as_ref().ok());
            let asymptote = self.asymptote_query().and_then(|query| self.asymptotes.report(&query));
            budget::show(outcome, asymptote);
            phase_space::show(settings, report, None);
            walk::show(settings, report, asymptote, None);
            self.explained = point;
        }
        let is_marked = self.explained.as_ref().map(|(settings, _)| settings.to_string()) == self.remedies.query;
        remedies::show(
            Some(&self.remedies).filter(|remedies| is_marked && remedies.query.is_some()),
            self.hovered.is_some(),
        );
        dom::by_id("above-ideal").set_text(if is_above_ideal { ABOVE_IDEAL } else { "" });
        dom::by_id("budget").flag("data-stale", is_awaited);
        limits::show(&self.limits);
    }

    fn paint_data(&self) {
        let is_current = self.problems.is_empty() && self.run.settings.is_some();
        let counted = self.run.counted().filter(|_| is_current);
        let outcome =
            counted.map(|counted| &counted.outcome).filter(|outcome| outcome.is_ok() && !self.run.lacks_alpha());
        let report = outcome.and_then(|outcome| outcome.as_ref().ok());
        data::show(&self.run, counted.is_some(), report);
        columns::show(self.run.preview().filter(|_| is_current));
        budget::show(outcome, None);
        dom::by_id("budget").flag("data-stale", false);
        let histogram = counted.map(|counted| counted.histogram.as_slice());
        let settings = self.run.in_force.as_ref().filter(|_| counted.is_some());
        phase_space::show(settings, report, histogram);
        walk::show(settings, report, None, histogram);
    }

    fn status(&self, is_computing: bool) -> Status {
        let has_field = |problem: &&Problem| problem.key.as_deref().is_some_and(controls::has_field);
        let mut status = Status {
            is_settled: !is_computing && !self.is_catching_up(),
            problems: self.problems.iter().filter(|problem| !has_field(problem)).cloned().collect(),
            at_fields: self.problems.iter().find(has_field).map(|problem| problem.message.clone()),
            ..Status::default()
        };
        if let Some(computation) = self.current() {
            let (total, missing) = (computation.sweep.outcomes.len(), computation.missing());
            status.progress = (missing > 0)
                .then(|| (1.0 - missing as f64 / total as f64, format!("{} of {total} points", total - missing)));
            status.is_stopped = computation.is_stopped;
            status.notes.clone_from(&computation.sweep.figure.notes);
            status.notes.extend(
                self.draft
                    .data_keys()
                    .iter()
                    .map(|key| format!("{key} has no effect: it applies to measured data only.")),
            );
            let failures = if missing == 0 && !computation.is_stopped { computation.failures() } else { Vec::new() };
            match failures.first() {
                Some(first) if failures.len() == total => status.failure = Some(first.to_string()),
                Some(first) => status
                    .notes
                    .push(format!("{} of {total} points failed and are marked ×. The first: {first}", failures.len())),
                None => {}
            }
        } else if self.mode == Mode::Data && self.problems.is_empty() {
            let reading = self.pool.running().find(|(purpose, _)| *purpose == Purpose::Measure);
            status.progress =
                reading.map(|(_, share)| (share, format!("{}% read", pretty((100.0 * share).floor(), 3))));
            status.is_stopped = self.run.settings.is_none() && !self.run.files.is_empty();
            status.failure = self.run.error().filter(|_| !status.is_stopped).map(ToString::to_string);
        }
        if self.mode != Mode::Data
            && dom::now() - self.clock.started.max(self.clock.last_slide).max(self.clock.last_idle) < QUIET_MILLISECONDS
        {
            status.progress = None;
        } else if is_computing {
            status.progress.get_or_insert((1.0, "Computing".into()));
        }
        status
    }
}
