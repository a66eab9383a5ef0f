//! The one table of keys. It drives the parser, the form, `--help` and the check of the docs.

use std::ops::RangeInclusive;

use cvrate_core::{Proof, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    Alice,
    Channel,
    Detector,
    PostProcessing,
    Data,
}

#[derive(Debug, PartialEq)]
pub struct Numeric {
    pub limits: RangeInclusive<f64>,
    /// The ends of a sweep that names none.
    pub span: [f64; 2],
    /// What a slider covers, and whether it does so in ratios.
    pub slider: ([f64; 2], bool),
    pub whole: bool,
    /// Whether a sweep steps in ratios.
    pub geometric: bool,
    /// Words allowed in place of a number.
    pub words: &'static [&'static str],
}

#[derive(Debug, PartialEq)]
pub enum Kind {
    Number(Numeric),
    Choice(&'static [&'static str]),
    Modulation,
    Points,
    /// The role of each column of a file.
    Columns,
    /// A file's number for each symbol.
    Labels,
}

#[derive(Debug, PartialEq)]
pub struct Parameter {
    pub key: &'static str,
    /// The first key for the same quantity. Only one spelling may be given.
    pub quantity: &'static str,
    pub group: Group,
    pub label: &'static str,
    pub unit: &'static str,
    /// Empty if there is none.
    pub default: &'static str,
    pub kind: Kind,
    pub help: &'static str,
}

impl Parameter {
    pub fn find(key: &str) -> Option<&'static Self> {
        PARAMETERS.iter().find(|parameter| parameter.key == key)
    }

    pub fn numeric(&self) -> Option<&Numeric> {
        if let Kind::Number(numeric) = &self.kind { Some(numeric) } else { None }
    }

    /// Whether measured data takes its place.
    pub fn is_simulated(&self) -> bool {
        self.group == Group::Channel || self.key == "n"
    }

    /// This key and the other spellings of its quantity.
    pub fn spellings(&self) -> impl Iterator<Item = &'static Self> + use<> {
        let quantity = self.quantity;
        PARAMETERS.iter().filter(move |other| other.quantity == quantity)
    }

    const fn or(mut self, quantity: &'static str) -> Self {
        self.quantity = quantity;
        self
    }
}

const fn key(
    group: Group,
    [key, label, unit, default]: [&'static str; 4],
    kind: Kind,
    help: &'static str,
) -> Parameter {
    Parameter { key, quantity: key, group, label, unit, default, kind, help }
}

const fn linear(limits: RangeInclusive<f64>, span: [f64; 2], slider: [f64; 2], words: &'static [&'static str]) -> Kind {
    Kind::Number(Numeric { limits, span, slider: (slider, false), whole: false, geometric: false, words })
}

/// Swept evenly, but too wide for an even slider.
const fn wide(limits: RangeInclusive<f64>, span: [f64; 2], slider: [f64; 2], words: &'static [&'static str]) -> Kind {
    Kind::Number(Numeric { limits, span, slider: (slider, true), whole: false, geometric: false, words })
}

const fn geometric(
    limits: RangeInclusive<f64>,
    span: [f64; 2],
    slider: [f64; 2],
    words: &'static [&'static str],
) -> Kind {
    Kind::Number(Numeric { limits, span, slider: (slider, true), whole: false, geometric: true, words })
}

const fn whole(limits: RangeInclusive<f64>, span: [f64; 2], geometric: bool) -> Kind {
    let slider = ([*limits.start(), *limits.end()], geometric);
    Kind::Number(Numeric { limits, span, slider, whole: true, geometric, words: &[] })
}

const fn epsilon(names: [&'static str; 4], help: &'static str) -> Parameter {
    key(PostProcessing, names, geometric(limits::EPSILON, [1e-20, 1e-4], [1e-40, 0.01], &[]), help)
}

use Group::{Alice, Channel, Data, Detector, PostProcessing};
const POSITIVE: RangeInclusive<f64> = f64::MIN_POSITIVE..=1e30;

#[rustfmt::skip]
pub static PARAMETERS: [Parameter; 41] = [
    key(Alice, ["modulation", "Modulation", "", "qpsk"], Kind::Modulation,
        "The constellation of coherent states that Alice sends."),
    key(Alice, ["points", "Custom points", "", ""], Kind::Points,
        "Your own constellation, re:im:weight~re:im:weight~…, scaled to the amplitude.").or("modulation"),
    key(Alice, ["shaping", "Shaping ν", "", "0"], linear(limits::SHAPING, [0.0, 0.2], [0.0, 0.3], &["binomial", "opt"]),
        "QAM weights exp(−ν(i²+j²)); 0 is uniform."),
    key(Alice, ["alpha", "Amplitude α", "", "0.5"], wide(limits::ALPHA, [0.1, 1.0], [0.05, 5.0], &["opt"]),
        "Root of the mean photon number that Alice sends."),
    key(Alice, ["va", "Modulation variance", "SNU", ""], wide(2e-4..=50.0, [0.05, 2.0], [0.005, 50.0], &["opt"]),
        "Twice the mean photon number that Alice sends.").or("alpha"),
    key(Channel, ["loss", "Loss", "dB", "1"], linear(0.0..=80.0, [0.0, 6.0], [0.0, 30.0], &[]),
        "Attenuation between Alice and Bob."),
    key(Channel, ["km", "Distance", "km", ""], linear(0.0..=1e6, [0.0, 30.0], [0.0, 150.0], &[]),
        "Length of the fibre, up to 80 dB of loss.").or("loss"),
    key(Channel, ["transmittance", "Transmittance η", "", ""], linear(limits::TRANSMITTANCE, [0.25, 1.0], [0.01, 1.0], &[]),
        "The share of Alice's light that reaches Bob.").or("loss"),
    key(Channel, ["db_per_km", "Fibre loss", "dB/km", "0.2"], linear(1e-6..=1000.0, [0.14, 0.4], [0.1, 0.5], &[]),
        "Turns the distance into a loss."),
    key(Channel, ["noise", "Noise u", "photons", "0.001"], wide(limits::NOISE, [0.0, 0.01], [1e-6, 1.0], &[]),
        "Thermal photons at the channel's output."),
    key(Channel, ["xi_in", "Excess noise at input", "SNU", ""], wide(0.0..=2e9, [0.0, 0.02], [1e-5, 1.0], &[]),
        "2u/η: excess noise referred to Alice's side.").or("noise"),
    key(Channel, ["xi_out", "Excess noise at output", "SNU", ""], wide(0.0..=20.0, [0.0, 0.02], [1e-5, 1.0], &[]),
        "2u: excess noise at the channel's output, in front of the detector.").or("noise"),
    key(Channel, ["xi_det", "Excess noise as detected", "SNU", ""], wide(0.0..=20.0, [0.0, 0.02], [1e-5, 1.0], &[]),
        "The same behind the detector's loss, without electronic noise: other tools' ξ at Bob.").or("noise"),
    key(Detector, ["range", "Range R", "σ", "7"], linear(limits::RANGE, [4.0, 10.0], [2.0, 20.0], &["opt"]),
        "Each quadrature is read within ±R vacuum standard deviations."),
    key(Detector, ["bins", "Bins d", "", "16"], whole(limits::BINS, [4.0, 256.0], true),
        "Bins for each quadrature: 2 to the power of the converter's bits."),
    key(Detector, ["det_eff", "Detector efficiency", "", "1"], linear(limits::EFFICIENCY, [0.5, 1.0], [0.2, 1.0], &[]),
        "The share of the arriving light that is detected."),
    key(Detector, ["det_noise", "Electronic noise", "SNU", "0"], linear(limits::NOISE, [0.0, 0.02], [0.0, 0.2], &[]),
        "Noise that the electronics add to each quadrature."),
    key(Detector, ["detector", "Trust", "", "untrusted"], Kind::Choice(&["untrusted", "trusted"]),
        "A trusted detector's loss and noise are not charged to Eve."),
    key(PostProcessing, ["proof", "Proof", "", "paper"],
        Kind::Choice(Proof::WORDS),
        "The security argument, or a reference curve. Tight and entropy are our own, not peer reviewed."),
    key(PostProcessing, ["n", "Block size n", "", "inf"], geometric(limits::BLOCK_SIZE, [1e8, 1e14], [1e5, 1e16], &["inf"]),
        "Rounds in one block; inf gives the asymptotic rate."),
    key(PostProcessing, ["beta", "Reconciliation β", "", "0.97"], linear(limits::EFFICIENCY, [0.85, 1.0], [0.8, 1.0], &[]),
        "The share of the mutual information that error correction keeps."),
    key(PostProcessing, ["test", "Test fraction γ", "", "opt"], geometric(limits::TEST, [0.01, 0.5], [0.001, 0.9], &["opt"]),
        "The share of the rounds that are announced to test the channel."),
    key(PostProcessing, ["renyi", "Rényi parameter t", "", "opt"], geometric(limits::RENYI, [1e-6, 1e-2], [1e-8, 1.0], &["opt"]),
        "The Rényi order less 1. Larger makes hashing cheaper, and the tests looser."),
    key(PostProcessing, ["levels", "Levels", "", "3"], whole(limits::LEVELS, [1.0, 8.0], false),
        "The magnitudes of each quadrature that Bob announces in a key round."),
    key(PostProcessing, ["cut", "Post-selection", "", "0"], linear(limits::CUT, [0.0, 1.5], [0.0, 2.0], &["opt"]),
        "Outcomes of a smaller amplitude than this are dropped."),
    epsilon(["eps", "Security ε", "", "1e-10"], "Sets each of the failure probabilities."),
    epsilon(["eps_s", "Smoothing ε", "", ""], "The smoothing parameter alone."),
    epsilon(["eps_h", "Hashing ε", "", ""], "The failure probability of privacy amplification alone."),
    epsilon(["eps_pe", "Estimation ε", "", ""], "The failure probability of parameter estimation alone."),
    epsilon(["eps_cor", "Correctness ε", "", ""], "The failure probability of verification alone."),
    key(PostProcessing, ["bound", "Correlation bound", "", "auto"], Kind::Choice(&["auto", "sdp", "moments"]),
        "The full program, or a faster relaxation; auto is sdp up to four points."),
    key(PostProcessing, ["dim", "Fock states", "", ""], whole(limits::DIMENSION, [50.0, 100.0], false),
        "Where paper-infinite truncates (just above R² by default), and lin (13 by default, up to 41)."),
    key(PostProcessing, ["clock", "Clock", "Hz", ""], wide(POSITIVE, [1e6, 1e9], [1e6, 1e11], &[]),
        "Rounds a second; adds the rate in bit/s."),
    key(Data, ["leak", "Leak", "bit/round", ""], linear(limits::LEAK, [0.0, 10.0], [0.0, 20.0], &[]),
        "What error correction really disclosed; without it, β is used."),
    key(Data, ["shot_noise", "Shot noise", "", "1"], wide(POSITIVE, [0.5, 2.0], [0.1, 10.0], &[]),
        "The variance of each of Bob's columns on vacuum, without electronic noise."),
    key(Data, ["shot_noise_error", "Shot-noise error", "", "0"], wide(0.0..=0.3, [0.0, 0.01], [1e-5, 0.1], &[]),
        "The relative uncertainty of shot noise; the key is the least that it allows."),
    key(Data, ["alpha_error", "Amplitude error", "", "0"], wide(0.0..=0.5, [0.0, 0.1], [1e-4, 0.3], &[]),
        "The relative uncertainty of α; the key is the least that it allows."),
    key(Data, ["align", "Align", "", "none"], Kind::Choice(&["none", "auto"]),
        "Auto removes Bob's offset, rotation, mirror and delay, fitted to the run itself."),
    key(Data, ["columns", "Columns", "", ""], Kind::Columns,
        "The role of each column in order, such as -~bob_q~bob_p. It overrides a header."),
    key(Data, ["labels", "Labels", "", ""], Kind::Labels,
        "The file's number for each symbol, in the constellation's order, such as 0~1~3~2."),
    key(Data, ["dtype", "Raw samples", "", ""], Kind::Choice(&["int8", "uint8", "int16", "uint16", "float32", "float64"]),
        "The type of a file with no header: little-endian, q and p alternating."),
];
