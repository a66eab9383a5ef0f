use cvrate_core::{Budget, Calculator, Scenario};

use crate::key::Measured;
use crate::query::{FIGURE_KEYS, Query};
use crate::settings::Settings;
use crate::{Report, Result, certificate, search};

/// Answers queries. It keeps recent operators, so reuse one for many points.
#[derive(Default)]
pub struct Engine {
    pub(crate) calculator: Calculator,
}

/// One point, computed. Keys that were `opt` hold the values chosen.
#[doc(hidden)]
pub struct Evaluation {
    pub settings: Settings,
    pub scenario: Scenario,
    pub budget: Budget,
    pub(crate) measured: Option<Measured>,
}

impl Engine {
    /// The result of one point. `query` is `a=1&b=2`, `a=1 b=2` or a whole link.
    ///
    /// # Errors
    /// If the query is not valid, or no quantum state fits it. Having no key is not an error.
    pub fn rate(&mut self, query: &str) -> Result<Report> {
        let query = Query::parse(query)?;
        let mut report = Evaluation::new(self, &Settings::of(&query, false)?)?.report();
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
        Ok(certificate::write(&asked, &Evaluation::new(self, &asked)?))
    }

    /// The result that a certificate proves, found without running any solver.
    ///
    /// # Errors
    /// If it is not a certificate, a dual point fails the check, or it claims too high a rate.
    pub fn verify(&mut self, certificate: &[u8]) -> Result<Report> {
        certificate::verify(self, certificate)
    }
}

#[doc(hidden)]
impl Evaluation {
    pub fn new(engine: &mut Engine, settings: &Settings) -> Result<Self> {
        if settings.optimised().is_empty() {
            Self::fixed(engine, settings.clone())
        } else {
            search::optimise(engine, settings)
        }
    }

    pub(crate) fn fixed(engine: &mut Engine, settings: Settings) -> Result<Self> {
        let scenario = settings.scenario()?;
        let budget = engine.calculator.rate(&scenario, None)?;
        Ok(Self { settings, scenario, budget, measured: None })
    }

    pub fn report(&self) -> Report {
        Report::of(self)
    }
}
