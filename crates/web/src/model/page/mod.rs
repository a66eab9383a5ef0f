//! The page's state, and what each action does to it.

mod choose;
mod data;
mod edit;
mod explain;
mod export;
mod inspect;
mod overlay;
mod work;

use std::collections::VecDeque;

use cvrate_chart::Placement;
use cvrate_study::figure::{Outcome, Overlay};
use cvrate_study::query::Settings;

use super::action::{Action, Export, Wanted};
use super::history::{self as address, Address, Entry};
use super::pool::{Pool, Task};
use super::{Asymptotes, Computation, Draft, Limits, Problem, Remedies, Run};
use crate::view::{self, paint, table::Table};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Figure,
    Data,
    Embedded,
}

pub struct App {
    pub draft: Draft,
    pub mode: Mode,
    pub problems: Vec<Problem>,
    /// Key, text and time of an entry that is not valid, and may not be finished.
    pub typing: Option<(String, String, f64)>,
    pub address: Address,
    /// The link that the page was opened with.
    pub first_link: String,

    /// The last figure that was valid.
    pub computation: Option<Computation>,
    pub overlays: Vec<Overlay>,
    pub limits: Limits,
    pub asymptotes: Asymptotes,
    pub remedies: Remedies,
    pub run: Run,
    /// The run's own settings, while a figure is showing.
    pub run_draft: Option<Draft>,
    pub wanted: Wanted,
    pub pool: Pool,
    /// Tasks that go before the sweep's points.
    pub errands: VecDeque<Task>,
    /// Waiting for the sweep to finish.
    pub exports: Vec<Export>,

    /// The curve and step under the pointer.
    pub hovered: Option<(usize, usize)>,
    pub placement: Option<Placement>,
    /// The placement when a drag began.
    pub held: Option<Placement>,
    /// What the budget and the phase-space pictures show.
    pub explained: Option<(Settings, Outcome)>,
    pub table: Table,
    pub clock: work::Clock,
    pub stale: paint::Stale,
}

impl App {
    pub fn new(spawn: js_sys::Function) -> Self {
        // A page of slides may hold many frames.
        let most_workers = if Draft::of(&address::search()).is_embedded() { 2 } else { 4 };
        view::axes::build();
        Self {
            draft: Draft::default(),
            mode: Mode::Figure,
            problems: Vec::new(),
            typing: None,
            address: Address::default(),
            computation: None,
            first_link: address::search(),
            overlays: Vec::new(),
            limits: Limits::default(),
            asymptotes: Asymptotes::default(),
            remedies: Remedies::default(),
            run: Run::default(),
            run_draft: None,
            wanted: Wanted::Anything,
            pool: Pool::new(spawn, most_workers),
            errands: VecDeque::new(),
            exports: Vec::new(),
            hovered: None,
            placement: None,
            held: None,
            explained: None,
            table: Table::default(),
            clock: work::Clock::default(),
            stale: paint::Stale::default(),
        }
    }

    pub fn handle(&mut self, action: Action) {
        match action {
            Action::Edit(edit) => self.edit(edit),
            Action::Follow(link) => self.follow(&link, Mode::Figure),
            Action::AddressChanged => self.follow_history(),
            Action::Hover(position) => self.hover(position),
            Action::Pin(position) => self.pin(position),
            Action::Move(steps, curves) => self.move_mark(steps, curves),
            Action::ChooseCurve(curve) => self.choose_curve(curve),
            Action::Release => self.stale.picture |= self.held.take().is_some(),
            Action::Remedy(index) => _ = self.take_remedy(index),
            Action::PinCurve => self.pin_curve(),
            Action::RemoveOverlay(index) => {
                self.change_overlays(|all| drop((index < all.len()).then(|| all.remove(index))));
            }
            Action::Reset => self.follow(&self.first_link.clone(), Mode::Figure),
            Action::Repaint => (self.stale.picture, self.explained) = (true, None),
            Action::TurnTable(pages) => self.table.turn(pages),
            Action::FindLimits => self.find_limits(),
            Action::Stop => self.stop(),
            Action::Resume => {
                self.run.settings = None;
                self.restart();
            }
            Action::Export(export) => self.export(export),
            Action::CopyLink => self.copy_link(),
            Action::Embed => view::embed::show(&self.draft),
            Action::Data(action) => self.handle_data(action),
            Action::Worker(id, message) => self.pool.receive(id, message),
            Action::Tick => self.tick(),
        }
        self.work();
        self.paint();
        self.schedule_tick();
    }

    fn follow(&mut self, link: &str, mode: Mode) {
        self.load(link, mode);
        self.record(None);
    }

    fn record(&mut self, control: Option<&str>) {
        self.address.record(Entry { query: self.draft.query.to_string(), is_run: self.mode == Mode::Data }, control);
    }

    /// Makes the address, the work and the controls follow a change to the draft.
    fn commit(&mut self, control: Option<&str>) {
        self.record(control);
        self.restart();
        self.show_controls(None);
    }

    fn follow_history(&mut self) {
        let (link, is_run) = (address::search(), Entry::current().is_run);
        let is_started = self.computation.is_some() || self.mode == Mode::Data;
        // A jump within the page is an entry of the history too, and has no state.
        let is_same_view = is_run == (self.mode == Mode::Data) || address::is_jump();
        if !(is_started && is_same_view && Draft::of(&link).query == self.draft.query) {
            self.address.forget();
            self.load(&link, if is_run { Mode::Data } else { Mode::Figure });
        }
    }

    /// A figure must not change the settings of the run that it was reached from.
    fn put_run_aside(&mut self) {
        if self.mode == Mode::Data {
            self.run_draft = Some(self.draft.clone()).filter(|_| !self.run.files.is_empty());
        }
    }

    fn load(&mut self, link: &str, mode: Mode) {
        self.put_run_aside();
        if (mode == Mode::Data) != (self.mode == Mode::Data) {
            self.halt();
        }
        (self.draft, self.typing, self.held) = (Draft::of(link), None, None);
        self.limits = Limits::default();
        self.mode = match mode {
            _ if self.draft.is_embedded() => Mode::Embedded,
            _ if self.computation.is_none() && !self.draft.data_keys().is_empty() => Mode::Data,
            mode => mode,
        };
        self.restart();
        // The workers need not wait for the controls.
        self.work();
        view::controls::build(&self.draft);
        self.show_controls(None);
    }
}
