//! The results at n = ∞ that a finite block is measured against, for the points that are inspected.

use cvrate_study::Report;
use cvrate_study::figure::Outcome;

const REMEMBERED: usize = 100;

#[derive(Default)]
pub struct Asymptotes {
    known: Vec<(String, Outcome)>,
    /// The query that a worker has.
    pub asked: Option<String>,
}

impl Asymptotes {
    pub fn knows(&self, query: &str) -> bool {
        self.known.iter().any(|(own, _)| own == query)
    }

    pub fn report(&self, query: &str) -> Option<&Report> {
        self.known.iter().find(|(own, _)| own == query)?.1.as_ref().ok()
    }

    pub fn finish(&mut self, outcome: Outcome) {
        self.known.truncate(REMEMBERED);
        if let Some(query) = self.asked.take() {
            self.known.insert(0, (query, outcome));
        }
    }
}
