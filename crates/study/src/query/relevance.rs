//! Which keys have an effect on a point.

use std::fmt;

use cvrate_core::Proof;
use cvrate_core::internal::Ingredient;

use super::Settings;
use crate::query::{Group, Parameter};
use crate::{Error, Result};

/// Keys that describe something which is not there, so that ignoring them would hide a mistake.
pub const STRICT_KEYS: [&str; 11] = [
    "shaping",
    "dim",
    "db_per_km",
    "leak",
    "shot_noise",
    "shot_noise_error",
    "alpha_error",
    "align",
    "columns",
    "labels",
    "dtype",
];

/// Why a key has no effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unused {
    /// What it describes is not there. Holds where it would be.
    Misplaced(&'static str),
    /// Only other proofs have this key.
    Foreign(&'static str),
    Idle(&'static str),
}

impl fmt::Display for Unused {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Misplaced(place) => write!(formatter, "it applies {place}"),
            Self::Foreign(key) => write!(formatter, "it applies to proof={} only", owners(key).join(" and ")),
            Self::Idle(reason) => formatter.write_str(reason),
        }
    }
}

/// The part of a scenario that a quantity belongs to, if only some methods use it.
fn ingredient(quantity: &str) -> Option<Ingredient> {
    Some(match quantity {
        "modulation" | "shaping" => Ingredient::Constellation,
        "alpha" | "noise" | "det_noise" | "beta" => Ingredient::Signal,
        "range" | "bins" => Ingredient::Grid,
        "n" | "eps" | "eps_h" => Ingredient::Block,
        "eps_s" | "eps_pe" => Ingredient::Estimation,
        "eps_cor" => Ingredient::Verification,
        "bound" => Ingredient::CorrelationBound,
        "dim" => Ingredient::FockStates,
        "test" => Ingredient::TestRounds,
        "renyi" => Ingredient::RenyiOrder,
        "levels" => Ingredient::Levels,
        "cut" => Ingredient::PostSelection,
        _ => return None,
    })
}

/// The proofs that have `key` as their own.
fn owners(key: &str) -> Vec<&'static str> {
    let records = Proof::ALL.iter().map(|proof| proof.info());
    records
        .filter(|record| ingredient(key).is_some_and(|own| record.extras.contains(&own)))
        .map(|record| record.word)
        .collect()
}

impl Settings {
    /// Why `key` has no effect on this point, or `None` if it has.
    pub fn why_unused(&self, key: &str) -> Option<Unused> {
        use Unused::{Foreign, Idle, Misplaced};
        let (parameter, record, measured) = (Parameter::find(key)?, self.proof().info(), self.is_measured());
        let is_qam = || self.get("modulation").is_some_and(|name| name.to_string().ends_with("qam"));
        let ignored =
            record.ignores.iter().find(|(all, _)| ingredient(parameter.quantity).is_some_and(|own| all.contains(&own)));
        Some(match key {
            _ if parameter.group == Group::Data && !measured => Misplaced("to measured data only"),
            _ if !ingredient(key).is_some_and(|own| record.extras.contains(&own)) && !owners(key).is_empty() => {
                Foreign(parameter.key)
            }
            "shaping" if !is_qam() => Misplaced("to a QAM modulation only"),
            "db_per_km" if self.spelling("loss") != "km" => Misplaced("only when the loss is given as km"),
            _ if measured && parameter.is_simulated() => Idle("the data gives the channel and n"),
            "det_eff" | "det_noise" if measured && !self.is("detector", "trusted") => {
                Idle("an untrusted detector is already in the data")
            }
            "beta" if measured && self.is_given("leak") => Idle("leak takes its place"),
            _ if ignored.is_some() => Idle(ignored?.1),
            "eps" | "eps_s" | "eps_h" | "eps_pe" | "eps_cor" if !measured && self.is("n", "inf") => Idle("n is inf"),
            "test" if self.is_reference() && self.is("n", "inf") => Idle("n is inf"),
            "eps" if !self.is_reference() && self.overrides_every_epsilon() => {
                Idle("each failure probability is given by itself")
            }
            _ => return None,
        })
    }

    fn overrides_every_epsilon(&self) -> bool {
        ["eps_s", "eps_h", "eps_pe", "eps_cor"]
            .into_iter()
            .all(|key| self.is_given(key) || self.why_unused(key).is_some())
    }

    /// An error if `key` describes something that this point does not have.
    pub fn refuse_misplaced(&self, key: &str) -> Result<()> {
        let reason =
            self.why_unused(key).filter(|reason| STRICT_KEYS.contains(&key) && !matches!(reason, Unused::Idle(_)));
        match (reason, self.get(key).filter(|_| !self.is_default(key))) {
            (Some(reason), Some(value)) => Err(Error::at(key, format!("{value} cannot be used here: {reason}"))),
            _ => Ok(()),
        }
    }
}
