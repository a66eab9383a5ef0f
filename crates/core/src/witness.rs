//! What a method leaves behind so that its rate can be confirmed without a solver.

use alloc::boxed::Box;
use alloc::vec::Vec;

use serde::{Deserialize, Serialize};

use crate::methods::Tally;
use crate::physics::channel::Channel;
use crate::{Error, Result};

/// The dual points behind a rate. Store them with serde; [`crate::Calculator::verify`] checks them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Witness(pub(crate) Evidence);

/// The kinds of witness. Their fields tell them apart.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a list of dual points, odds, a tangent or a plan, with all their fields")]
pub enum Evidence {
    Points(Vec<DualPoint>),
    Odds(Box<Odds>),
    Tangent(Box<Tangent>),
    Plan(Plan),
}

impl Default for Evidence {
    fn default() -> Self {
        Self::Points(Vec::new())
    }
}

impl From<Odds> for Witness {
    fn from(odds: Odds) -> Self {
        Self(Evidence::Odds(Box::new(odds)))
    }
}

impl From<Tangent> for Witness {
    fn from(tangent: Tangent) -> Self {
        Self(Evidence::Tangent(Box::new(tangent)))
    }
}

impl From<Plan> for Witness {
    fn from(plan: Plan) -> Self {
        Self(Evidence::Plan(plan))
    }
}

impl Witness {
    /// Whether this is a plan of [`crate::Proof::General`].
    #[doc(hidden)]
    #[must_use]
    pub fn is_plan(&self) -> bool {
        matches!(self.0, Evidence::Plan(_))
    }

    /// `renyi` and `test`, if these are odds.
    #[doc(hidden)]
    #[must_use]
    pub fn tuning(&self) -> Option<[f64; 2]> {
        self.odds().ok().map(|odds| [odds.renyi, odds.test])
    }

    /// Whether certificates of version 1 can hold it.
    #[doc(hidden)]
    #[must_use]
    pub fn is_dual_points(&self) -> bool {
        self.points().is_ok()
    }

    /// Whether it may stand for an end of the calibration beside `plan`. Odds there must leave the plan's as they are.
    #[doc(hidden)]
    #[must_use]
    pub fn is_end_of(&self, plan: Option<&Self>) -> bool {
        self.tuning() == plan.and_then(Self::tuning)
            && self.odds().ok().is_none_or(|odds| odds.test_records.is_empty() && odds.key_records.is_empty())
    }

    /// Its dual points, or a refusal.
    pub(crate) fn points(&self) -> Result<&[DualPoint]> {
        if let Evidence::Points(points) = &self.0 { Ok(points) } else { Err(wrong_kind("dual points")) }
    }

    /// Its odds, or a refusal.
    pub(crate) fn odds(&self) -> Result<&Odds> {
        if let Evidence::Odds(odds) = &self.0 { Ok(odds) } else { Err(wrong_kind("odds")) }
    }

    /// Its plan, or a refusal.
    pub(crate) fn plan(&self) -> Result<&Plan> {
        if let Evidence::Plan(plan) = &self.0 { Ok(plan) } else { Err(wrong_kind("a plan")) }
    }

    /// Its tangent, or a refusal.
    pub(crate) fn tangent(&self) -> Result<&Tangent> {
        if let Evidence::Tangent(tangent) = &self.0 { Ok(tangent) } else { Err(wrong_kind("a tangent")) }
    }
}

/// The error for a witness that is not the `needed` kind.
fn wrong_kind(needed: &str) -> Error {
    Error::Rejected(alloc::format!("this proof needs {needed}, and what is stored belongs to another"))
}

/// The five numbers that fix the odds of [`crate::Proof::General`]. `docs/certificates.md` describes them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    /// η₀.
    pub transmittance: f64,
    /// u₀.
    pub noise: f64,
    /// θ/(1 − θ). With 0, a round earns its score, which is the limit for n = ∞.
    pub renyi: f64,
    /// J, the central bins of a quadrature that have odds of their own.
    pub window: usize,
    /// What a quadrature pays outside the window, in units of λ/2.
    pub price: f64,
    /// For a measured run, the sums over its rounds that give its earnings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tally: Option<Box<Tally>>,
}

impl Plan {
    /// The channel at which its tangent touches.
    pub fn channel(&self) -> Channel {
        Channel { transmittance: self.transmittance, noise: self.noise }
    }
}

/// A plane above χ, and multipliers that bound it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tangent {
    /// Of Bob's three moments, then of Alice's four weights.
    pub multipliers: [f64; 7],
    pub floor: f64,
    pub factors: StoredFactors,
}

/// The entropy proof's odds, and what shows that they are fair. `docs/certificates.md` describes the fields.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Odds {
    pub renyi: f64,
    pub test: f64,
    pub test_records: Vec<Vec<f64>>,
    pub key_records: Vec<f64>,
    /// √σ(Λ − I)√σ/θ.
    pub marginal: Vec<Vec<f64>>,
    /// δ for each mirror pair of classes.
    pub floors: Vec<f64>,
    pub factors: StoredFactors,
}

/// The columns of each block's L.
pub type StoredFactors = [Vec<Vec<f64>>; 4];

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

/// The multipliers that prove one program's bound.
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
