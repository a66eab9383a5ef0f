//! Explicit attacks, for which Eve's uncertainty is computed from her states.

use alloc::vec;
use alloc::vec::Vec;
use core::f64::consts::{LN_2, SQRT_2, TAU};

use libm::{exp, pow};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::super::odds::Place;
use super::*;
use crate::physics::gaussian_state::surprisal_term;
use crate::physics::statistics::{Quadrature, Reception};
use crate::special::{legendre_rule, normal_between};
use crate::{Complex, ComplexMatrix, Matrix};

/// The Fock states of Bob's mode and of Eve's.
const STATES: [usize; 2] = [12, 7];

/// The amplitudes of a coherent state.
fn coherent(amplitude: Complex, states: usize) -> ComplexMatrix {
    let mut column = ComplexMatrix::from_element(states, 1, exp(-amplitude.norm_sqr() / 2.0).into());
    for n in 1..states {
        column[n] = column[n - 1] * amplitude / sqrt(n as f64);
    }
    column
}

/// −Tr ρ ln ρ, for any trace.
fn entropy(state: &ComplexMatrix) -> f64 {
    state.symmetric_eigenvalues().iter().map(|value| surprisal_term(*value) * LN_2).sum()
}

/// Eve keeps the light that is lost, applies a random unitary of this `strength` to both modes, and moves Bob's by `shift`.
struct Attack {
    strength: f64,
    shift: [f64; 2],
    seed: u64,
}

impl Attack {
    /// For each symbol, the amplitudes by Bob's and Eve's photon numbers, before the shift.
    fn states(&self, scenario: &Scenario) -> Vec<ComplexMatrix> {
        let (mut random, size) = (ChaCha8Rng::seed_from_u64(self.seed), STATES[0] * STATES[1]);
        // Mostly on few photons, where the signal is.
        let reach = |index: usize| pow(0.6, (index % STATES[0] + index / STATES[0]) as f64);
        let half = ComplexMatrix::from_fn(size, size, |i, j| {
            Complex::new(random.random_range(-1.0..1.0), random.random_range(-1.0..1.0)) * reach(i) * reach(j)
        });
        let generator = (&half - half.adjoint()) * Complex::from(self.strength);
        let of_point = |point: &Point| {
            let sent = Complex::new(point.re, point.im) * scenario.alpha;
            let shares = [scenario.transmittance, 1.0 - scenario.transmittance];
            let [bob, eve] = [0, 1].map(|side| coherent(sent * sqrt(shares[side]), STATES[side]));
            let mut term = ComplexMatrix::from_column_slice(size, 1, (bob * eve.transpose()).as_slice());
            let mut sum = term.clone();
            for order in 1..30 {
                term = &generator * term / Complex::from(f64::from(order));
                sum += &term;
            }
            ComplexMatrix::from_column_slice(STATES[0], STATES[1], sum.as_slice())
        };
        scenario.constellation.points().iter().map(of_point).collect()
    }

    /// For each symbol, Eve's unnormalised state for each cell of the window, with p running fastest, and then outside.
    fn leaves(&self, scenario: &Scenario, priced: &Priced) -> Vec<Vec<ComplexMatrix>> {
        let (window, t) = (priced.score.window, scenario.trusted_transmittance());
        // The ideal outcome is integrated bin by bin, and a trusted detector then adds its own noise.
        let (width, spare) = (window.width() / sqrt(t), if t < 1.0 { 7 } else { 0 });
        let starts =
            (0..window.bins + 2 * spare).map(|bin| (bin as f64 - spare as f64) * width - window.range / sqrt(t));
        let nodes: Vec<(f64, f64)> = starts.flat_map(|start| legendre_rule(start, start + width, 4)).collect();
        let kernel = Matrix::from_fn(window.bins, nodes.len(), |bin, node| {
            let [low, high] = [bin, bin + 1].map(|edge| (window.edge(edge) - sqrt(t) * nodes[node].0) / sqrt(1.0 - t));
            nodes[node].1 * normal_between(low, high)
        });
        let bins_of = |node: usize| {
            kernel.column(node).iter().copied().enumerate().filter(|own| own.1 > 1e-16).collect::<Vec<_>>()
        };
        let bins: Vec<_> = (0..nodes.len()).map(bins_of).collect();
        let zero = ComplexMatrix::zeros(STATES[1], STATES[1]);

        let of_symbol = |(state, point): (ComplexMatrix, &Point)| {
            let mut cells = vec![zero.clone(); window.bins * window.bins];
            for (i, (q, _)) in nodes.iter().enumerate() {
                let mut row = vec![zero.clone(); window.bins];
                for (j, (p, _)) in nodes.iter().enumerate() {
                    let outcome = Complex::new(q - self.shift[0], p - self.shift[1]) / SQRT_2;
                    let left = coherent(outcome, STATES[0]).ad_mul(&state);
                    let density = left.ad_mul(&left) * Complex::from(point.weight / TAU);
                    bins[j]
                        .iter()
                        .for_each(|(bin, weight)| row[*bin].zip_apply(&density, |sum, own| *sum += own * weight));
                }
                for (bin, weight) in &bins[i] {
                    for (cell, part) in cells[bin * window.bins..].iter_mut().zip(&row) {
                        cell.zip_apply(part, |sum, own| *sum += own * weight);
                    }
                }
            }
            let outside = state.ad_mul(&state) * Complex::from(point.weight) - cells.iter().sum::<ComplexMatrix>();
            cells.push(outside);
            cells
        };
        self.states(scenario).into_iter().zip(scenario.constellation.points()).map(of_symbol).collect()
    }
}

/// Eve's state for each outcome, with each symbol's part multiplied by `weight`(score, place).
fn weighted(
    scenario: &Scenario,
    priced: &Priced,
    leaves: &[Vec<ComplexMatrix>],
    weight: &dyn Fn(f64, Place) -> f64,
) -> Vec<ComplexMatrix> {
    let side = priced.score.window.bins;
    let of_outcome = |outcome: usize| {
        let cell = (outcome < side * side).then_some([outcome / side, outcome % side]);
        let place = if cell.is_some() { Place::Cell } else { Place::Outside };
        let symbols = leaves.iter().zip(scenario.constellation.points());
        symbols
            .map(|(own, point)| {
                &own[outcome] * Complex::from(weight(score_of(priced, parts(scenario, point), cell), place))
            })
            .sum()
    };
    (0..=side * side).map(of_outcome).collect()
}

/// H(Z|E) less the mean score.
fn slack(scenario: &Scenario, priced: &Priced, leaves: &[Vec<ComplexMatrix>]) -> f64 {
    let states = weighted(scenario, priced, leaves, &|_, _| 1.0);
    let mean: f64 = weighted(scenario, priced, leaves, &|score, _| score).iter().map(|own| own.trace().re).sum();
    states.iter().map(entropy).sum::<f64>() - entropy(&states.iter().sum()) - mean
}

/// A dim source with no symmetry, and bins of width 0.75.
fn victim(efficiency: f64) -> Scenario {
    Scenario {
        constellation: lopsided(),
        alpha: 0.3,
        transmittance: 0.7,
        range: 6.0,
        bins: 16,
        ..behind(efficiency, link())
    }
}

#[test]
fn the_mean_score_is_below_eves_entropy_for_attacks_with_no_symmetry() {
    for (seed, (efficiency, strength)) in
        (0..).zip([(1.0, 0.0), (1.0, 0.01), (1.0, 0.05), (1.0, 0.4), (0.6, 0.0), (0.6, 0.03)])
    {
        let scenario = victim(efficiency);
        let mut setup = setup_of(&scenario);
        let leaves = Attack { strength, shift: [0.0; 2], seed }.leaves(&scenario, &priced(&scenario, &setup, 1e-3, 16));
        let least = |setup: &Setup| {
            let slacks =
                [1e-4, 1e-3, 0.02].map(|noise| slack(&scenario, &priced(&scenario, setup, noise, 16), &leaves));
            slacks.into_iter().fold(f64::INFINITY, f64::min)
        };
        assert!(least(&setup) > 0.0, "{seed}: {}", least(&setup));
        if strength == 0.0 {
            // As if Alice's states were as well correlated as a Gaussian source's.
            setup.coupling = Coupling { slope: sqrt(1.0 + 1.0 / setup.mean_photons), residual: 1e-14 };
            assert!(least(&setup) < 0.0, "{seed}: {}", least(&setup));
        }
    }
}

#[test]
fn the_mean_score_is_below_eves_entropy_for_small_windows_and_far_states() {
    for (seed, (efficiency, window, shift)) in
        (10..).zip([(1.0, 2, [0.0; 2]), (1.0, 4, [1.5, -0.4]), (1.0, 8, [-5.0, 3.0]), (0.6, 4, [0.3, 2.0])])
    {
        let scenario = victim(efficiency);
        let mut priced = priced(&scenario, &setup_of(&scenario), 0.01, window);
        let leaves = Attack { strength: 0.1, shift, seed }.leaves(&scenario, &priced);
        assert!(slack(&scenario, &priced, &leaves) > 0.0, "{seed}");
        priced.price = 0.0;
        assert!(slack(&scenario, &priced, &leaves) < 0.0, "{seed}");
    }
}

#[test]
fn the_odds_are_fair_and_would_not_be_without_the_stake() {
    let scenario = victim(1.0);
    let priced = priced(&scenario, &setup_of(&scenario), 0.001, 14);
    let theta = priced.largest_theta();
    let plan = priced.with_renyi(check::renyi_of(theta)).unwrap();
    for (seed, strength) in [(20, 0.0), (21, 0.02)] {
        let leaves = Attack { strength, shift: [0.0; 2], seed }.leaves(&scenario, &plan.priced);
        let mut eve = leaves.iter().flatten().sum::<ComplexMatrix>().symmetric_eigen();
        eve.eigenvalues.apply(|value| *value = pow(value.max(1e-30), -theta / 2.0));
        let sandwich = eve.recompose();
        // Schatten's norm of order 1/(1 − θ), with Eve's own state for σ.
        let norm = |odds: &dyn Fn(f64, Place) -> f64| {
            let states = weighted(&scenario, &plan.priced, &leaves, odds);
            let values =
                states.iter().flat_map(|own| Vec::from((&sandwich * own * &sandwich).symmetric_eigenvalues().data));
            pow(values.map(|value| pow(value.max(0.0), 1.0 / (1.0 - theta))).sum(), 1.0 - theta)
        };
        assert!(norm(&|score, place| exp(theta * plan.odds.earnings(score, place))) < 1.0);
        assert!(strength > 0.0 || norm(&|score, _| exp(theta * score)) > 1.0);
    }
}

/// The rate in bits that the beam-splitter attack leaves, if Eve adds the noise blindly.
fn beam_splitter_rate(scenario: &Scenario) -> f64 {
    let (points, channel) = (scenario.constellation.points(), scenario.whole_channel());
    let kept = |x: usize| {
        Complex::new(points[x].re, points[x].im)
            * scenario.alpha
            * sqrt(1.0 - scenario.untrusted_channel().transmittance)
    };
    let of_part =
        |part: f64| Quadrature::binned(scenario.grid(), sqrt(channel.transmittance) * part, sqrt(1.0 + channel.noise));
    let bins: Vec<[Quadrature; 2]> = points.iter().map(|point| parts(scenario, point).map(of_part)).collect();
    // Of her coherent states with these chances, from their Gram matrix.
    let entropy_with = |chance: &dyn Fn(&[Quadrature; 2]) -> f64| {
        entropy(&ComplexMatrix::from_fn(points.len(), points.len(), |x, y| {
            let (sin, cos) = libm::sincos((kept(x).conj() * kept(y)).im);
            let weight = sqrt(points[x].weight * chance(&bins[x]) * points[y].weight * chance(&bins[y]));
            Complex::new(cos, sin) * exp(-(kept(x) - kept(y)).norm_sqr() / 2.0) * weight
        }))
    };
    let side = scenario.bins;
    let cells = (0..side * side)
        .map(|cell| entropy_with(&|[q, p]| q.probabilities[cell / side] * p.probabilities[cell % side]));
    let outside = entropy_with(&|[q, p]| q.outside + p.outside - q.outside * p.outside);
    let statistics = Reception::new(scenario, channel).statistics();
    (cells.sum::<f64>() + outside - entropy_with(&|_| 1.0)) / LN_2 - statistics.entropy
        + scenario.reconciliation_efficiency * statistics.mutual_information
}

#[test]
fn no_rate_exceeds_the_beam_splitter_attacks() {
    let sources =
        [(link().constellation, 0.5), (lopsided(), 0.3), (Constellation::psk(2).unwrap(), 0.2), (qam(16, 0.3), 0.3)];
    let mut closest = f64::INFINITY;
    for (constellation, alpha) in sources {
        for (transmittance, noise, efficiency) in
            [(1.0, 0.0, 1.0), (0.5, 0.0, 1.0), (0.05, 0.0, 0.6), (0.8, 0.002, 0.6)]
        {
            let scenario = Scenario {
                constellation: constellation.clone(),
                alpha,
                transmittance,
                noise,
                bins: 24,
                ..behind(efficiency, link())
            };
            let (ceiling, rate) =
                (beam_splitter_rate(&scenario), Calculator::default().rate(&scenario, None).unwrap().raw_rate);
            assert!(rate < ceiling, "{scenario:?}");
            closest = closest.min(ceiling - rate);
        }
    }
    // So a score that was too high by this much would be caught.
    assert!(closest < 2e-4, "{closest}");
}
