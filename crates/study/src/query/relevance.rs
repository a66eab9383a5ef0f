//! Which keys have an effect on a point.

use std::fmt;

use cvrate_core::Proof;
use cvrate_core::internal::Ingredient;

use super::{Key, Modulation, Settings, Value, Word};
use crate::Result;
use crate::error::Cause;
use crate::result::Remark;

/// The failure probabilities that `eps` sets unless they are given.
const EPSILONS: [Key; 4] = [Key::EpsS, Key::EpsH, Key::EpsPe, Key::EpsCor];

/// Why a key has no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unused {
    /// It describes measured data, and there is none.
    NeedsData,
    /// It describes measured data or the plan of a run, and the point is neither.
    NeedsDataOrPlan,
    /// It describes a QAM, and the constellation is another.
    NeedsQam,
    /// It converts a distance, and the loss is not given as one.
    NeedsKm,
    /// It belongs to an ingredient that only other proofs have.
    OtherProofs(Ingredient),
    /// The method ignores it, for this reason of its own.
    Ignored(&'static str),
    /// Measured data takes its place.
    ChannelInData,
    /// It describes an untrusted detector, which measured data includes.
    DetectorInData,
    /// It changes a forecast, and measured data gives a real length.
    LengthInData,
    /// It describes the clock, and none is given.
    NeedsClock,
    /// It describes frames that fail, and none do.
    NoFailedFrames,
    /// `leak` takes its place.
    LeakGiven,
    /// It belongs to a finite block.
    EndlessBlock,
    /// Every key that it would set is given.
    EachEpsilonGiven,
    /// It describes bare samples, and no file has any.
    NoRawSamples,
    /// It describes the numbers of symbols, and no file has any.
    NoSymbolNumbers,
    /// It says how files are read, and all of them are exported tables.
    AlreadyCounted,
}

impl Unused {
    /// Whether what the key describes is not there at all.
    fn is_misplaced(self) -> bool {
        matches!(self, Self::NeedsData | Self::NeedsDataOrPlan | Self::NeedsQam | Self::NeedsKm | Self::OtherProofs(_))
    }
}

impl fmt::Display for Unused {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::NeedsData => "it applies to measured data only",
            Self::NeedsDataOrPlan => "it applies to measured data only, and to the plans of proof=entropy and general",
            Self::NeedsQam => "it applies to a QAM modulation only",
            Self::NeedsKm => "it applies only when the loss is given as km",
            Self::OtherProofs(ingredient) => {
                let words: Vec<&str> = owners(*ingredient).map(|proof| proof.info().word).collect();
                return write!(formatter, "it applies to proof={} only", words.join(" and "));
            }
            Self::Ignored(reason) => reason,
            Self::ChannelInData => "the data gives the channel and n",
            Self::DetectorInData => "an untrusted detector is already in the data",
            Self::LengthInData => "a run gives the length that it really earned",
            Self::NeedsClock => "clock is not given",
            Self::NoFailedFrames => "fer is 0",
            Self::LeakGiven => "leak takes its place",
            Self::EndlessBlock => "n is inf",
            Self::EachEpsilonGiven => "each failure probability is given by itself",
            Self::NoRawSamples => "no file holds raw samples",
            Self::NoSymbolNumbers => "no file numbers Alice's symbols",
            Self::AlreadyCounted => "an exported table is counted already",
        })
    }
}

/// The proofs that list `ingredient` among their extras.
fn owners(ingredient: Ingredient) -> impl Iterator<Item = Proof> {
    Proof::ALL.iter().copied().filter(move |proof| proof.info().extras.contains(&ingredient))
}

impl Settings {
    /// Why `key` has no effect on this point, or `None` if it has.
    pub fn why_unused(&self, key: Key) -> Option<Unused> {
        let (proof, measured, ingredient) = (self.proof().info(), self.is_measured(), key.quantity().info().ingredient);
        let foreign = ingredient.filter(|own| !proof.extras.contains(own) && owners(*own).next().is_some());
        let ignored = proof.ignores.iter().find(|(all, _)| ingredient.is_some_and(|own| all.contains(&own)));
        let is_qam = matches!(self.get(Key::Modulation), Some(Value::Modulation(Modulation::Qam(_))));
        let (is_endless, is_epsilon) =
            (self.is(self.spelling(Key::N), Word::Inf), key == Key::Eps || EPSILONS.contains(&key));
        Some(match key {
            Key::ShotNoiseError | Key::AlphaError if matches!(self.proof(), Proof::Entropy | Proof::General) => {
                return None;
            }
            Key::ShotNoiseError | Key::AlphaError if !measured => Unused::NeedsDataOrPlan,
            _ if key.is_of_data() && !measured => Unused::NeedsData,
            _ if foreign.is_some() => Unused::OtherProofs(foreign?),
            Key::Shaping if !is_qam => Unused::NeedsQam,
            Key::DbPerKm if self.spelling(Key::Loss) != Key::Km => Unused::NeedsKm,
            _ if measured && key.is_simulated() => Unused::ChannelInData,
            Key::DetEff | Key::DetNoise if measured && !self.is(Key::Detector, Word::Trusted) => Unused::DetectorInData,
            Key::Failed | Key::Abort if measured => Unused::LengthInData,
            Key::Overhead if !self.is_given(Key::Clock) => Unused::NeedsClock,
            Key::Beta | Key::Fer if measured && self.is_given(Key::Leak) => Unused::LeakGiven,
            _ if ignored.is_some() => Unused::Ignored(ignored?.1),
            _ if is_epsilon && is_endless && !measured => Unused::EndlessBlock,
            Key::Abort if is_endless => Unused::EndlessBlock,
            Key::Failed if self.is_default(Key::Fer) => Unused::NoFailedFrames,
            Key::Test if is_endless && self.is_reference() => Unused::EndlessBlock,
            Key::Eps if !self.is_reference() && self.overrides_every_epsilon() => Unused::EachEpsilonGiven,
            _ => return None,
        })
    }

    /// Whether each failure probability that the proof uses is given by its own key.
    fn overrides_every_epsilon(&self) -> bool {
        EPSILONS.into_iter().all(|key| self.is_given(key) || self.why_unused(key).is_some())
    }

    /// The remark that `key` has no effect, if that is so.
    pub(crate) fn unused_remark(&self, key: Key) -> Option<Remark> {
        self.why_unused(key).map(|reason| Remark::UnusedKey { key, reason })
    }

    /// Refuses a strict key that describes something which this point does not have.
    pub(crate) fn refuse_misplaced(&self, key: Key) -> Result<()> {
        match (self.why_unused(key), self.get(key)) {
            (Some(reason), Some(value)) if key.info().is_strict && reason.is_misplaced() && !self.is_default(key) => {
                Err(Cause::Misplaced { value: value.clone(), reason }.at(key))
            }
            _ => Ok(()),
        }
    }
}
