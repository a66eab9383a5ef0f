//! A computed point, before it is put into fields and words.

use cvrate_core::{Budget, Calculator, Scenario};

use super::operation;
use crate::query::{Key, Settings};
use crate::run::{Margin, Measured};
use crate::{Error, Result};

/// One point, computed.
pub struct Evaluation {
    /// Keys that were `opt` hold the values chosen.
    pub settings: Settings,
    /// What those settings spell.
    pub scenario: Scenario,
    /// The rate, and where its bits went.
    pub budget: Budget,
    /// The quantities that a search chose.
    pub optimised: Vec<Key>,
    /// What a run adds, if the point is one.
    pub measured: Option<Measured>,
    /// What a plan adds, if it allows for an error of the calibration.
    pub margin: Option<Margin>,
    /// The rate that is lost with frames that are dropped, if any are.
    pub dropped: Option<f64>,
}

impl Evaluation {
    /// Computes a simulated point, with no search.
    pub fn fixed(calculator: &mut Calculator, settings: Settings) -> Result<Self> {
        let scenario = settings.scenario()?;
        let computed = if Margin::is_asked(&settings) {
            Margin::plan(calculator, &settings, &scenario).map(|(budget, margin)| (budget, Some(margin)))
        } else {
            calculator.rate(&scenario, None).map(|budget| (budget, None)).map_err(Error::from)
        };
        let (mut budget, margin) = computed.map_err(|error| settings.respelled(error))?;
        let dropped = operation::charge(&settings, &mut budget);
        Ok(Self { settings, scenario, budget, optimised: Vec::new(), measured: None, margin, dropped })
    }
}
