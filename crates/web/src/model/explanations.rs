//! The explained results of the points that were inspected.

use cvrate_study::Report;
use cvrate_study::figure::Outcome;
use cvrate_study::query::Settings;

/// How many earlier results are kept.
const CACHED: usize = 100;

/// A cache of explained results. Only one is computed at a time, so that hovering cannot fill the workers.
#[derive(Default)]
pub struct Explanations {
    /// The newest first.
    known: Vec<(Settings, Outcome)>,
    /// The point that a worker has.
    pub under_way: Option<Settings>,
}

impl Explanations {
    /// The outcome at `settings`, if it has been computed.
    pub fn outcome(&self, settings: &Settings) -> Option<&Outcome> {
        self.known.iter().find(|(own, _)| own == settings).map(|(_, outcome)| outcome)
    }

    /// The result at `settings`, if it has been computed and did not fail.
    pub fn report(&self, settings: &Settings) -> Option<&Report> {
        self.outcome(settings)?.as_ref().ok()
    }

    /// Takes the outcome of the point that was under way.
    pub fn finish(&mut self, outcome: Outcome) {
        self.known.truncate(CACHED);
        if let Some(settings) = self.under_way.take() {
            self.known.insert(0, (settings, outcome));
        }
    }
}
