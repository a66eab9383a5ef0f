//! What the inspected point's explanation needs besides its result: the same point at n = ∞, and
//! remedies if it has no key.

use cvrate_study::figure::Outcome;
use cvrate_study::query::{Parameter, Settings};
use cvrate_study::result::asymptote;

use super::edit::put;
use super::{App, Mode};
use crate::model::message::Job;
use crate::model::pool::{Purpose, Task};
use crate::model::{Computation, Remedies};
use crate::view::dom;

/// A search for remedies would hold up the next step of a drag.
const REST_MILLISECONDS: f64 = 300.0;

impl App {
    /// Its curve and x, and its outcome once that is known.
    pub fn inspected(&self) -> Option<(usize, f64, Option<&Outcome>)> {
        self.current().map(|computation| match self.hovered {
            Some((curve, step)) => {
                (curve, computation.sweep.figure.xs[step], computation.sweep.curve(curve)[step].as_ref())
            }
            None => (computation.curve, computation.marked(), computation.marked_outcome()),
        })
    }

    fn explaining(&self) -> Option<&Computation> {
        self.current().filter(|computation| self.mode == Mode::Figure && !computation.is_halted)
    }

    pub fn asymptote_query(&self) -> Option<String> {
        let (curve, x, outcome) = self.inspected()?;
        let report = outcome?.as_ref().ok()?;
        Some(asymptote(&self.current()?.sweep.figure.point(curve, x), report)?.to_string())
    }

    pub fn missing_asymptote(&self) -> Option<String> {
        self.explaining()?;
        self.asymptote_query().filter(|query| !self.asymptotes.knows(query))
    }

    pub fn asymptote_task(&mut self) -> Option<Task> {
        let query = self.asymptotes.asked.is_none().then(|| self.missing_asymptote())??;
        self.asymptotes.asked = Some(query.clone());
        Some((Purpose::Asymptote, Job::Rate(query)))
    }

    /// Keeps the remedies to the marked point, once the sweep is in.
    pub fn follow_remedies(&mut self) {
        let has_no_key = |computation: &&Computation| {
            let report = computation.marked_outcome().and_then(|outcome| outcome.as_ref().ok());
            computation.missing() == 0 && report.is_some_and(|report| report.text("reason").is_some())
        };
        let query = self.explaining().filter(has_no_key).map(|computation| computation.marked_settings().to_string());
        if query != self.remedies.query {
            self.cancel(|purpose| matches!(purpose, Purpose::Remedy(_)));
            (self.remedies, self.stale.results) = (Remedies::about(query), true);
        }
    }

    pub fn remedy_task(&mut self) -> Option<Task> {
        let (index, job) =
            (dom::now() - self.clock.last_slide > REST_MILLISECONDS).then(|| self.remedies.next_avenue())??;
        Some((Purpose::Remedy(index), job))
    }

    /// In a list, the remedy's value takes the place of the marked curve's.
    pub fn take_remedy(&mut self, index: usize) -> Option<()> {
        let remedy = self.remedies.found.get(index)?.clone()?;
        let (key, before): (_, Settings) = (Parameter::find(&remedy.key)?, self.current()?.marked_settings());
        let wanted = before.with(key.key, key.parse(&remedy.value).ok()?).essential();
        let old = before.get(key.key).map(|value| value.to_string());
        self.change_list(key, |items| {
            if !items.contains(&remedy.value) {
                put(items, items.iter().position(|item| Some(item) == old.as_ref()).unwrap_or(0), remedy.value);
            }
        });
        self.restart();
        let computation = self.computation.as_mut()?;
        let figure = &computation.sweep.figure;
        if figure.is_listed {
            computation.listed_step = figure.xs.iter().position(|x| wanted.number(figure.x.key) == Some(*x));
        }
        let curve = (0..figure.curves.len()).find(|curve| figure.point(*curve, computation.marked()) == wanted);
        if let Some(curve) = curve {
            self.point_at_curve(curve);
        }
        self.commit(None);
        Some(())
    }
}
