//! The one table of a result's fields.

use std::fmt;

/// Where a field can appear, besides the result of one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reach {
    /// Nowhere else.
    Point,
    /// In a sweep's table.
    Table,
    /// In that table, and along a figure's y.
    Axis,
}

/// One row of the table of fields.
#[derive(Debug)]
pub struct FieldInfo {
    /// As JSON and CSV spell it.
    pub name: &'static str,
    /// Its name for a reader. It is empty if the field is never listed or drawn.
    pub label: &'static str,
    /// Empty if it has none.
    pub unit: &'static str,
    /// Whether it is drawn on a log scale unless `yscale` says otherwise.
    pub logarithmic: bool,
    /// The significant digits that a reader is shown.
    pub(super) digits: usize,
    /// The field with its confidence limit or standard error, and the sign that goes between them.
    pub(super) margin: Option<(char, Field)>,
    reach: Reach,
}

/// The row of a field that only one point's result has.
const fn plain(name: &'static str) -> FieldInfo {
    FieldInfo { name, label: "", unit: "", logarithmic: false, digits: 6, margin: None, reach: Reach::Point }
}

/// The row of a field that a sweep's table has, but that cannot be drawn.
const fn column(name: &'static str) -> FieldInfo {
    FieldInfo { reach: Reach::Table, ..plain(name) }
}

/// The row of a number that is drawn on a linear scale.
const fn linear(name: &'static str, label: &'static str, unit: &'static str) -> FieldInfo {
    FieldInfo { label, unit, reach: Reach::Axis, ..plain(name) }
}

/// The row of a number that is drawn on a log scale.
const fn log(name: &'static str, label: &'static str, unit: &'static str) -> FieldInfo {
    FieldInfo { logarithmic: true, ..linear(name, label, unit) }
}

/// The row of a number of the fitted channel, whose standard error is in `error`.
const fn fitted(name: &'static str, label: &'static str, error: Field) -> FieldInfo {
    FieldInfo { label, ..plain(name).digits(4).margin('±', error) }
}

impl FieldInfo {
    /// Shows it with other than six digits.
    const fn digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    /// Shows `field` beside it, after `sign`.
    const fn margin(self, sign: char, field: Field) -> Self {
        Self { margin: Some((sign, field)), ..self }
    }
}

/// The unit of rates and penalties.
const BITS: &str = "bit/round";

/// Declares [`Field`] and its table, from one row for each variant.
macro_rules! fields {
    ($($variant:ident => $row:expr,)+) => {
        /// A field of a result. `docs/parameters.md` and `docs/measured-data.md` describe each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Field {
            $(#[doc = concat!("See [`Field::info`] for the row of `", stringify!($variant), "`.")] $variant,)+
        }

        impl Field {
            /// Every field. Those of a sweep's table are in the order of its columns.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        /// The rows, in the order of the variants.
        static ROWS: [FieldInfo; Field::ALL.len()] = [$($row),+];
    };
}

fields! {
    Rate => log("rate", "Secret-key rate", BITS),
    RawRate => linear("raw_rate", "Rate before clamping", BITS),
    MutualInformation => linear("mutual_information", "Mutual information", BITS),
    Holevo => linear("holevo", "Eve's information at this n", BITS),
    CutoffPenalty => log("cutoff_penalty", "Cutoff penalty δ at this n", BITS),
    FiniteSizePenalty => log("finite_size_penalty", "Smoothing and hashing", BITS),
    GammaB => linear("gamma_b", "Bob's variance γʙ", ""),
    GammaAb => linear("gamma_ab", "Correlation γᴀʙ", ""),
    Cutoff => linear("cutoff", "Photon cutoff N", ""),
    V => linear("v", "Mean power v", "").margin('≤', Field::VMax),
    C => linear("c", "Covariance c", "").margin('≥', Field::CMin),
    P0 => log("p0", "Out of range P₀", "").digits(3).margin('≤', Field::P0Max),
    Epsilon => log("epsilon", "Total ε", "").digits(3),
    Gap => log("gap", "Solver gap", BITS).digits(1),
    Certified => column("certified"),
    Alpha => linear("alpha", "Amplitude α", ""),
    Range => linear("range", "Range R", "σ"),
    Shaping => linear("shaping", "Shaping ν", ""),
    Reconciled => linear("reconciled", "After error correction", BITS),
    VMax => linear("v_max", "Upper limit of v", ""),
    CMin => linear("c_min", "Lower limit of c", ""),
    P0Max => log("p0_max", "Upper limit of P₀", "").digits(3),
    BitsPerSecond => log("bits_per_second", "Secret-key rate", "bit/s"),
    Bound => column("bound"),
    Reason => column("reason"),
    Note => column("note"),
    Kind => column("kind"),
    Attacks => column("attacks"),
    Test => log("test", "Test fraction γ", ""),
    Renyi => log("renyi", "Rényi parameter t", ""),
    RateDeviation => log("rate_deviation", "Rate's standard deviation", BITS).digits(3),
    Cut => linear("cut", "Post-selection", ""),
    BlockSeconds => log("block_seconds", "Time of a block", "s").digits(3),
    BetaLimit => linear("beta_limit", "Best β of any code", "").digits(4),
    FiniteSizeCost => linear("finite_size_cost", "Finite size", BITS),
    // The columns above keep their places, so a new one goes here.
    Error => column("error"),

    DroppedPenalty => FieldInfo { label: "Dropped frames", ..plain("dropped_penalty") },
    Proof => plain("proof"),
    Query => plain("query"),
    Remarks => plain("remarks"),
    Remedies => plain("remedies"),

    // Of a result that is explained.
    AsymptoticReconciled => plain("asymptotic_reconciled"),
    AsymptoticHolevo => plain("asymptotic_holevo"),
    AsymptoticCutoffPenalty => plain("asymptotic_cutoff_penalty"),
    ConverterCost => FieldInfo { label: "Range and bins", ..plain("converter_cost") },
    BetterRange => plain("better_range"),
    BetterBins => plain("better_bins"),

    // Of a measured run.
    N => FieldInfo { label: "Rounds n", ..plain("n").digits(12) },
    Bins => plain("bins"),
    Entropy => plain("entropy"),
    KeyLength => plain("key_length"),
    KeyLengthLowShotNoise => plain("key_length_low_shot_noise"),
    Warning => plain("warning"),
    Caveat => plain("caveat"),
    ShotNoise => plain("shot_noise"),
    ShotNoiseError => plain("shot_noise_error"),
    FitTransmittance => fitted("fit_transmittance", "Fitted transmittance η", Field::FitTransmittanceError),
    FitTransmittanceError => plain("fit_transmittance_error").digits(2),
    FitNoise => fitted("fit_noise", "Fitted noise u", Field::FitNoiseError),
    FitNoiseError => plain("fit_noise_error").digits(2),
    FitXiIn => fitted("fit_xi_in", "Fitted ξ at input (SNU)", Field::FitXiInError),
    FitXiInError => plain("fit_xi_in_error").digits(2),
    FitXiOut => fitted("fit_xi_out", "Fitted ξ at output (SNU)", Field::FitXiOutError),
    FitXiOutError => plain("fit_xi_out_error").digits(2),
    Outlook => plain("outlook"),
    // These two stand once for each proof of the outlook, with its word in front.
    RoundsNeeded => plain("rounds_needed"),
    AsymptoticRate => plain("asymptotic_rate"),

    // Of a design's limits.
    MaxLoss => plain("max_loss"),
    MaxKm => plain("max_km"),
    MinTransmittance => plain("min_transmittance"),
    MaxNoise => plain("max_noise"),
    MaxXiIn => plain("max_xi_in"),
    MaxXiOut => plain("max_xi_out"),
    MinN => plain("min_n"),
    MinSeconds => plain("min_seconds"),
    MinBits => plain("min_bits"),
    MinBins => plain("min_bins"),
}

impl Field {
    /// Its row of the table.
    pub fn info(self) -> &'static FieldInfo {
        &ROWS[self as usize]
    }

    /// How JSON and CSV spell it.
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// The field that is spelled like this.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|field| field.name() == name)
    }

    /// The numbers that a figure can draw.
    pub fn drawable() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|field| field.info().reach == Reach::Axis)
    }

    /// The result columns of a sweep's table, in order.
    pub fn columns() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|field| field.info().reach != Reach::Point)
    }

    /// Whether it is 0 exactly where there is no key.
    pub fn is_key_rate(self) -> bool {
        matches!(self, Self::Rate | Self::BitsPerSecond)
    }
}

impl fmt::Display for Field {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
