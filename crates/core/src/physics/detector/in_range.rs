//! 𝒱 and ℬ, by one tensor rule over the whole range. The bins enter only its one-dimensional
//! weights, so the work grows with d, not d².

use alloc::vec::Vec;
use core::f64::consts::{FRAC_1_SQRT_2, TAU};

use libm::{atan2, exp, expm1, log, sinh};

use super::chebyshev::{self, Rule};
use super::polar::{Node, RadialSums};
use super::{Grid, Operator};
use crate::special::{flush, poisson, sqrt};
use crate::{Complex, Vector};

/// The most that the quadrature rule may err by in an entry.
const TRUNCATION: f64 = 1e-18;

/// Computes 𝒱 and ℬ on the first `states` Fock states.
pub fn operators(grid: Grid, states: usize) -> (Operator, Operator) {
    let count = node_count(grid.range);
    let rule = |step: fn(f64) -> f64| {
        let steps: Vec<f64> = (0..grid.bins).map(|bin| step(grid.centre(bin))).collect();
        chebyshev::step_rule(&steps, count)
    };
    let (flat, linear, square) = (rule(|_| 1.0), rule(|q| q), rule(|q| q * q));
    let positions: Vec<f64> = (0..count / 2).map(|index| grid.range * chebyshev::node(index, count)).collect();

    // The square's symmetry leaves one octant.
    let (mut power_nodes, mut amplitude_nodes) = (Vec::new(), Vec::new());
    for (i, &q) in positions.iter().enumerate() {
        for (j, &p) in positions.iter().enumerate().skip(i) {
            let measure = if i == j { 4.0 } else { 8.0 } * grid.range * grid.range / TAU;
            let (energy, angle) = (f64::midpoint(q * q, p * p), atan2(p, q));
            let (along_q, along_p, error) = products(&square, &flat, i, j);
            let factor = measure / 2.0;
            let weight = Complex::from(factor * (along_q + along_p));
            power_nodes.push(Node { energy, angle, weight, weight_error: factor * error });

            let (along_q, along_p, error) = products(&linear, &flat, i, j);
            let factor = measure * FRAC_1_SQRT_2 * sqrt(energy);
            let weight = Complex::new(along_q, along_p) * factor;
            amplitude_nodes.push(Node { energy, angle, weight, weight_error: factor * error });
        }
    }
    let radial = |energy| poisson(energy).map(|probability| flush(probability, 1e-60));
    let unit = Vector::repeat(states, 1.0);
    let build = |nodes: &[Node], lowers| RadialSums::new(nodes, radial, lowers, states).operator(TRUNCATION, &unit);
    (build(&power_nodes, 0), build(&amplitude_nodes, 1))
}

/// The weights of node (i, j) with `stepped` along q and along p, and the error of their sum.
fn products(stepped: &Rule, flat: &Rule, i: usize, j: usize) -> (f64, f64, f64) {
    let size = |rule: &Rule| rule.weights[i].abs() + rule.weights[j].abs() + 2.0 * rule.error;
    (
        stepped.weights[i] * flat.weights[j],
        flat.weights[i] * stepped.weights[j],
        2.0 * (stepped.error * size(flat) + flat.error * size(stepped)),
    )
}

/// How many nodes are enough for `TRUNCATION`. Continued to Im q = y, |β⟩⟨β| has norm e^(y²), so on the Bernstein
/// ellipse ρ = e^τ interpolation at K nodes errs by at most 4e^(R² sinh² τ) ρ^(1−K)/(ρ−1).
fn node_count(range: f64) -> usize {
    // The second variable adds a Lebesgue constant, below 7 here; R² bounds the steps.
    let integral = 8.0 * (range * range).max(range) * 4.0 * range * range / TAU;
    let needed = |tau: f64| {
        let height = range * sinh(tau);
        (height * height + log(4.0 * integral * exp(tau) / (expm1(tau) * TRUNCATION))) / tau
    };
    let fewest = (1..=40).map(|step| needed(0.05 * f64::from(step))).fold(f64::INFINITY, f64::min);
    (fewest as usize + 1).next_multiple_of(2)
}
