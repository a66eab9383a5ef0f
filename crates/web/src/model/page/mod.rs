//! The page's state, and what each action does to it. Each file adds the methods for one kind of action.

mod choose;
mod design;
mod edit;
mod explain;
mod export;
mod files;
mod inspect;
mod layers;
mod status;
mod work;

use std::collections::VecDeque;
use std::rc::Rc;

use cvrate_study::design::Design;
use cvrate_study::figure::{Outcome, Overlay};
use cvrate_study::schedule::{DesignSchedule, LimitSchedule, RemedySchedule};

use super::explanations::Explanations;
use super::history::{Control, History};
use super::pool::Pool;
use super::task::Task;
use super::{
    Action, BrowseFor, Browser, Computation, Draft, Effect, Export, GridPoint, HistoryEntry, KeptField, MeasuredRun,
    Notice, Problem, Stale,
};
pub use explain::Inspected;
pub use layers::Layer;
pub use work::TICK_MILLISECONDS;

/// How many workers a page may have.
const MOST_WORKERS: usize = 4;
/// The same for an embedded plot, since a page of slides may hold many.
const MOST_EMBEDDED_WORKERS: usize = 2;

/// What the page shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    /// A simulated figure, with all that explains it.
    Figure,
    /// What each proof offers on one link.
    Design,
    /// A measured run.
    Data,
    /// A figure alone, in a frame of another page.
    Embedded,
}

/// All that the page knows. The view reads the public fields, and writes only to `stale` and `effects`.
pub struct Page {
    /// The settings, as the user has edited them.
    pub draft: Draft,
    /// What is showing.
    pub mode: Mode,
    /// What is wrong with the draft.
    pub problems: Vec<Problem>,
    /// The last figure that was valid.
    pub computation: Option<Computation>,
    /// The overlays that are too large for the link. The others are in the draft.
    pub overlays: Vec<Overlay>,
    /// The last design that was valid, while that view is showing.
    pub design: Option<DesignSchedule>,
    /// What the last certificate proves, or why it was rejected. It stands in front of all else.
    pub verdict: Option<Outcome>,
    /// The point under the pointer.
    pub hovered: Option<GridPoint>,
    /// The limits of the marked point. Once asked for, they follow every change.
    pub limits: Option<LimitSchedule>,
    /// The changes that would give the marked point key, while it has none.
    pub remedies: Option<RemedySchedule>,
    /// The measured run. It is kept while a figure is showing.
    pub run: MeasuredRun,
    /// What the view has yet to draw.
    pub stale: Stale,
    /// What the view has yet to do.
    pub effects: Vec<Effect>,

    browser: Rc<dyn Browser>,
    history: History,
    /// The link that the page was opened with.
    first_link: String,
    unfinished_text: Option<edit::UnfinishedText>,
    /// The run's own settings, while a figure is showing.
    run_draft: Option<Draft>,
    /// The design while another view is showing, and that view's settings while the design is.
    other_draft: Option<Draft>,
    browsing_for: BrowseFor,
    explanations: Explanations,
    pool: Pool,
    /// Tasks that go before those of any schedule.
    urgent_tasks: VecDeque<Task>,
    /// Exports that wait for the work to finish.
    pending_exports: Vec<Export>,
    timing: work::Timing,
}

impl Page {
    /// A page that shows nothing until it gets [`Action::AddressChanged`].
    pub fn new(browser: Rc<dyn Browser>) -> Self {
        let first_link = browser.history_entry().link();
        let most_workers = if Draft::of(&first_link).is_embedded() { MOST_EMBEDDED_WORKERS } else { MOST_WORKERS };
        Self {
            draft: Draft::default(),
            mode: Mode::Figure,
            problems: Vec::new(),
            computation: None,
            overlays: Vec::new(),
            design: None,
            verdict: None,
            hovered: None,
            limits: None,
            remedies: None,
            run: MeasuredRun::default(),
            stale: Stale::default(),
            effects: Vec::new(),
            history: History::new(Rc::clone(&browser)),
            first_link,
            unfinished_text: None,
            run_draft: None,
            other_draft: None,
            browsing_for: BrowseFor::Anything,
            explanations: Explanations::default(),
            pool: Pool::new(Rc::clone(&browser), most_workers),
            urgent_tasks: VecDeque::new(),
            pending_exports: Vec::new(),
            timing: work::Timing::default(),
            browser,
        }
    }

    /// Applies an action, and gives the workers what there is to do.
    ///
    /// During a drag, one figure gives way to the next before it is complete. `show_last_figure` is called just
    /// before, to draw how far it got.
    pub fn handle(&mut self, action: Action, show_last_figure: &mut dyn FnMut(&Self)) {
        if action.changes_subject() && !matches!(&action, Action::Edit(edit) if self.only_confirms(edit)) {
            self.effects.push(Effect::DismissNotices);
            self.stale.picture |= self.verdict.take().is_some();
        }
        match action {
            Action::Edit(edit) => self.edit(edit),
            Action::Follow(link) => self.follow(&self.with_layers(&link), Mode::Figure),
            Action::AddressChanged => self.follow_history(),
            Action::Hover(point) => self.hover(point),
            Action::Mark(point) => self.mark(point),
            Action::MoveMark { steps, curves } => self.move_mark(steps, curves),
            Action::ChooseCurve(curve) => self.choose_curve(curve),
            Action::ApplyRemedy(index) => _ = self.apply_remedy(index),
            Action::PinCurve => _ = self.pin_curve(),
            Action::RemoveLayer(index) => _ = self.change_layer(index, None),
            Action::RenameLayer(index, name) => _ = self.change_layer(index, Some(name.trim())),
            Action::CloseVerdict => {}
            Action::Reset => self.follow(&self.first_link.clone(), Mode::Figure),
            Action::FindLimits => self.find_limits(),
            Action::Stop => self.stop(),
            Action::Resume => self.resume(),
            Action::Export(export) => self.export(export),
            Action::Files(action) => self.handle_files(action),
            Action::WorkerSaid(id, message) => self.pool.receive(id, message),
            Action::WorkerDied(id) => self.pool.replace(id),
            Action::Tick => self.tick(),
        }
        if self.is_drag_step_due() {
            show_last_figure(self);
            self.take_drag_step();
        }
        self.work();
    }

    /// The figure, if it is the one that the controls describe.
    pub fn current(&self) -> Option<&Computation> {
        self.computation
            .as_ref()
            .filter(|_| self.problems.is_empty() && self.mode != Mode::Data && !self.awaits_offer())
    }

    /// Asks the view to show a notice.
    fn notify(&mut self, notice: Notice) {
        self.effects.push(Effect::Notify(notice));
    }

    /// Loads a link as a new step of Back.
    fn follow(&mut self, link: &str, mode: Mode) {
        self.load(link, mode);
        self.record(None);
    }

    /// Writes the draft to the address. `control` is the one that changed it, if its edits come in bursts.
    fn record(&mut self, control: Option<Control>) {
        let entry = HistoryEntry { query: self.draft.query.to_string(), shows_data: self.mode == Mode::Data };
        self.history.record(entry, control);
    }

    /// Makes the address, the work and the controls follow a change to the draft.
    fn commit(&mut self, control: Option<Control>) {
        self.record(control);
        self.restart();
    }

    /// Whether the page has shown anything yet.
    fn is_started(&self) -> bool {
        self.computation.is_some() || matches!(self.mode, Mode::Data | Mode::Design)
    }

    /// Loads what the address says, unless that is showing already.
    fn follow_history(&mut self) {
        let entry = self.browser.history_entry();
        // A jump within the page is an entry of the history too, and has no state.
        let is_same_mode = entry.shows_data == (self.mode == Mode::Data) || self.browser.is_at_anchor();
        if !(self.is_started() && is_same_mode && Draft::of(&entry.link()).query == self.draft.query) {
            self.history.forget();
            self.load(&entry.link(), if entry.shows_data { Mode::Data } else { Mode::Figure });
        }
    }

    /// Saves the run's settings, so that a figure which is reached from it cannot change them.
    fn save_run_draft(&mut self) {
        if self.mode == Mode::Data {
            self.run_draft = Some(self.draft.clone()).filter(|_| !self.run.files.is_empty());
        }
    }

    /// Replaces the draft by a link. The link itself may call for another `mode`.
    fn load(&mut self, link: &str, mode: Mode) {
        self.save_run_draft();
        if (mode == Mode::Data) != (self.mode == Mode::Data) {
            self.stop_computing();
        }
        let (draft, is_started) = (design::or_example(Draft::of(link)), self.is_started());
        let is_design = Design::is_asked(&draft.query) && !draft.is_embedded();
        let old = std::mem::replace(&mut self.draft, draft);
        if is_design != (self.mode == Mode::Design) {
            self.forget_results();
            self.other_draft = is_started.then_some(old);
        }
        (self.unfinished_text, self.limits) = (None, None);
        self.mode = match mode {
            _ if self.draft.is_embedded() => Mode::Embedded,
            _ if is_design => Mode::Design,
            _ if self.computation.is_none() && !self.draft.data_keys().is_empty() => Mode::Data,
            mode => mode,
        };
        self.restart();
        self.effects.push(Effect::LinkLoaded);
    }

    /// Asks the view to draw the controls, and to leave one field's text alone.
    fn redraw_controls(&mut self, kept: KeptField) {
        self.stale.controls = Some(kept);
    }
}
