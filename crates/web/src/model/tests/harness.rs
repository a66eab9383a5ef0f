//! A browser whose clock, workers and history do only what a test tells them.

use std::cell::{Cell, RefCell};
use std::io::{Cursor, Read};
use std::rc::Rc;

use cvrate_study::Engine;
use cvrate_study::query::Key;
use cvrate_study::result::Field;
use cvrate_study::schedule::Job;

use crate::model::{
    Action, Blob, Browser, Edit, Effect, HistoryEntry, Message, Notice, Page, Request, TICK_MILLISECONDS, Worker,
    WorkerId,
};
use crate::worker::{Storage, respond};

/// Nine points of a closed formula, all with key.
pub const FIGURE: &str = "proof=gaussian&from=0&to=4&steps=9";
/// A figure whose marked point has no key.
pub const WITHOUT_KEY: &str = "proof=gaussian&noise=0.01&from=0&to=16&steps=9&loss=16";

/// What a test can see of a worker.
pub struct WorkerState {
    /// The number that the page gave it.
    pub id: WorkerId,
    /// The request that it has not answered yet.
    pub request: RefCell<Option<Request>>,
    /// The requests that came in one batch with that one.
    pub followers: RefCell<Vec<Request>>,
    /// Whether the page has ended it.
    pub is_ended: Cell<bool>,
}

/// The page's handle on a scripted worker.
struct ScriptedWorker(Rc<WorkerState>);

impl Worker for ScriptedWorker {
    fn send(&self, requests: &[&Request]) {
        assert!(self.0.request.replace(Some(requests[0].clone())).is_none(), "a busy worker got more requests");
        self.0.followers.replace(requests[1..].iter().copied().cloned().collect());
    }
}

impl Drop for ScriptedWorker {
    fn drop(&mut self) {
        self.0.is_ended.set(true);
    }
}

/// The scripted browser. It has two cores.
#[derive(Default)]
pub struct ScriptedBrowser {
    time: Cell<f64>,
    /// Every worker that was ever started.
    pub workers: RefCell<Vec<Rc<WorkerState>>>,
    /// The steps of Back, the current one last.
    pub entries: RefCell<Vec<HistoryEntry>>,
    /// When the page tried to write the history.
    pub write_times: RefCell<Vec<f64>>,
    /// Whether it ignores writes to the history.
    pub refuses_history: Cell<bool>,
}

impl Browser for ScriptedBrowser {
    fn now(&self) -> f64 {
        self.time.get()
    }

    fn cores(&self) -> usize {
        2
    }

    fn start_worker(&self, id: WorkerId) -> Option<Box<dyn Worker>> {
        let state = Rc::new(WorkerState {
            id,
            request: RefCell::new(None),
            followers: RefCell::default(),
            is_ended: Cell::new(false),
        });
        self.workers.borrow_mut().push(Rc::clone(&state));
        Some(Box::new(ScriptedWorker(state)))
    }

    fn history_entry(&self) -> HistoryEntry {
        self.entries.borrow().last().unwrap().clone()
    }

    fn is_at_anchor(&self) -> bool {
        false
    }

    fn write_history(&self, entry: &HistoryEntry, is_new_step: bool) {
        self.write_times.borrow_mut().push(self.now());
        if self.refuses_history.get() {
            return;
        }
        let mut entries = self.entries.borrow_mut();
        if !is_new_step {
            entries.pop();
        }
        entries.push(entry.clone());
    }

    fn store(&self, bytes: &[u8]) -> Blob {
        Memory.store(bytes)
    }
}

/// A page in the scripted browser.
pub struct Harness {
    /// The model under test.
    pub page: Page,
    /// Its surroundings.
    pub browser: Rc<ScriptedBrowser>,
    engine: Engine,
    /// The jobs that workers have answered.
    pub answered: Vec<Job>,
    /// How long workers say that each answer took.
    pub answer_milliseconds: f64,
}

impl Harness {
    /// Opens the page at `query`. No worker has answered yet.
    pub fn open(query: &str) -> Self {
        let browser = Rc::new(ScriptedBrowser::default());
        browser.time.set(1000.0);
        browser.entries.borrow_mut().push(HistoryEntry { query: query.into(), shows_data: false });
        let page = Page::new(browser.clone());
        let mut harness =
            Self { page, browser, engine: Engine::default(), answered: Vec::new(), answer_milliseconds: 0.0 };
        harness.act(Action::AddressChanged);
        harness
    }

    /// Opens the page at `query`, and lets it finish.
    pub fn settled(query: &str) -> Self {
        let mut harness = Self::open(query);
        harness.settle();
        harness
    }

    /// Gives the page an action.
    pub fn act(&mut self, action: Action) {
        self.page.handle(action, &mut |_| {});
    }

    /// Types `text` into the field of `key`, and presses Enter.
    pub fn enter(&mut self, key: Key, text: &str) {
        self.act(Action::Edit(Edit::Type { key, text: text.into(), finished: true }));
    }

    /// Moves the clock on with no tick, as when the computer sleeps.
    pub fn sleep(&self, milliseconds: f64) {
        self.browser.time.set(self.browser.now() + milliseconds);
    }

    /// Lets time pass, with a tick whenever the page wants one.
    pub fn wait(&mut self, milliseconds: u32) {
        for _ in 0..milliseconds.div_ceil(TICK_MILLISECONDS) {
            self.sleep(TICK_MILLISECONDS.into());
            if self.page.needs_tick() {
                self.act(Action::Tick);
            }
        }
    }

    /// The living workers that have a request, the oldest first.
    pub fn busy_workers(&self) -> Vec<Rc<WorkerState>> {
        let is_busy = |worker: &&Rc<WorkerState>| !worker.is_ended.get() && worker.request.borrow().is_some();
        self.browser.workers.borrow().iter().filter(is_busy).cloned().collect()
    }

    /// How many workers were ever started.
    pub fn workers_started(&self) -> usize {
        self.browser.workers.borrow().len()
    }

    /// Makes a worker say that it has begun its request.
    pub fn accept(&mut self, worker: &WorkerState) {
        self.act(Action::WorkerSaid(worker.id, Message::Progress(0.0)));
    }

    /// Makes a worker do its first request, and answer.
    pub fn answer(&mut self, worker: &WorkerState) {
        self.answer_up_to(worker, 1);
    }

    /// Makes a worker do at most `count` requests of its batch, and answer.
    pub fn answer_up_to(&mut self, worker: &WorkerState, count: usize) {
        self.accept(worker);
        let mut responses = Vec::new();
        for request in [worker.request.take().unwrap()].into_iter().chain(worker.followers.take()).take(count) {
            responses.push(respond(&mut self.engine, &request, &Memory));
            if let Request::Job(job) = request {
                self.answered.push(job);
            }
        }
        self.act(Action::WorkerSaid(worker.id, Message::Done { responses, milliseconds: self.answer_milliseconds }));
    }

    /// Lets the workers answer, and time pass, until `is_reached`.
    pub fn run_until(&mut self, is_reached: impl Fn(&Self) -> bool) {
        for _ in 0..5000 {
            if is_reached(self) {
                return;
            }
            match self.busy_workers().first() {
                Some(worker) => self.answer(worker),
                None => self.wait(TICK_MILLISECONDS),
            }
        }
        panic!("the page never got there");
    }

    /// Runs until the page has nothing more to do.
    pub fn settle(&mut self) {
        self.run_until(|harness| !harness.page.needs_tick());
    }

    /// Whether a worker has a request for which `is_meant` holds.
    pub fn is_running(&self, is_meant: impl Fn(&Request) -> bool) -> bool {
        self.busy_workers().iter().any(|worker| worker.request.borrow().as_ref().is_some_and(&is_meant))
    }

    /// The notices that the page has asked for so far.
    pub fn notices(&self) -> Vec<Notice> {
        let notice = |effect: &Effect| if let Effect::Notify(notice) = effect { Some(notice.clone()) } else { None };
        self.page.effects.iter().filter_map(notice).collect()
    }

    /// The rate at each point of the figure, or the text of its error. Every point must have its outcome.
    pub fn rates(&self) -> Vec<Result<f64, String>> {
        let outcomes = &self.page.computation.as_ref().unwrap().sweep().outcomes;
        let outcomes = outcomes.iter().map(|outcome| outcome.as_ref().expect("a point is missing").as_ref());
        outcomes
            .map(|outcome| outcome.map(|report| report.get(Field::Rate).unwrap()).map_err(ToString::to_string))
            .collect()
    }

    /// The query in the address.
    pub fn address(&self) -> String {
        self.browser.history_entry().query
    }
}

/// Keeps the bytes of files in their handles.
struct Memory;

impl Storage for Memory {
    fn open(&self, blob: &Blob) -> Box<dyn Read + '_> {
        Box::new(Cursor::new(blob.0.downcast_ref::<Vec<u8>>().unwrap().clone()))
    }

    fn store(&self, bytes: &[u8]) -> Blob {
        Blob(Rc::new(bytes.to_vec()))
    }
}
