//! The jobs that say what a longer run would give.

use super::{Job, JobCounter, Reply, Schedule, Ticket};
use crate::run::{FittedChannel, Forecast};
use crate::{Report, Result};

/// One forecast for each proof, on the channel that fits a run.
pub struct OutlookSchedule {
    channel: FittedChannel,
    forecasts: [Option<Forecast>; FittedChannel::PROOFS.len()],
    jobs: JobCounter,
}

impl OutlookSchedule {
    /// Schedules the forecasts for a run that is too short for a key.
    pub fn new(channel: FittedChannel) -> Self {
        Self { channel, forecasts: Default::default(), jobs: JobCounter::new(FittedChannel::PROOFS.len()) }
    }

    /// Adds the forecasts so far to the run's result. A later call replaces what an earlier one added.
    pub fn describe(&self, report: &mut Report) {
        let known: Vec<Forecast> = self.forecasts.iter().flatten().cloned().collect();
        self.channel.describe(&known, report);
    }
}

impl Schedule for OutlookSchedule {
    fn next_job(&mut self) -> Option<(Ticket, Job)> {
        let index = self.jobs.start()?;
        Some((Ticket(index), Job::Forecast(self.channel.clone(), index)))
    }

    fn finish(&mut self, Ticket(index): Ticket, reply: Result<Reply>) {
        if let Ok(Reply::Forecast(forecast)) = reply {
            self.forecasts[index] = forecast;
        }
        self.jobs.finish();
    }

    fn is_done(&self) -> bool {
        self.jobs.is_done()
    }
}
