//! What a proof needs to know about Bob's outcomes.

mod quadrature;
mod simulated;

use serde::{Deserialize, Serialize};

pub use quadrature::Quadrature;
pub use simulated::{Reception, ideal_information};

/// The summary of a run, simulated or measured. A round out of range counts, and adds 0 to v and c.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Statistics {
    /// The number of rounds, n; `None` in the asymptotic limit.
    #[serde(rename = "n")]
    pub rounds: Option<f64>,
    /// The mean squared modulus of Bob's outcome.
    pub v: f64,
    /// The mean covariance of Alice's amplitude and Bob's outcome.
    pub c: f64,
    /// The share of rounds out of range.
    pub p0: f64,
    /// The variance of one round's term in v.
    pub v_variance: f64,
    /// The variance of one round's term in c.
    pub c_variance: f64,
    /// H(Y), in bits.
    pub entropy: f64,
    /// I(X;Y), in bits.
    pub mutual_information: f64,
}
