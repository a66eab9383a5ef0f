//! Work that takes many points, for the front ends that have threads: the command and Python.

use crate::figure::Figure;
use crate::figure::Sweep;
use crate::query::Query;
use crate::query::Settings;
use crate::result::{Field, Remarks};
use crate::run::{FittedChannel, Measurement};
use crate::search::{Question, Remedy, RemedyKind, limits_report};
use crate::{Engine, Report, Result};

/// A design's limits.
pub struct Limits {
    /// Each question, with its answer in words.
    pub answers: Vec<(&'static str, String)>,
    /// The same as numbers, with a `note` on those that have none.
    pub fields: Report,
    /// On the point that they start from.
    pub remarks: Remarks,
}

/// Threads, each with an engine of its own.
pub trait Executor {
    /// The results in the order of `jobs`. It fails only if the work was interrupted.
    fn share_out<J: Sync, T: Send>(&self, jobs: &[J], work: impl Fn(&mut Engine, &J) -> T + Sync) -> Result<Vec<T>>;

    fn one<T: Send>(&self, work: impl Fn(&mut Engine) -> Result<T> + Sync) -> Result<T> {
        self.share_out(&[()], |engine, ()| work(engine))?.swap_remove(0)
    }

    /// With remedies, if it has no key.
    fn rate(&self, query: &str) -> Result<Report> {
        let mut report = self.one(|engine| engine.rate(query))?;
        if report.has(Field::Reason) {
            let settings = Settings::of(&Query::parse(query)?, false)?;
            // A executor's own engines may have the second solver, which would take minutes.
            let found = self.share_out(&RemedyKind::ALL, |_, kind| Engine::default().remedy(*kind, &settings))?;
            Remedy::describe(&found.into_iter().flatten().collect::<Vec<_>>(), &mut report);
        }
        Ok(report)
    }

    /// With what each proof would need, if the run is too short for a key.
    fn report(&self, measurement: &Measurement) -> Result<Report> {
        let (mut report, fitted) = (measurement.report(), measurement.fitted());
        if measurement.is_short() {
            let forecasts =
                self.share_out(&FittedChannel::PROOFS, |_, proof| fitted.forecast(&mut Engine::default(), *proof))?;
            fitted.describe(&forecasts.into_iter().flatten().collect::<Vec<_>>(), &mut report);
        }
        Ok(report)
    }

    /// It fails if every point does. Only a sweep that `is_drawn` needs to know where its key ends.
    fn sweep(&self, figure: Figure, is_drawn: bool) -> Result<Sweep> {
        let outcomes = self.share_out(&figure.points().collect::<Vec<_>>(), Engine::point)?;
        if outcomes.iter().all(Result::is_err) {
            outcomes[0].clone()?;
        }
        let mut sweep = Sweep { outcomes: outcomes.into_iter().map(Some).collect(), ..Sweep::new(figure) };
        if is_drawn {
            sweep.endings = self.share_out(&sweep.brackets(), |engine, bracket| engine.trace(bracket.clone()))?;
        }
        Ok(sweep)
    }

    fn limits(&self, settings: &Settings) -> Result<Limits> {
        let point = self.one(|engine| engine.point(settings))?;
        let found = self.share_out(&Question::ALL, |engine, question| engine.answer(*question, settings))?;
        let found = found.into_iter().collect::<Result<Vec<_>>>()?;
        let fields = limits_report(&point, &found);
        let answers =
            Question::ALL.into_iter().map(Question::label).zip(found.into_iter().map(|own| own.text)).collect();
        Ok(Limits { answers, fields, remarks: point.remarks() })
    }
}
