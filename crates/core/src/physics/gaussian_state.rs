//! Entropies of Gaussian states, and the Holevo information that a covariance matrix allows.

use alloc::format;
use core::f64::consts::LOG2_E;

use libm::{log1p, log2};

use crate::special::sqrt;
use crate::{Error, Result};

/// One term of an entropy, −p log p, in bits.
pub fn surprisal_term(probability: f64) -> f64 {
    if probability > 1e-290 { -probability * log2(probability) } else { 0.0 }
}

/// g(x): the entropy of a thermal state of `photons` mean photons.
pub fn thermal(photons: f64) -> f64 {
    if photons > 0.0 { (1.0 + photons) * log1p(photons) * LOG2_E + surprisal_term(photons) } else { 0.0 }
}

/// A two-mode covariance matrix. Photon numbers keep the digits that γ = n + ½ would lose.
#[derive(Clone, Copy, Debug)]
pub struct Covariance {
    /// `γ_A` − ½.
    pub alice: f64,
    /// `γ_B` − ½.
    pub bob: f64,
    /// `γ_AB`.
    pub correlation: f64,
}

impl Covariance {
    /// The square of the largest correlation that a state with these photon numbers can have.
    fn largest_square(&self) -> f64 {
        self.alice * self.bob + self.alice.min(self.bob)
    }

    /// Refuses a triple that no state has, beyond rounding.
    pub fn physical(self) -> Result<Self> {
        if self.correlation * self.correlation <= self.largest_square() * (1.0 + 1e-13) + 1e-15 {
            return Ok(self);
        }
        Err(Error::Impossible(format!(
            "the correlation {:.6} is too strong for {:.6} photons at Bob",
            self.correlation, self.bob
        )))
    }

    /// A physical triple nearby. For estimates only: a rate must use [`Self::physical`].
    pub fn nearest_physical(mut self) -> Self {
        self.bob = self.bob.max(0.0);
        self.correlation = self.correlation.clamp(0.0, sqrt(self.largest_square()));
        self
    }

    /// The entropy S(AB) of the Gaussian state, from its two symplectic eigenvalues.
    fn entropy(&self) -> f64 {
        let sum = self.alice + self.bob + 1.0;
        let square = self.correlation * self.correlation;
        let drop = 2.0 * square / (sum + sqrt(sum * sum - 4.0 * square));
        thermal(self.alice - drop) + thermal(self.bob - drop)
    }

    /// `f_χ` = S(AB) − S(AF|y): Eve's information on a heterodyne outcome y behind a trusted loss,
    /// whose other output is F.
    pub fn holevo(&self, trusted_transmittance: f64) -> f64 {
        let t = trusted_transmittance;
        let outcome_variance = t * self.bob + 1.0;
        let given_outcome = Self {
            alice: self.alice - t * self.correlation * self.correlation / outcome_variance,
            bob: (1.0 - t) * self.bob / outcome_variance,
            correlation: sqrt(1.0 - t) * self.correlation / outcome_variance,
        };
        (self.entropy() - given_outcome.entropy()).max(0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pure_state_leaks_nothing_and_a_stronger_correlation_is_refused() {
        let pure = Covariance { alice: 2.0, bob: 2.0, correlation: sqrt(6.0) };
        assert!(pure.physical().unwrap().holevo(1.0) < 1e-13);
        assert!(pure.holevo(0.4) < 1e-13);
        let stronger = Covariance { correlation: pure.correlation * (1.0 + 1e-9), ..pure };
        assert!(matches!(stronger.physical(), Err(Error::Impossible(_))));
    }
}
