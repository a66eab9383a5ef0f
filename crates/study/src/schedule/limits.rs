//! The jobs that find how far a design can go.

use super::{Job, JobCounter, Reply, Schedule, Ticket};
use crate::query::Settings;
use crate::search::{Answer, Question};
use crate::{Report, Result};

/// A design's limits, as the command and Python give them.
pub struct Limits {
    /// Each question, with its answer in words.
    pub answers: Vec<(&'static str, String)>,
    /// The same as numbers, with a `note` on those that have none.
    pub fields: Report,
    /// The note on the point that they start from.
    pub note: Option<String>,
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
        let note = start.text("note").map(String::from);
        let (mut answers, mut fields, mut unanswered) = (Vec::new(), Report::default(), Vec::new());
        for (question, answer) in Question::ALL.into_iter().zip(self.answers) {
            let Some(answer) = answer.transpose()? else { continue };
            if answer.fields.0.is_empty() {
                unanswered.push(format!("{}: {}.", question.label(), answer.text));
            }
            fields.0.extend(answer.fields.0);
            answers.push((question.label(), answer.text));
        }
        fields.add_notes(note.clone().into_iter().chain(unanswered));
        Ok(Limits { answers, fields, note })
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
