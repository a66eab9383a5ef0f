//! What is said about each method, in one place.

use Ingredient::{
    Block, Constellation, CorrelationBound, Estimation, FockStates, Grid, Levels, PostSelection, RenyiOrder, Signal,
    TestRounds, Verification,
};

/// How far a result can be relied on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultKind {
    /// A checked proof.
    Bound,
    /// It rests on an assumed cutoff or an unconfirmed formula.
    Estimate,
    /// A curve to compare with.
    Reference,
}

impl ResultKind {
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

/// What Bob measures with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detection {
    /// No range and no bins, so there can be no measured data.
    Ideal,
    /// A range, and any number of bins.
    Binned,
    /// The same, with an edge at 0.
    EvenlyBinned,
    /// A range and bins behind one simulated attack, so there can be no measured data.
    Simulated,
}

/// A part of a scenario that only some methods use. Each query key names the one that it belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ingredient {
    /// The points and their weights.
    Constellation,
    /// The amplitude, the noise and the efficiency of reconciliation.
    Signal,
    /// The detector's range and bins.
    Grid,
    /// The block size, and the hashing that ends a block.
    Block,
    /// Smoothing and parameter estimation.
    Estimation,
    /// The verification of error correction.
    Verification,
    /// The choice of a bound on the correlation.
    CorrelationBound,
    /// A truncation to so many Fock states.
    FockStates,
    /// Rounds that are spent on tests.
    TestRounds,
    /// The Rényi order.
    RenyiOrder,
    /// The magnitudes that a key round announces.
    Levels,
    /// The dropping of weak outcomes.
    PostSelection,
}

/// Ingredients that a method has no use for, and why.
type Ignored = (&'static [Ingredient], &'static str);

/// A term of the budget that is taken from what error correction leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// Eve's information.
    Holevo,
    /// The price of the photon cutoff.
    Cutoff,
    /// The price of a finite block.
    FiniteSize,
}

/// The facts about one method. The parser, the form, the legend, the notes and the waterfall read them.
#[derive(Debug, PartialEq)]
pub struct ProofInfo {
    /// The value of `proof`.
    pub word: &'static str,
    /// In a legend.
    pub label: &'static str,
    /// In its place with `det_eff` or `det_noise`, if it would then be untrue.
    pub label_if_lossy: Option<&'static str>,
    /// What it is, which constellations it takes and how fast it is, for a reader who chooses.
    pub summary: &'static str,
    /// What to cite for it, by their keys in the study crate's `result/sources.bib`.
    pub sources: &'static [&'static str],
    /// How far its results can be relied on.
    pub kind: ResultKind,
    /// `None` where it speaks of no attack.
    pub attacks: Option<Attacks>,
    /// False for our own derivations.
    pub is_peer_reviewed: bool,
    /// Why it is only an estimate.
    pub caveat: Option<&'static str>,
    /// If it is the rate under one attack, and so no key: the proofs that cannot pass it.
    pub ceiling_of: Option<&'static str>,
    /// The detector that it covers.
    pub detection: Detection,
    /// Whether `detector=trusted` is allowed.
    pub takes_trusted_detector: bool,
    /// Whether it runs no solver, and so has no witness.
    pub is_formula: bool,
    /// The share of a rate below which `opt` cannot tell two settings apart.
    pub resolution: f64,
    /// Ingredients that only the methods which list them have.
    pub extras: &'static [Ingredient],
    /// Those of the other ingredients that change nothing.
    pub ignores: &'static [Ignored],
    /// The terms that are taken from `reconciled`, in order, with their labels.
    pub costs: &'static [(Cost, &'static str)],
}

impl ProofInfo {
    /// Whether it can take measured data, which needs a range and bins.
    #[must_use]
    pub fn has_real_detector(&self) -> bool {
        matches!(self.detection, Detection::Binned | Detection::EvenlyBinned)
    }
}

const LUPO_OUYANG: ProofInfo = ProofInfo {
    word: "paper",
    summary: "The published proof. It takes any constellation, and milliseconds a point.",
    label: "paper",
    label_if_lossy: None,
    sources: &["LupoOuyang2022"],
    kind: ResultKind::Bound,
    attacks: Some(Attacks::Collective),
    is_peer_reviewed: true,
    caveat: None,
    ceiling_of: None,
    detection: Detection::Binned,
    takes_trusted_detector: false,
    is_formula: false,
    resolution: 0.0,
    extras: &[],
    ignores: &[(&[Verification], "the paper's proofs do not charge for verification")],
    costs: &[
        (Cost::Holevo, "Eve's information"),
        (Cost::Cutoff, "Photon cutoff"),
        (Cost::FiniteSize, "Smoothing and hashing"),
    ],
};

const NO_DETECTOR: Ignored = (
    &[Grid, Block, CorrelationBound, Estimation, Verification],
    "a reference curve assumes an unlimited, unbinned detector and an endless block",
);
const NO_CONSTELLATION: Ignored = (&[Constellation], "Gaussian modulation has no constellation");

const REFERENCE: ProofInfo = ProofInfo {
    kind: ResultKind::Reference,
    detection: Detection::Ideal,
    takes_trusted_detector: true,
    is_formula: true,
    ignores: &[NO_DETECTOR],
    ..LUPO_OUYANG
};

const GAUSSIAN_FINITE: ProofInfo = ProofInfo {
    word: "gaussian-finite",
    summary: "Gaussian modulation with a finite block. It is a formula, and instant.",
    label: "Gaussian, finite block",
    sources: &["hetCVQKD"],
    extras: &[TestRounds],
    ignores: &[
        NO_CONSTELLATION,
        (&[Grid, CorrelationBound], "a reference curve assumes an unlimited, unbinned detector"),
    ],
    ..REFERENCE
};

const CEILING: ProofInfo = ProofInfo {
    word: "ceiling",
    summary: "What one real attack leaves, so paper, tight and general must stay below it. It takes any constellation.",
    label: "ceiling",
    attacks: None,
    ceiling_of: Some("paper, tight or general"),
    detection: Detection::Simulated,
    ignores: &[(&[Block, CorrelationBound, Estimation, Verification], "a ceiling is one attack's rate at n = inf")],
    ..REFERENCE
};

/// Declares each variant of [`Proof`] with its facts.
macro_rules! proofs {
    ($($(#[$doc:meta])* $variant:ident => $info:expr,)+) => {
        /// The security argument, or a curve to compare it with.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Proof {
            $($(#[$doc])* $variant,)+
        }

        #[doc(hidden)]
        impl Proof {
            pub const ALL: &[Self] = &[$(Self::$variant),+];
            pub const WORDS: &[&str] = &[$(Self::$variant.info().word),+];

            #[must_use]
            pub const fn info(self) -> &'static ProofInfo {
                match self {
                    $(Self::$variant => &const { $info },)+
                }
            }

            #[must_use]
            pub fn named(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|proof| proof.info().word == word)
            }
        }
    };
}

// New variants go last, since callers may rely on the numbers of the others.
proofs! {
    /// Lupo and Ouyang's finite-dimensional programs, as published.
    Paper => LUPO_OUYANG,
    /// Their infinite-dimensional programs, truncated: an estimate, not a bound.
    PaperInfinite => ProofInfo {
        word: "paper-infinite",
        summary: "The published proof with its states simply truncated. It takes any constellation, and milliseconds a point.",
        label: "paper-infinite",
        kind: ResultKind::Estimate,
        caveat: Some("truncates"),
        extras: &[FockStates],
        ..LUPO_OUYANG
    },
    /// Our own derivation, not peer reviewed.
    Tight => ProofInfo {
        word: "tight",
        summary: "The published proof with its gaps closed, and more key. It takes any constellation, and milliseconds a point.",
        label: "tight",
        sources: &["LupoOuyang2022"],
        is_peer_reviewed: false,
        takes_trusted_detector: true,
        ignores: &[],
        ..LUPO_OUYANG
    },
    /// Reference: the same constellation with ideal heterodyne detection and n = ∞.
    Ideal => ProofInfo {
        word: "ideal",
        summary: "Your constellation with an unlimited, unbinned detector and an endless block. It is a formula, and instant.",
        label: "ideal detector",
        label_if_lossy: Some("unlimited, unbinned detector"),
        sources: &["Denys2021"],
        ..REFERENCE
    },
    /// Reference: Gaussian modulation with ideal heterodyne detection and n = ∞.
    Gaussian => ProofInfo {
        word: "gaussian",
        summary: "Gaussian modulation with an unlimited detector and an endless block. It is a formula, and instant.",
        label: "Gaussian modulation",
        sources: &["Weedbrook2004"],
        ignores: &[NO_CONSTELLATION, NO_DETECTOR],
        ..REFERENCE
    },
    /// Reference: the repeaterless bound −log₂(1 − η).
    Plob => ProofInfo {
        word: "plob",
        summary: "The most key that any protocol without repeaters gets from this loss. It is a formula, and instant.",
        label: "PLOB bound",
        sources: &["Pirandola2017"],
        attacks: None,
        ignores: &[
            (&[Constellation, Signal], PLOB_IGNORES),
            (NO_DETECTOR.0, PLOB_IGNORES),
        ],
        ..REFERENCE
    },
    /// Against general attacks, with no cutoff assumed. Our own derivation, not peer reviewed.
    Entropy => ProofInfo {
        word: "entropy",
        summary: "The most key for QPSK. It takes up to 16 points, but then needs a second or more for each point of a curve.",
        label: "entropy",
        sources: &["ArqandTan2025", "Dupuis2021", "Navarro2026"],
        attacks: Some(Attacks::General),
        is_peer_reviewed: false,
        takes_trusted_detector: true,
        detection: Detection::EvenlyBinned,
        resolution: 1e-3,
        extras: &[TestRounds, RenyiOrder, Levels],
        ignores: &[
            (&[Estimation], "the entropy proof neither smooths nor estimates"),
            (&[CorrelationBound], "the entropy proof bounds no correlation"),
        ],
        costs: &[(Cost::Holevo, "Eve, and test noise"), (Cost::FiniteSize, "Hashing")],
        ..LUPO_OUYANG
    },
    /// Reference: the relative-entropy bound for QPSK with an ideal heterodyne, n = ∞ and an assumed cutoff.
    Lin => ProofInfo {
        word: "lin",
        summary: "The usual numerical method, which assumes a photon cutoff. It takes QPSK only.",
        label: "Lin et al.",
        sources: &["Lin2019", "Lin2020"],
        kind: ResultKind::Estimate,
        caveat: Some("assumes a photon cutoff"),
        is_formula: false,
        resolution: 1e-5,
        extras: &[FockStates, PostSelection],
        ..REFERENCE
    },
    /// Reference: Gaussian modulation with ideal homodyne detection and n = ∞.
    GaussianHomodyne => ProofInfo {
        word: "gaussian-homodyne",
        summary: "Gaussian modulation when Bob measures one quadrature. It is a formula, and instant.",
        label: "Gaussian, homodyne",
        sources: &["Lodewyck2007"],
        ignores: &[NO_CONSTELLATION, NO_DETECTOR],
        ..REFERENCE
    },
    /// Reference: Gaussian modulation with heterodyne detection and a finite block.
    GaussianFinite => GAUSSIAN_FINITE,
    /// Reference: the same against general attacks. Joining its two sources is our own step.
    GaussianGeneral => ProofInfo {
        word: "gaussian-general",
        summary: "Gaussian modulation with a finite block and any attack. It is a formula, and instant.",
        label: "Gaussian, general attacks",
        sources: &["hetCVQKD", "Leverrier2017"],
        kind: ResultKind::Estimate,
        attacks: Some(Attacks::General),
        is_peer_reviewed: false,
        caveat: Some("joins two published results that no source confirms together"),
        takes_trusted_detector: false,
        ..GAUSSIAN_FINITE
    },
    /// The paper's own protocol against general attacks, for any constellation. Our own derivation, not peer reviewed.
    General => ProofInfo {
        word: "general",
        summary: "The best choice for large QAM. It takes any constellation, and milliseconds a point.",
        label: "general",
        sources: &["LupoOuyang2022", "Dupuis2021"],
        attacks: Some(Attacks::General),
        is_peer_reviewed: false,
        takes_trusted_detector: true,
        resolution: 1e-4,
        extras: &[RenyiOrder],
        ignores: &[
            (&[Estimation], "proof=general neither smooths nor estimates"),
            (&[CorrelationBound], "proof=general solves no program"),
        ],
        costs: &[(Cost::Holevo, "Eve, and sampling"), (Cost::FiniteSize, "Hashing")],
        ..LUPO_OUYANG
    },
    /// Reference: the paper's protocol under the entangling cloner. It is an upper limit, and no key.
    Ceiling => CEILING,
    /// Reference: the same for the protocol of [`Self::Entropy`].
    CeilingEntropy => ProofInfo {
        word: "ceiling-entropy",
        summary: "What one real attack leaves, so entropy must stay below it. It takes the same constellations.",
        label: "ceiling of entropy",
        ceiling_of: Some("entropy"),
        extras: &[Levels],
        ..CEILING
    },
}

const PLOB_IGNORES: &str = "the PLOB bound depends on the loss alone";
