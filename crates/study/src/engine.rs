//! The calculator behind every query.

use cvrate_core::{Calculator, Solver};

use crate::query::{Key, Query, Settings};
use crate::result::Remark;
use crate::search::{Answer, Bracket, KeyEnd, Question, Remedy, RemedyKind};
use crate::{Report, Result, certificate, search};

/// Answers queries. It keeps recent operators, so reuse one for many points.
#[derive(Default)]
pub struct Engine {
    pub(crate) calculator: Calculator,
}

impl Engine {
    /// The result of one point. `query` is `a=1&b=2`, `a=1 b=2` or a whole link.
    ///
    /// # Errors
    /// If the query is not valid, or no quantum state fits it. Having no key is not an error.
    pub fn rate(&mut self, query: &str) -> Result<Report> {
        let query = Query::parse(query)?;
        let mut report = self.point(&Settings::of(&query, false)?)?;
        let keys: Vec<Key> = query.keys().filter(|key| key.is_of_figure()).collect();
        if !keys.is_empty() {
            report.add_remark(Remark::FigureKeysForPoint { keys });
        }
        Ok(report)
    }

    /// A certificate for one point, as JSON: the query, the dual points and the rate.
    ///
    /// # Errors
    /// As [`Self::rate`].
    pub fn certify(&mut self, query: &str) -> Result<String> {
        let asked = Settings::of(&Query::parse(query)?, false)?;
        Ok(certificate::write(&asked, &search::evaluate(&mut self.calculator, &asked)?))
    }

    /// The result that a certificate proves, found without running any solver.
    ///
    /// # Errors
    /// If it is not a certificate, a dual point fails the check, or it claims too high a rate.
    pub fn verify(&mut self, certificate: &[u8]) -> Result<Report> {
        certificate::verify(&mut self.calculator, certificate)
    }
}

#[cfg_attr(not(feature = "unstable"), doc(hidden))]
impl Engine {
    /// An engine whose linear programs go to `solver`.
    pub fn with_solver(solver: Solver) -> Self {
        Self { calculator: Calculator::with_solver(solver) }
    }

    /// The result of one point whose settings are checked already.
    pub fn point(&mut self, settings: &Settings) -> Result<Report> {
        Ok(search::evaluate(&mut self.calculator, settings)?.report())
    }

    /// Adds to a point's `report` what its finite block and its converter cost. That takes up to five more points.
    pub fn explain(&mut self, settings: &Settings, mut report: Report) -> Report {
        search::explain(&mut self.calculator, settings, &mut report);
        report
    }

    /// The mildest change of one kind that gives a point key.
    pub fn remedy(&mut self, kind: RemedyKind, settings: &Settings) -> Option<Remedy> {
        kind.search(&mut self.calculator, settings)
    }

    /// Finds where a curve's key ends.
    pub fn trace(&mut self, bracket: Bracket) -> KeyEnd {
        bracket.trace(&mut self.calculator)
    }

    /// Finds one limit of a design.
    pub fn answer(&mut self, question: Question, settings: &Settings) -> Result<Answer> {
        question.answer(&mut self.calculator, settings)
    }
}
