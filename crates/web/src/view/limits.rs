//! The answers to a designer's questions.

use cvrate_study::schedule::LimitSchedule;
use cvrate_study::search::Question;

use super::dom;

/// Shows each question with its answer, or with a sign that it is awaited or has not been asked.
pub fn show(limits: Option<&LimitSchedule>) {
    let mut entries = Vec::new();
    for (index, question) in Question::ALL.into_iter().enumerate() {
        let answer = match limits.map(|limits| &limits.answers()[index]) {
            None => "–".into(),
            Some(None) => "…".into(),
            Some(Some(Ok(answer))) => answer.text.clone(),
            Some(Some(Err(error))) => error.to_string(),
        };
        entries.push((question.label(), answer));
    }
    dom::describe(&dom::by_id("answers"), entries);
}
