//! The answers to a designer's questions.

use cvrate_study::search::Question;

use crate::model::Limits;
use crate::view::dom;

pub fn show(limits: &Limits) {
    let unknown = if limits.query.is_some() { "…" } else { "–" };
    let answers = limits.answers.iter().map(|answer| answer.clone().unwrap_or_else(|| unknown.into()));
    dom::describe(&dom::by_id("answers"), Question::ALL.into_iter().map(Question::label).zip(answers));
}
