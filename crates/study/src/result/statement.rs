//! Remarks once they are in words: what results, certificates and exported tables hold.

use cvrate_core::internal::Finding;
use cvrate_formats::printable;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Remark, RemarkKind};

/// The code of a remark from a file that kept only its words.
const STORED: &str = "stored";

/// How much a remark matters. The gravest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// The key may be too long.
    Warning,
    /// The key rests on something that the data cannot confirm.
    Assumption,
    /// Anything else that is worth knowing.
    Note,
    /// A fault of a run's record, which costs key that the channel would be blamed for. A result gives it as a
    /// note, or as the reason if there is no key.
    Fault,
}

impl Level {
    /// The value of a remark's `level`.
    pub fn word(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Assumption => "assumption",
            Self::Note | Self::Fault => "note",
        }
    }

    /// The level with this word.
    pub(super) fn named(word: &str) -> Option<Self> {
        [Self::Warning, Self::Assumption, Self::Note].into_iter().find(|level| level.word() == word)
    }
}

impl Serialize for Level {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word())
    }
}

impl<'de> Deserialize<'de> for Level {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::named(&String::deserialize(deserializer)?).ok_or_else(|| serde::de::Error::custom("unknown level"))
    }
}

/// A remark in words.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement {
    /// The name by which programs know it.
    pub code: String,
    /// How much it matters.
    pub level: Level,
    /// One or more whole sentences.
    pub text: String,
}

impl Statement {
    /// A remark from a file, made safe to print. Older files have no `code`.
    pub(crate) fn stored(code: Option<&str>, level: Level, text: &str) -> Self {
        Self { code: printable(code.unwrap_or(STORED)), level, text: printable(text) }
    }

    /// Whether it is a remark of this kind.
    pub fn is(&self, kind: RemarkKind) -> bool {
        self.code == kind.code()
    }

    /// Whether the key may be too long because of it.
    pub fn is_warning(&self) -> bool {
        self.level == Level::Warning
    }

    /// Whether a result's first sentence says it already, so that a list beside that sentence leaves it out.
    pub fn is_in_verdict(&self) -> bool {
        self.is(RemarkKind::EstimatedLength) || self.is(RemarkKind::CostlyConverter)
    }
}

impl From<Remark> for Statement {
    fn from(remark: Remark) -> Self {
        Self { code: remark.kind().code().into(), level: remark.kind().level(), text: remark.to_string() }
    }
}

impl From<Finding> for Statement {
    fn from(finding: Finding) -> Self {
        let level = if finding.is_warning() { Level::Warning } else { Level::Note };
        Self { code: finding.code().into(), level, text: finding.to_string() }
    }
}

/// Distinct remarks, the gravest first, and otherwise in the order in which they came.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks(Vec<Statement>);

impl Remarks {
    /// Adds a remark, unless the same one is there.
    pub fn push(&mut self, remark: Remark) {
        self.insert(remark.into());
    }

    /// As [`Self::push`], for several.
    pub fn extend(&mut self, remarks: impl IntoIterator<Item = Remark>) {
        for remark in remarks {
            self.push(remark);
        }
    }

    /// As [`Self::push`], for one that is in words already.
    pub fn insert(&mut self, statement: Statement) {
        if !self.0.iter().any(|own| own.level == statement.level && own.text == statement.text) {
            let place = self.0.iter().take_while(|own| own.level <= statement.level).count();
            self.0.insert(place, statement);
        }
    }

    /// Adds each of `others`.
    pub fn absorb(&mut self, others: &Self) {
        others.iter().for_each(|statement| self.insert(statement.clone()));
    }

    /// All of them, the gravest first.
    pub fn iter(&self) -> impl Iterator<Item = &Statement> {
        self.0.iter()
    }

    /// Those of one level.
    pub fn at(&self, level: Level) -> impl Iterator<Item = &Statement> {
        self.iter().filter(move |statement| statement.level == level)
    }

    /// Whether one of them is of this kind.
    pub fn has(&self, kind: RemarkKind) -> bool {
        self.iter().any(|statement| statement.is(kind))
    }

    /// Those of these levels as one paragraph, or `None` if there are none.
    pub fn paragraph(&self, levels: &[Level]) -> Option<String> {
        let texts: Vec<&str> =
            self.iter().filter(|own| levels.contains(&own.level)).map(|own| own.text.as_str()).collect();
        (!texts.is_empty()).then(|| texts.join(" "))
    }
}
