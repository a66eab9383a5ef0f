//! Turns a quadrature rule into a matrix on Fock states.
//!
//! With x = |β|², ⟨m|β⟩⟨β|n⟩ = e^(−x) x^((m+n)/2) e^(i(m−n)θ) / √(m! n!). So an entry is
//! s!/√(m! n!) times a sum that depends only on s = ⌊(m+n)/2⌋ and m − n, and one matrix product
//! gives all those sums.

use alloc::vec::Vec;

use libm::{hypot, sincos};

use super::Operator;
use crate::special::{ROUNDOFF, flush, sqrt};
use crate::{Complex, Matrix, Vector};

/// The nodes in one matrix product, which bounds the memory.
const CHUNK: usize = 256;

/// A node of a quadrature rule in polar form, with its weight and a bound on that weight's error.
pub struct Node {
    /// x = |β|².
    pub energy: f64,
    pub angle: f64,
    pub weight: Complex,
    pub weight_error: f64,
}

/// The sums Σ radial(x)ₛ · Re(weight · e^(i(m−n)θ)), for m − n ≡ −`lowers` (mod 4).
pub struct RadialSums {
    sums: Matrix,
    /// A bound on the rounding error of the sums, for each s.
    errors: Vector,
    /// m − n of the first column.
    first_offset: i64,
    lowers: usize,
}

impl RadialSums {
    /// Sums over `nodes`, for an operator that lowers the photon number by `lowers` (mod 4). `radial` gives a node's
    /// factor for s = 0, 1, 2, … from its energy.
    pub fn new<I: Iterator<Item = f64>>(
        nodes: &[Node],
        radial: impl Fn(f64) -> I,
        lowers: usize,
        states: usize,
    ) -> Self {
        // A symmetric operator needs m ≥ n only.
        let negative = lowers * states.div_ceil(4);
        let first_offset = -((4 * negative + lowers) as i64);
        let columns = negative + states / 4 + 2;
        let brightest = nodes.iter().map(|node| node.energy).fold(0.0, f64::max);
        // Roundings in the sum, the recurrences, the nodes and a later trusted loss.
        let relative_error = ROUNDOFF * ((nodes.len() + 20 * states + 64) as f64 + 10.0 * brightest);

        let mut sums = Matrix::zeros(states, columns);
        let mut errors = Vector::zeros(states);
        for chunk in nodes.chunks(CHUNK) {
            let radial_parts = chunk.iter().flat_map(|node| radial(node.energy).take(states));
            let radial_parts = Matrix::from_vec(states, chunk.len(), radial_parts.collect());
            let mut angular_parts = Matrix::zeros(chunk.len(), columns);
            for (mut row, node) in angular_parts.row_iter_mut().zip(chunk) {
                let step = phase(4.0 * node.angle);
                let mut term = node.weight * phase(first_offset as f64 * node.angle);
                for entry in &mut row {
                    *entry = term.re;
                    term *= step;
                }
            }
            sums.gemm(1.0, &radial_parts, &angular_parts, 1.0);
            let error_bounds: Vec<f64> = chunk
                .iter()
                .map(|node| relative_error * hypot(node.weight.re, node.weight.im) + node.weight_error)
                .collect();
            errors.gemv(1.0, &radial_parts, &Vector::from_vec(error_bounds), 1.0);
        }
        Self { sums, errors, first_offset, lowers }
    }

    /// The diagonal of a symmetric operator.
    pub fn diagonal(&self) -> Vector {
        self.sums.column(0).into_owned()
    }

    /// Assembles the operator and its error. `truncation` bounds the rule's own error in each entry. The errors are
    /// gathered on the diagonal by Gershgorin's argument, in proportion to the squares of `sizes`.
    pub fn operator(&self, truncation: f64, sizes: &Vector) -> Operator {
        let states = self.errors.len();
        let mut matrix = Matrix::zeros(states, states);
        let mut error = Vector::zeros(states);
        for s in 0..states {
            let (mut m, mut n) = (s + self.lowers, s);
            let mut factor = if self.lowers == 0 { 1.0 } else { 1.0 / sqrt(m as f64) };
            while m < states {
                let offset = m - n;
                let mut store = |row: usize, column: usize, signed_offset: i64| {
                    let sum = self.sums[(s, (signed_offset - self.first_offset) as usize / 4)];
                    matrix[(row, column)] = flush(factor * sum, truncation);
                };
                let coupled = self.lowers == 1 || offset % 4 == 0;
                match offset % 4 {
                    0 => {
                        store(m, n, offset as i64);
                        store(n, m, offset as i64);
                    }
                    1 => store(n, m, -(offset as i64)),
                    3 => store(m, n, offset as i64),
                    _ => {}
                }
                if coupled {
                    let error_bound = factor * self.errors[s] + 2.0 * truncation;
                    error[m] += error_bound * sizes[m] / sizes[n];
                    error[n] += error_bound * sizes[n] / sizes[m];
                }
                if n == 0 {
                    break;
                }
                factor *= sqrt(n as f64 / (m + 1) as f64);
                (m, n) = (m + 1, n - 1);
            }
        }
        Operator { matrix, error }
    }
}

/// The complex number of modulus 1 with this angle.
fn phase(angle: f64) -> Complex {
    let (sin, cos) = sincos(angle);
    Complex::new(cos, sin)
}
