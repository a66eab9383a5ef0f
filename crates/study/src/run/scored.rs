//! A run under the general proof, in which every round earns the odds of its score.

use cvrate_core::Witness;
use cvrate_core::internal::{ScoredRun, Summary};

use super::counts::Counts;
use super::key_length::{Observed, calibrations};
use crate::Result;
use crate::query::{Key, Settings, Word};
use crate::result::{Remark, RemarkKind, Remarks};

/// What the note on a fitted frame says in a table of version 2, which stores remarks without their codes.
const STORED_ALIGNMENT: &str = "align=auto removed";

/// What the general proof takes from a run.
pub struct Scored {
    /// The counts, or a certificate's sums over them.
    pub run: ScoredRun,
    /// Whether Bob's frame was fitted to these same rounds. The proof does not cover that choice.
    pub is_frame_fitted: bool,
}

impl Scored {
    /// Checks a run's `counts`, on whose files there are these `remarks`. A `plan` was fixed before the run.
    pub fn of_counts(
        settings: &Settings,
        counts: &Counts,
        plan: Option<&Witness>,
        remarks: &Remarks,
    ) -> Result<Observed> {
        let run = ScoredRun::new(&settings.scenario()?, &counts.cells(), &calibrations(settings, 1.0), plan)?;
        Ok(Self::observed(run, settings, remarks))
    }

    /// Checks the run that a certificate describes, with the `remarks` that it stores.
    pub fn of_summary(settings: &Settings, summary: Summary, remarks: &Remarks) -> Result<Observed> {
        let run = ScoredRun::from_summary(&settings.scenario()?, summary, &calibrations(settings, 1.0))?;
        Ok(Self::observed(run, settings, remarks))
    }

    /// Adds to a `run` whether its frame was fitted. An exported table shows that only by its `remarks`.
    fn observed(run: ScoredRun, settings: &Settings, remarks: &Remarks) -> Observed {
        let is_frame_fitted = settings.is(Key::Align, Word::Auto)
            || remarks.has(RemarkKind::Aligned)
            || remarks.iter().any(|remark| remark.text.contains(STORED_ALIGNMENT));
        Observed::Scored(Box::new(Self { run, is_frame_fitted }))
    }

    /// What its length rests on.
    pub fn assumption(&self) -> Remark {
        if self.is_frame_fitted {
            Remark::FittedFrame
        } else {
            Remark::RunAssumed { has_plan: self.run.summary.plan.is_some() }
        }
    }
}
