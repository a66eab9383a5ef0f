//! The designer's questions about the marked point. Once asked, they follow every change.

use cvrate_study::search::Question;

use crate::model::message::Job;

#[derive(Default)]
pub struct Limits {
    /// The point that the answers are about; `None` while nobody asks.
    pub query: Option<String>,
    pub answers: [Option<String>; Question::ALL.len()],
    asked: usize,
}

impl Limits {
    pub fn about(query: String) -> Self {
        Self { query: Some(query), ..Self::default() }
    }

    pub fn next_question(&mut self) -> Option<(usize, Job)> {
        let job = Job::Limit(self.query.clone()?, *Question::ALL.get(self.asked)?);
        self.asked += 1;
        Some((self.asked - 1, job))
    }

    pub fn is_waiting(&self) -> bool {
        self.query.is_some() && self.answers.contains(&None)
    }
}
