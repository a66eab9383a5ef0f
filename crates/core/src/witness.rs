//! What a method leaves behind so that its rate can be confirmed without a solver.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

/// The dual points behind a rate. Store them with serde; [`crate::Calculator::verify`] checks them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness(pub(crate) Vec<DualPoint>);

/// The programs of the covariance proofs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    GammaB,
    GammaAb,
    Mismatch,
}

impl core::fmt::Display for Target {
    fn fmt(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
        self.serialize(formatter)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DualPoint {
    pub program: Target,
    /// The multipliers of those of v′, c′ and p′ that the program has.
    pub inequalities: Vec<f64>,
    /// The multiplier of Alice's marginal (or of the trace) as [re, im], column by column.
    pub marginal: Vec<[f64; 2]>,
    /// The lower bound that they prove.
    pub value: f64,
}
