//! The second derivative of one entropy, on the leading columns of the factors.
//!
//! With O = `LᵀRL` and V = O·(G's eigenvectors), it sends a step Y to the real part of
//! (V·(Γ∘V†YV) + OYV·diag(a))·V†. Γ and a are divided differences of φ.

use alloc::vec::Vec;

use super::coherence::log_ratio;
use crate::Matrix;
use crate::solve::product::add_product;
use crate::solve::view::{View, ViewMut};

/// The share of δ below which an eigenvalue does not bend the entropy.
const LEAST_SHARE: f64 = 0.05;

/// The parts of that formula which do not depend on Y.
pub struct Curvature {
    /// Side by side: the real and imaginary parts of V, and then those of O.
    factors: Matrix,
    /// The transpose of V's two parts.
    turned: Matrix,
    /// Γ.
    within: Matrix,
    /// a.
    across: Vec<f64>,
}

impl Curvature {
    /// Takes the rows `head` of the `operator` O and of the `images` V, which belong to G's eigenvalues `values`. Returns
    /// `None` if none of those is large enough to matter.
    pub fn new(operator: [View; 2], images: &Matrix, head: &[usize], values: &[f64], floor: f64) -> Option<Self> {
        let kept: Vec<usize> = (0..values.len()).filter(|index| values[*index] > LEAST_SHARE * floor).collect();
        let (size, count) = (head.len(), kept.len());
        if count == 0 {
            return None;
        }
        let mut factors = Vec::with_capacity(2 * size * (count + size));
        for first in [0, values.len()] {
            for column in &kept {
                factors.extend(head.iter().map(|row| images[(*row, first + column)]));
            }
        }
        for part in operator {
            (0..size).for_each(|column| factors.extend(head.iter().map(|row| part.at(*row, column))));
        }
        let values: Vec<f64> = kept.iter().map(|index| values[*index]).collect();
        let ratios: Vec<f64> = values.iter().map(|value| log_ratio(*value, floor)).collect();
        let mut within = Matrix::zeros(count, count);
        for b in 0..count {
            for a in 0..=b {
                let difference = log_ratio((values[a] - values[b]).abs(), floor + values[a].min(values[b]));
                within[(a, b)] = (difference - ratios[a] - ratios[b]) / (values[a] * values[b]);
                within[(b, a)] = within[(a, b)];
            }
        }
        Some(Self {
            turned: View::new(&factors, size, 2 * count).transposed().to_matrix(),
            factors: Matrix::from_vec(size, 2 * (count + size), factors),
            within,
            across: ratios.iter().zip(&values).map(|(ratio, value)| 2.0 * ratio / value).collect(),
        })
    }

    /// Adds `weight` times its product with `step` to `sum`. It is called so often that it borrows its memory.
    pub fn apply(&self, step: View, weight: f64, sum: ViewMut, scratch: &mut Vec<f64>) {
        let (size, count) = (step.rows, self.across.len());
        let (width, depth) = (2 * count, self.factors.ncols());
        scratch.clear();
        scratch.resize(width * (2 * size + width + depth), 0.0);
        let (moved, rest) = scratch.split_at_mut(size * width);
        let (total, rest) = rest.split_at_mut(size * width);
        let (inner, right) = rest.split_at_mut(width * width);
        add_product(ViewMut::new(moved, size, width), 1.0, step, View::from(&self.factors).columns(0..width));
        add_product(ViewMut::new(inner, width, width), 1.0, &self.turned, View::new(moved, size, width));

        // What `factors` multiplies, for the real part of each column and for its imaginary part.
        let (for_re, for_im) = right.split_at_mut(count * depth);
        for (b, (re, im)) in for_re.chunks_exact_mut(depth).zip(for_im.chunks_exact_mut(depth)).enumerate() {
            let (first, second) = (&inner[b * width..][..width], &inner[(count + b) * width..][..width]);
            for (a, within) in self.within.as_slice()[b * count..][..count].iter().enumerate() {
                let entry = (within * (first[a] + second[count + a]), within * (second[a] - first[count + a]));
                (re[a], re[count + a], im[a], im[count + a]) = (entry.0, -entry.1, entry.1, entry.0);
            }
            let (re, im, across) = (&mut re[width..], &mut im[width..], self.across[b]);
            for (i, (first, second)) in moved[b * size..][..size].iter().zip(&moved[(count + b) * size..]).enumerate() {
                (re[i], re[size + i], im[i], im[size + i]) =
                    (across * first, -across * second, across * second, across * first);
            }
        }
        add_product(ViewMut::new(total, size, width), 1.0, &self.factors, View::new(right, depth, width));
        add_product(sum, weight, View::new(total, size, width), &self.turned);
    }
}
