//! Gaussian modulation with heterodyne detection and a finite block: Pirandola's composable rate, and
//! Leverrier's reduction of general attacks to it. `docs/methods.md` gives the formulas.

use core::f64::consts::SQRT_2;

use libm::{ceil, erfc, exp, log, log2, pow};

use super::gaussian;
use crate::cache::Cache;
use crate::physics::gaussian_state::Covariance;
use crate::special::sqrt;
use crate::{Budget, Result, Scenario, limits};

/// The bits of each quadrature's digitised value.
const BITS: f64 = 8.0;
/// The share of the rounds that go to the energy test.
const ENERGY_SHARE: f64 = 0.01;

/// What general attacks cost.
#[derive(Clone, Copy)]
struct Reduction {
    energy_test_share: f64,
    /// Each ε is multiplied by this.
    epsilon_factor: f64,
    penalty_bits: f64,
}

/// The budget against collective attacks.
pub fn collective(cache: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    finite(cache, scenario, |_| Some(Reduction { energy_test_share: 0.0, epsilon_factor: 1.0, penalty_bits: 0.0 }))
}

/// The budget against general attacks, with the cost of the energy test and of the reduction.
pub fn general(cache: &mut Cache, scenario: &Scenario) -> Result<Budget> {
    finite(cache, scenario, |rounds| {
        let tested = ENERGY_SHARE * rounds;
        let thresholds = scenario.mean_photons() + scenario.covariance(0.0).bob + 0.5;
        let mut photons = 1.0;
        loop {
            let exponent = log(8.0 * pow(photons, 4.0) / (50.0 * total_epsilon(scenario)));
            if tested <= 2.0 * exponent {
                return None;
            }
            let rest = rounds - tested + sqrt(2.0 * exponent * (rounds - tested)) + exponent;
            let next = ceil(thresholds * rest / (1.0 - sqrt(2.0 * exponent / tested)));
            if next <= photons {
                let states: f64 = (1..=4).map(|k| (photons + f64::from(k)) / f64::from(k)).product();
                let (epsilon_factor, penalty_bits) = (50.0 / pow(photons, 4.0), ceil(2.0 * log2(states)));
                return Some(Reduction { energy_test_share: ENERGY_SHARE, epsilon_factor, penalty_bits });
            }
            photons = next;
        }
    })
}

/// The chance of failure, summed over its parts.
fn total_epsilon(scenario: &Scenario) -> f64 {
    let Scenario { eps_correctness, eps_smoothing, eps_hashing, eps_estimation, eps_entropy, .. } = scenario;
    eps_correctness + eps_smoothing + eps_hashing + 2.0 * eps_estimation + eps_entropy
}

/// The budget for a finite block, with the reduction that `reduce` gives for so many rounds. Without one the energy
/// test is too short, and there is no key.
fn finite(cache: &mut Cache, scenario: &Scenario, reduce: impl Fn(f64) -> Option<Reduction>) -> Result<Budget> {
    let mut asymptotic = gaussian::rate(cache, scenario)?;
    let Some(rounds) = scenario.block_size else { return Ok(asymptotic) };
    (asymptotic.gamma_b, asymptotic.gamma_ab, asymptotic.epsilon) = (None, None, Some(total_epsilon(scenario)));
    let Some(reduction) = reduce(rounds) else {
        asymptotic.settle(2.0 * BITS);
        return Ok(asymptotic);
    };
    let [smoothing, hashing, estimation] = [scenario.eps_smoothing, scenario.eps_hashing, scenario.eps_estimation]
        .map(|eps| eps * reduction.epsilon_factor);
    let confidence = SQRT_2 * argmax(0.0, 27.0, |x| -log(erfc(x) / estimation).abs());
    let equipartition = 4.0 * log2(pow(2.0, BITS) + 2.0) * sqrt(log2(18.0) - 4.0 * log2(smoothing));
    let constant = log2(1.0 - smoothing * smoothing / 3.0) + 2.0 * log2(SQRT_2 * hashing) - reduction.penalty_bits;

    let at = |test: f64| {
        let kept = 1.0 - test - reduction.energy_test_share;
        let mut budget = Budget {
            reconciled: asymptotic.reconciled.map(|reconciled| kept * reconciled),
            finite_size_penalty: Some((equipartition * sqrt(kept * rounds) - constant) / rounds),
            test_fraction: Some(test),
            ..asymptotic.clone()
        };
        budget.settle(
            worst_holevo(scenario, confidence / sqrt(test * rounds)).map_or(2.0 * BITS, |holevo| kept * holevo),
        );
        budget
    };
    Ok(at(scenario.test_fraction.unwrap_or_else(|| best_test(|test| at(test).raw_rate))))
}

/// Eve's information for the worst channel within `width` = w/√m of the estimates. It is `None` if no light need
/// arrive.
fn worst_holevo(scenario: &Scenario, width: f64) -> Option<f64> {
    let (channel, t, photons) =
        (scenario.untrusted_channel(), scenario.trusted_transmittance(), scenario.mean_photons());
    let variance = 2.0 + 2.0 * t * channel.noise;
    let share = 1.0 - width * sqrt(2.0 * (2.0 + variance / (2.0 * t * channel.transmittance * photons)));
    let (transmittance, noise) = (share * channel.transmittance, channel.noise + width * variance / (2.0 * t));
    let correlation = sqrt(transmittance * photons * (photons + 1.0));
    (share > 0.0).then(|| Covariance { alice: photons, bob: transmittance * photons + noise, correlation }.holevo(t))
}

/// Finds the share of tests with the highest `rate`, to three digits. It scans first, since too few tests leave the
/// rate flat, and then narrows the best stretch.
fn best_test(rate: impl Fn(f64) -> f64) -> f64 {
    /// The steps of the scan, which are even in the logarithm.
    const STEPS: u32 = 24;
    let (least, most) = (*limits::TEST.start(), *limits::TEST.end());
    let test = |step: f64| (least * exp(log(most / least) * step / f64::from(STEPS))).clamp(least, most);
    let best = (0..=STEPS).map(f64::from).max_by(|a, b| rate(test(*a)).total_cmp(&rate(test(*b)))).unwrap_or(0.0);
    crate::special::tidy(test(argmax(best - 1.0, best + 1.0, |step| rate(test(step)))), &limits::TEST)
}

/// Finds where a function with one peak between `low` and `high` has it.
fn argmax(mut low: f64, mut high: f64, height: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..70 {
        let inner = [0.6 * low + 0.4 * high, 0.4 * low + 0.6 * high];
        (low, high) = if height(inner[0]) < height(inner[1]) { (inner[0], high) } else { (low, inner[1]) };
    }
    f64::midpoint(low, high)
}
