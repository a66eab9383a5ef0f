//! The jobs that look for changes which give a point key.

use super::{Job, JobCounter, Reply, Schedule, Ticket};
use crate::Result;
use crate::query::Settings;
use crate::search::{Remedy, RemedyKind};

/// One search for each kind of remedy.
pub struct RemedySchedule {
    settings: Settings,
    found: [Option<Remedy>; RemedyKind::ALL.len()],
    jobs: JobCounter,
}

impl RemedySchedule {
    /// Schedules the searches for a point that has no key.
    pub fn new(settings: Settings) -> Self {
        Self { settings, found: Default::default(), jobs: JobCounter::new(RemedyKind::ALL.len()) }
    }

    /// The point that has no key.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// What has been found so far, in the order of [`RemedyKind::ALL`].
    pub fn found(&self) -> &[Option<Remedy>] {
        &self.found
    }
}

impl Schedule for RemedySchedule {
    fn next_job(&mut self) -> Option<(Ticket, Job)> {
        let index = self.jobs.start()?;
        Some((Ticket(index), Job::Remedy(self.settings.clone(), RemedyKind::ALL[index])))
    }

    fn finish(&mut self, Ticket(index): Ticket, reply: Result<Reply>) {
        if let Ok(Reply::Remedy(remedy)) = reply {
            self.found[index] = remedy;
        }
        self.jobs.finish();
    }

    fn is_done(&self) -> bool {
        self.jobs.is_done()
    }
}
