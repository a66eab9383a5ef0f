//! The settings of one point, and what follows from them directly.

use alloc::format;

use crate::limits::{self, require};
use crate::physics::channel::Channel;
use crate::physics::detector::Grid;
use crate::physics::gaussian_state::Covariance;
use crate::special::sqrt;
use crate::{Constellation, Error, Proof, Result, defaults};

/// How the correlation between Alice's and Bob's modes is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The full program for up to four points, if it fits; otherwise moments.
    Auto,
    /// The full semidefinite program on both modes.
    Sdp,
    /// A relaxation with programs on Bob's mode only, for any number of points.
    Moments,
}

/// Everything that a key rate depends on. Start from the default, the paper's link at 1 dB.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scenario {
    /// The security argument.
    pub proof: Proof,
    /// Alice's states, up to their overall scale.
    pub constellation: Constellation,
    /// Root mean photon number, √n̄.
    pub alpha: f64,
    /// Channel transmittance, η.
    pub transmittance: f64,
    /// Thermal photons at the channel's output, u.
    pub noise: f64,
    /// Reconciliation efficiency, β.
    pub reconciliation_efficiency: f64,
    /// Detector range in vacuum standard deviations, R.
    pub range: f64,
    /// Bins a quadrature, d.
    pub bins: usize,
    /// Detector efficiency.
    pub detector_efficiency: f64,
    /// Electronic noise a quadrature, in shot-noise units.
    pub electronic_noise: f64,
    /// Whether the detector's loss and noise are out of Eve's reach.
    pub trusted_detector: bool,
    /// Rounds in a block, n; `None` for the asymptotic rate.
    pub block_size: Option<f64>,
    /// Smoothing parameter.
    pub eps_smoothing: f64,
    /// Failure probability of privacy amplification.
    pub eps_hashing: f64,
    /// Failure probability of parameter estimation.
    pub eps_estimation: f64,
    /// Failure probability of verifying error correction.
    pub eps_correctness: f64,
    /// Failure probability of estimating H(Y), for Gaussian modulation.
    pub eps_entropy: f64,
    /// How the correlation is bounded.
    pub bound: Bound,
    /// Fock states of [`Proof::PaperInfinite`] and [`Proof::Lin`]; `None` for their defaults.
    pub dimension: Option<usize>,
    /// Bits a round that error correction disclosed, for measured statistics.
    pub leak: Option<f64>,
    /// The Rényi order less 1 of [`Proof::Entropy`] and [`Proof::General`]; `None` for the best.
    pub renyi: Option<f64>,
    /// The fraction of test rounds; `None` for the best.
    pub test_fraction: Option<f64>,
    /// The magnitudes a quadrature that [`Proof::Entropy`] announces.
    pub levels: usize,
    /// The amplitude below which [`Proof::Lin`] drops an outcome.
    pub cut: f64,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            proof: Proof::Paper,
            constellation: Constellation::default(),
            alpha: defaults::ALPHA,
            transmittance: libm::pow(10.0, -defaults::LOSS / 10.0),
            noise: defaults::NOISE,
            reconciliation_efficiency: defaults::BETA,
            range: defaults::RANGE,
            bins: defaults::BINS,
            detector_efficiency: defaults::DETECTOR_EFFICIENCY,
            electronic_noise: defaults::ELECTRONIC_NOISE,
            trusted_detector: false,
            block_size: None,
            eps_smoothing: defaults::EPSILON,
            eps_hashing: defaults::EPSILON,
            eps_estimation: defaults::EPSILON,
            eps_correctness: defaults::EPSILON,
            eps_entropy: defaults::EPSILON,
            bound: Bound::Auto,
            dimension: None,
            leak: None,
            renyi: None,
            test_fraction: None,
            levels: defaults::LEVELS,
            cut: defaults::CUT,
        }
    }
}

impl Scenario {
    /// Checks the settings without computing anything.
    ///
    /// # Errors
    /// If one is outside [`limits`], or the proof does not cover the detector.
    pub fn validate(&self) -> Result<()> {
        let settings = [
            ("alpha", Some(self.alpha), limits::ALPHA),
            ("transmittance", Some(self.transmittance), limits::TRANSMITTANCE),
            ("noise", Some(self.noise), limits::NOISE),
            ("beta", Some(self.reconciliation_efficiency), limits::EFFICIENCY),
            ("range", Some(self.range), limits::RANGE),
            ("bins", Some(self.bins as f64), limits::BINS),
            ("det_eff", Some(self.detector_efficiency), limits::EFFICIENCY),
            ("det_noise", Some(self.electronic_noise), limits::NOISE),
            ("n", self.block_size, limits::BLOCK_SIZE),
            ("eps_s", Some(self.eps_smoothing), limits::EPSILON),
            ("eps_h", Some(self.eps_hashing), limits::EPSILON),
            ("eps_pe", Some(self.eps_estimation), limits::EPSILON),
            ("eps_cor", Some(self.eps_correctness), limits::EPSILON),
            ("dim", self.dimension.map(|states| states as f64), limits::DIMENSION),
            ("leak", self.leak, limits::LEAK),
            ("renyi", self.renyi, limits::RENYI),
            ("test", self.test_fraction, limits::TEST),
            ("levels", Some(self.levels as f64), limits::LEVELS),
            ("cut", Some(self.cut), limits::CUT),
            ("eps", Some(self.eps_entropy), limits::EPSILON),
        ];
        for (key, value, allowed) in settings {
            value.map_or(Ok(()), |value| require(key, value, &allowed))?;
        }
        if self.trusted_detector && !self.proof.info().takes_trusted_detector {
            let choices = "choose proof=tight (or general, entropy, ideal or gaussian), or detector=untrusted";
            let cause = format!("trusted is not covered by proof={}; {choices}", self.proof.info().word);
            return Err(Error::setting("detector", cause));
        }
        Ok(())
    }

    /// n̄.
    pub(crate) fn mean_photons(&self) -> f64 {
        self.alpha * self.alpha
    }

    /// The pure loss t that stands for a trusted detector; 1 for an untrusted one.
    pub(crate) fn trusted_transmittance(&self) -> f64 {
        if self.trusted_detector { self.detector_efficiency / (1.0 + self.electronic_noise) } else { 1.0 }
    }

    /// The bins in the units of the ideal heterodyne that follows the trusted loss.
    pub(crate) fn grid(&self) -> Grid {
        let trusted_noise = if self.trusted_detector { self.electronic_noise } else { 0.0 };
        Grid { range: self.range / sqrt(1.0 + trusted_noise), bins: self.bins }
    }

    /// All that Eve may control: the channel, and the detector unless it is trusted.
    pub(crate) fn untrusted_channel(&self) -> Channel {
        let channel = Channel { transmittance: self.transmittance, noise: self.noise };
        if self.trusted_detector { channel } else { channel.then(self.detector_efficiency, self.electronic_noise) }
    }

    /// From Alice to the ideal heterodyne.
    pub(crate) fn whole_channel(&self) -> Channel {
        self.untrusted_channel().then(self.trusted_transmittance(), 0.0)
    }

    /// The simulated channel's photon numbers, with this correlation.
    pub(crate) fn covariance(&self, correlation: f64) -> Covariance {
        let (alice, channel) = (self.mean_photons(), self.untrusted_channel());
        Covariance { alice, bob: channel.transmittance * alice + channel.noise, correlation }
    }

    /// A: one round's covariance term lies within ±A·R.
    pub(crate) fn covariance_reach(&self) -> f64 {
        let reach = self.constellation.points().iter().map(|point| point.re.abs() + point.im.abs());
        self.alpha * reach.fold(0.0, f64::max) / core::f64::consts::SQRT_2
    }
}
