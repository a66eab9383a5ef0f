//! The jobs of a design: for each proof its offer, and then its shortest block with key.

use cvrate_core::Proof;
use cvrate_core::internal::{Attacks, sort_by_number};

use super::{Job, Reply, Schedule, Ticket};
use crate::Result;
use crate::design::{Design, Offer};
use crate::error::Cause;
use crate::query::Query;
use crate::result::Field;
use crate::search::{Answer, Question};

/// What is known of one proof on a link.
pub struct DesignRow {
    /// The proof.
    pub proof: Proof,
    /// Why it is not tried, if it is not.
    pub refusal: Option<String>,
    /// What it gives, once that is known.
    pub offer: Option<Result<Offer>>,
    /// Its shortest block with key, once that is known.
    pub shortest: Option<Result<Answer>>,
    /// Whether a worker has one of its jobs.
    is_under_way: bool,
}

impl DesignRow {
    /// Its offer, if that is known and did not fail.
    pub fn found(&self) -> Option<&Offer> {
        self.offer.as_ref()?.as_ref().ok()
    }

    /// The same for its shortest block.
    pub fn found_shortest(&self) -> Option<&Answer> {
        self.shortest.as_ref()?.as_ref().ok()
    }

    /// Whether its offer is still to come.
    fn lacks_offer(&self) -> bool {
        self.refusal.is_none() && self.offer.is_none()
    }

    /// Whether its offer has come, and its shortest block has not.
    fn lacks_shortest(&self) -> bool {
        self.found().is_some() && self.shortest.is_none()
    }

    /// Its place in the order of merit, the best first. Key against general attacks beats any against collective ones.
    /// Where there is none, the shortest block that would have key is best.
    fn rank(&self) -> f64 {
        let rate = self.found().map_or(0.0, Offer::rate);
        let seconds = self.found_shortest().and_then(|answer| answer.fields.get(Field::MinSeconds));
        match self.proof.info().attacks {
            _ if rate == 0.0 => seconds.unwrap_or(f64::MAX),
            Some(Attacks::General) => -100.0 - rate,
            _ => -rate,
        }
    }
}

/// A design under way. A job's ticket is the index of its row.
pub struct DesignSchedule {
    design: Design,
    rows: [DesignRow; Design::PROOFS.len()],
    is_stopped: bool,
}

impl DesignSchedule {
    /// Schedules each proof that applies to `design`.
    pub fn new(design: Design) -> Self {
        let row = |proof| DesignRow {
            proof,
            refusal: design.refusal(proof),
            offer: None,
            shortest: None,
            is_under_way: false,
        };
        Self { rows: Design::PROOFS.map(row), design, is_stopped: false }
    }

    /// The link that is designed.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// One row for each of [`Design::PROOFS`].
    pub fn rows(&self) -> &[DesignRow] {
        &self.rows
    }

    /// The rows that have an offer, the best first.
    fn ranked(&self) -> Vec<&DesignRow> {
        let mut rows: Vec<&DesignRow> = self.rows.iter().filter(|row| row.found().is_some()).collect();
        sort_by_number(&mut rows, |row| row.rank());
        rows
    }

    /// The best row so far, which answers the question.
    pub fn best(&self) -> Option<&DesignRow> {
        self.ranked().first().copied()
    }

    /// Whether a better row may still come.
    pub fn is_provisional(&self) -> bool {
        let has_key = |row: &&DesignRow| row.found().is_some_and(|offer| offer.rate() > 0.0);
        let is_general = |row: &DesignRow| row.proof.info().attacks == Some(Attacks::General);
        match self.best().filter(has_key) {
            Some(best) => self.rows.iter().any(|row| row.lacks_offer() && (is_general(row) || !is_general(best))),
            None => !self.is_done(),
        }
    }

    /// The rate against distance of the offers so far, as an ordinary figure.
    pub fn figure(&self) -> Option<Query> {
        let offers: Vec<&Offer> = self.ranked().into_iter().filter_map(DesignRow::found).collect();
        offers.split_first().map(|(best, others)| self.design.figure(best, others))
    }

    /// Gives up on the jobs that are left.
    pub fn stop(&mut self) {
        self.is_stopped |= !self.is_done();
        for row in &mut self.rows {
            if row.lacks_offer() {
                row.offer = Some(Err(Cause::Stopped.into()));
            } else if row.lacks_shortest() {
                row.shortest = Some(Err(Cause::Stopped.into()));
            }
        }
    }

    /// Whether it was stopped before it was done.
    pub fn is_stopped(&self) -> bool {
        self.is_stopped
    }
}

impl Schedule for DesignSchedule {
    fn next_job(&mut self) -> Option<(Ticket, Job)> {
        let is_ready = |row: &DesignRow| !row.is_under_way && (row.lacks_offer() || row.lacks_shortest());
        let index = self.rows.iter().position(is_ready)?;
        let row = &mut self.rows[index];
        row.is_under_way = true;
        let job = match row.found() {
            Some(offer) => Job::Limit(offer.settings.clone(), Question::Block),
            None => Job::Offer(self.design.under(row.proof)),
        };
        Some((Ticket(index), job))
    }

    fn finish(&mut self, Ticket(index): Ticket, reply: Result<Reply>) {
        let row = &mut self.rows[index];
        row.is_under_way = false;
        if row.offer.is_none() {
            row.offer = Some(reply.and_then(Reply::into_offer));
        } else {
            row.shortest = Some(reply.and_then(Reply::into_answer));
        }
    }

    fn is_done(&self) -> bool {
        !self.rows.iter().any(|row| row.lacks_offer() || row.lacks_shortest())
    }
}
