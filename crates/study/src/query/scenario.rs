//! The core's scenario that a point's settings spell.

use cvrate_core::{Bound, Calculator, Constellation, Scenario, Shaping, limits};

use super::{Key, Settings, Value, Word};
use crate::Result;
use crate::error::Cause;

impl Settings {
    /// Refuses a quantity that was within the limits of its own spelling, but is beyond those of `quantity`.
    fn check_converted(&self, quantity: Key, unit: &'static str) -> Result<()> {
        let most = quantity.numeric().map_or(f64::INFINITY, |numeric| *numeric.limits.end());
        let (key, converted) = (self.spelling(quantity), self.converted(quantity).unwrap_or(0.0));
        if converted <= most {
            return Ok(());
        }
        Err(Cause::ConvertedTooLarge { given: self.number(key).unwrap_or(0.0), converted, most, unit }.at(key))
    }

    /// Alice's points, with their weights.
    pub fn constellation(&self) -> Result<Constellation> {
        let shaping = if self.is(Key::Shaping, Word::Binomial) {
            Shaping::Binomial
        } else {
            Shaping::MaxwellBoltzmann(self.number(Key::Shaping).unwrap_or(0.0))
        };
        Ok(match self.get(self.spelling(Key::Modulation)) {
            Some(Value::Points(points)) => Constellation::custom(points)?,
            Some(Value::Modulation(modulation)) => modulation.constellation(shaping)?,
            _ => Constellation::default(),
        })
    }

    /// The checked scenario. A key that is still `opt` stands at its default.
    pub fn scenario(&self) -> Result<Scenario> {
        self.check_converted(Key::Loss, "dB")?;
        self.check_converted(Key::Noise, "photons at the output")?;
        let count = |key| self.number(key).map(|number| number as usize);
        let mut scenario = Scenario::default();
        scenario.proof = self.proof();
        scenario.bound = match self.get(Key::Bound) {
            Some(Value::Word(Word::Sdp)) => Bound::Sdp,
            Some(Value::Word(Word::Moments)) => Bound::Moments,
            _ => Bound::Auto,
        };
        scenario.constellation = self.constellation()?;
        scenario.trusted_detector = self.is(Key::Detector, Word::Trusted);
        scenario.bins = self.converted(Key::Bins).map_or(scenario.bins, |bins| bins as usize);
        scenario.levels = count(Key::Levels).unwrap_or(scenario.levels);
        scenario.dimension = count(Key::Dim);
        scenario.block_size = self.block_size()?;
        scenario.leak = self.number(Key::Leak);
        scenario.renyi = self.number(Key::Renyi);
        scenario.test_fraction = self.number(Key::Test);
        let numbers = [
            (self.converted(Key::Alpha), &mut scenario.alpha),
            (self.converted(Key::Transmittance), &mut scenario.transmittance),
            (self.converted(Key::Noise), &mut scenario.noise),
            (self.number(Key::Beta), &mut scenario.reconciliation_efficiency),
            (self.number(Key::Range), &mut scenario.range),
            (self.number(Key::DetEff), &mut scenario.detector_efficiency),
            (self.number(Key::DetNoise), &mut scenario.electronic_noise),
            (self.number(Key::Cut), &mut scenario.cut),
            (self.number(Key::Eps), &mut scenario.eps_entropy),
            (self.epsilon(Key::EpsS), &mut scenario.eps_smoothing),
            (self.epsilon(Key::EpsH), &mut scenario.eps_hashing),
            (self.epsilon(Key::EpsPe), &mut scenario.eps_estimation),
            (self.epsilon(Key::EpsCor), &mut scenario.eps_correctness),
        ];
        for (number, field) in numbers {
            *field = number.unwrap_or(*field);
        }
        self.add_impairments(&mut scenario);
        scenario.validate()?;
        Ok(scenario)
    }

    /// The rounds in a block, or `None` if it has no end.
    fn block_size(&self) -> Result<Option<f64>> {
        let Some(seconds) = self.number(Key::Seconds) else { return Ok(self.number(Key::N)) };
        match self.converted(Key::N) {
            Some(rounds) if limits::BLOCK_SIZE.contains(&rounds) => Ok(Some(rounds)),
            _ if self.why_unused(Key::N).is_some() => Ok(None),
            Some(rounds) => Err(Cause::BlockOutOfRange { seconds, rounds }.at(Key::Seconds)),
            None => Err(Cause::SecondsWithoutClock.at(Key::Seconds)),
        }
    }

    /// The number that a key has, or 0 if it has none or no effect here.
    pub(crate) fn if_used(&self, key: Key) -> f64 {
        self.number(key).filter(|number| *number != 0.0 && self.why_unused(key).is_none()).unwrap_or(0.0)
    }

    /// The share of the frames that fail and are left out.
    pub(crate) fn dropped_share(&self) -> f64 {
        if self.is(Key::Failed, Word::Dropped) && !self.is_measured() { self.if_used(Key::Fer) } else { 0.0 }
    }

    /// Folds phase noise and fading into the channel, and disclosed frames into the efficiency of error correction.
    fn add_impairments(&self, scenario: &mut Scenario) {
        // The share of the signal that stays correlated with Alice. The rest arrives as noise.
        let kept = libm::exp(-self.if_used(Key::PhaseNoise)) / (1.0 + self.if_used(Key::Fading));
        scenario.noise += (1.0 - kept) * scenario.transmittance * scenario.alpha * scenario.alpha;
        scenario.transmittance *= kept;
        scenario.reconciliation_efficiency *= 1.0 - (self.if_used(Key::Fer) - self.dropped_share());
    }

    /// One of the failure probabilities: its own value, or else that of `eps`.
    pub(crate) fn epsilon(&self, key: Key) -> Option<f64> {
        self.number(key).or(self.number(Key::Eps))
    }

    /// Whether a published proof is run with `bound=moments`, which is our own. `range=opt` counts as the widest.
    pub fn borrows_moments(&self) -> bool {
        if self.is(Key::Range, Word::Opt) {
            return self.with_number(Key::Range, *limits::RANGE.end()).borrows_moments();
        }
        let bound = || Calculator::correlation_bound(&self.scenario().ok()?);
        self.proof().info().is_peer_reviewed && bound() == Some(Bound::Moments)
    }

    /// Whether the proof, or the bound that it is run with, is our own and not peer reviewed.
    pub fn is_own_derivation(&self) -> bool {
        !self.proof().info().is_peer_reviewed || self.borrows_moments()
    }
}
