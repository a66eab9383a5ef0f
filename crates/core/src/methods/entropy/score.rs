//! What fair odds pay: the key-length formula, for a channel's chances or for a run's records.

use core::f64::consts::LN_2;

use libm::{ceil, log, log2};

use super::protocol::{OUTSIDE, Records};
use crate::special::sqrt;
use crate::witness::Odds;
use crate::{Budget, Scenario};

/// The mean and the variance of log₂ w/θ in a round that is a test with probability `test`, and then has these
/// `chances`.
fn moments(chances: &Records, test: f64, odds: &Odds) -> (f64, f64) {
    let (theta, norm) = (odds.tuning().theta(), odds.log_norm());
    let tests = chances.test.iter().flatten().map(|chance| test * chance).zip(odds.test_records.iter().flatten());
    let keys = chances.key.iter().map(|chance| (1.0 - test) * chance).zip(&odds.key_records);
    let bits = tests.chain(keys).map(|(chance, odds)| (chance, (log(*odds) - norm) / (theta * LN_2)));
    let mean: f64 = bits.clone().map(|(chance, bits)| chance * bits).sum();
    (mean, bits.map(|(chance, bits)| chance * (bits - mean) * (bits - mean)).sum())
}

/// The mean and the variance of what a round earns, in bits, with the odds' own share of tests.
pub fn mean_and_variance(chances: &Records, odds: &Odds) -> (f64, f64) {
    moments(chances, odds.test, odds)
}

/// The mean budget over runs of the scenario's length.
pub fn expected(scenario: &Scenario, chances: &Records, information: f64, odds: &Odds) -> Budget {
    budget(scenario, chances, odds.test, information, odds)
}

/// The budget if a share `test` of the rounds were tests, and the records of each kind had these `frequencies`.
pub fn budget(scenario: &Scenario, frequencies: &Records, test: f64, information: f64, odds: &Odds) -> Budget {
    let (earned, variance) = moments(frequencies, test, odds);
    let raw_key = 2.0 * (1.0 - test) * (1.0 - frequencies.key[OUTSIDE]);
    let modelled = (1.0 - test) * scenario.reconciliation_efficiency * information;
    let hashes = -log2(scenario.eps_hashing) / odds.tuning().theta() + ceil(-log2(scenario.eps_correctness));
    let mut budget = Budget {
        mutual_information: Some(information),
        reconciled: Some(scenario.leak.map_or(modelled, |leak| raw_key - leak)),
        finite_size_penalty: Some(scenario.block_size.map_or(0.0, |rounds| hashes / rounds)),
        epsilon: scenario.block_size.map(|_| scenario.eps_hashing + scenario.eps_correctness),
        deviation: scenario.block_size.map(|rounds| sqrt(variance / rounds)),
        renyi: Some(odds.renyi),
        test_fraction: Some(odds.test),
        ..Budget::default()
    };
    budget.settle(raw_key - earned);
    budget
}
