//! The unit of work and its result. Both can be serialised, so that they can cross to a Web Worker.

use serde::{Deserialize, Serialize};

use crate::design::Offer;
use crate::query::{Settings, as_query};
use crate::result::as_json;
use crate::run::{FittedChannel, Forecast};
use crate::search::{Answer, Bracket, KeyEnd, Question, Remedy, RemedyKind};
use crate::{Engine, Error, Report, Result};

/// A piece of work that depends on no other.
#[derive(Clone, Serialize, Deserialize)]
pub enum Job {
    /// Compute one simulated point.
    Point(#[serde(with = "as_query")] Settings),
    /// Explain a point. Its result is computed first, unless it is given.
    Explain(#[serde(with = "as_query")] Settings, Option<Report>),
    /// Find where a curve's key ends between two of its steps.
    KeyEnd(Bracket),
    /// Look for a change of one kind that gives a point key.
    Remedy(#[serde(with = "as_query")] Settings, RemedyKind),
    /// Answer one of a designer's questions about a point.
    Limit(#[serde(with = "as_query")] Settings, Question),
    /// Find what a proof would need on a run's channel. The proof is an index into [`FittedChannel::PROOFS`].
    Forecast(FittedChannel, usize),
    /// Choose what a design leaves to `opt`, under one proof.
    Offer(#[serde(with = "as_query")] Settings),
}

/// The result of the [`Job`] of the same name.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// The point's result, explained or not.
    Point(#[serde(with = "as_json")] Report),
    /// The last values that have key.
    KeyEnd(KeyEnd),
    /// The mildest change that gives key, if any does.
    Remedy(Option<Remedy>),
    /// The answer to the question.
    Limit(Answer),
    /// What the proof would need, if it applies to the run.
    Forecast(Option<Forecast>),
    /// The values that were chosen, with their result.
    Offer(Offer),
}

impl Job {
    /// Whether it only adds advice to a result, at the price of a search over many points.
    pub(super) fn is_advice(&self) -> bool {
        matches!(self, Self::Remedy(..) | Self::Forecast(..))
    }

    /// Does the work.
    ///
    /// # Errors
    /// If a point, or every point that a limit needs, cannot be computed.
    pub fn run(&self, engine: &mut Engine) -> Result<Reply> {
        Ok(match self {
            Self::Point(settings) => Reply::Point(engine.point(settings)?),
            Self::Explain(settings, known) => {
                let report = known.clone().map_or_else(|| engine.point(settings), Ok)?;
                Reply::Point(engine.explain(settings, report))
            }
            Self::KeyEnd(bracket) => Reply::KeyEnd(engine.trace(bracket.clone())),
            Self::Remedy(settings, kind) => Reply::Remedy(engine.remedy(*kind, settings)),
            Self::Limit(settings, question) => Reply::Limit(engine.answer(*question, settings)?),
            Self::Forecast(channel, proof) => Reply::Forecast(channel.forecast(engine, FittedChannel::PROOFS[*proof])),
            Self::Offer(settings) => Reply::Offer(Offer::find(engine, settings)?),
        })
    }
}

impl Reply {
    /// The result that a [`Job::Point`] gave.
    ///
    /// # Errors
    /// If it is the reply to another kind of job.
    pub fn into_report(self) -> Result<Report> {
        if let Self::Point(report) = self { Ok(report) } else { Err(wrong_reply()) }
    }

    /// The offer that a [`Job::Offer`] gave.
    pub(super) fn into_offer(self) -> Result<Offer> {
        if let Self::Offer(offer) = self { Ok(offer) } else { Err(wrong_reply()) }
    }

    /// The answer that a [`Job::Limit`] gave.
    pub(super) fn into_answer(self) -> Result<Answer> {
        if let Self::Limit(answer) = self { Ok(answer) } else { Err(wrong_reply()) }
    }
}

/// The error for a reply that was brought back with the ticket of another kind of job.
fn wrong_reply() -> Error {
    Error::front_end("the worker answered another question")
}
