//! The value of a key of one point.

use std::fmt;

use cvrate_core::{Constellation, Point, Proof, Shaping};
use cvrate_formats::number::exact;
use cvrate_formats::{Role, Roles, SampleType};

/// A word that a key takes as its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    /// The value with the highest rate.
    Opt,
    /// A block with no end.
    Inf,
    /// Binomial weights for a QAM.
    Binomial,
    /// A detector whose loss and noise are charged to Eve.
    Untrusted,
    /// A detector that is out of her reach.
    Trusted,
    /// Whatever suits the point or the data.
    Auto,
    /// The full program for the correlation.
    Sdp,
    /// Its relaxation to Bob's mode.
    Moments,
    /// No alignment.
    None,
    /// Frames that fail are disclosed in full.
    Disclosed,
    /// Frames that fail are left out.
    Dropped,
    /// That it is so.
    Yes,
    /// That it is not so.
    No,
}

impl Word {
    /// How a query spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Opt => "opt",
            Self::Inf => "inf",
            Self::Binomial => "binomial",
            Self::Untrusted => "untrusted",
            Self::Trusted => "trusted",
            Self::Auto => "auto",
            Self::Sdp => "sdp",
            Self::Moments => "moments",
            Self::None => "none",
            Self::Disclosed => "disclosed",
            Self::Dropped => "dropped",
            Self::Yes => "yes",
            Self::No => "no",
        }
    }
}

/// A constellation that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modulation {
    /// So many points on a circle.
    Psk(usize),
    /// So many points on a square grid.
    Qam(usize),
}

impl Modulation {
    /// The one with this name, such as `qpsk` or `16qam`, if it exists.
    pub fn named(name: &str) -> Option<Self> {
        let size = |family| name.strip_suffix(family).filter(|size| !size.starts_with(['0', '+']))?.parse().ok();
        let modulation = match name {
            "bpsk" => Self::Psk(2),
            "qpsk" => Self::Psk(4),
            _ => size("psk").map(Self::Psk).or_else(|| size("qam").map(Self::Qam))?,
        };
        modulation.constellation(Shaping::MaxwellBoltzmann(0.0)).ok().and(Some(modulation))
    }

    /// Its points. Only a QAM is shaped.
    pub(super) fn constellation(self, shaping: Shaping) -> Result<Constellation, cvrate_core::Error> {
        match self {
            Self::Psk(size) => Constellation::psk(size),
            Self::Qam(size) => Constellation::qam(size, shaping),
        }
    }
}

impl fmt::Display for Modulation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Psk(2) => formatter.write_str("bpsk"),
            Self::Psk(4) => formatter.write_str("qpsk"),
            Self::Psk(size) => write!(formatter, "{size}psk"),
            Self::Qam(size) => write!(formatter, "{size}qam"),
        }
    }
}

/// A checked value. It displays in the one spelling that links use.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number within its key's limits.
    Number(f64),
    /// A word in place of a number, or one of a few choices.
    Word(Word),
    /// A method.
    Proof(Proof),
    /// A constellation by its name.
    Modulation(Modulation),
    /// A constellation by its points, as they were given.
    Points(Vec<Point>),
    /// A number for q and one for p.
    Pair([f64; 2]),
    /// The role of each column of a file.
    Columns(Roles),
    /// A file's number for each symbol.
    Labels(Vec<u32>),
    /// The type of a file's bare samples.
    SampleType(SampleType),
}

impl Value {
    /// The number, if it is one.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// Whether it is this word.
    pub fn is(&self, word: Word) -> bool {
        matches!(self, Self::Word(own) if *own == word)
    }
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let triple = |point: &Point| [point.re, point.im, point.weight].map(exact).join(":");
        let items: Vec<String> = match self {
            Self::Number(number) => return formatter.write_str(&exact(*number)),
            Self::Word(word) => return formatter.write_str(word.name()),
            Self::Proof(proof) => return formatter.write_str(proof.info().word),
            Self::Modulation(modulation) => return modulation.fmt(formatter),
            Self::SampleType(sample) => {
                let word = SampleType::WORDS.iter().find(|word| SampleType::named(word) == Some(*sample));
                return formatter.write_str(word.unwrap_or(&""));
            }
            Self::Pair(pair) => vec![pair.map(exact).join(":")],
            Self::Points(points) => points.iter().map(triple).collect(),
            Self::Columns(roles) => roles.iter().map(|role| Role::word(*role).into()).collect(),
            Self::Labels(labels) => labels.iter().map(ToString::to_string).collect(),
        };
        formatter.write_str(&items.join("~"))
    }
}
