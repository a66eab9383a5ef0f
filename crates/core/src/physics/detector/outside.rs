//! 𝒪, integrated over the outside itself: as I − 𝒰 its entries near 1e-11 would be lost.
//!
//! Along a ray the integral is an incomplete gamma function, which leaves
//! (4/π) ∫ cos((m−n)θ) Q(s+1, R²/(2cos²θ)) dθ over 0 ≤ θ ≤ π/4.

use alloc::vec::Vec;
use core::f64::consts::FRAC_PI_4;

use super::polar::{Node, RadialSums};
use super::{Operator, chebyshev};
use crate::Complex;
use crate::special::{normal_tail, poisson, sqrt};

/// Computes 𝒪 for a square of ±`range`, on the first `states` Fock states.
pub fn operator(range: f64, states: usize) -> Operator {
    // On the Bernstein ellipse ρ = √e the integrand is below exp(0.41·states + 0.46·R²). This many
    // nodes bring the rule's error under 1e-20 of the smallest diagonal entry.
    let count = ((0.82 * states as f64 + 1.92 * range * range) as usize + 120).next_multiple_of(2);
    let truncation = 1e-20 * normal_tail(range);

    let rule = chebyshev::step_rule(&[1.0], count);
    let node = |(index, &weight): (usize, &f64)| {
        let angle = FRAC_PI_4 * chebyshev::node(index, count);
        let to_edge = range / libm::cos(angle);
        Node { energy: to_edge * to_edge / 2.0, angle, weight: Complex::from(weight), weight_error: rule.error }
    };
    let nodes: Vec<Node> = rule.weights.iter().enumerate().map(node).collect();
    let upper_gamma = |energy| {
        poisson(energy).scan(0.0, |sum, probability| {
            *sum += probability;
            Some(*sum)
        })
    };
    let table = RadialSums::new(&nodes, upper_gamma, 0, states);
    table.operator(truncation, &table.diagonal().map(sqrt))
}
