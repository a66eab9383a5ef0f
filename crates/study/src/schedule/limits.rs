//! The jobs that find how far a design can go.

use super::{Job, JobCounter, Reply, Schedule, Ticket};
use crate::query::Settings;
use crate::result::Remarks;
use crate::search::{Answer, Question, limits_report};
use crate::{Report, Result};

/// A design's limits, as the command and Python give them.
pub struct Limits {
    /// Each question, with its answer in words.
    pub answers: Vec<(&'static str, String)>,
    /// The same as numbers, with a remark on those that have none.
    pub fields: Report,
    /// The remarks on the point that they start from.
    pub remarks: Remarks,
}

/// One search for each of a designer's questions.
pub struct LimitSchedule {
    settings: Settings,
    answers: [Option<Result<Answer>>; Question::ALL.len()],
    jobs: JobCounter,
}

impl LimitSchedule {
    /// Schedules the questions about one point.
    pub fn new(settings: Settings) -> Self {
        Self { settings, answers: Default::default(), jobs: JobCounter::new(Question::ALL.len()) }
    }

    /// The point that the questions are about.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The answers so far, in the order of [`Question::ALL`].
    pub fn answers(&self) -> &[Option<Result<Answer>>] {
        &self.answers
    }

    /// Gathers the answers, with the remarks of `start`, the result of the point itself. Fails if one of them did.
    pub(super) fn into_limits(self, start: &Report) -> Result<Limits> {
        let found: Vec<Answer> = self.answers.into_iter().flatten().collect::<Result<_>>()?;
        let fields = limits_report(start, &found);
        let texts = found.into_iter().map(|answer| answer.text);
        let answers = Question::ALL.into_iter().map(Question::label).zip(texts).collect();
        Ok(Limits { answers, fields, remarks: start.remarks() })
    }
}

impl Schedule for LimitSchedule {
    fn next_job(&mut self) -> Option<(Ticket, Job)> {
        let index = self.jobs.start()?;
        Some((Ticket(index), Job::Limit(self.settings.clone(), Question::ALL[index])))
    }

    fn finish(&mut self, Ticket(index): Ticket, reply: Result<Reply>) {
        self.answers[index] = Some(reply.and_then(Reply::into_answer));
        self.jobs.finish();
    }

    fn is_done(&self) -> bool {
        self.jobs.is_done()
    }
}
