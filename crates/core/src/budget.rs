//! A rate, and the terms that it is made of.

use crate::physics::gaussian_state::Covariance;
use crate::{Bound, Result, Scenario, Statistics, Witness};

/// The worst values of the statistics that a finite block leaves possible.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ConfidenceLimits {
    /// The upper limit of v.
    pub v_max: f64,
    /// The lower limit of c.
    pub c_min: f64,
    /// The upper limit of P₀.
    pub p0_max: f64,
}

/// A key rate and where its bits went, in bits a round. What does not apply is `None`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// `reconciled` less `holevo` and the two penalties. Negative when there is no key.
    pub raw_rate: f64,
    /// I(X;Y).
    pub mutual_information: Option<f64>,
    /// What error correction leaves: β·I(X;Y), or H(Y) less the measured leak.
    pub reconciled: Option<f64>,
    /// The bound on Eve's information, `f_χ`. From P₀ = ½ on it is the trivial one, log |Y|.
    pub holevo: Option<f64>,
    /// The price of the photon cutoff, δ.
    pub cutoff_penalty: Option<f64>,
    /// The price of a finite block, apart from the confidence limits.
    pub finite_size_penalty: Option<f64>,
    /// The upper bound on Bob's variance, `γ_B`.
    pub gamma_b: Option<f64>,
    /// The lower bound on the correlation, `γ_AB`.
    pub gamma_ab: Option<f64>,
    /// The photon cutoff, N.
    pub cutoff: Option<usize>,
    /// The statistics, before any widening.
    pub statistics: Option<Statistics>,
    /// The statistics after widening for a finite block.
    pub limits: Option<ConfidenceLimits>,
    /// The total security parameter of a finite block.
    pub epsilon: Option<f64>,
    /// An estimate of the rate that the solver left unclaimed.
    pub gap: Option<f64>,
    /// The standard deviation of the rate from run to run, where the rate is a mean.
    pub deviation: Option<f64>,
    /// The Rényi order less 1, as used.
    pub renyi: Option<f64>,
    /// The fraction of test rounds, as used.
    pub test_fraction: Option<f64>,
    /// How `gamma_ab` was bounded; never [`Bound::Auto`].
    pub bound: Option<Bound>,
    /// The checked dual points. Reference curves have none.
    pub witness: Option<Witness>,
}

impl Budget {
    /// The key rate: `raw_rate`, or 0 if that is negative.
    #[must_use]
    pub fn rate(&self) -> f64 {
        self.raw_rate.max(0.0)
    }

    /// For the simulated channel's own photon numbers, and nothing to pay for a cutoff or a block.
    pub(crate) fn asymptotic(scenario: &Scenario, information: f64, correlation: f64) -> Result<Self> {
        let mut budget = Self {
            mutual_information: Some(information),
            reconciled: Some(scenario.reconciliation_efficiency * information),
            ..Self::default()
        };
        budget.charge_eve(scenario, &scenario.covariance(correlation).physical()?);
        Ok(budget)
    }

    /// Takes Eve's information from a covariance matrix, and works out the rate.
    pub(crate) fn charge_eve(&mut self, scenario: &Scenario, covariance: &Covariance) {
        self.gamma_b = Some(covariance.bob + 0.5);
        self.gamma_ab = Some(covariance.correlation);
        self.settle(covariance.holevo(scenario.trusted_transmittance()));
    }

    /// Takes this as Eve's information, and works out the rate.
    pub(crate) fn settle(&mut self, holevo: f64) {
        self.holevo = Some(holevo);
        let penalties: f64 = self.cutoff_penalty.iter().chain(&self.finite_size_penalty).sum();
        self.raw_rate = self.reconciled.unwrap_or(0.0) - holevo - penalties;
    }
}
