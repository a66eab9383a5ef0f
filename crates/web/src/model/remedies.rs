//! The changes that would give the marked point key.

use cvrate_study::search::{Remedy, RemedyKind};

use crate::model::message::Job;

#[derive(Default)]
pub struct Remedies {
    /// The point without key; `None` while there is no such point.
    pub query: Option<String>,
    pub found: [Option<Remedy>; RemedyKind::ALL.len()],
    asked: usize,
    answered: usize,
}

impl Remedies {
    pub fn about(query: Option<String>) -> Self {
        Self { query, ..Self::default() }
    }

    pub fn next_avenue(&mut self) -> Option<(usize, Job)> {
        let job = Job::Remedy(self.query.clone()?, *RemedyKind::ALL.get(self.asked)?);
        self.asked += 1;
        Some((self.asked - 1, job))
    }

    pub fn finish(&mut self, index: usize, remedy: Option<Remedy>) {
        (self.found[index], self.answered) = (remedy, self.answered + 1);
    }

    pub fn is_waiting(&self) -> bool {
        self.query.is_some() && self.answered < RemedyKind::ALL.len()
    }
}
