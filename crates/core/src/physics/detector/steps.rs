//! The observable of any function that is constant on the cells of a symmetric grid, and outside it.
//!
//! Integrating by parts leaves only the cells' edges. With f = ⟨m|β⟩⟨β|n⟩,
//!
//! ```text
//! √(m+1) Y[m+1, n] = √n Y[m, n−1] + Σ jump · normal · ∫ f / (2√2 π)
//! ```
//!
//! Errors thus go with the jumps, so a huge value on a far cell does not spoil the few photons that
//! never reach it.

use alloc::vec::Vec;
use core::f64::consts::{PI, SQRT_2};

use libm::{atan2, exp, log, sincos, sinh, sqrt};

use super::Operator;
use super::loss::Adjoint;
use crate::special::{ROUNDOFF, flush, legendre_rule, normal_between, normal_tail, poisson};
use crate::{Complex, Matrix, Vector};

/// The most that the rule on one edge may err by, for a jump of 1.
const TRUNCATION: f64 = 1e-24;
/// The diagonals in one matrix product.
const BAND: usize = 32;

/// A Hermitian matrix in one real one: real parts on and below the diagonal, imaginary parts above.
pub struct Hermitian(pub Operator);

impl Hermitian {
    /// The complex entry in row `m` and column `n`.
    #[inline]
    pub fn entry(&self, m: usize, n: usize) -> Complex {
        let matrix = &self.0.matrix;
        match m.cmp(&n) {
            core::cmp::Ordering::Greater => Complex::new(matrix[(m, n)], matrix[(n, m)]),
            core::cmp::Ordering::Equal => matrix[(m, m)].into(),
            core::cmp::Ordering::Less => Complex::new(matrix[(n, m)], -matrix[(m, n)]),
        }
    }

    /// The entry of the operator with one more level, on which it is `limit` and which it joins to no other.
    #[inline]
    pub fn entry_or_limit(&self, m: usize, n: usize, limit: f64) -> Complex {
        if m.max(n) < self.0.matrix.nrows() { self.entry(m, n) } else { (limit * f64::from(m == n)).into() }
    }
}

/// A point on an edge of the first quadrant that runs along p. It stands for its eight images.
struct Node {
    energy: f64,
    angle: f64,
    weight: f64,
}

/// The edges of the cells, ready to integrate over.
pub struct Mesh {
    /// The edges along one axis, from 0 to the window.
    edges: Vec<f64>,
    /// The nodes for each position along q, and each cell along p.
    nodes: Vec<Vec<Node>>,
    states: usize,
    loss: Option<Adjoint>,
}

impl Mesh {
    /// Places the nodes, for the first `states` Fock states of the mode before a trusted loss.
    pub fn new(edges: &[f64], trusted_transmittance: f64, states: usize) -> Self {
        let rules: Vec<_> = edges.windows(2).map(|cell| gauss_legendre(cell[0], cell[1])).collect();
        let along = |q: f64, rule: &[(f64, f64)]| {
            // An edge on an axis is its own image.
            let share = if q == 0.0 { 0.5 } else { 1.0 } / (2.0 * SQRT_2 * PI);
            let node =
                |&(p, weight)| Node { energy: f64::midpoint(q * q, p * p), angle: atan2(p, q), weight: weight * share };
            rule.iter().map(node).collect()
        };
        let nodes = edges.iter().flat_map(|q| rules.iter().map(move |rule| along(*q, rule))).collect();
        let loss = (trusted_transmittance < 1.0).then(|| Adjoint::new(trusted_transmittance, states));
        Self { edges: edges.to_vec(), nodes, states, loss }
    }

    /// The observable that is `value` on each cell, and `outside` beyond them. `value` takes the cells along q and p,
    /// counted from the most negative one.
    pub fn operator(&self, value: impl Fn(usize, usize) -> f64, outside: f64) -> Hermitian {
        let half = self.edges.len() as isize - 1;
        let at = |q: isize, p: isize| {
            let is_inside = [q, p].iter().all(|cell| (-half..half).contains(cell));
            if is_inside { value((q + half) as usize, (p + half) as usize) } else { outside }
        };
        let mut terms = Vec::new();
        for (index, nodes) in self.nodes.iter().enumerate() {
            let (q, p) = (index as isize / half, index as isize % half);
            let jumps = [p, -1 - p].map(|p| {
                let mut sides = [(q, p), (q - 1, p)];
                [(); 4].map(|()| {
                    let jump = at(sides[0].0, sides[0].1) - at(sides[1].0, sides[1].1);
                    sides = sides.map(|(q, p)| (-1 - p, q));
                    jump
                })
            });
            if jumps != [[0.0; 4]; 2] {
                terms.extend(nodes.iter().map(|node| (node, jumps)));
            }
        }
        let operator = self.run_recurrence(&EdgeSums::new(&terms, self.states), self.on_vacuum(&at, outside));
        Hermitian(if let Some(loss) = &self.loss { loss.apply(&operator) } else { operator })
    }

    /// The vacuum's entry Y[0, 0], and its error.
    fn on_vacuum(&self, at: &impl Fn(isize, isize) -> f64, outside: f64) -> (f64, f64) {
        let half = self.edges.len() as isize - 1;
        let chances: Vec<f64> = self.edges.windows(2).map(|cell| normal_between(cell[0], cell[1])).collect();
        let chance = |cell: isize| chances[cell.max(-1 - cell) as usize];
        let beyond = 2.0 * normal_tail(self.edges[half as usize]);
        let cells = (-half..half).flat_map(|q| (-half..half).map(move |p| at(q, p) * chance(q) * chance(p)));
        let (sum, size) = cells
            .chain([outside * beyond * (2.0 - beyond)])
            .fold((0.0, 0.0), |(sum, size), term: f64| (sum + term, size + term.abs()));
        (sum, 1024.0 * ROUNDOFF * size)
    }

    /// Fills each diagonal by the recurrence above, and carries a bound on the error along it.
    fn run_recurrence(&self, sums: &EdgeSums, vacuum: (f64, f64)) -> Operator {
        let states = self.states;
        let roots: Vec<f64> = (0..=states).map(|n| sqrt(n as f64)).collect();
        // The rounding of a later loss is charged here.
        let later = if self.loss.is_some() { 8.0 * states as f64 * ROUNDOFF } else { 0.0 };
        let (mut matrix, mut error) = (Matrix::zeros(states, states), Vector::zeros(states));
        // s!/√(m! n!) at the start of each diagonal, where n = 0.
        let mut first_factor = 1.0;
        for offset in 0..states {
            if offset > 1 {
                let m = offset - 1;
                first_factor *= if m % 2 == 0 { (m / 2) as f64 } else { 1.0 } / roots[m];
            }
            let (mut entry, mut error_bound, mut factor) = (Complex::default(), 0.0, first_factor);
            for (row, n) in (offset..states).zip(0..) {
                if row == 0 {
                    (entry, error_bound) = (vacuum.0.into(), vacuum.1);
                } else {
                    let s = usize::midpoint(row - 1, n);
                    if n > 0 && row > 1 {
                        factor *= s as f64 / (roots[row - 1] * roots[n]);
                    }
                    let (sum, sum_error) = sums.at(s, offset);
                    let (carried, added) = (entry * roots[n], sum * factor);
                    let rounding = 8.0 * ROUNDOFF * (carried.l1_norm() + added.l1_norm());
                    error_bound =
                        (error_bound * roots[n] + factor * sum_error + sums.truncation + rounding) / roots[row];
                    entry = (carried + added) / roots[row];
                }
                matrix[(n, row)] = flush(entry.im, 1e-40);
                matrix[(row, n)] = flush(entry.re, 1e-40);
                // Gershgorin's argument gathers the errors on the diagonal.
                let total = error_bound + later * entry.l1_norm() + 2e-40;
                error[row] += total;
                error[n] += if offset > 0 { total } else { 0.0 };
            }
        }
        Operator { matrix, error }
    }
}

/// The sums over the edges, which depend only on s = ⌊(m+n)/2⌋ and the diagonal.
struct EdgeSums {
    /// Two columns a diagonal.
    values: Matrix,
    /// For each s, on the even and the odd diagonals.
    errors: Matrix,
    truncation: f64,
}

impl EdgeSums {
    /// Sums over the nodes of `terms`, each with the jumps across its eight images.
    fn new(terms: &[(&Node, [[f64; 4]; 2])], states: usize) -> Self {
        let mut radial = Matrix::zeros(states, terms.len());
        let mut angular = Matrix::zeros(2 * states, terms.len());
        let (mut errors, mut truncation) = (Matrix::zeros(states, 2), 0.0);
        for (index, (node, jumps)) in terms.iter().enumerate() {
            let (root, variation) =
                (sqrt(node.energy), jumps.as_flattened().iter().map(|jump| jump.abs()).sum::<f64>());
            let [direct, mirrored] = jumps.map(|[a, b, c, d]| {
                let turned = Complex::new(a - c, b - d);
                [(a + b + c + d).into(), turned, (a - b + c - d).into(), turned.conj()]
            });
            let step = sincos(node.angle);
            let step = Complex::new(step.1, step.0);
            let mut phase = step.conj() * node.weight;
            for (offset, pair) in angular.column_mut(index).as_mut_slice().chunks_exact_mut(2).enumerate() {
                let term = (direct[offset % 4] * phase + mirrored[offset % 4] * phase.conj()) * [root, 1.0][offset % 2];
                pair.copy_from_slice(&[term.re, term.im]);
                phase *= step;
            }
            for (s, chance) in poisson(node.energy).take(states).enumerate() {
                radial[(s, index)] = flush(chance, 1e-80);
                // Roundings in the sum, the recurrences and the node itself.
                let relative = ROUNDOFF * ((terms.len() + 32 * s + 64) as f64 + 10.0 * node.energy);
                let error = (relative * chance + 1e-80) * variation * node.weight;
                errors[(s, 0)] += error * root;
                errors[(s, 1)] += error;
            }
            truncation += TRUNCATION * variation;
        }
        let (angular, mut values) = (angular.transpose(), Matrix::zeros(states, 2 * states));
        for first in (0..states).step_by(BAND).filter(|_| !terms.is_empty()) {
            let (columns, low) = (2 * first..2 * states.min(first + BAND), first.saturating_sub(1) / 2);
            let rows = low..states - first / 2;
            let mut band = values.view_range_mut(rows.clone(), columns.clone());
            band.gemm(1.0, &radial.rows_range(rows), &angular.columns_range(columns), 0.0);
        }
        Self { values, errors, truncation }
    }

    /// The sum for this s on the diagonal `offset`, and its error.
    fn at(&self, s: usize, offset: usize) -> (Complex, f64) {
        (Complex::new(self.values[(s, 2 * offset)], self.values[(s, 2 * offset + 1)]), self.errors[(s, offset % 2)])
    }
}

/// Nodes and weights, enough for [`TRUNCATION`]. Continued to Im p = y, |β⟩⟨β| has norm e^(y²), so on
/// the Bernstein ellipse e^τ the rule of g nodes errs by under 5h·e^(h² sinh² τ − 2gτ)/(1 − e^(−2τ)).
fn gauss_legendre(low: f64, high: f64) -> Vec<(f64, f64)> {
    let half = (high - low) / 2.0;
    let needed = |tau: f64| {
        let height = half * sinh(tau);
        (height * height + log(5.0 * half / ((1.0 - exp(-2.0 * tau)) * TRUNCATION))) / (2.0 * tau)
    };
    let count = (1..=50).map(|step| needed(0.1 * f64::from(step))).fold(f64::INFINITY, f64::min) as usize + 2;
    legendre_rule(low, high, count)
}
