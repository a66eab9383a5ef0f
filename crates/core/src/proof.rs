//! What is said about each method, in one place.

use crate::Proof;

/// How far a result can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// A checked proof.
    Bound,
    /// It rests on an assumed cutoff or an unconfirmed formula.
    Estimate,
    /// A curve to compare with.
    Reference,
}

impl Standing {
    /// The value of a result's `kind`.
    #[must_use]
    pub fn word(self) -> &'static str {
        match self {
            Self::Bound => "bound",
            Self::Estimate => "estimate",
            Self::Reference => "reference",
        }
    }
}

/// What Eve is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attacks {
    /// The same attack on every round.
    Collective,
    /// Any joint attack on the block.
    General,
}

impl Attacks {
    /// The value of a result's `attacks`.
    #[must_use]
    pub fn word(self) -> &'static str {
        match self {
            Self::Collective => "collective",
            Self::General => "general",
        }
    }
}

/// The facts about one method.
#[derive(Debug, PartialEq)]
pub struct Record {
    /// The value of `proof`.
    pub word: &'static str,
    /// How far its results can be relied on.
    pub standing: Standing,
    /// `None` where it speaks of no attack.
    pub attacks: Option<Attacks>,
}

impl Proof {
    #[doc(hidden)]
    #[must_use]
    pub fn record(self) -> &'static Record {
        const COLLECTIVE: Option<Attacks> = Some(Attacks::Collective);
        match self {
            Self::Paper => &Record { word: "paper", standing: Standing::Bound, attacks: COLLECTIVE },
            Self::PaperInfinite => {
                &Record { word: "paper-infinite", standing: Standing::Estimate, attacks: COLLECTIVE }
            }
            Self::Tight => &Record { word: "tight", standing: Standing::Bound, attacks: COLLECTIVE },
            Self::Ideal => &Record { word: "ideal", standing: Standing::Reference, attacks: COLLECTIVE },
            Self::Gaussian => &Record { word: "gaussian", standing: Standing::Reference, attacks: COLLECTIVE },
            Self::Plob => &Record { word: "plob", standing: Standing::Reference, attacks: None },
        }
    }
}
