use alloc::vec::Vec;

use libm::{exp, sqrt};

use super::*;
use crate::Complex;
use crate::physics::statistics::Quadrature;

/// ⟨α|T|α⟩, and the bound that the operator gives on its error.
fn expectation(operator: &Operator, alpha: Complex) -> (Complex, f64) {
    between(&operator.matrix.map(Complex::from), operator, alpha)
}

/// The same for `matrix`, which has the error of `operator`.
fn between(matrix: &crate::ComplexMatrix, operator: &Operator, alpha: Complex) -> (Complex, f64) {
    let mut next = Complex::from(exp(-alpha.norm_sqr() / 2.0));
    let state: Vec<Complex> = (1..=operator.error.len())
        .map(|n| {
            let current = next;
            next *= alpha / sqrt(n as f64);
            current
        })
        .collect();
    let state = nalgebra::DVector::from_vec(state);
    let error = state.iter().zip(&operator.error).map(|(entry, error)| entry.norm_sqr() * error).sum();
    (state.dotc(&(matrix * &state)), error)
}

#[test]
fn operators_give_the_closed_form_statistics_of_coherent_states_within_their_stated_error() {
    let detectors = [(7.0, 16, 1.0), (7.0, 15, 1.0), (2.0, 2, 1.0), (3.5, 3, 0.4), (12.0, 4096, 1.0), (20.0, 7, 0.9)];
    for (range, bins, transmittance) in detectors {
        let grid = Grid { range, bins };
        let operators = Operators::new(grid, transmittance, 160);
        for alpha in [Complex::new(0.0, 0.0), Complex::new(0.35, -0.2), Complex::new(-1.4, 2.1)] {
            let [q, p] =
                [alpha.re, alpha.im].map(|part| Quadrature::binned(grid, sqrt(2.0 * transmittance) * part, 1.0));
            let power = f64::midpoint(q.moments[2] * p.moments[0], q.moments[0] * p.moments[2]);
            let amplitude = Complex::new(q.moments[1] * p.moments[0], q.moments[0] * p.moments[1]) / sqrt(2.0);
            let outside = q.outside + p.outside - q.outside * p.outside;
            let cases = [
                (&operators.power, Complex::from(power), power),
                (&operators.amplitude, amplitude, sqrt(power)),
                (&operators.outside, Complex::from(outside), outside),
            ];
            for (operator, exact, scale) in cases {
                let (computed, stated_error) = expectation(operator, alpha);
                let error = sqrt((computed - exact).norm_sqr());
                assert!(error <= 1e-11 * scale, "{grid:?} at {alpha}: {computed} for {exact}");
                assert!(error <= stated_error, "{grid:?} at {alpha}: {error:e} exceeds {stated_error:e}");
            }
        }
    }
}

#[test]
fn fine_bins_and_a_wide_range_give_the_ladder_operators() {
    let operators = Operators::new(Grid { range: 14.0, bins: 4096 }, 1.0, 16);
    for n in 1..16 {
        assert!((operators.power.matrix[(n, n)] - (n + 1) as f64).abs() < 1e-5);
        assert!((operators.amplitude.matrix[(n - 1, n)] - sqrt(n as f64)).abs() < 1e-9);
    }
}

#[test]
fn projecting_the_power_operator_can_raise_it_which_is_a_gap_in_the_published_argument() {
    let mut difference = Operators::new(Grid { range: 7.0, bins: 16 }, 1.0, 160).power.matrix;
    difference.view_mut((0, 0), (50, 50)).fill(0.0);
    let lowest = difference.symmetric_eigenvalues().min();
    assert!((lowest + 2.4).abs() < 0.1, "{lowest}");
}

#[test]
fn step_functions_give_their_closed_form_means_on_coherent_states_within_their_stated_error() {
    let value = |q: usize, p: usize| libm::sin((3 * q + 7 * p * p) as f64) + if q + p == 0 { 1e3 } else { 0.0 };
    for (edges, transmittance) in [(&[0.0, 0.9, 1.8, 2.7, 3.0][..], 1.0), (&[0.0, 5.0], 0.6), (&[0.0, 3.5, 7.0], 1.0)] {
        let operator = steps::Mesh::new(edges, transmittance, 160).operator(value, -0.4);
        let matrix = crate::ComplexMatrix::from_fn(160, 160, |m, n| operator.entry(m, n));
        let all: Vec<f64> = edges[1..].iter().rev().map(|edge| -edge).chain(edges.iter().copied()).collect();
        for alpha in
            [Complex::new(0.0, 0.0), Complex::new(0.35, -0.2), Complex::new(-1.4, 2.1), Complex::new(-4.0, -3.0)]
        {
            let [q, p] = [alpha.re, alpha.im].map(|part| {
                let mean = sqrt(2.0 * transmittance) * part;
                all.windows(2)
                    .map(|cell| crate::special::normal_between(cell[0] - mean, cell[1] - mean))
                    .collect::<Vec<_>>()
            });
            let cells = (0..q.len()).flat_map(|i| (0..p.len()).map(move |j| (i, j)));
            let exact = cells.map(|(i, j)| (value(i, j) + 0.4) * q[i] * p[j]).sum::<f64>() - 0.4;
            let (computed, stated_error) = between(&matrix, &operator.0, alpha);
            let error = sqrt((computed - exact).norm_sqr());
            assert!(error <= stated_error && stated_error < 1e-7, "{edges:?} at {alpha}: {error:e}, {stated_error:e}");
        }
    }
}

#[test]
fn a_sector_has_the_same_chance_as_an_operator_and_as_an_integral() {
    for (cut, transmittance) in [(0.0, 1.0), (0.7, 1.0), (2.0, 0.5)] {
        let (sector, alpha) = (Sector { cut }, Complex::new(0.9, -0.4));
        let operator = sector.operator(transmittance, 41);
        let (computed, error) =
            between(&crate::ComplexMatrix::from_fn(41, 41, |m, n| operator.entry(m, n)), &operator.0, alpha);
        let integral = sector.chances(&[alpha * sqrt(transmittance)], 0.0)[0];
        assert!((computed - integral).l1_norm() < error && error < 1e-12, "{computed} for {integral}");
    }
}
