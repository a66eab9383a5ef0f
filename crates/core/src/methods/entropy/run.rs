//! A measured run under the entropy proof: what was announced, and the key that a plan pays for it.

use alloc::format;
use alloc::vec::Vec;

use super::calibrated::{self, fair_odds};
use super::protocol::{Protocol, Records};
use super::score;
use crate::cache::Cache;
use crate::measured::error::{DataError, Result};
use crate::measured::{Analysis, Calibration, Cell, common_factor, fit};
use crate::physics::channel::Channel;
use crate::special::{SURPRISING, poisson_surprise};
use crate::{Budget, Error, Scenario, Witness, limits};

/// Counts of records that have passed the tests for impossible data.
pub struct AnnouncedRun {
    /// How often each record came. With no key records, every round shows its symbol and its cell, and only an estimate
    /// follows.
    pub counts: Records,
    /// The analysis of the rounds that show their symbols.
    pub analysis: Analysis,
    /// The detector with equal bins that those rounds are counted in. Its block size is the number of all rounds.
    pub detector: Scenario,
    scenario: Scenario,
    protocol: Protocol,
}

/// The sum of `counts`.
fn total(counts: &[f64]) -> f64 {
    counts.iter().sum()
}

impl AnnouncedRun {
    /// Checks the counts of a run, and analyses its test rounds.
    ///
    /// # Errors
    /// If the counts are not those of this protocol, under any of these calibrations.
    pub fn new(scenario: &Scenario, counts: Records, calibrations: &[Calibration]) -> Result<Self> {
        scenario.validate()?;
        let protocol = Protocol::new(scenario)?;
        let (shape, all) = (protocol.records(0.0), || counts.test.iter().flatten().chain(&counts.key).copied());
        let has_shape =
            counts.test.iter().map(Vec::len).eq(shape.test.iter().map(Vec::len)) && counts.key.len() == shape.key.len();
        if !has_shape || !all().all(|count| count >= 0.0 && count % 1.0 == 0.0) {
            return Err(DataError::RecordShape);
        }
        let (rounds, tests) = (all().sum::<f64>(), total(&counts.test.concat()));
        limits::require("n", rounds, &limits::BLOCK_SIZE)?;
        if tests < *limits::BLOCK_SIZE.start() {
            return Err(DataError::TooFewTests { tests });
        }
        if let Some(factor) = common_factor(all()) {
            return Err(DataError::MultipliedCounts { factor });
        }

        // A last cell that is narrower than the others counts as outside here.
        let (half, width) = (protocol.side() / 2, protocol.edges[1]);
        let whole = (1..=half).take_while(|cell| protocol.edges[*cell] > (*cell as f64 - 1e-6) * width).count();
        let range = protocol.edges[whole] * scenario.range / scenario.grid().range;
        let scenario = Scenario { block_size: Some(rounds), ..scenario.clone() };
        let detector = Scenario { range, bins: 2 * whole, ..scenario.clone() };
        let bin = |cell: usize| (cell + whole + 1).checked_sub(half).filter(|bin| (1..=2 * whole).contains(bin));
        let cells = counts.test.iter().enumerate().flat_map(|(symbol, outcomes)| {
            let bins = |outcome| protocol.cell(outcome).and_then(|[q, p]| Some([bin(q)?, bin(p)?])).unwrap_or([0, 0]);
            outcomes.iter().enumerate().map(move |(outcome, count)| Cell { symbol, bins: bins(outcome), count: *count })
        });
        let analysis = Analysis::unvalidated(&detector, &cells.collect::<Vec<_>>(), calibrations)?;
        Ok(Self { counts, analysis, detector, scenario, protocol })
    }

    /// Whether these are the records of a real run of the protocol.
    #[must_use]
    pub fn has_key_rounds(&self) -> bool {
        total(&self.counts.key) > 0.0
    }

    /// The nearest channel that can be simulated. It only chooses odds.
    #[must_use]
    pub fn nearest_simulation(&self) -> Scenario {
        let within =
            |value: f64, allowed: core::ops::RangeInclusive<f64>| value.clamp(*allowed.start(), *allowed.end());
        let mut scenario = Scenario { leak: None, ..self.scenario.clone() };
        (scenario.transmittance, scenario.noise) =
            (within(self.analysis.transmittance, limits::TRANSMITTANCE), within(self.analysis.noise, limits::NOISE));
        if !scenario.trusted_detector {
            (scenario.detector_efficiency, scenario.electronic_noise) = (1.0, 0.0);
        }
        scenario
    }

    /// The Gaussian channel that fits the test rounds.
    fn fitted_channel(&self) -> Channel {
        fit::channel(&self.detector, &self.analysis.statistics)
    }

    /// Refuses a run whose share of tests, in all or for any key record, is far from the plan's. Each round must be a
    /// test with that probability, whatever its outcome.
    fn check_choice_of_tests(&self, test: f64) -> Result<()> {
        let tests = self.protocol.with_key(self.counts.test.clone()).key;
        let each = tests.iter().copied().zip(self.counts.key.iter().copied());
        for (tests, keys) in [(total(&tests), total(&self.counts.key))].into_iter().chain(each) {
            let rounds = tests + keys;
            if poisson_surprise(tests, test * rounds) + poisson_surprise(keys, (1.0 - test) * rounds) > SURPRISING {
                return Err(DataError::TestShare { tests, rounds, planned: test });
            }
        }
        Ok(())
    }

    /// What the odds of `plan` pay if the receiver really has this calibration. `stored` shows that
    /// they are fair there; without it a solver looks for that.
    pub(crate) fn budget(
        &self,
        cache: &mut Cache,
        plan: &Witness,
        calibration: Calibration,
        stored: Option<&Witness>,
    ) -> Result<Budget> {
        let scenario = calibration.scenario(&self.scenario);
        let odds = fair_odds(cache, &self.nearest_simulation(), &self.protocol, plan, calibration, stored)?;
        let protocol = &self.protocol;

        let (tests, keys) = (total(&self.counts.test.concat()), total(&self.counts.key));
        let shares = |counts: &[f64], rounds: f64| counts.iter().map(|count| count / rounds).collect::<Vec<f64>>();
        let mut frequencies = protocol.with_key(self.counts.test.iter().map(|counts| shares(counts, tests)).collect());
        let mut test = odds.test;
        if self.has_key_rounds() {
            self.check_choice_of_tests(test)?;
            (frequencies.key, test) = (shares(&self.counts.key, keys), tests / (tests + keys));
        }
        let least = (1.0 - test) * protocol.entropies(&frequencies.test)[1];
        if let Some(leak) = scenario.leak.filter(|leak| *leak < least) {
            let cause =
                format!("{leak} is below (1 − test)·H(Z|X,T) = {least:.6} bits a round, and no code discloses less");
            return Err(Error::setting("leak", cause).into());
        }
        // Counting overestimates it, and so does a Gaussian fit to a channel that is not Gaussian.
        let fitted = self.protocol.chances(&self.scenario, self.fitted_channel());
        let information = protocol.information(&fitted.test).min(protocol.information(&frequencies.test));
        let budget = score::budget(&scenario, &frequencies, test, information, &odds);
        Ok(Budget { witness: Some(calibrated::proof_of(odds)), ..budget })
    }
}
