//! The honest state after a pure-loss channel, written out, against the programs as built.

use alloc::vec::Vec;

use super::*;
use crate::physics::statistics::Reception;
use crate::{Complex, ComplexMatrix, Constellation, Point, Solver};

const STATES: usize = 40;

/// The Choi matrix of the loss channel on Alice's basis is `Σ ψ_x ψ_y† ⟨env_y|env_x⟩ ⊗ |x⟩⟨y|` up to
/// S, so an expectation of K⊗T (K without S) is a double sum over symbols.
fn honest(scenario: &Scenario, source: &Source, alice: &ComplexMatrix, bob: &Matrix) -> f64 {
    let (kept, lost) = (sqrt(scenario.transmittance), 1.0 - scenario.transmittance);
    let points = scenario.constellation.points();
    let amplitudes: Vec<Complex> =
        points.iter().map(|point| Complex::new(point.re, point.im) * scenario.alpha).collect();
    let received = ComplexMatrix::from_fn(STATES, points.len(), |n, x| {
        let beta = amplitudes[x] * kept;
        (1..=n).fold(Complex::from(libm::exp(-beta.norm_sqr() / 2.0)), |term, k| term * beta / sqrt(k as f64))
    });
    let on_alice = source.symbols.adjoint() * alice * &source.symbols;
    let on_bob = received.adjoint() * bob.view((0, 0), (STATES, STATES)).map(Complex::from) * &received;
    let terms = on_alice.map_with_location(|y, x, entry| {
        let (a, b) = (amplitudes[y], amplitudes[x]);
        let exponent = (a.conj() * b - f64::midpoint(a.norm_sqr(), b.norm_sqr())) * lost;
        let overlap = Complex::new(libm::cos(exponent.im), libm::sin(exponent.im)) * libm::exp(exponent.re);
        entry * on_bob[(y, x)] * overlap * sqrt(points[x].weight * points[y].weight)
    });
    terms.sum().re
}

#[test]
fn the_honest_state_meets_the_constraints_and_lies_within_the_bounds() {
    let lopsided =
        [(1.0, 0.2, 2.0), (-0.4, 1.0, 1.0), (-0.7, -0.9, 1.5)].map(|(re, im, weight)| Point { re, im, weight });
    for constellation in
        [Constellation::default(), Constellation::psk(3).unwrap(), Constellation::custom(&lopsided).unwrap()]
    {
        let scenario = Scenario { constellation, noise: 0.0, range: 5.0, bins: 9, ..Scenario::default() };
        let source = Source::new(&scenario.constellation, scenario.alpha).unwrap();
        let operators = Operators::new(scenario.grid(), 1.0, STATES);
        let statistics = Reception::new(&scenario, scenario.whole_channel()).moments();
        let constraints = Constraints {
            cutoff: STATES - 1,
            states: STATES,
            power: statistics.v,
            covariance: statistics.c,
            outside: statistics.p0,
            normalisation: 1.0,
        };
        let programs =
            Programs { scenario: &scenario, source: &source, operators: &operators, constraints: &constraints };

        let size = source.schmidt.len();
        let identity = ComplexMatrix::identity(size, size);
        // 𝒜† = S⁻¹ â S, harmless to form for so few points.
        let conjugate = source.lowering.map_with_location(|i, j, entry| entry * source.schmidt[j] / source.schmidt[i]);
        let expect = |alice, bob| honest(&scenario, &source, alice, bob);
        assert!((expect(&identity, &operators.power.matrix) - statistics.v).abs() < 1e-12);
        assert!((expect(&identity, &operators.outside.matrix) / statistics.p0 - 1.0).abs() < 1e-9);
        assert!((expect(&conjugate, &operators.amplitude.matrix) - statistics.c).abs() < 1e-12);

        let lowering = programs.lowering();
        let correlation = expect(&source.lowering, &lowering);
        let photons = scenario.transmittance * scenario.mean_photons();
        for bound in [Bound::Sdp, Bound::Moments] {
            let proven = programs.bounds(bound, &mut Duals::new(Solver::Structured, 1e-9, None)).unwrap().proven;
            assert!((0.0..0.01).contains(&(proven.bob - photons)), "{proven:?}");
            assert!((0.0..0.05).contains(&(correlation - proven.correlation)), "{proven:?} for {correlation}");
        }
    }
}
