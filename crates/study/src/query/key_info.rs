//! The columns of the table of keys, and the builders that its rows are written with.

use std::ops::RangeInclusive;

use cvrate_core::Proof;
use cvrate_core::internal::Ingredient;
use cvrate_formats::SampleType;

use super::{Key, Value, Word};
use crate::result::Field;

/// What a key describes. The first five are the sections of the page's form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    /// The source.
    Alice,
    /// The simulated channel.
    Channel,
    /// Bob's detector.
    Detector,
    /// The proof, and all that follows the last signal.
    PostProcessing,
    /// A measured run and its files.
    Data,
    /// What a figure sweeps and draws.
    Sweep,
    /// How a figure looks, which changes no number.
    View,
    /// The user's own words on a figure.
    Wording,
}

/// What a numeric key allows, and how sweeps and sliders cover it.
#[derive(Debug)]
pub struct Numeric {
    /// The numbers that are allowed.
    pub limits: RangeInclusive<f64>,
    /// The ends of a sweep that names none.
    pub span: [f64; 2],
    /// What a slider covers, and whether it does so in ratios.
    pub slider: ([f64; 2], bool),
    /// Whether only whole numbers are allowed.
    pub whole: bool,
    /// Whether a sweep steps in ratios.
    pub geometric: bool,
    /// Words allowed in place of a number.
    pub words: &'static [Word],
}

/// The type of a key's values.
#[derive(Debug)]
pub enum Kind {
    /// A number, or one of a few words.
    Number(Numeric),
    /// One of these words.
    Choice(&'static [Word]),
    /// The name of a method.
    Proof,
    /// The type of a file's bare samples.
    SampleType,
    /// The name of a constellation.
    Modulation,
    /// The points of a constellation.
    Points,
    /// A number for q and one for p.
    Pair,
    /// The role of each column of a file.
    Columns,
    /// A file's number for each symbol.
    Labels,
    /// Text that the figure reads, since its meaning depends on other keys.
    Figure,
}

/// What an exported count table keeps of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InExport {
    /// Nothing, and the counts do not depend on it.
    Absent,
    /// Nothing: it says how the files are read, which is over once they are counted.
    Applied,
    /// Its value, given or not, since the counting depends on it.
    Always,
    /// Its value if it was given, since the counts cannot show it.
    IfGiven,
}

/// One row of the table of keys.
#[derive(Debug)]
#[allow(clippy::struct_excessive_bools, reason = "they are independent columns of a table")]
pub struct KeyInfo {
    /// As a query spells it.
    pub name: &'static str,
    /// What it describes.
    pub group: Group,
    /// Its name for a reader.
    pub label: &'static str,
    /// Empty if it has none.
    pub unit: &'static str,
    /// The type of its values.
    pub kind: Kind,
    /// Its value unless it is given.
    pub default: Option<Value>,
    /// One or two sentences for the form and `--help`.
    pub help: &'static str,
    /// Whether the form folds it away.
    pub is_advanced: bool,
    /// Whether its default means that its subject is absent, so that a list of the settings in force leaves it out.
    pub(super) is_optional: bool,
    /// The field in which a result gives the value that was used.
    pub field: Option<Field>,
    /// The key whose quantity it spells in another way. Only one spelling may be given.
    pub(super) spells: Option<Key>,
    /// The part of a scenario that it belongs to, if only some methods use that.
    pub(super) ingredient: Option<Ingredient>,
    /// Whether it is an error where its subject is missing, since ignoring it would hide a mistake.
    pub is_strict: bool,
    /// What an exported count table keeps of it.
    pub(crate) in_export: InExport,
    /// Whether a plan's odds are fair only for the plan's own value.
    pub(crate) is_fixed_by_plan: bool,
}

impl Kind {
    /// The spellings that a menu offers. It is empty for a key that is typed, and for a modulation.
    pub fn choices(&self) -> Vec<&'static str> {
        match self {
            Self::Choice(words) => words.iter().map(|word| word.name()).collect(),
            Self::Proof => Proof::WORDS.into(),
            Self::SampleType => SampleType::WORDS.into(),
            _ => Vec::new(),
        }
    }

    /// Whether its one value is a list joined by `~`, so that a comma starts no other curve.
    pub fn is_sequence(&self) -> bool {
        matches!(self, Self::Columns | Self::Labels)
    }
}

/// A number that sweeps and sliders cover evenly.
pub(super) const fn linear(limits: RangeInclusive<f64>, span: [f64; 2], slider: [f64; 2]) -> Kind {
    Kind::Number(Numeric { limits, span, slider: (slider, false), whole: false, geometric: false, words: &[] })
}

/// A number that is swept evenly, but is too wide for an even slider.
pub(super) const fn wide(limits: RangeInclusive<f64>, span: [f64; 2], slider: [f64; 2]) -> Kind {
    Kind::Number(Numeric { limits, span, slider: (slider, true), whole: false, geometric: false, words: &[] })
}

/// A number that sweeps and sliders cover in ratios.
pub(super) const fn geometric(limits: RangeInclusive<f64>, span: [f64; 2], slider: [f64; 2]) -> Kind {
    Kind::Number(Numeric { limits, span, slider: (slider, true), whole: false, geometric: true, words: &[] })
}

/// A whole number, whose slider covers all that is allowed.
pub(super) const fn whole(limits: RangeInclusive<f64>, span: [f64; 2], geometric: bool) -> Kind {
    let slider = ([*limits.start(), *limits.end()], geometric);
    Kind::Number(Numeric { limits, span, slider, whole: true, geometric, words: &[] })
}

/// The row of a key of one point.
pub(super) const fn key(group: Group, name: &'static str, label: &'static str, kind: Kind) -> KeyInfo {
    KeyInfo {
        name,
        group,
        label,
        unit: "",
        kind,
        default: None,
        help: "",
        is_advanced: false,
        is_optional: false,
        field: None,
        spells: None,
        ingredient: None,
        is_strict: matches!(group, Group::Data),
        in_export: InExport::Absent,
        is_fixed_by_plan: false,
    }
}

/// The row of a figure's own key.
pub(super) const fn figure(group: Group, name: &'static str) -> KeyInfo {
    key(group, name, "", Kind::Figure)
}

/// Declares builders that each set one column of a row.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident($($argument:ident: $kind:ty)?) => $column:ident = $value:expr;)+) => {
        $($(#[$doc])* pub(super) const fn $name(mut self, $($argument: $kind)?) -> Self {
            self.$column = $value;
            self
        })+
    };
}

impl KeyInfo {
    setters! {
        /// Gives it a unit.
        unit(unit: &'static str) => unit = unit;
        /// Gives it its help.
        help(help: &'static str) => help = help;
        /// Folds it away in the form.
        advanced() => is_advanced = true;
        /// Lists it among the settings in force only if it is given.
        optional() => is_optional = true;
        /// Names the field that reports it.
        reported_as(field: Field) => field = Some(field);
        /// Makes it another spelling of `quantity`.
        spells(quantity: Key) => spells = Some(quantity);
        /// Names the part of a scenario that it belongs to.
        part_of(ingredient: Ingredient) => ingredient = Some(ingredient);
        /// Makes it an error where its subject is missing.
        strict() => is_strict = true;
        /// Says what an exported count table keeps of it.
        in_export(kept: InExport) => in_export = kept;
        /// Makes a plan fix it.
        fixed_by_plan() => is_fixed_by_plan = true;
    }

    /// Gives it a default.
    pub(super) const fn default(mut self, value: Value) -> Self {
        // A constant cannot drop the `None` that this replaces.
        std::mem::forget(self.default.replace(value));
        self
    }

    /// Allows these words in place of a number.
    pub(super) const fn or(mut self, words: &'static [Word]) -> Self {
        if let Kind::Number(numeric) = &mut self.kind {
            numeric.words = words;
        }
        self
    }
}
