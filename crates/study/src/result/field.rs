//! The numeric fields of a result.

#[derive(Debug, PartialEq)]
pub struct Field {
    pub key: &'static str,
    pub label: &'static str,
    pub unit: &'static str,
    /// Whether it is drawn on a log scale unless `yscale` says otherwise.
    pub logarithmic: bool,
}

impl Field {
    pub fn find(key: &str) -> Option<&'static Self> {
        FIELDS.iter().find(|field| field.key == key)
    }

    /// Whether it is 0 exactly where there is no key.
    pub fn is_key_rate(&self) -> bool {
        matches!(self.key, "rate" | "bits_per_second")
    }
}

const fn field(key: &'static str, label: &'static str, unit: &'static str, logarithmic: bool) -> Field {
    Field { key, label, unit, logarithmic }
}

const BITS: &str = "bit/round";

pub static FIELDS: [Field; 26] = [
    field("rate", "Secret-key rate", BITS, true),
    field("raw_rate", "Rate before clamping", BITS, false),
    field("mutual_information", "Mutual information", BITS, false),
    field("holevo", "Eve's information", BITS, false),
    field("cutoff_penalty", "Cutoff penalty δ", BITS, true),
    field("finite_size_penalty", "Finite-size penalty", BITS, true),
    field("gamma_b", "Bob's variance γʙ", "", false),
    field("gamma_ab", "Correlation γᴀʙ", "", false),
    field("cutoff", "Photon cutoff N", "", false),
    field("v", "Mean power v", "", false),
    field("c", "Covariance c", "", false),
    field("p0", "Out of range P₀", "", true),
    field("epsilon", "Total ε", "", true),
    field("gap", "Solver gap", BITS, true),
    field("alpha", "Amplitude α", "", false),
    field("range", "Range R", "σ", false),
    field("shaping", "Shaping ν", "", false),
    field("reconciled", "After error correction", BITS, false),
    field("v_max", "Upper limit of v", "", false),
    field("c_min", "Lower limit of c", "", false),
    field("p0_max", "Upper limit of P₀", "", true),
    field("bits_per_second", "Secret-key rate", "bit/s", true),
    field("test", "Test fraction γ", "", true),
    field("renyi", "Rényi parameter t", "", true),
    field("rate_deviation", "Rate's standard deviation", BITS, true),
    field("cut", "Post-selection", "", false),
];
