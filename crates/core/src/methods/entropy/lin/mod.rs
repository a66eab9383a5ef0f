//! `proof=lin`: the relative-entropy bound of Lin, Upadhyaya and Lütkenhaus, on the Fock states that
//! it assumes. `docs/methods.md` gives the program.

mod moments;
mod program;

use alloc::format;
use alloc::vec::Vec;
use core::array::from_fn;
use core::f64::consts::{LN_2, LOG2_E};

use super::attack::conditional_entropy;
use crate::cache::Cache;
use crate::methods::method::{Method, Task};
use crate::physics::detector::Sector;
use crate::physics::gaussian_state::surprisal_term;
use crate::special::sqrt;
use crate::{Budget, Complex, Constellation, Error, Result, Scenario, Witness};
use program::Problem;

/// The Fock states if `dim` is not given.
const DEFAULT_STATES: usize = 13;
/// The most that `dim` may be.
const MAX_STATES: usize = 41;
/// The factor by which the noise must exceed the least that the Fock states can hold. Any nearer, χ comes out too low.
const NOISE_MARGIN: f64 = 100.0;
/// The least weight of the honest state that the Fock states must hold. With much less, χ comes out too low.
const MIN_WEIGHT_WITHIN: f64 = 0.999;
/// The smallest gap to aim at, in nats. Below it, the check would charge more for rounding than the solver gains.
const FINEST_TOLERANCE: f64 = 4e-8;

/// The method of `proof=lin`.
pub struct Lin;

/// What the honest channel gives.
struct HonestChannel {
    sector: Sector,
    /// P(kept)·I(X;Z|kept).
    information: f64,
    /// χ of the beam-splitter attack, in nats.
    least_holevo: f64,
}

impl HonestChannel {
    /// Simulates the scenario's channel, and refuses any constellation but QPSK.
    fn new(scenario: &Scenario) -> Result<Self> {
        if scenario.constellation != Constellation::default() {
            return Err(Error::setting("modulation", "proof=lin takes qpsk only; use proof=ideal for this"));
        }
        let sector = Sector { cut: scenario.cut * scenario.grid().range / scenario.range };
        let channel = scenario.whole_channel();
        let gain = scenario.alpha * sqrt(channel.transmittance);
        let means: Vec<Complex> =
            scenario.constellation.points().iter().map(|point| Complex::new(point.re, point.im) * gain).collect();
        let chances = sector.chances(&means, channel.noise);
        let by_turn = from_fn(|turn| (0..4).map(|symbol| chances[(symbol + 4 - turn) % 4] / 4.0).collect());
        let kept: f64 = chances.iter().sum();
        let unknown = chances.iter().copied().map(surprisal_term).sum::<f64>() - surprisal_term(kept);
        let least_holevo = (2.0 * LN_2 * kept - conditional_entropy(scenario, &by_turn)).max(0.0);
        Ok(Self { sector, information: (2.0 * kept - unknown).max(0.0), least_holevo })
    }

    /// The budget if Eve's information is `holevo` nats.
    fn budget(&self, scenario: &Scenario, holevo: f64) -> Budget {
        let reconciled = Some(scenario.reconciliation_efficiency * self.information);
        let mut budget = Budget { mutual_information: Some(self.information), reconciled, ..Budget::default() };
        budget.settle(holevo * LOG2_E);
        budget
    }
}

/// The number of Fock states to use, or a refusal if they cannot hold the signal and its noise.
fn states(scenario: &Scenario) -> Result<usize> {
    let (states, channel) = (scenario.dimension.unwrap_or(DEFAULT_STATES), scenario.untrusted_channel());
    if states > MAX_STATES {
        return Err(Error::setting("dim", format!("{states} is too many for proof=lin; allowed: 5 to {MAX_STATES}")));
    }
    let amplitude = scenario.alpha * sqrt(channel.transmittance);
    let least = NOISE_MARGIN * moments::least_noise(amplitude, states);
    match channel.noise {
        0.0 => Ok(states),
        noise if noise < least => Err(too_few_states(states, &format!("with under {least:.1e} photons of noise"))),
        noise if moments::weight_within(amplitude, noise, states) < MIN_WEIGHT_WITHIN => {
            Err(too_few_states(states, "and its noise"))
        }
        _ => Ok(states),
    }
}

/// The error for Fock states that cannot hold the signal, in the way that `detail` says.
fn too_few_states(states: usize, detail: &str) -> Error {
    let advice = if states < MAX_STATES { "raise dim, or lower alpha or noise" } else { "lower alpha or noise" };
    Error::setting("dim", format!("{states} Fock states cannot hold this signal {detail}; {advice}"))
}

impl Method for Lin {
    fn admit(&self, scenario: &Scenario) -> Result<()> {
        HonestChannel::new(scenario).and(states(scenario)).map(drop)
    }

    fn evaluate(&self, cache: &mut Cache, &Task { scenario, witness, .. }: &Task) -> Result<Budget> {
        let (honest, states) = (HonestChannel::new(scenario)?, states(scenario)?);
        if scenario.untrusted_channel().noise == 0.0 {
            // No other attack fits.
            let budget = honest.budget(scenario, honest.least_holevo);
            return Ok(Budget { witness: Some(Witness::default()), gap: witness.is_none().then_some(0.0), ..budget });
        }
        let source = cache.source(scenario)?;
        let problem = Problem::new(scenario, &source, &honest.sector, states);
        let (tangent, attained) = match witness {
            Some(witness) => (witness.tangent()?.clone(), None),
            None => problem
                .solve((1e-4 * honest.information).clamp(FINEST_TOLERANCE, 2e-7))
                .map(|(found, value)| (found, Some(value)))?,
        };
        let holevo = if attained.is_some() { problem.value(&tangent) } else { problem.prove(&tangent)? };
        if holevo < honest.least_holevo - 1e-12 {
            return Err(too_few_states(states, "as the beam-splitter attack leaves it"));
        }
        let gap = attained.map(|attained| (holevo - attained).max(0.0) * LOG2_E);
        Ok(Budget { gap, witness: Some(tangent.into()), ..honest.budget(scenario, holevo) })
    }

    fn ceiling(&self, _: &mut Cache, scenario: &Scenario) -> Result<f64> {
        let honest = HonestChannel::new(scenario)?;
        Ok(honest.budget(scenario, honest.least_holevo).raw_rate)
    }
}
