//! Each step of the proof is tested by itself, against something computed another way. Each test also weakens the
//! term that it is about, and asserts that this is caught.

mod attacks;
mod inequalities;
mod plans;
mod runs;

use super::check::Priced;
use super::*;
use crate::physics::channel::Channel;
use crate::{Calculator, Constellation, Point, Shaping};

/// The default link under this proof.
fn link() -> Scenario {
    Scenario { proof: Proof::General, ..Scenario::default() }
}

/// Square QAM with Maxwell and Boltzmann's weights.
fn qam(size: usize, shaping: f64) -> Constellation {
    Constellation::qam(size, Shaping::MaxwellBoltzmann(shaping)).unwrap()
}

/// Five points with no symmetry and a mean that is not 0.
fn lopsided() -> Constellation {
    let points = [(1.0, 0.2, 2.0), (-0.4, 1.0, 1.0), (-0.7, -0.9, 1.5), (0.3, -1.1, 1.0), (-1.2, 0.1, 0.7)];
    Constellation::custom(&points.map(|(re, im, weight)| Point { re, im, weight })).unwrap()
}

/// The scenario with a trusted detector of this efficiency, unless that is 1.
fn behind(efficiency: f64, scenario: Scenario) -> Scenario {
    Scenario { trusted_detector: efficiency < 1.0, detector_efficiency: efficiency, ..scenario }
}

/// Its source and detector.
fn setup_of(scenario: &Scenario) -> Setup {
    setup(&mut Cache::default(), scenario).unwrap()
}

/// The score for this u₀ and window at the scenario's own transmittance, with its least price.
fn priced(scenario: &Scenario, setup: &Setup, noise: f64, window: usize) -> Priced {
    let channel = Channel { noise, ..scenario.untrusted_channel() };
    Priced::new(&mut Cache::default(), setup, channel, window, None).unwrap()
}

/// `α_q` and `α_p` of a point.
fn parts(scenario: &Scenario, point: &Point) -> [f64; 2] {
    [point.re, point.im].map(|part| core::f64::consts::SQRT_2 * scenario.alpha * part)
}

/// The score of one round, term by term. `cell` counts from the window's first bin, and is `None` outside.
fn score_of(priced: &Priced, sent: [f64; 2], cell: Option<[usize; 2]>) -> f64 {
    let (score, photons) = (&priced.score, moments::terms(sent, [0.0; 2])[1]);
    let along = |bin: usize, part: f64| priced.surprisals[bin] - score.cost(bin, part);
    match cell {
        Some([q, p]) => score.of_symbol(photons) + along(q, sent[0]) + along(p, sent[1]),
        None => score.outside(photons, priced.price),
    }
}
