use cvrate_core::{Budget, Calculator, Scenario};

use crate::Result;
use crate::query::Settings;
use crate::run::key_length::Measured;

/// One point, computed. Keys that were `opt` hold the values chosen.
pub struct Evaluation {
    pub settings: Settings,
    pub scenario: Scenario,
    pub budget: Budget,
    /// The quantities that a search chose.
    pub(crate) optimised: Vec<&'static str>,
    pub(crate) measured: Option<Measured>,
}

impl Evaluation {
    pub(crate) fn fixed(calculator: &mut Calculator, settings: Settings) -> Result<Self> {
        let scenario = settings.scenario()?;
        let budget = calculator.rate(&scenario, None).map_err(|error| settings.respelled(error.into()))?;
        Ok(Self { settings, scenario, budget, optimised: Vec::new(), measured: None })
    }
}
