//! The types of bare samples, by the names that NumPy and SigMF give them.

use super::numbers::Element;

/// NumPy's names that are taken, each with SigMF's name for the same type.
const NUMPY_NAMES: [(&str, &str); 8] = [
    ("int8", "ri8"),
    ("uint8", "ru8"),
    ("int16", "ri16_le"),
    ("uint16", "ru16_le"),
    ("float32", "rf32_le"),
    ("float64", "rf64_le"),
    ("complex64", "cf32_le"),
    ("complex128", "cf64_le"),
];

/// How each sample of a file with no header is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleType(&'static str);

impl SampleType {
    /// The names of the types: NumPy's, and then SigMF's.
    #[rustfmt::skip]
    pub const WORDS: &[&str] = &[
        "int8", "uint8", "int16", "uint16", "float32", "float64", "complex64", "complex128",
        "ci8", "cu8", "ci16_le", "cu16_le", "ci32_le", "cu32_le", "cf32_le", "cf64_le",
        "ci16_be", "cu16_be", "ci32_be", "cu32_be", "cf32_be", "cf64_be",
        "ri8", "ru8", "ri16_le", "ru16_le", "ri32_le", "ru32_le", "rf32_le", "rf64_le",
        "ri16_be", "ru16_be", "ri32_be", "ru32_be", "rf32_be", "rf64_be",
    ];
    /// One byte with no sign.
    pub(super) const BYTE: Self = Self("uint8");

    /// The type with this name, in which `-` may stand for `_`.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.replace('-', "_");
        Self::WORDS.iter().find(|own| **own == word).map(|own| Self(own))
    }

    /// The names in short, for a message.
    pub fn allowed() -> String {
        format!("{}, or a name of SigMF such as ci16_le", Self::WORDS[..NUMPY_NAMES.len()].join(", "))
    }

    /// Its name in SigMF, which spells it out: `c` or `r`, the kind of number, its bits, and its byte order.
    fn spelled_out(self) -> &'static str {
        NUMPY_NAMES.iter().find(|(name, _)| *name == self.0).map_or(self.0, |(_, spelled)| spelled)
    }

    /// Whether each sample is two numbers: a real part, then an imaginary one.
    pub(super) fn is_complex(self) -> bool {
        self.spelled_out().starts_with('c')
    }

    /// How each number is stored.
    pub(super) fn element(self) -> Option<Element> {
        let name = self.spelled_out();
        let bits: usize = name[2..].split('_').next()?.parse().ok()?;
        Element::new(&format!("{}{}", &name[1..2], bits / 8), name.ends_with("_be"))
    }
}
