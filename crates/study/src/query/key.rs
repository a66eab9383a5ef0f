//! The one table of keys. It drives the parser, the form, `--help`, exports, plans and the check of the docs.

use std::fmt;
use std::ops::RangeInclusive;

use cvrate_core::internal::{Ingredient, defaults};
use cvrate_core::{Proof, limits};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::key_info::Group::{Alice, Channel, Data, Detector, PostProcessing, Sweep, View, Wording};
use super::key_info::InExport::{Always, Applied, IfGiven};
use super::key_info::{KeyInfo, Kind, Numeric, figure, geometric, key, linear, whole, wide};
use super::{Modulation, Value, Word};
use crate::result::Field;

/// Any number above 0 that can be squared.
const POSITIVE: RangeInclusive<f64> = f64::MIN_POSITIVE..=1e30;

/// The row of a failure probability.
const fn epsilon(name: &'static str, label: &'static str, ingredient: Ingredient) -> KeyInfo {
    let kind = geometric(limits::EPSILON, [1e-20, 1e-4], [1e-40, 0.01]);
    key(PostProcessing, name, label, kind).part_of(ingredient).advanced()
}

/// Declares [`Key`] and its table, from one row for each variant.
macro_rules! keys {
    ($($variant:ident => $row:expr,)+) => {
        /// A key of a query. `docs/parameters.md` and `docs/figures.md` describe each.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Key {
            $(#[doc = concat!("See [`Key::info`] for the row of `", stringify!($variant), "`.")] $variant,)+
        }

        impl Key {
            /// Every key, in the order in which settings are written.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        /// The rows, in the order of the variants.
        static ROWS: [KeyInfo; Key::ALL.len()] = [$($row),+];
    };
}

keys! {
    Modulation => key(Alice, "modulation", "Modulation", Kind::Modulation)
        .default(Value::Modulation(Modulation::Psk(4))).part_of(Ingredient::Constellation).in_export(Always).fixed_by_plan()
        .help("The constellation of coherent states that Alice sends."),
    Points => key(Alice, "points", "Custom points", Kind::Points).spells(Key::Modulation).advanced()
        .help("Your own constellation, re:im:weight~re:im:weight~…, scaled to the amplitude."),
    Shaping => key(Alice, "shaping", "Shaping ν", linear(limits::SHAPING, [0.0, 0.2], [0.0, 0.3]))
        .or(&[Word::Binomial, Word::Opt]).default(Value::Number(0.0)).reported_as(Field::Shaping)
        .part_of(Ingredient::Constellation).strict().in_export(IfGiven).fixed_by_plan()
        .help("QAM weights exp(−ν(i²+j²)); 0 is uniform."),
    Alpha => key(Alice, "alpha", "Amplitude α", wide(limits::ALPHA, [0.1, 1.0], [0.05, 5.0]))
        .or(&[Word::Opt]).default(Value::Number(defaults::ALPHA)).reported_as(Field::Alpha)
        .part_of(Ingredient::Signal).in_export(IfGiven).fixed_by_plan()
        .help("Root of the mean photon number that Alice sends."),
    Va => key(Alice, "va", "Modulation variance", wide(2e-4..=50.0, [0.05, 2.0], [0.005, 50.0]))
        .or(&[Word::Opt]).unit("SNU").spells(Key::Alpha)
        .help("Twice the mean photon number that Alice sends."),

    Loss => key(Channel, "loss", "Loss", linear(0.0..=80.0, [0.0, 6.0], [0.0, 30.0]))
        .unit("dB").default(Value::Number(defaults::LOSS))
        .help("Attenuation between Alice and Bob."),
    Km => key(Channel, "km", "Distance", linear(0.0..=1e6, [0.0, 30.0], [0.0, 150.0])).unit("km").spells(Key::Loss)
        .help("Length of the fibre, up to 80 dB of loss."),
    Transmittance => key(Channel, "transmittance", "Transmittance η", linear(limits::TRANSMITTANCE, [0.25, 1.0], [0.01, 1.0]))
        .spells(Key::Loss)
        .help("The share of Alice's light that reaches Bob."),
    DbPerKm => key(Channel, "db_per_km", "Fibre loss", linear(1e-6..=1000.0, [0.14, 0.4], [0.1, 0.5]))
        .unit("dB/km").default(Value::Number(0.2)).strict()
        .help("Turns the distance into a loss."),
    Noise => key(Channel, "noise", "Noise u", wide(limits::NOISE, [0.0, 0.01], [1e-6, 1.0]))
        .unit("photons").default(Value::Number(defaults::NOISE)).part_of(Ingredient::Signal)
        .help("Thermal photons at the channel's output."),
    XiIn => key(Channel, "xi_in", "Excess noise at input", wide(0.0..=2e9, [0.0, 0.02], [1e-5, 1.0]))
        .unit("SNU").spells(Key::Noise)
        .help("2u/η: excess noise referred to Alice's side."),
    XiOut => key(Channel, "xi_out", "Excess noise at output", wide(0.0..=20.0, [0.0, 0.02], [1e-5, 1.0]))
        .unit("SNU").spells(Key::Noise)
        .help("2u: excess noise at the channel's output, in front of the detector."),
    XiDet => key(Channel, "xi_det", "Excess noise as detected", wide(0.0..=20.0, [0.0, 0.02], [1e-5, 1.0]))
        .unit("SNU").spells(Key::Noise)
        .help("The same behind the detector's loss, without electronic noise: other tools' ξ at Bob."),
    PhaseNoise => key(Channel, "phase_noise", "Phase noise", wide(0.0..=1.0, [0.0, 0.01], [1e-5, 0.1]))
        .unit("rad²").default(Value::Number(0.0)).advanced().optional().part_of(Ingredient::Signal)
        .help("The variance of the phase that tracking leaves. It turns signal into noise."),
    Fading => key(Channel, "fading", "Fading", wide(0.0..=10.0, [0.0, 0.01], [1e-5, 1.0]))
        .default(Value::Number(0.0)).advanced().optional().part_of(Ingredient::Signal)
        .help("The variance of √η over the square of its mean. The loss gives the mean of η."),

    Range => key(Detector, "range", "Range R", linear(limits::RANGE, [4.0, 10.0], [2.0, 20.0]))
        .or(&[Word::Opt]).unit("σ").default(Value::Number(defaults::RANGE)).reported_as(Field::Range)
        .part_of(Ingredient::Grid).in_export(Always).fixed_by_plan()
        .help("Each quadrature is read within ±R vacuum standard deviations."),
    Bins => key(Detector, "bins", "Bins d", whole(limits::BINS, [4.0, 256.0], true))
        .default(Value::Number(defaults::BINS as f64)).part_of(Ingredient::Grid).in_export(Always).fixed_by_plan()
        .help("Bins for each quadrature: 2 to the power of the converter's bits."),
    Bits => key(Detector, "bits", "Converter bits", whole(1.0..=16.0, [2.0, 12.0], false)).unit("bits").spells(Key::Bins)
        .help("The converter's bits, which give 2 to that power of bins. Past 12, neighbouring codes are merged."),
    DetEff => key(Detector, "det_eff", "Detector efficiency", linear(limits::EFFICIENCY, [0.5, 1.0], [0.2, 1.0]))
        .default(Value::Number(defaults::DETECTOR_EFFICIENCY)).advanced().in_export(IfGiven).fixed_by_plan()
        .help("The share of the arriving light that is detected."),
    DetNoise => key(Detector, "det_noise", "Electronic noise", linear(limits::NOISE, [0.0, 0.02], [0.0, 0.2]))
        .unit("SNU").default(Value::Number(defaults::ELECTRONIC_NOISE)).advanced()
        .part_of(Ingredient::Signal).in_export(IfGiven).fixed_by_plan()
        .help("Noise that the electronics add to each quadrature."),
    Detector => key(Detector, "detector", "Trust", Kind::Choice(&[Word::Untrusted, Word::Trusted]))
        .default(Value::Word(Word::Untrusted)).advanced().in_export(IfGiven).fixed_by_plan()
        .help("A trusted detector's loss and noise are not charged to Eve."),

    Proof => key(PostProcessing, "proof", "Proof", Kind::Proof).default(Value::Proof(Proof::Paper)).fixed_by_plan()
        .help("The security proof, or a curve to compare with. Tight, entropy and general are our own, not peer reviewed."),
    N => key(PostProcessing, "n", "Block size n", geometric(limits::BLOCK_SIZE, [1e8, 1e14], [1e5, 1e16]))
        .or(&[Word::Inf]).default(Value::Word(Word::Inf)).part_of(Ingredient::Block)
        .help("Rounds in one block; inf gives the asymptotic rate."),
    Seconds => key(PostProcessing, "seconds", "Block time", geometric(POSITIVE, [0.1, 1e4], [1e-3, 1e6]))
        .or(&[Word::Inf]).unit("s").spells(Key::N)
        .help("How long one block takes. It gives n, with the clock and the overhead."),
    Beta => key(PostProcessing, "beta", "Reconciliation β", linear(limits::EFFICIENCY, [0.85, 1.0], [0.8, 1.0]))
        .default(Value::Number(defaults::BETA)).part_of(Ingredient::Signal)
        .help("The share of the mutual information that error correction keeps."),
    Test => key(PostProcessing, "test", "Test fraction γ", geometric(limits::TEST, [0.01, 0.5], [0.001, 0.9]))
        .or(&[Word::Opt]).default(Value::Word(Word::Opt)).reported_as(Field::Test)
        .part_of(Ingredient::TestRounds).fixed_by_plan()
        .help("The share of the rounds that are announced to test the channel."),
    Renyi => key(PostProcessing, "renyi", "Rényi parameter t", geometric(limits::RENYI, [1e-6, 1e-2], [1e-8, 1.0]))
        .or(&[Word::Opt]).default(Value::Word(Word::Opt)).reported_as(Field::Renyi)
        .part_of(Ingredient::RenyiOrder).fixed_by_plan()
        .help("The Rényi order less 1. Larger makes hashing cheaper, and the tests looser."),
    Levels => key(PostProcessing, "levels", "Levels", whole(limits::LEVELS, [1.0, 8.0], false))
        .default(Value::Number(defaults::LEVELS as f64)).part_of(Ingredient::Levels).fixed_by_plan()
        .help("The magnitudes of each quadrature that Bob announces in a key round."),
    Cut => key(PostProcessing, "cut", "Post-selection", linear(limits::CUT, [0.0, 1.5], [0.0, 2.0]))
        .or(&[Word::Opt]).default(Value::Number(defaults::CUT)).reported_as(Field::Cut).part_of(Ingredient::PostSelection)
        .help("Outcomes of a smaller amplitude than this are dropped."),
    Eps => epsilon("eps", "Security ε", Ingredient::Block).default(Value::Number(defaults::EPSILON))
        .help("Sets each of the failure probabilities."),
    EpsS => epsilon("eps_s", "Smoothing ε", Ingredient::Estimation)
        .help("The smoothing parameter alone."),
    EpsH => epsilon("eps_h", "Hashing ε", Ingredient::Block)
        .help("The failure probability of privacy amplification alone."),
    EpsPe => epsilon("eps_pe", "Estimation ε", Ingredient::Estimation)
        .help("The failure probability of parameter estimation alone."),
    EpsCor => epsilon("eps_cor", "Correctness ε", Ingredient::Verification)
        .help("The failure probability of verification alone."),
    Bound => key(PostProcessing, "bound", "Correlation bound", Kind::Choice(&[Word::Auto, Word::Sdp, Word::Moments]))
        .default(Value::Word(Word::Auto)).advanced().part_of(Ingredient::CorrelationBound)
        .help("The full program, or our own faster relaxation (not peer reviewed); auto is sdp up to four points."),
    Dim => key(PostProcessing, "dim", "Fock states", whole(limits::DIMENSION, [50.0, 100.0], false))
        .advanced().part_of(Ingredient::FockStates).strict()
        .help("Where paper-infinite truncates (just above R² by default), and lin (13 by default, up to 41)."),
    Clock => key(PostProcessing, "clock", "Clock", wide(POSITIVE, [1e6, 1e9], [1e6, 1e11])).unit("Hz")
        .help("Symbols a second, such as 1e8 or 100 MBd. It adds the rate in bit/s, and the time of a block."),
    Overhead => key(PostProcessing, "overhead", "Overhead", linear(0.0..=0.99, [0.0, 0.9], [0.0, 0.9]))
        .default(Value::Number(0.0)).advanced().optional()
        .help("The share of the clock that is spent on pilots and calibration."),
    Fer => key(PostProcessing, "fer", "Frame error rate", linear(0.0..=0.99, [0.0, 0.2], [0.0, 0.5]))
        .default(Value::Number(0.0)).advanced().optional().part_of(Ingredient::Signal)
        .help("The share of the frames that error correction fails on."),
    Failed => key(PostProcessing, "failed", "Failed frames", Kind::Choice(&[Word::Disclosed, Word::Dropped]))
        .default(Value::Word(Word::Disclosed)).advanced().optional().part_of(Ingredient::Signal)
        .help("The proofs cover failed frames that are disclosed. Dropping them, as most papers do, gives only an estimate."),
    // The proofs with a Rényi order are those whose length varies from run to run.
    Abort => key(PostProcessing, "abort", "Abort probability", geometric(1e-6..=0.5, [1e-6, 0.5], [1e-6, 0.5]))
        .advanced().part_of(Ingredient::RenyiOrder)
        .help("Gives the rate of a fixed length that an honest run misses this often, in place of the mean."),

    Leak => key(Data, "leak", "Leak", linear(limits::LEAK, [0.0, 10.0], [0.0, 20.0])).unit("bit/round").in_export(IfGiven)
        .help("What error correction really disclosed; without it, β is used."),
    ShotNoise => key(Data, "shot_noise", "Shot noise", wide(POSITIVE, [0.5, 2.0], [0.1, 10.0]))
        .default(Value::Number(1.0)).reported_as(Field::ShotNoise).in_export(Always)
        .help("The variance of each of Bob's columns on vacuum, without electronic noise."),
    ShotNoiseError => key(Data, "shot_noise_error", "Shot-noise error", wide(0.0..=0.3, [0.0, 0.01], [1e-5, 0.1]))
        .default(Value::Number(0.0)).reported_as(Field::ShotNoiseError).in_export(IfGiven)
        .help("The relative uncertainty of shot noise; the key is the least that it allows."),
    AlphaError => key(Data, "alpha_error", "Amplitude error", wide(0.0..=0.5, [0.0, 0.1], [1e-4, 0.3]))
        .default(Value::Number(0.0)).in_export(IfGiven)
        .help("The relative uncertainty of α; the key is the least that it allows."),
    Align => key(Data, "align", "Align", Kind::Choice(&[Word::None, Word::Auto]))
        .default(Value::Word(Word::None)).in_export(Applied)
        .help("Auto removes Bob's offset, rotation, mirror and delay, fitted to the run itself."),
    Offset => key(Data, "offset", "Offset", Kind::Pair).default(Value::Pair([0.0; 2])).advanced().optional().in_export(Applied)
        .help("Bob's offset as q:p, in his file's units. With the next three it states a frame, which a plan takes."),
    Phase => key(Data, "phase", "Phase", linear(-360.0..=360.0, [-180.0, 180.0], [-180.0, 180.0]))
        .unit("°").default(Value::Number(0.0)).advanced().optional().in_export(Applied)
        .help("How far Bob's record is turned anticlockwise against Alice's."),
    Mirror => key(Data, "mirror", "Mirror", Kind::Choice(&[Word::No, Word::Yes]))
        .default(Value::Word(Word::No)).advanced().optional().in_export(Applied)
        .help("Whether Bob's p had its sign changed, before the turn."),
    Delay => key(Data, "delay", "Delay", whole(-1e6..=1e6, [-1000.0, 1000.0], false))
        .unit("rounds").default(Value::Number(0.0)).advanced().optional().in_export(Applied)
        .help("The rounds by which Bob's record is late against Alice's."),
    Columns => key(Data, "columns", "Columns", Kind::Columns).in_export(Applied)
        .help("The role of each column in order, such as -~bob_q~bob_p. It overrides a header."),
    Labels => key(Data, "labels", "Labels", Kind::Labels).in_export(Applied)
        .help("The file's number for each symbol, in the constellation's order, such as 0~1~3~2."),
    Dtype => key(Data, "dtype", "Raw samples", Kind::SampleType).in_export(Applied)
        .help("The type of a file with no header, in which q and p alternate. It is little-endian unless it ends in _be."),

    X => figure(Sweep, "x"),
    From => figure(Sweep, "from"),
    To => figure(Sweep, "to"),
    Steps => figure(Sweep, "steps"),
    Y => figure(Sweep, "y"),
    YScale => figure(Sweep, "yscale"),
    Map => figure(Sweep, "map"),
    MapFrom => figure(Sweep, "map_from"),
    MapTo => figure(Sweep, "map_to"),
    MapSteps => figure(Sweep, "map_steps"),
    View => figure(Sweep, "view"),
    Embed => figure(View, "embed"),
    Controls => figure(View, "controls"),
    Theme => figure(View, "theme"),
    Curve => figure(View, "curve"),
    YMin => figure(View, "ymin"),
    YMax => figure(View, "ymax"),
    Marks => figure(View, "marks"),
    Pins => figure(View, "pins"),
    Overlays => figure(View, "overlays"),
    Ticks => figure(View, "ticks"),
    Link => figure(View, "link"),
    Caption => figure(View, "caption"),
    Title => figure(Wording, "title"),
    XLabel => figure(Wording, "xlabel"),
    YLabel => figure(Wording, "ylabel"),
    Legend => figure(Wording, "legend"),
}

impl Key {
    /// Its row of the table.
    pub fn info(self) -> &'static KeyInfo {
        &ROWS[self as usize]
    }

    /// How a query spells it.
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// The key that a query spells like this.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.name() == name)
    }

    /// The keys of one point, which are all but a figure's own.
    pub fn of_point() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().filter(|key| !key.is_of_figure())
    }

    /// Whether it is one of a figure's own keys.
    pub fn is_of_figure(self) -> bool {
        matches!(self.info().kind, Kind::Figure)
    }

    /// Whether it applies to measured data only.
    pub fn is_of_data(self) -> bool {
        self.info().group == Data
    }

    /// Whether measured data takes its place.
    pub fn is_simulated(self) -> bool {
        self.info().group == Channel || self.quantity() == Self::N
    }

    /// What it allows, if it is a number.
    pub fn numeric(self) -> Option<&'static Numeric> {
        if let Kind::Number(numeric) = &self.info().kind { Some(numeric) } else { None }
    }

    /// The first key for its quantity, such as `loss` for `km`.
    #[must_use]
    pub fn quantity(self) -> Self {
        self.info().spells.unwrap_or(self)
    }

    /// This key and the other spellings of its quantity.
    pub fn spellings(self) -> impl Iterator<Item = Self> {
        let quantity = self.quantity();
        Self::ALL.iter().copied().filter(move |other| other.quantity() == quantity)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl Serialize for Key {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Key {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::named(&String::deserialize(deserializer)?).ok_or_else(|| serde::de::Error::custom("unknown key"))
    }
}
