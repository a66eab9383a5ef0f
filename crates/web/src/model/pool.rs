//! The workers. Each holds one task, or a batch of quick points. One that dies, or stays busy with cancelled work, is replaced.

use std::rc::Rc;

use cvrate_study::Error;

use super::task::{Task, TaskId};
use super::{BATCH_MILLISECONDS, Browser, Failure, Message, Response, Worker, WorkerId};

/// A worker that finishes cancelled work this soon is kept, with its cached operators.
const GRACE_MILLISECONDS: f64 = 250.0;
/// How long a worker may take to accept a task. It is in ticks, so a sleeping computer does not look dead.
const SILENT_TICKS: u32 = 100;
/// The same for a worker that is still starting.
const STARTUP_TICKS: u32 = 600;
/// After this many workers in a row that never answered, no more are started.
const MOST_FALSE_STARTS: u32 = 6;
/// The most points that follow the first of a batch.
const MOST_FOLLOWERS: usize = 63;

/// A task's id with its response.
pub type Finished = (TaskId, Result<Response, Error>);

/// A task that a worker has.
struct Assignment {
    task: Task,
    /// The points that it may do after that one. They are never sent again, so their requests are not kept.
    followers: Vec<TaskId>,
    /// Whether another worker had it before, and was lost.
    is_retry: bool,
    /// The ticks that the worker has left to accept it; `None` once it has.
    ticks_to_accept: Option<u32>,
    cancelled_at: Option<f64>,
    /// The share that is done.
    progress: f64,
}

/// A worker, and what it is doing.
struct Slot {
    id: WorkerId,
    worker: Box<dyn Worker>,
    has_answered: bool,
    assignment: Option<Assignment>,
}

/// Starts workers as they are needed, and watches over them.
pub struct Pool {
    browser: Rc<dyn Browser>,
    /// How many tasks may run at once.
    size: usize,
    slots: Vec<Slot>,
    /// How many workers were ever started.
    started: u32,
    /// How many workers in a row were lost before their first answer.
    false_starts: u32,
    finished: Vec<Finished>,
    /// The followers that their worker never began.
    returned: Vec<TaskId>,
    /// How many points fill a batch's time, at the pace of the last ones that came back.
    points_in_batch: usize,
    has_lost_worker: bool,
}

impl Pool {
    /// A pool of one worker for each core, up to `most`. None is started yet.
    pub fn new(browser: Rc<dyn Browser>, most: usize) -> Self {
        Self {
            size: browser.cores().clamp(1, most),
            browser,
            slots: Vec::new(),
            started: 0,
            false_starts: 0,
            finished: Vec::new(),
            returned: Vec::new(),
            points_in_batch: 1,
            has_lost_worker: false,
        }
    }

    /// The tasks that workers have, cancelled or not.
    fn assignments(&self) -> impl Iterator<Item = &Assignment> {
        self.slots.iter().filter_map(|slot| slot.assignment.as_ref())
    }

    /// Whether another task can start.
    pub fn has_room(&self) -> bool {
        self.assignments().count() < self.size
    }

    /// Whether any worker has a task. Cancelled work counts, since it must be watched until it ends.
    pub fn is_busy(&self) -> bool {
        self.assignments().next().is_some()
    }

    /// The tasks under way that are still wanted, with the share of each that is done.
    pub fn running(&self) -> impl Iterator<Item = (TaskId, f64)> {
        self.assignments().filter(|own| own.cancelled_at.is_none()).map(|own| (own.task.id, own.progress))
    }

    /// Hands over the responses that have come since the last call.
    pub fn take_finished(&mut self) -> Vec<Finished> {
        std::mem::take(&mut self.finished)
    }

    /// Hands over the points that have come back undone since the last call, each batch in its order.
    pub fn take_returned(&mut self) -> Vec<TaskId> {
        std::mem::take(&mut self.returned)
    }

    /// How many points should follow the next one, while so many are `missing`. Batches shrink towards the end of a
    /// figure, so that the workers finish together.
    pub fn followers_wanted(&self, missing: usize) -> usize {
        (missing / (2 * self.size)).min(self.points_in_batch.saturating_sub(1)).min(MOST_FOLLOWERS)
    }

    /// Whether a worker has been lost since the last call.
    pub fn take_lost_worker(&mut self) -> bool {
        std::mem::take(&mut self.has_lost_worker)
    }

    /// Gives `task` and its `followers` to an idle worker or a new one. If there is neither, the task finishes with an
    /// error. Followers are cancelled with their task, so all must be points of one figure.
    pub fn start(&mut self, task: Task, followers: &[Task]) {
        self.assign(task, followers, false);
    }

    /// Does the work of [`Self::start`], for a first try or a second.
    fn assign(&mut self, task: Task, followers: &[Task], is_retry: bool) {
        if self.slots.iter().all(|slot| slot.assignment.is_some()) {
            self.add_worker();
        }
        let requests: Vec<_> = [&task].into_iter().chain(followers).map(|own| &own.request).collect();
        let followers: Vec<_> = followers.iter().map(|own| own.id).collect();
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.assignment.is_none()) else {
            self.returned.extend(followers);
            return self.finished.push((task.id, Err(Failure::NoWorker.into())));
        };
        slot.worker.send(&requests);
        let ticks_to_accept = Some(if slot.has_answered { SILENT_TICKS } else { STARTUP_TICKS });
        slot.assignment =
            Some(Assignment { task, followers, is_retry, ticks_to_accept, cancelled_at: None, progress: 0.0 });
    }

    /// Starts one more worker, unless that has proved hopeless.
    fn add_worker(&mut self) {
        let id = WorkerId(self.started);
        if self.false_starts < MOST_FALSE_STARTS
            && let Some(worker) = self.browser.start_worker(id)
        {
            self.started += 1;
            self.slots.push(Slot { id, worker, has_answered: false, assignment: None });
        }
    }

    /// Makes sure that no response to an unwanted task is ever handed over.
    pub fn cancel(&mut self, is_unwanted: fn(TaskId) -> bool) {
        self.finished.retain(|(id, _)| !is_unwanted(*id));
        self.returned.retain(|id| !is_unwanted(*id));
        for assignment in self.slots.iter_mut().filter_map(|slot| slot.assignment.as_mut()) {
            if is_unwanted(assignment.task.id) {
                assignment.cancelled_at.get_or_insert(self.browser.now());
            }
        }
    }

    /// Takes a worker's message.
    pub fn receive(&mut self, id: WorkerId, message: Message) {
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.id == id) else { return };
        (slot.has_answered, self.false_starts) = (true, 0);
        let Some(assignment) = &mut slot.assignment else { return };
        match message {
            Message::Progress(share) => (assignment.progress, assignment.ticks_to_accept) = (share, None),
            Message::Done { responses, milliseconds } => {
                if let Some(assignment) = slot.assignment.take().filter(|own| own.cancelled_at.is_none()) {
                    self.finish(assignment, responses, milliseconds);
                }
            }
        }
    }

    /// Gives each response to its task, and returns the followers that have none.
    fn finish(&mut self, assignment: Assignment, responses: Vec<Result<Response, Error>>, milliseconds: f64) {
        if matches!(assignment.task.id, TaskId::Point(_)) {
            self.points_in_batch = (BATCH_MILLISECONDS * responses.len() as f64 / milliseconds) as usize;
        }
        let mut ids = [assignment.task.id].into_iter().chain(assignment.followers);
        self.finished.extend(responses.into_iter().zip(&mut ids).map(|(response, id)| (id, response)));
        self.returned.extend(ids);
    }

    /// Ends a worker that has died. Its task gets one more try on another, alone, since a follower may be at fault.
    pub fn replace(&mut self, id: WorkerId) {
        let Some(index) = self.slots.iter().position(|slot| slot.id == id) else { return };
        let slot = self.slots.swap_remove(index);
        self.has_lost_worker = true;
        self.false_starts += u32::from(!slot.has_answered);
        let Some(assignment) = slot.assignment.filter(|own| own.cancelled_at.is_none()) else { return };
        self.returned.extend(assignment.followers);
        // A worker that never took the task did not die of it.
        if assignment.is_retry && assignment.ticks_to_accept.is_none() {
            self.finished.push((assignment.task.id, Err(Failure::WorkerDiedTwice.into())));
        } else {
            self.assign(assignment.task, &[], true);
        }
    }

    /// Ends the workers that are still busy with cancelled work, and replaces those that stay silent.
    pub fn tick(&mut self) {
        let now = self.browser.now();
        let is_overdue = |own: &Assignment| own.cancelled_at.is_some_and(|then| now - then > GRACE_MILLISECONDS);
        self.slots.retain(|slot| !(slot.has_answered && slot.assignment.as_ref().is_some_and(is_overdue)));
        let mut silent = Vec::new();
        for slot in &mut self.slots {
            if let Some(ticks) = slot.assignment.as_mut().and_then(|own| own.ticks_to_accept.as_mut()) {
                *ticks = ticks.saturating_sub(1);
                if *ticks == 0 {
                    silent.push(slot.id);
                }
            }
        }
        for id in silent {
            self.replace(id);
        }
    }
}
