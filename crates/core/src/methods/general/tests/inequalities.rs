//! The tangent, the cap, the toll and the bins' inequality, each by itself.

use alloc::vec::Vec;
use core::f64::consts::{LN_2, PI, SQRT_2};

use libm::{exp, log};

use super::super::bins::{Demand, blur};
use super::super::score::RAMP;
use super::super::tangent::Tangent;
use super::*;
use crate::Complex;
use crate::physics::detector::Grid;
use crate::physics::gaussian_state::Covariance;
use crate::special::{legendre_rule, normal_between};

/// The tangent's side less the other, for a Gaussian state of Alice and Bob and a detector in its vacuum.
fn tangent_slack(tangent: &Tangent, state: Covariance, t: f64) -> f64 {
    let (m, variance) = (&tangent.matrix, 1.0 + t * state.bob);
    let diagonal = m[0][0] * (state.alice + 0.5) + m[1][1] * (state.bob + 0.5) + f64::midpoint(m[2][2], m[3][3]);
    let divergence = variance / tangent.variance - 1.0 - log(variance / tangent.variance);
    diagonal + 2.0 * m[0][1] * state.correlation + tangent.constant - state.holevo(t) * LN_2 - divergence
}

#[test]
fn the_tangent_lies_above_eves_information_and_touches_it() {
    let settings = [(0.25, 0.8, 0.003, 1.0), (2.0, 0.1, 1e-4, 0.55), (25.0, 1.0, 1e-6, 0.9), (1.0, 1e-3, 0.5, 0.05)];
    for (alice, transmittance, noise, t) in settings {
        let slope = 0.99 * sqrt(1.0 + 1.0 / alice);
        let mut tangent = Tangent::new(alice, Coupling { slope, residual: 0.0 }, Channel { transmittance, noise }, t);
        let own =
            Covariance { alice, bob: transmittance * alice + noise, correlation: slope * sqrt(transmittance) * alice };
        let mut states = Vec::from([own]);
        for index in 0..7 * 7 * 7 {
            let factor = |digit: usize| [0.0, 0.5, 0.99, 1.0, 1.01, 2.0, 30.0][index / 7_usize.pow(digit as u32) % 7];
            let state = Covariance {
                alice: alice * factor(0),
                bob: own.bob * factor(1),
                correlation: own.correlation * factor(2),
            };
            states.push(state.nearest_physical());
        }
        let least = |tangent: &Tangent| {
            states.iter().map(|state| tangent_slack(tangent, *state, t)).fold(f64::INFINITY, f64::min)
        };
        assert!((-1e-11..1e-7).contains(&least(&tangent)), "{}", least(&tangent));

        // Turned a little about the point of contact, it cuts through.
        let turn = 0.2 * tangent.matrix[0][1];
        tangent.matrix[0][1] += turn;
        tangent.constant -= 2.0 * turn * own.correlation;
        assert!(least(&tangent) < -1e-6);
    }
}

/// The filter F at the ideal outcome (q, p), and its derivative, for a window that ends at `edge`.
fn filter_at(edge: f64, [q, p]: [f64; 2]) -> (f64, Complex) {
    let past = q.abs().max(p.abs()) - edge;
    let outward = if q.abs() > p.abs() { Complex::new(q.signum(), 0.0) } else { Complex::new(0.0, -p.signum()) };
    let slope = outward * if (0.0..RAMP).contains(&past) { -1.0 / (RAMP * SQRT_2) } else { 0.0 };
    ((1.0 - past / RAMP).clamp(0.0, 1.0), slope)
}

/// What the filtered state costs at the ideal outcome (q, p), once Alice's mode has dropped out.
/// Each term is written out from the filter F and its derivative, with nothing bounded or collected.
fn filtered_cost(
    setup: &Setup,
    priced: &Priced,
    channel: Channel,
    sent: [f64; 2],
    [q, p]: [f64; 2],
    (filter, slope): (f64, Complex),
) -> f64 {
    let (t, Coupling { slope: k, residual: w }) = (setup.transmittance, setup.coupling);
    let Tangent { matrix: m, constant, .. } = Tangent::new(setup.mean_photons, setup.coupling, channel, t);
    let (av, bv, vv, c) = (m[0][3] * sqrt(t), m[1][3] * sqrt(t), m[3][3] * t, -m[0][1]);
    let z = c.abs() * sqrt(channel.noise / w);
    let (kappa, epsilon) = (c * c / z, z / 1000.0);

    let (y, alpha) = (Complex::new(q, p) / SQRT_2, Complex::new(sent[0], sent[1]) / SQRT_2);
    let (raised, expected) = (y.conj() * filter - slope, alpha * sqrt(channel.transmittance));

    let h = constant + f64::midpoint(m[2][2], (1.0 - t) * m[3][3]);
    let outside = priced.score.outside(0.0, 0.0) - priced.score.of_symbol(0.0)
        + priced.score.steepness * priced.score.demand.margin;
    let surprisal = outside.max(2.0 * priced.surprisals[0]);
    filter * filter * (h + f64::midpoint(m[0][0] - m[1][1], vv) - kappa)
        + m[1][1] * raised.norm_sqr()
        + (vv + av * av / epsilon) * slope.norm_sqr()
        + 2.0 * bv * (raised.conj() * slope).re
        + 2.0 * k * filter * (alpha * (slope * av - raised * c)).re
        + kappa * (raised - expected.conj() * filter).norm_sqr()
        + (1.0 - filter * filter) * (c * c * expected.norm_sqr() / (z + epsilon) + surprisal)
        + m[0][0] * setup.mean_photons
        + (z + epsilon) * w
}

#[test]
fn the_cap_holds_at_every_outcome_and_the_square_is_exact_inside() {
    let uneven = Scenario { constellation: lopsided(), alpha: 1.5, ..link() };
    let dense = Scenario { constellation: qam(16, 0.2), transmittance: 0.05, ..behind(0.4, link()) };
    for (scenario, noise, window) in [(link(), 0.003, 14), (uneven, 0.2, 2), (dense, 1e-4, 6)] {
        let (setup, channel) = (setup_of(&scenario), Channel { noise, ..scenario.untrusted_channel() });
        let priced = priced(&scenario, &setup, noise, window);
        let Score { steepness, gain, demand, window, .. } = priced.score;
        let edge = window.range / sqrt(setup.transmittance);
        let positions: Vec<f64> =
            (-60..=60).map(|step| f64::from(step) * (edge + 2.0) / 60.0).chain([edge + 1e-9, -edge - 1e-9]).collect();
        let mut least = [f64::INFINITY; 2];
        for sent in scenario.constellation.points().iter().map(|point| parts(&scenario, point)) {
            for outcome in positions.iter().flat_map(|q| positions.iter().map(|p| [*q, *p])) {
                let charged = |cap: f64| {
                    let square = |axis: usize| {
                        if outcome[axis].abs() <= edge { (outcome[axis] - gain * sent[axis]).powi(2) } else { cap }
                    };
                    steepness * f64::midpoint(square(0), square(1))
                        - priced.score.of_symbol(moments::terms(sent, outcome)[1])
                };
                let cost = filtered_cost(&setup, &priced, channel, sent, outcome, filter_at(edge, outcome));
                assert!(outcome.iter().any(|part| part.abs() >= edge) || charged(0.0) - cost < 1e-8);
                // The weakened cap only continues the square from the window's edge.
                let caps = [demand.cap, (edge + demand.shift).powi(2)];
                least = [0, 1].map(|which| least[which].min(charged(caps[which]) - cost));
            }
        }
        assert!(least[0] >= 0.0 && least[1] < -0.1, "{least:?}");
    }
}

/// The cap has so much slack that a whole term could go unnoticed above. So here each term is taken at its own worst.
#[test]
fn the_cap_is_the_sum_of_the_worst_that_each_term_can_cost() {
    let dense = Scenario { constellation: qam(16, 0.2), transmittance: 0.05, ..behind(0.4, link()) };
    for (scenario, noise, window) in [(link(), 0.003, 14), (link(), 0.2, 2), (dense, 1e-4, 6)] {
        let (setup, channel) = (setup_of(&scenario), Channel { noise, ..scenario.untrusted_channel() });
        let priced = priced(&scenario, &setup, noise, window);
        let Score { steepness, gain, demand, window, .. } = priced.score;
        let (far, level) = (window.range / sqrt(setup.transmittance) + RAMP, Complex::default());
        let mut worst = [0.0_f64; 4];
        for sent in scenario.constellation.points().iter().map(|point| parts(&scenario, point)) {
            let outcome = [far, gain * sent[1]];
            let cost =
                |filter: f64, slope: Complex| filtered_cost(&setup, &priced, channel, sent, outcome, (filter, slope));
            let of_symbol = -priced.score.of_symbol(moments::terms(sent, outcome)[1]);
            let slope = Complex::from(1.0 / (RAMP * SQRT_2));
            let [flat, rising, falling] = [level, slope, -slope].map(|slope| cost(1.0, slope));
            // The square, the coin's tails, and the terms with one and with two factors of the filter's slope.
            let terms = [
                flat - of_symbol,
                cost(0.0, level) - of_symbol,
                (rising - falling).abs() / 2.0,
                f64::midpoint(rising, falling) - flat,
            ];
            worst = core::array::from_fn(|term| worst[term].max(terms[term]));
        }
        let cap = demand.cap * steepness / 2.0;
        assert!((worst.iter().sum::<f64>() / cap - 1.0).abs() < 1e-8, "{worst:?} {cap}");
        assert!(worst.iter().all(|term| *term > 1e-5 * cap), "{worst:?} {cap}");
    }
}

/// With E e^±Y ≤ r, the toll must give E e^(−t′Y) ≤ 1 − t′(E Y − toll). It is tried on laws with two values.
#[test]
fn the_toll_covers_the_step_to_renyis_entropy_with_little_to_spare() {
    for (range, bins, theta) in [(6.125, 14, 1e-4), (10.0, 200, 3e-3), (2.0, 2, 0.02)] {
        let window = Grid { range, bins };
        let root = sqrt(1.0 + (window.width().powi(2) / (2.0 * PI)).min(1.0) * (bins * bins) as f64);
        let (order, toll) = (4.0 * theta / (1.0 - 4.0 * theta), odds::Outcomes::new(window).odds(theta).toll);
        let values: Vec<f64> =
            (-60..=60).map(|step| f64::from(step) / 20.0 * libm::acosh(root) * (1.0 - 1e-12)).collect();
        let mut needed = 0.0_f64;
        for (low, high) in values.iter().flat_map(|low| values.iter().map(move |high| (*low, *high))) {
            for chance in [0.5, 0.1, 1e-2, 1e-3, 1e-4] {
                let mean = |f: &dyn Fn(f64) -> f64| chance * f(low) + (1.0 - chance) * f(high);
                if mean(&exp) <= root && mean(&|y| exp(-y)) <= root {
                    needed = needed.max(mean(&|y| libm::expm1(-order * y) / order + y));
                }
            }
        }
        assert!((0.8 * toll..=toll).contains(&needed), "{needed} {toll}");
    }
}

/// The least of E[d̂ | ξ] − E[d | ξ] over a fine grid of ξ and three m, in units of λ/2, by plain sums and quadrature.
fn least_difference(window: Grid, t: f64, demand: &Demand, price: f64) -> f64 {
    let (edge, deviation) = (window.range / sqrt(t), sqrt(1.0 - t / 2.0));
    let nodes = legendre_rule(-edge, edge, 250);
    let at = |xi: f64, m: f64| {
        let between =
            |low: f64, high: f64| normal_between((low - sqrt(t) * xi) / deviation, (high - sqrt(t) * xi) / deviation);
        let cost = |bin: usize| (window.centre(bin) / sqrt(t) - m).powi(2) - blur(window, t);
        let bins: f64 = (0..window.bins).map(|bin| between(window.edge(bin), window.edge(bin + 1)) * cost(bin)).sum();
        let ideal: f64 =
            nodes.iter().map(|(q, weight)| weight * exp(-(q - xi).powi(2)) / sqrt(PI) * (q - m).powi(2)).sum();
        let beyond = 1.0 - normal_between((-edge - xi) * SQRT_2, (edge - xi) * SQRT_2);
        demand.margin + bins + price * (1.0 - between(-window.range, window.range)) - ideal - demand.cap * beyond
    };
    let positions = (-700..=700).map(|step| f64::from(step) / 700.0 * (edge + 7.0 / sqrt(t)));
    positions.flat_map(|xi| [-1.0, 0.3, 1.0].map(|side| at(xi, side * demand.shift))).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_bins_pay_for_the_square_at_a_price_within_a_percent_of_the_least() {
    for (bins, window, t) in
        [(16, 14, 1.0), (9, 7, 1.0), (2, 2, 1.0), (33, 1, 0.9), (128, 90, 0.55), (12, 12, 0.999), (40, 24, 0.1)]
    {
        let scenario = Scenario { bins, ..behind(t, link()) };
        let Priced { score: Score { window, demand, .. }, price, .. } =
            priced(&scenario, &setup_of(&scenario), 0.003, window);
        assert!(least_difference(window, t, &demand, price) >= 0.0, "{bins}");
        assert!(least_difference(window, t, &demand, 0.99 * price - demand.margin) < 0.0, "{bins}");
        assert!(!BinCheck::new(window, t).passes(&demand, 0.99 * price - demand.margin));
    }
}

#[test]
fn the_check_finds_the_ripple_when_the_margin_is_too_small() {
    for (bins, margin) in [(24, 1e-4), (27, 1e-5), (32, 1e-8)] {
        let scenario = Scenario { range: 12.0, bins, ..link() };
        let Priced { score: Score { window, demand, .. }, price, .. } =
            priced(&scenario, &setup_of(&scenario), 0.003, scenario.bins);
        let weakened = Demand { margin, ..demand };
        assert!(least_difference(window, 1.0, &weakened, 2.0 * price) < 0.0, "{bins}");
        assert!(!BinCheck::new(window, 1.0).passes(&weakened, 2.0 * price), "{bins}");
    }
}
