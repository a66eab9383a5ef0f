//! Integrates a smooth function times a step function: interpolate the first at Chebyshev nodes,
//! and integrate each polynomial against the second exactly. The work is steps × nodes.

use alloc::vec;
use alloc::vec::Vec;

use crate::Complex;
use crate::special::{ROUNDOFF, cos_of_turn, sqrt};

/// Weights for the nodes of [`node`], and a bound on the rounding error of each.
pub struct Rule {
    pub weights: Vec<f64>,
    pub error: f64,
}

/// Node `index` of `count` on [−1, 1], in descending order.
pub fn node(index: usize, count: usize) -> f64 {
    cos_of_turn(2 * index as i64 + 1, 4 * count as i64)
}

/// The rule for the function that takes the values `steps` on equal parts of [−1, 1].
/// It covers the positive half of an even `count` of nodes; symmetry gives the rest.
pub fn step_rule(steps: &[f64], count: usize) -> Rule {
    // Summation by parts: only the jumps and the antiderivatives of the T_l are needed.
    let sums = jump_sums(steps, count);
    let over_degree = |degree: usize| sums[degree] / (2 * degree) as f64;
    let moments: Vec<f64> = (0..count)
        .map(|degree| match degree {
            0 => over_degree(1),
            1 => over_degree(2),
            _ => over_degree(degree + 1) - over_degree(degree - 1),
        })
        .collect();

    let cosines: Vec<f64> = (0..4 * count).map(|step| cos_of_turn(step as i64, 4 * count as i64)).collect();
    let weight = |index: usize| {
        let terms = moments.iter().enumerate();
        let sum: f64 = terms.map(|(degree, moment)| moment * cosines[degree * (2 * index + 1) % (4 * count)]).sum();
        2.0 * sum / count as f64
    };

    let variation: f64 = steps.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    let antiderivatives: f64 = (1..=count).map(|degree| over_degree(degree).abs()).sum();
    let moment_sum: f64 = moments.iter().map(|moment| moment.abs()).sum();
    let summation = (count + 8) as f64 * moment_sum + 8.0 * antiderivatives;
    Rule {
        weights: (0..count / 2).map(weight).collect(),
        error: 2.0 * ROUNDOFF * (16.0 * variation + summation / count as f64),
    }
}

/// Computes Σ jump · `T_l`(edge) for l up to `degree`. The sums are compensated, so that the error does not grow with
/// the number of steps.
fn jump_sums(steps: &[f64], degree: usize) -> Vec<f64> {
    let mut sums = vec![0.0; degree + 1];
    let mut carries = vec![0.0; degree + 1];
    let before = [0.0].iter().chain(steps);
    let after = steps.iter().chain(&[0.0]);
    for (index, (before, after)) in before.zip(after).enumerate().filter(|(_, (a, b))| a != b) {
        let edge = ((2 * index) as f64 - steps.len() as f64) / steps.len() as f64;
        let rotation = Complex::new(edge, sqrt((1.0 - edge) * (1.0 + edge)));
        let mut term = Complex::new(before - after, 0.0);
        for (sum, carry) in sums.iter_mut().zip(&mut carries) {
            let addend = term.re - *carry;
            let total = *sum + addend;
            *carry = (total - *sum) - addend;
            *sum = total;
            term *= rotation;
        }
    }
    sums
}
