//! Runs schedules to their end, for the front ends that have threads: the command and Python.

use super::{Job, LimitSchedule, Limits, OutlookSchedule, RemedySchedule, Schedule, SweepSchedule, Ticket};
use crate::figure::{Figure, Sweep};
use crate::query::{Query, Settings};
use crate::result::Field;
use crate::run::Measurement;
use crate::search::{Doubts, Remedy};
use crate::{Engine, Report, Result};

/// Threads, each with an engine of its own. A front end supplies [`Executor::share_out`], and gets the rest.
pub trait Executor {
    /// Does `work` on each of `jobs`, and returns the results in the same order.
    ///
    /// # Errors
    /// Only if the work was interrupted.
    fn share_out<J: Sync, T: Send>(&self, jobs: &[J], work: impl Fn(&mut Engine, &J) -> T + Sync) -> Result<Vec<T>>;

    /// Does one piece of work on any of the engines.
    ///
    /// # Errors
    /// If the work fails or is interrupted.
    fn one<T: Send>(&self, work: impl Fn(&mut Engine) -> Result<T> + Sync) -> Result<T> {
        self.share_out(&[()], |engine, ()| work(engine))?.swap_remove(0)
    }

    /// Runs every job of `schedule`, in rounds of all those that are ready.
    ///
    /// # Errors
    /// Only if the work was interrupted. A job's own error goes to the schedule.
    fn complete(&self, schedule: &mut dyn Schedule) -> Result<()> {
        loop {
            let mut jobs: Vec<(Ticket, Job)> = std::iter::from_fn(|| schedule.next_job()).collect();
            if jobs.is_empty() {
                return Ok(());
            }
            // Nobody watches these arrive, and neighbours along a curve share their operators.
            jobs.sort_by_key(|(ticket, _)| *ticket);
            let replies = self.share_out(&jobs, |engine, (_, job)| {
                // The thread's own engine may have the second solver, with which advice would take minutes.
                if job.is_advice() { job.run(&mut Engine::default()) } else { job.run(engine) }
            })?;
            for ((ticket, _), reply) in jobs.into_iter().zip(replies) {
                schedule.finish(ticket, reply);
            }
        }
    }

    /// The result of one point. It is explained if it has no key or a doubtful converter, and has remedies if it has
    /// no key.
    ///
    /// # Errors
    /// As [`Engine::rate`].
    fn rate(&self, query: &str) -> Result<Report> {
        let mut report = self.one(|engine| engine.rate(query))?;
        let settings = Settings::of(&Query::parse(query)?, false)?;
        if report.has(Field::Reason) || Doubts::of(&settings, &report).converter {
            report = self.one(|_| Ok(Engine::default().explain(&settings, report.clone())))?;
        }
        self.add_remedies(&settings, &mut report)?;
        Ok(report)
    }

    /// Adds remedies to the `report` of `settings`, if it has no key, and returns them in words. That can take seconds.
    ///
    /// # Errors
    /// Only if the work was interrupted.
    fn add_remedies(&self, settings: &Settings, report: &mut Report) -> Result<Option<String>> {
        if !report.has(Field::Reason) {
            return Ok(None);
        }
        let mut remedies = RemedySchedule::new(settings.clone());
        self.complete(&mut remedies)?;
        Ok(Some(Remedy::describe(remedies.found(), report)))
    }

    /// The result of a run, with what each proof would need if it is too short for a key.
    ///
    /// # Errors
    /// Only if the work was interrupted.
    fn report(&self, measurement: &Measurement) -> Result<Report> {
        let mut report = measurement.report();
        self.add_outlook(measurement, &mut report)?;
        Ok(report)
    }

    /// Adds what each proof would need to the `report` of a run, if that is too short for a key. That can take seconds.
    ///
    /// # Errors
    /// Only if the work was interrupted.
    fn add_outlook(&self, measurement: &Measurement, report: &mut Report) -> Result<()> {
        if measurement.is_short() {
            let mut outlook = OutlookSchedule::new(measurement.fitted());
            self.complete(&mut outlook)?;
            outlook.describe(report);
        }
        Ok(())
    }

    /// Computes a figure. Only one that `is_drawn` needs to know where its key ends.
    ///
    /// # Errors
    /// If every point fails.
    fn sweep(&self, figure: Figure, is_drawn: bool) -> Result<Sweep> {
        let mut schedule = SweepSchedule::new(figure, is_drawn);
        self.complete(&mut schedule)?;
        let sweep = schedule.into_sweep();
        if let Some(Some(Err(first))) = sweep.outcomes.first()
            && sweep.outcomes.iter().flatten().all(Result::is_err)
        {
            return Err(first.clone());
        }
        Ok(sweep)
    }

    /// Answers a designer's questions about one point.
    ///
    /// # Errors
    /// If the point itself cannot be computed, or none of those that a question needs.
    fn limits(&self, settings: &Settings) -> Result<Limits> {
        let start = self.one(|engine| engine.point(settings))?;
        let mut schedule = LimitSchedule::new(settings.clone());
        self.complete(&mut schedule)?;
        schedule.into_limits(&start)
    }
}
