//! The integrals along the cells' edges that [`super::steps`] builds an observable from.

use alloc::vec::Vec;
use core::f64::consts::{PI, SQRT_2};
use core::ops::Range;

use libm::{atan2, exp, log, sincos, sinh};

use crate::solve::product::{add_product, product};
use crate::solve::view::{View, part, part_mut};
use crate::special::{ROUNDOFF, flush, legendre_rule, poisson, sqrt};
use crate::{Complex, Matrix};

/// The most that the rule on one edge may err by, for a jump of 1.
const TRUNCATION: f64 = 1e-24;
/// The diagonals in one matrix product.
const BAND: usize = 24;

/// The jumps of a function across the eight images of a cell's edge: its four turns, and those of its mirror image.
pub type Jumps = [[f64; 4]; 2];

/// A point on an edge of the first quadrant that runs along p. It stands for its eight images.
struct Node {
    energy: f64,
    /// The complex number of modulus 1 with its angle.
    phase: Complex,
    weight: f64,
}

/// The nodes of one edge that runs along p.
pub struct Line {
    nodes: Vec<Node>,
    /// The nodes of each cell.
    cells: Vec<Range<usize>>,
    /// Poisson's probabilities at each node's energy, in a column.
    radial: Matrix,
}

impl Line {
    /// The edge at `q`, with one of the `rules` for each cell along p.
    pub fn new(q: f64, rules: &[Vec<(f64, f64)>], states: usize) -> Self {
        // An edge on an axis is its own image.
        let share = if q == 0.0 { 0.5 } else { 1.0 } / (2.0 * SQRT_2 * PI);
        let (mut nodes, mut cells, mut radial) = (Vec::new(), Vec::new(), Vec::new());
        for rule in rules {
            cells.push(nodes.len()..nodes.len() + rule.len());
            for &(p, weight) in rule {
                let (energy, (sin, cos)) = (f64::midpoint(q * q, p * p), sincos(atan2(p, q)));
                nodes.push(Node { energy, phase: Complex::new(cos, sin), weight: weight * share });
                radial.extend(poisson(energy).take(states).map(|chance| flush(chance, 1e-80)));
            }
        }
        Self { radial: Matrix::from_vec(states, nodes.len(), radial), nodes, cells }
    }

    /// The memory that it takes, for the cache.
    pub fn bytes(&self) -> usize {
        size_of_val(self.radial.as_slice())
    }
}

/// What an edge's `jumps` make of a phase's cosine and sine. It is indexed by the diagonal modulo 4, and then by the
/// real or the imaginary part.
fn coefficients(jumps: &Jumps) -> [[[f64; 2]; 2]; 4] {
    let [direct, mirrored] = jumps.map(|[a, b, c, d]| {
        let turned = Complex::new(a - c, b - d);
        [((a + c) + (b + d)).into(), turned, ((a + c) - (b + d)).into(), turned.conj()]
    });
    core::array::from_fn(|residue| {
        let (sum, difference) = (direct[residue] + mirrored[residue], direct[residue] - mirrored[residue]);
        [[sum.re, -difference.im], [sum.im, difference.re]]
    })
}

/// The sums over the edges, which depend only on s = ⌊(m+n)/2⌋ and the diagonal.
pub struct EdgeSums {
    /// A column for each part of a diagonal that a symmetry does not cancel.
    values: Matrix,
    /// The first such column of each diagonal's real part and imaginary part, and then their number.
    starts: Vec<usize>,
    /// For each s, on the even and the odd diagonals.
    errors: Matrix,
    /// The error of the rule itself, in each entry.
    pub truncation: f64,
}

impl EdgeSums {
    /// Sums over the `lines`, with the `jumps` at each of their cells.
    pub fn new(lines: &[Line], jumps: &[Vec<Jumps>], states: usize) -> Self {
        let (mut is_used, mut terms) = ([false; 8], 0);
        for (cell, jumps) in lines.iter().flat_map(|line| &line.cells).zip(jumps.iter().flatten()) {
            terms += if *jumps == Jumps::default() { 0 } else { cell.len() };
            for (is_used, pair) in is_used.iter_mut().zip(coefficients(jumps).as_flattened()) {
                *is_used |= *pair != [0.0; 2];
            }
        }
        let mut starts = Vec::from([0]);
        (0..2 * states).for_each(|index| starts.push(starts[index] + usize::from(is_used[index % 8])));
        let values = Matrix::zeros(states, starts[2 * states]);
        let mut sums = Self { values, starts, errors: Matrix::zeros(states, 2), truncation: 0.0 };
        for (line, jumps) in lines.iter().zip(jumps) {
            let jumps_here = |own: &Jumps| *own != Jumps::default();
            if let (Some(first), Some(last)) = (jumps.iter().position(jumps_here), jumps.iter().rposition(jumps_here)) {
                sums.add_values(line, &line.cells[first..=last], &jumps[first..=last]);
                sums.add_errors(line, jumps, terms);
            }
        }
        sums
    }

    /// Adds the integrals along some neighbouring `cells` of a `line`.
    fn add_values(&mut self, line: &Line, cells: &[Range<usize>], jumps: &[Jumps]) {
        let (states, own) = (self.values.nrows(), cells[0].start..cells[cells.len() - 1].end);
        let (nodes, coefficients): (_, Vec<_>) = (&line.nodes[own.clone()], jumps.iter().map(coefficients).collect());
        let roots: Vec<f64> = nodes.iter().map(|node| sqrt(node.energy)).collect();
        let mut phases: Vec<Complex> = nodes.iter().map(|node| node.phase.conj() * node.weight).collect();
        let mut angular = Vec::with_capacity(2 * BAND * nodes.len());
        for first in (0..states).step_by(BAND) {
            let end = states.min(first + BAND);
            angular.clear();
            for offset in first..end {
                for index in (2 * offset..2 * offset + 2).filter(|index| self.column(*index).is_some()) {
                    for (cell, coefficients) in cells.iter().zip(&coefficients) {
                        let [of_cos, of_sin] = coefficients[offset % 4][index % 2];
                        let phases = &phases[cell.start - own.start..cell.end - own.start];
                        angular.extend(phases.iter().map(|phase| of_cos * phase.re + of_sin * phase.im));
                    }
                    if offset % 2 == 0 {
                        let start = angular.len() - nodes.len();
                        angular[start..].iter_mut().zip(&roots).for_each(|(entry, root)| *entry *= root);
                    }
                }
                phases.iter_mut().zip(nodes).for_each(|(phase, node)| *phase *= node.phase);
            }
            let rows = first.saturating_sub(1) / 2..states - first / 2;
            let columns = self.starts[2 * first]..self.starts[2 * end];
            let (radial, angular) =
                (part(&line.radial, rows.clone(), own.clone()), View::new(&angular, nodes.len(), columns.len()));
            add_product(part_mut(&mut self.values, rows, columns), 1.0, radial, angular);
        }
    }

    /// Adds what the nodes of a `line` may err by, in sums of so many `terms`.
    fn add_errors(&mut self, line: &Line, jumps: &[Jumps], terms: usize) {
        for (cell, jumps) in line.cells.iter().zip(jumps).filter(|(_, jumps)| **jumps != Jumps::default()) {
            let variation: f64 = jumps.as_flattened().iter().map(|jump| jump.abs()).sum();
            let nodes = &line.nodes[cell.clone()];
            // Each node's size on the even and the odd diagonals, and then the same times its energy.
            let sizes = Matrix::from_fn(nodes.len(), 4, |index, kind| {
                let Node { energy, weight, .. } = nodes[index];
                variation * weight * [sqrt(energy), 1.0][kind % 2] * [1.0, energy][kind / 2]
            });
            let sums = product(View::from(&line.radial).columns(cell.clone()), &sizes);
            for parity in 0..2 {
                let flushed = 2e-80 * sizes.column(parity).sum();
                for (s, error) in self.errors.column_mut(parity).iter_mut().enumerate() {
                    // Roundings in the sum, the recurrences and the node itself.
                    let roundings = (terms + 32 * s + 64) as f64 * sums[(s, parity)] + 10.0 * sums[(s, 2 + parity)];
                    *error += ROUNDOFF * roundings + flushed;
                }
            }
            self.truncation += TRUNCATION * variation * nodes.len() as f64;
        }
    }

    /// The column of a diagonal's real or imaginary part, counted together. It is `None` if that part is zero.
    fn column(&self, index: usize) -> Option<usize> {
        Some(self.starts[index]).filter(|column| *column < self.starts[index + 1])
    }

    /// The sum for this s on the diagonal `offset`, and its error.
    pub fn at(&self, s: usize, offset: usize) -> (Complex, f64) {
        let part = |index: usize| self.column(index).map_or(0.0, |column| self.values[(s, column)]);
        (Complex::new(part(2 * offset), part(2 * offset + 1)), self.errors[(s, offset % 2)])
    }
}

/// Nodes and weights, enough for [`TRUNCATION`]. Continued to Im p = y, |β⟩⟨β| has norm e^(y²), so on
/// the Bernstein ellipse e^τ the rule of g nodes errs by under 5h·e^(h² sinh² τ − 2gτ)/(1 − e^(−2τ)).
pub fn gauss_legendre(low: f64, high: f64) -> Vec<(f64, f64)> {
    let half = (high - low) / 2.0;
    let needed = |tau: f64| {
        let height = half * sinh(tau);
        (height * height + log(5.0 * half / ((1.0 - exp(-2.0 * tau)) * TRUNCATION))) / (2.0 * tau)
    };
    let count = (1..=50).map(|step| needed(0.1 * f64::from(step))).fold(f64::INFINITY, f64::min) as usize + 2;
    legendre_rule(low, high, count)
}
