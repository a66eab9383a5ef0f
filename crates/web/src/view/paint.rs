//! Brings the document up to date, without starving the workers of their replies.

use cvrate_chart::Placement;
use cvrate_study::figure::{ABOVE_IDEAL, Outcome};
use cvrate_study::query::Settings;
use cvrate_study::result::Field;

use super::dom::{self, ElementExt};
use super::form::Form;
use super::plot::Position;
use super::table::ResultsTable;
use super::{budget, columns, data, design, how_it_works, limits, menus, phase_space, plot, remedies, status, verdict};
use crate::model::{Computation, GridPoint, Mode, Page};

/// How long sliders must rest before the table is built. It is too heavy to follow a drag.
const CALM_MILLISECONDS: f64 = 150.0;
/// The least time between two paintings while results stream in.
const STREAM_MILLISECONDS: f64 = 250.0;
/// Painting then takes at most one part in this many of the time. On a small machine it competes with the workers.
const PAINT_SHARE: f64 = 8.0;
/// How long the picture of one step of a drag is left standing. The next step usually comes sooner.
const DRAG_STEP_MILLISECONDS: f64 = 165.0;

/// What has been drawn, and when to draw again.
#[derive(Default)]
pub struct Painter {
    /// The table of numbers, which is built a few pages at a time.
    pub table: ResultsTable,
    /// Whether the last painting built pages of the table, and left more to build.
    pub has_paused_table: bool,
    /// Where the plot's data landed.
    placement: Option<Placement>,
    /// The same when a drag began. Its scale is kept, so that the curves move and not the axis.
    held_placement: Option<Placement>,
    /// The point that the budget and the pictures of phase space show.
    explained: Option<(Settings, Outcome)>,
    /// Whether the menus have yet to show which of their entries apply.
    are_menus_behind: bool,
    /// The time before which results that stream in are not drawn.
    next_paint: f64,
}

impl Painter {
    /// Keeps the plot's scale as it is, until [`Self::release_scale`].
    pub fn hold_scale(&mut self) {
        self.held_placement = self.held_placement.or(self.placement);
    }

    /// Lets the plot's scale follow the results again. Returns whether it was held.
    pub fn release_scale(&mut self) -> bool {
        self.held_placement.take().is_some()
    }

    /// Makes the next painting draw the budget and its pictures, even for the same point.
    pub fn forget_explanation(&mut self) {
        self.explained = None;
    }

    /// The sweep's point that is nearest to a place on the plot.
    pub fn point_at(&self, page: &Page, position: Position) -> Option<GridPoint> {
        plot::nearest(page.current()?.sweep(), self.placement.as_ref()?, position)
    }

    /// Whether drawing has been put off.
    pub fn is_behind(&self, page: &Page) -> bool {
        page.stale.results || self.table.is_behind() || self.are_menus_behind
    }

    /// Draws whatever is stale and due.
    pub fn paint(&mut self, page: &mut Page) {
        if let Some(kept) = page.stale.controls.take() {
            Form::of(page, kept).show();
            self.are_menus_behind = true;
        }
        if std::mem::take(&mut page.stale.table) {
            self.table.invalidate();
        }
        let start = dom::now();
        let is_complete = page.current().is_some_and(Computation::is_complete);
        let is_due = is_complete || !page.is_computing() || start >= self.next_paint;
        let paints_results = page.stale.picture || is_due && page.stale.results;
        if is_due || page.stale.picture {
            if paints_results {
                self.paint_results(page);
                (page.stale.picture, page.stale.results) = (false, false);
            }
            self.next_paint = start + (PAINT_SHARE * (dom::now() - start)).max(STREAM_MILLISECONDS);
        }

        let has_all_points = is_complete || page.current().is_none();
        // The table and the menus wait for the next tick, so that the plot reaches the screen first.
        let is_calm = page.time_at_rest() > CALM_MILLISECONDS && !paints_results;
        let builds_table = has_all_points && is_calm && self.table.is_behind();
        if builds_table {
            self.table.advance(page.current().map(Computation::sweep));
            // Only now is it known which fields have a value.
            self.are_menus_behind |= !self.table.is_behind();
        }
        self.has_paused_table = builds_table && self.table.is_behind();
        if is_calm && (has_all_points || page.is_overdue()) && std::mem::take(&mut self.are_menus_behind) {
            menus::show(page);
        }
        dom::by_id("numbers").flag("data-stale", self.table.is_behind());
        let is_drawn = has_all_points && !page.is_behind_slider() && !page.stale.results;
        dom::by_id("plot").set_state("aria-busy", !is_drawn);
        status::show(page, self.is_behind(page), is_due);
    }

    /// Draws how far a figure got, just before the next step of a drag replaces it.
    pub fn paint_drag_step(&mut self, page: &Page) {
        if page.stale.picture || page.stale.results {
            self.paint_results(page);
        }
        self.next_paint = dom::now() + DRAG_STEP_MILLISECONDS;
    }

    /// Draws the figure or the run, with all that explains it.
    fn paint_results(&mut self, page: &Page) {
        verdict::show(page.verdict.as_ref());
        if page.mode == Mode::Data {
            paint_run(page);
            self.explained = None;
            return;
        }
        let inspected = page.inspected();
        let overlays = if page.mode == Mode::Design { &[][..] } else { &page.overlays };
        if page.mode == Mode::Design {
            // The table above the plot decides how much room that has.
            design::show(page);
        }
        self.placement = plot::draw(page.computation.as_ref(), inspected, overlays, self.held_placement);
        dom::by_id("plot").flag("data-stale", page.awaits_offer());
        budget::show_choice(inspected, page.is_overdue());
        if page.mode == Mode::Figure {
            self.paint_explanation(page);
            limits::show(page.limits.as_ref());
        }
    }

    /// Draws the inspected point's budget, pictures and remedies.
    fn paint_explanation(&mut self, page: &Page) {
        let inspected = page.inspected();
        let outcome = page.explained().cloned().map(Ok).or_else(|| inspected?.outcome.cloned());
        let point = inspected.map(|point| point.settings()).zip(outcome);
        // While the point is being computed, the last one stays for a moment.
        let is_awaited = inspected.is_some() && point.is_none() || page.awaits_explanation();
        let is_overdue = page.is_overdue() && (point.is_none() || page.hovered.is_none());
        if (!is_awaited || is_overdue) && (point.is_none() || point != self.explained) {
            let (settings, outcome) = point.as_ref().map(|(settings, outcome)| (settings, outcome)).unzip();
            budget::show(outcome);
            phase_space::show(settings, page.explained(), None);
            how_it_works::show(settings, page.explained(), None);
            self.explained = point;
        }
        let (settings, outcome) = self.explained.as_ref().map(|(settings, outcome)| (settings, outcome)).unzip();
        let own_remedies = page.remedies.as_ref().filter(|remedies| Some(remedies.settings()) == settings);
        let without_key = outcome.and_then(|own| own.as_ref().ok()).filter(|report| report.has(Field::Reason));
        remedies::show(own_remedies.zip(without_key), without_key.is_some() && page.hovered.is_some());
        let is_above_ideal = inspected.is_some_and(|point| point.is_above_ideal());
        dom::by_id("above-ideal").set_text(if is_above_ideal { ABOVE_IDEAL } else { "" });
        dom::by_id("budget").flag("data-stale", is_awaited);
    }
}

/// Draws a measured run: its files, its key length, its budget and its pictures.
fn paint_run(page: &Page) {
    let run = &page.run;
    let is_current = page.problems.is_empty() && run.settings.is_some();
    let result = run.result().filter(|_| is_current);
    let outcome = result.map(|result| &result.outcome).filter(|outcome| outcome.is_ok() && !run.lacks_alpha());
    let report = outcome.and_then(|outcome| outcome.as_ref().ok());
    data::show(run, result.is_some(), report);
    columns::show(run.preview().filter(|_| is_current));
    budget::show(outcome);
    dom::by_id("budget").flag("data-stale", false);
    let histogram = result.map(|result| result.histogram.as_slice());
    let settings = run.in_force.as_ref().filter(|_| result.is_some());
    phase_space::show(settings, report, histogram);
    how_it_works::show(settings, report, histogram);
}
