use alloc::vec;

use super::*;
use crate::Shaping;

fn custom(points: &[(f64, f64, f64)]) -> Constellation {
    let points: Vec<Point> = points.iter().map(|&(re, im, weight)| Point { re, im, weight }).collect();
    Constellation::custom(&points).unwrap()
}

fn constellations() -> Vec<(Constellation, usize, bool)> {
    let pinwheel = [
        (2., 1., 1.),
        (-1., 2., 1.),
        (-2., -1., 1.),
        (1., -2., 1.),
        (1., 0., 2.),
        (0., 1., 2.),
        (-1., 0., 2.),
        (0., -1., 2.),
    ];
    vec![
        (Constellation::default(), 4, true),
        (Constellation::psk(2).unwrap(), 2, true),
        (Constellation::psk(3).unwrap(), 1, true),
        (Constellation::psk(6).unwrap(), 2, true),
        (Constellation::psk(64).unwrap(), 4, true),
        (Constellation::qam(32, Shaping::Binomial).unwrap(), 4, true),
        (Constellation::qam(1024, Shaping::MaxwellBoltzmann(0.01)).unwrap(), 4, true),
        (custom(&[(0., 0., 3.), (1., 0., 1.), (0., 1., 1.), (-1., 0., 1.), (0., -1., 1.)]), 4, true),
        (custom(&pinwheel), 4, false),
        (custom(&[(1., 0.2, 2.), (-0.4, 1., 1.), (-0.7, -0.9, 1.5)]), 1, false),
    ]
}

#[test]
fn the_basis_prepares_each_symbol_with_its_weight_and_amplitude() {
    for (constellation, order, real) in constellations() {
        for alpha in [0.01, 0.5, 2.0, 5.0] {
            let source = Source::new(&constellation, alpha).unwrap();
            assert_eq!((source.order, source.real), (order, real));
            assert!(!real || source.lowering.iter().all(|entry| entry.im == 0.0));
            let states = source.symbols.map_with_location(|row, _, entry| entry * source.schmidt[row]);
            let lowered = &source.lowering * &states;
            for (symbol, point) in constellation.points().iter().enumerate() {
                let state = states.column(symbol);
                assert!((state.norm_squared() - point.weight).abs() < 1e-13);
                let conjugate = Complex::new(point.re, -point.im) * alpha;
                assert!((lowered.column(symbol) - state * conjugate).norm() < 1e-12);
            }
        }
    }
}

#[test]
fn dense_shaped_qam_approaches_gaussian_modulation() {
    let source = Source::new(&Constellation::qam(1024, Shaping::MaxwellBoltzmann(0.02)).unwrap(), 1.0).unwrap();
    assert!((source.correlation() - sqrt(2.0)).abs() < 1e-6);
    assert!(source.least_residual() <= source.residual(source.correlation()));
    assert!(source.residual(source.correlation()) < 1e-6);
}
