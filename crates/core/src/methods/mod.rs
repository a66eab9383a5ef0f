//! One file or folder for each kind of proof.

mod cloner;
mod covariance;
mod entropy;
mod gaussian;
mod gaussian_finite;
mod gaussian_homodyne;
mod general;
mod ideal;
mod method;
mod plob;

use crate::Proof;
pub use entropy::{AnnouncedRun, Protocol, Records};
pub use general::{BinCheck, CHOICE_BITS, ScoredRun, Summary, Tally, bins_needed};
pub use method::Task;
use method::{Formula, Method};

/// The method behind a proof.
pub fn of(proof: Proof) -> &'static dyn Method {
    match proof {
        Proof::Paper => &covariance::PAPER,
        Proof::PaperInfinite => &covariance::PAPER_INFINITE,
        Proof::Tight => &covariance::TIGHT,
        Proof::Ideal => &Formula(ideal::rate),
        Proof::Gaussian => &Formula(gaussian::rate),
        Proof::Plob => &Formula(plob::rate),
        Proof::Entropy => &entropy::Entropy,
        Proof::Lin => &entropy::Lin,
        Proof::GaussianHomodyne => &Formula(gaussian_homodyne::rate),
        Proof::GaussianFinite => &Formula(gaussian_finite::collective),
        Proof::GaussianGeneral => &Formula(gaussian_finite::general),
        Proof::General => &general::General,
        Proof::Ceiling => &Formula(cloner::of_bins),
        Proof::CeilingEntropy => &cloner::OfQuadrants,
    }
}
