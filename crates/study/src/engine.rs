use cvrate_core::Calculator;

use crate::query::Settings;
use crate::query::{FIGURE_KEYS, Query};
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
        let drawing: Vec<&str> = query.keys().filter(|key| FIGURE_KEYS.contains(key)).collect();
        report.add_notes((!drawing.is_empty()).then(|| format!("One point has no use for {}.", drawing.join(", "))));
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
    pub fn with_solver(solver: cvrate_core::Solver) -> Self {
        Self { calculator: Calculator::with_solver(solver) }
    }

    pub fn point(&mut self, settings: &Settings) -> Result<Report> {
        Ok(search::evaluate(&mut self.calculator, settings)?.report())
    }

    pub fn remedy(&mut self, kind: RemedyKind, settings: &Settings) -> Option<Remedy> {
        kind.search(&mut self.calculator, settings)
    }

    pub fn trace(&mut self, bracket: Bracket) -> KeyEnd {
        bracket.trace(&mut self.calculator)
    }

    pub fn answer(&mut self, question: Question, settings: &Settings) -> Result<Answer> {
        question.answer(&mut self.calculator, settings)
    }
}
