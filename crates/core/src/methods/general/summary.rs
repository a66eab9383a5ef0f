//! What a run shows whatever its plan, and the tests on it.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::f64::consts::LOG2_E;

use libm::{log, log2};
use serde::{Deserialize, Deserializer, Serialize};

use crate::measured::error::{DataError, Result};
use crate::measured::{CountTable, fit, possibility, symbol_frequencies};
use crate::physics::statistics::{Quadrature, Reception};
use crate::special::{SIGNIFICANT, SURPRISING, poisson_surprise, sqrt};
use crate::witness::Plan;
use crate::{Error, Scenario, Statistics, Witness};

/// The chance that the fitted channel is taken to give any outcome at least, so that a glitch has a finite cost.
const MIN_CHANCE: f64 = 1e-100;

/// All that a certificate keeps of a run, besides a tally of scores for each plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Summary {
    /// Over the whole range, under the stated calibration.
    pub statistics: Statistics,
    /// How often each symbol was sent.
    pub symbols: Vec<f64>,
    /// The mean of −log₂ P(y|x) under the fitted channel: what a perfect code for that channel would disclose.
    /// Counting would put H(Y|X) far too low when the table is sparse.
    pub code_length: f64,
    /// The relative entropy of each quadrature's counts from the fitted channel's, beyond chance, in bits.
    /// Bins of uneven width hold less entropy than the score credits, by about this much.
    pub unevenness: f64,
    /// The plan, if one was fixed before the run.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "read_plan")]
    pub plan: Option<Plan>,
}

/// Reads a plan by way of [`Witness`], which keeps a second reader out of the page's download.
fn read_plan<'de, D: Deserializer<'de>>(deserializer: D) -> core::result::Result<Option<Plan>, D::Error> {
    Ok(Some(Witness::deserialize(deserializer)?.plan().map_err(serde::de::Error::custom)?.clone()))
}

impl Summary {
    /// Of a `table` with these `statistics`.
    pub(super) fn new(scenario: &Scenario, table: &CountTable, statistics: Statistics, plan: Option<Plan>) -> Self {
        let reception = Reception::new(scenario, fit::channel(scenario, &statistics));
        let mut counted = [vec![0.0; scenario.bins], vec![0.0; scenario.bins]];
        let mut code_length = 0.0;
        for cell in table.cells() {
            let ([q, p], [along_q, along_p]) = (cell.bins, reception.quadratures(cell.symbol));
            let chance = if q > 0 {
                counted[0][q - 1] += cell.count;
                counted[1][p - 1] += cell.count;
                along_q.probabilities[q - 1] * along_p.probabilities[p - 1]
            } else {
                along_q.outside + along_p.outside - along_q.outside * along_p.outside
            };
            code_length -= cell.count / table.rounds * log2(chance.max(MIN_CHANCE));
        }
        let of_axis = |axis: usize| {
            let mut expected = vec![0.0; scenario.bins];
            for (symbol, sent) in table.per_symbol.iter().enumerate() {
                let both: [&Quadrature; 2] = reception.quadratures(symbol);
                let rounds = sent * (1.0 - both[1 - axis].outside);
                expected.iter_mut().zip(&both[axis].probabilities).for_each(|(sum, chance)| *sum += rounds * chance);
            }
            surprise_beyond_chance(&counted[axis], &mut expected.into_iter(), 0.0)
        };
        let unevenness = (of_axis(0) + of_axis(1)) * LOG2_E / table.rounds;
        Self { statistics, symbols: table.per_symbol.clone(), code_length, unevenness, plan }
    }

    /// The number of rounds.
    #[must_use]
    pub fn rounds(&self) -> f64 {
        self.statistics.rounds.unwrap_or(f64::NAN)
    }

    /// H(Y) as the leak is judged by, which stays right when the table is sparse.
    #[must_use]
    pub fn entropy(&self) -> f64 {
        self.code_length + self.statistics.mutual_information
    }

    /// The mean |α|² that was sent, as stated.
    pub(super) fn mean_photons(&self, scenario: &Scenario) -> f64 {
        let symbols = scenario.constellation.points().iter().zip(&self.symbols);
        scenario.mean_photons() * symbols.map(|(point, count)| point.energy() * count).sum::<f64>() / self.rounds()
    }

    /// Refuses symbols that Alice's stated source would not have sent. The score trusts her marginal, and pays for a
    /// source that is brighter than stated.
    pub(super) fn check_symbols(&self, scenario: &Scenario) -> Result<()> {
        let (points, rounds) = (scenario.constellation.points(), self.rounds());
        let is_whole = self.symbols.len() == points.len()
            && self.symbols.iter().all(|count| *count >= 0.0)
            && (self.symbols.iter().sum::<f64>() / rounds - 1.0).abs() < 1e-12;
        if !(is_whole && self.code_length >= 0.0 && self.unevenness >= 0.0) {
            return Err(DataError::BrokenSums);
        }
        symbol_frequencies(scenario, &self.symbols, rounds)?;
        let mut expected = points.iter().map(|point| point.weight * rounds);
        if surprise_beyond_chance(&self.symbols, &mut expected, SURPRISING) > 0.0 {
            return Err(DataError::SymbolDistribution);
        }
        // Bernstein's bound, since a rare bright point is far from normal.
        let deviations = points.iter().map(|point| (point.weight, point.energy() - 1.0));
        let (variance, span) = deviations
            .fold((0.0, 0.0_f64), |(sum, span), (weight, own)| (sum + weight * own * own, span.max(own.abs())));
        let chance = SIGNIFICANT * sqrt(variance / rounds) + SIGNIFICANT * SIGNIFICANT * span / (3.0 * rounds);
        let (sent, stated) = (self.mean_photons(scenario), scenario.mean_photons());
        if (sent / stated - 1.0).abs() > chance + 1e-12 {
            return Err(DataError::MeanPhotons { sent, stated });
        }
        Ok(())
    }

    /// The bits a round that are charged for error correction.
    pub(super) fn leak(&self, scenario: &Scenario) -> Result<f64> {
        let Some(leak) = scenario.leak else {
            return Ok(
                self.code_length + (1.0 - scenario.reconciliation_efficiency) * self.statistics.mutual_information
            );
        };
        let least = self.code_length - self.unevenness;
        if leak < least {
            let cause = format!("{leak} is below H(Y|X) = {least:.6} bits a round, and no code discloses less");
            return Err(Error::setting("leak", cause).into());
        }
        Ok(leak + self.unevenness)
    }

    /// Refuses a key of `rate` bits a round that the run cannot have held.
    pub(super) fn audit(&self, scenario: &Scenario, rate: f64) -> Result<()> {
        let (statistics, information) = (&self.statistics, self.statistics.mutual_information);
        if rate <= 0.0 {
            return Ok(());
        }
        if rate > information {
            return Err(DataError::RateAboveInformation { rate, information });
        }
        let fitted = Reception::new(scenario, fit::channel(scenario, statistics)).statistics();
        if possibility::is_far_above(statistics, fitted.mutual_information) {
            return Err(DataError::InformationAboveFit { information, fitted: fitted.mutual_information });
        }
        // With the fine bins that a key needs, the two differ only by the rounds out of range and by chance.
        let range = scenario.grid().range;
        let room = 0.01 + 2.0 * statistics.p0 * range * range + SIGNIFICANT / sqrt(self.rounds());
        if self.code_length < fitted.entropy - fitted.mutual_information - room {
            return Err(DataError::BrokenSums);
        }
        Ok(())
    }
}

/// n times the relative entropy of `counts` from the `expected` ones in nats, less what chance and `room` explain.
/// By chance, each cell that expects a round or more adds about ½, with a variance of about ½. A cell that expects
/// m < 1 adds about m·ln(1/m).
fn surprise_beyond_chance(counts: &[f64], expected: &mut dyn Iterator<Item = f64>, room: f64) -> f64 {
    let (mut surprise, mut usual) = (0.0, 0.0);
    for (count, mean) in counts.iter().zip(expected.map(|mean| mean.max(MIN_CHANCE))) {
        surprise += poisson_surprise(*count, mean);
        usual += if mean < 1.0 { (mean * (1.0 - log(mean))).min(0.6) } else { 0.5 + 0.1 / mean };
    }
    (surprise - usual - SIGNIFICANT * sqrt(usual) - room).max(0.0)
}
