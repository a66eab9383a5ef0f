//! From a proof's constraints to checked bounds on `γ_B` and `γ_AB`.

mod alice;
mod constraints;
mod duals;
mod layout;
mod problem;

use alloc::format;
use alloc::string::String;
use alloc::vec;
use core::f64::consts::SQRT_2;

use crate::physics::detector::Operators;
use crate::physics::gaussian_state::Covariance;
use crate::physics::source::{Source, Symmetry};
use crate::special::sqrt;
use crate::witness::Target;
use crate::{Bound, Error, Matrix, Result, Scenario, limits};
use alice::Alice;
pub use constraints::Constraints;
pub use duals::Duals;
use layout::{Layout, Term};
use problem::Problem;

/// All that the semidefinite programs of one rate are built from.
pub struct Programs<'a> {
    pub scenario: &'a Scenario,
    pub source: &'a Source,
    pub operators: &'a Operators,
    pub constraints: &'a Constraints,
}

/// The covariance matrix that Eve is held to, and an estimate of the best one.
pub struct Bounds {
    /// What checked dual points prove.
    pub proven: Covariance,
    /// Where the programs' exact optima might be.
    pub estimated: Covariance,
}

/// The bound that will be used, or a refusal if the full program is asked for and too large.
pub fn choose_bound(scenario: &Scenario, states: usize) -> Result<Bound> {
    let points = scenario.constellation.points().len();
    // Past the limit on points the rows decide nothing, and finding the symmetry would take time.
    let symmetry = (points <= limits::SDP_POINTS).then(|| Symmetry::of(&scenario.constellation));
    let rows = symmetry.map_or(0, |own| points * states.div_ceil(own.order) * if own.is_real() { 1 } else { 2 });
    let refusal = if points > limits::SDP_POINTS {
        Some(format!("at most {} points, not {points}", limits::SDP_POINTS))
    } else {
        (rows > limits::SDP_ROWS).then(|| format!("at most {} rows a block, and this needs {rows}", limits::SDP_ROWS))
    };
    match (scenario.bound, refusal) {
        (Bound::Sdp, Some(limit)) => Err(Error::setting("bound", format!("sdp takes {limit}; use bound=moments"))),
        (Bound::Sdp, None) => Ok(Bound::Sdp),
        (Bound::Auto, None) if points <= 4 => Ok(Bound::Sdp),
        _ => Ok(Bound::Moments),
    }
}

impl Programs<'_> {
    /// Bounds Bob's photon number from above, and the correlation from below in the way that `bound` names.
    pub fn bounds(&self, bound: Bound, duals: &mut Duals) -> Result<Bounds> {
        let unit = self.outside_unit()?;
        let photons = duals.lower_bound(&self.photon_problem(unit))?;
        let [bob, estimated_bob] = photons.map(|value| -value / self.constraints.normalisation - 0.5);
        if bob < -1e-12 {
            return Err(Error::Impossible(String::from("Bob's power is below the vacuum's")));
        }
        let bob = bob.max(0.0);

        let [correlation, estimated_correlation] = if self.constraints.covariance <= 0.0 {
            // Without a positive covariance no program can force a correlation.
            [0.0; 2]
        } else if bound == Bound::Sdp {
            duals.lower_bound(&self.correlation_problem(unit))?
        } else {
            let [mismatch, estimated_mismatch] = duals.lower_bound(&self.mismatch_problem(unit))?;
            let proven = self.moments_bound(-mismatch, bob)?;
            [proven, self.moments_bound(-estimated_mismatch, estimated_bob).unwrap_or(proven)]
        };
        let alice = self.scenario.mean_photons();
        Ok(Bounds {
            proven: Covariance { alice, bob, correlation: correlation.max(0.0) }.physical()?,
            estimated: Covariance { alice, bob: estimated_bob, correlation: estimated_correlation }.nearest_physical(),
        })
    }

    /// Bounds the correlation from Bob's moments: `γ_AB` ≥ k c₀ − √(w′(`γ_B` − ½ − c₀²/n̄)).
    fn moments_bound(&self, mismatch: f64, bob_photons: f64) -> Result<f64> {
        let covariance = self.constraints.covariance / sqrt(self.scenario.trusted_transmittance());
        let first_moment = covariance - SQRT_2 * self.scenario.covariance_reach() * mismatch;
        if first_moment <= 0.0 {
            return Ok(0.0);
        }
        let mean_photons = self.scenario.mean_photons();
        let unexplained = bob_photons - first_moment * first_moment / mean_photons;
        if unexplained < -1e-13 * (1.0 + bob_photons) {
            return Err(Error::Impossible(String::from(
                "Bob's outcomes follow Alice's more closely than shot noise allows",
            )));
        }
        let k = self.source.correlation() / mean_photons;
        Ok(k * first_moment - sqrt(self.source.residual(k) * unexplained.max(0.0)))
    }

    /// The program for `γ_B`: min −⟨b†b + ½⟩.
    fn photon_problem(&self, unit: f64) -> Problem {
        let layout = self.layout(Alice::absent(4), unit);
        let energy = self.within_cutoff(|m, n| if m == n { n as f64 + 0.5 } else { 0.0 });
        let objective = Term::exact(-layout.alice.state(), &energy);
        let power = (Term::lowered(layout.alice.state(), &self.operators.power, 1.0), self.constraints.power);
        layout.problem(Target::GammaB, &objective, &[power])
    }

    /// The program for `γ_AB`: min Re ⟨a⊗b⟩.
    fn correlation_problem(&self, unit: f64) -> Problem {
        let layout = self.layout(Alice::of(self.source), unit);
        let lowering = self.lowering();
        let objective = Term::exact(layout.alice.lowering(1, 1), &lowering);
        let energies = self.scenario.constellation.points().iter().map(crate::Point::energy);
        let peak_amplitude = self.scenario.alpha * sqrt(energies.fold(0.0, f64::max));
        let inequalities = [
            (Term::lowered(layout.alice.state(), &self.operators.power, 1.0), self.constraints.power),
            (
                Term::lowered(-layout.alice.lowering(0, 2), &self.operators.amplitude, peak_amplitude),
                -self.constraints.covariance,
            ),
        ];
        layout.problem(Target::GammaAb, &objective, &inequalities)
    }

    /// The program for how far the digitised mean can be from the true one: min −⟨Re b − Re ℬ/√t⟩.
    fn mismatch_problem(&self, unit: f64) -> Problem {
        let layout = self.layout(Alice::absent(1), unit);
        let lowering = self.lowering();
        let gain = 1.0 / sqrt(self.scenario.trusted_transmittance());
        let mut objective = Term::lowered(layout.alice.state() * gain, &self.operators.amplitude, gain);
        objective.products.extend(vec![(-layout.alice.state(), &lowering)]);
        layout.problem(Target::Mismatch, &objective, &[])
    }

    /// Bob's lowering operator b, up to the cutoff.
    fn lowering(&self) -> Matrix {
        self.within_cutoff(|m, n| if m + 1 == n { sqrt(n as f64) } else { 0.0 })
    }

    /// Makes a matrix on Bob's Fock states from `entry`, with zeros in the columns above the cutoff.
    fn within_cutoff(&self, entry: impl Fn(usize, usize) -> f64) -> Matrix {
        let Constraints { states, cutoff, .. } = *self.constraints;
        Matrix::from_fn(states, states, |m, n| if n <= cutoff { entry(m, n) } else { 0.0 })
    }

    /// Lays out the blocks for this side of Alice's, with ⟨𝒪⟩ measured in `unit`.
    fn layout(&self, alice: Alice, unit: f64) -> Layout<'_> {
        let photons = (self.constraints.power - 1.0).max(0.0) / self.scenario.trusted_transmittance();
        Layout::new(alice, &self.operators.outside, self.constraints, unit, photons)
    }

    /// The unit in which ⟨𝒪⟩ is measured: p′, unless I + 𝒪/p′ is too ill-conditioned for its
    /// positivity to survive the rounding margins. That happens from about R = 12.
    fn outside_unit(&self) -> Result<f64> {
        let rows = self.constraints.states * self.scenario.constellation.points().len().min(limits::SDP_POINTS);
        let rows = (rows / self.source.order).clamp(self.constraints.states, limits::SDP_ROWS);
        let unit = |power: i32| self.constraints.outside.max(1e-40) * libm::exp10(f64::from(power));
        let usable = |power: i32| self.layout(Alice::absent(4), unit(power)).has_interior(rows);
        if usable(0) {
            return Ok(unit(0));
        }
        let powers: alloc::vec::Vec<i32> = (1..=40).collect();
        let first = powers.get(powers.partition_point(|power| !usable(*power)));
        first.map(|power| unit(*power)).ok_or(Error::Numerical("the out-of-range operator is not positive"))
    }
}

#[cfg(test)]
mod tests;
