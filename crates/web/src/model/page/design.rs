//! The view "Design a link". It has a draft of its own, and its figure follows from the offers that have come.

use cvrate_study::Error;
use cvrate_study::design::Design;
use cvrate_study::figure::Figure;
use cvrate_study::schedule::{DesignSchedule, Reply, Schedule, Ticket};

use super::{Mode, Page};
use crate::model::task::{Task, TaskId};
use crate::model::{Draft, Effect, KeptField, Problem};

/// The example in the place of a draft that asks for a design and says no more.
pub(super) fn or_example(draft: Draft) -> Draft {
    let is_bare = Design::is_asked(&draft.query) && draft.query.entries().count() == 1;
    if is_bare { Draft::of(Design::EXAMPLE) } else { draft }
}

impl Page {
    /// Exchanges the draft for the one that was put aside, if `mode` enters or leaves the design.
    pub(super) fn exchange_drafts(&mut self, mode: Mode) {
        if (mode == Mode::Design) != (self.mode == Mode::Design) {
            let first = || Draft::of(if mode == Mode::Design { Design::EXAMPLE } else { "?" });
            let next = self.other_draft.take().unwrap_or_else(first);
            self.other_draft = Some(std::mem::replace(&mut self.draft, next));
            self.unfinished_text = None;
            self.forget_results();
            self.effects.push(Effect::LinkLoaded);
        }
    }

    /// Drops the design and the figure, which mean nothing in the view that comes next.
    pub(super) fn forget_results(&mut self) {
        self.stop_computing();
        (self.design, self.computation, self.hovered) = (None, None, None);
    }

    /// Starts the draft's design, unless that is under way or done.
    pub(super) fn restart_design(&mut self) -> Result<(), Vec<Problem>> {
        let design = self.draft.design()?;
        if self.design.as_ref().is_some_and(|own| *own.design() == design && !own.is_stopped()) {
            self.follow_offers();
        } else {
            // The last figure stays in view, faintly, until the first offer replaces it.
            self.stop_computing();
            (self.design, self.timing.sweep_started) = (Some(DesignSchedule::new(design)), self.browser.now());
        }
        Ok(())
    }

    /// Takes the reply to one of the design's jobs.
    pub(super) fn finish_design_job(&mut self, ticket: Ticket, reply: Result<Reply, Error>) {
        if let Some(design) = &mut self.design {
            design.finish(ticket, reply);
        }
        self.follow_offers();
        // The blank fields show what was chosen.
        self.redraw_controls(KeptField::Focused);
    }

    /// Makes the figure show the offers that have come.
    fn follow_offers(&mut self) {
        let query = self.design.as_ref().and_then(DesignSchedule::figure);
        if let Some(figure) = query.and_then(|query| Figure::of(&query).ok()) {
            self.start_figure(figure);
        }
    }

    /// Whether the figure is that of an earlier design, since this one has no offer yet.
    pub fn awaits_offer(&self) -> bool {
        self.design.as_ref().is_some_and(|design| design.best().is_none())
    }

    /// The next job of the design.
    pub(super) fn design_task(&mut self) -> Option<Task> {
        Task::next_of(self.design.as_mut()?, TaskId::Design)
    }
}
