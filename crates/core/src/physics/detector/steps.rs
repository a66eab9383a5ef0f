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

use super::Operator;
use super::edge_sums::{EdgeSums, Jumps, Line, gauss_legendre};
use super::loss::Adjoint;
use crate::special::{ROUNDOFF, flush, normal_between, normal_tail, sqrt};
use crate::{Complex, Matrix, Vector};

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

/// The edges of the cells, ready to integrate over.
pub struct Mesh {
    /// The edges along one axis, from 0 to the window.
    edges: Vec<f64>,
    /// Each edge that runs along p in the first quadrant, from the axis outwards.
    lines: Vec<Line>,
    states: usize,
    loss: Option<Adjoint>,
}

impl Mesh {
    /// Places the nodes, for the first `states` Fock states of the mode before a trusted loss.
    pub fn new(edges: &[f64], trusted_transmittance: f64, states: usize) -> Self {
        let rules: Vec<_> = edges.windows(2).map(|cell| gauss_legendre(cell[0], cell[1])).collect();
        let lines = edges.iter().map(|q| Line::new(*q, &rules, states)).collect();
        let loss = (trusted_transmittance < 1.0).then(|| Adjoint::new(trusted_transmittance, states));
        Self { edges: edges.to_vec(), lines, states, loss }
    }

    /// The memory that it takes, for the cache.
    pub fn bytes(&self) -> usize {
        self.lines.iter().map(Line::bytes).sum()
    }

    /// The observable that is `value` on each cell, and `outside` beyond them. `value` takes the cells along q and p,
    /// counted from the most negative one.
    pub fn operator(&self, value: impl Fn(usize, usize) -> f64, outside: f64) -> Hermitian {
        let half = self.edges.len() as isize - 1;
        let at = |q: isize, p: isize| {
            let is_inside = [q, p].iter().all(|cell| (-half..half).contains(cell));
            if is_inside { value((q + half) as usize, (p + half) as usize) } else { outside }
        };
        let jumps_at = |q: isize, p: isize| -> Jumps {
            [p, -1 - p].map(|p| {
                let mut sides = [(q, p), (q - 1, p)];
                [(); 4].map(|()| {
                    let jump = at(sides[0].0, sides[0].1) - at(sides[1].0, sides[1].1);
                    sides = sides.map(|(q, p)| (-1 - p, q));
                    jump
                })
            })
        };
        let jumps: Vec<Vec<Jumps>> = (0..=half).map(|q| (0..half).map(|p| jumps_at(q, p)).collect()).collect();
        let sums = EdgeSums::new(&self.lines, &jumps, self.states);
        let operator = self.run_recurrence(&sums, self.on_vacuum(&at, outside));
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
