//! The constraints of a block that touch only a few of its rows. They are kept together, so that two products serve
//! them all.

use alloc::vec::Vec;

use crate::Matrix;
use crate::solve::product::product;
use crate::solve::view::View;

/// One constraint's matrix.
struct Term {
    constraint: usize,
    /// The rows, and so also the columns, in which it is not zero.
    support: Vec<usize>,
    /// Its entries, each with its place among those of the block.
    entries: Vec<(usize, f64)>,
}

/// Symmetric matrices, in the order of their constraints.
pub struct SparseConstraints {
    rows: usize,
    terms: Vec<Term>,
    /// The supported columns of each term in turn.
    columns: Vec<f64>,
}

impl SparseConstraints {
    /// An empty list, for a block of `rows` rows.
    pub fn new(rows: usize) -> Self {
        Self { rows, terms: Vec::new(), columns: Vec::new() }
    }

    /// Appends the constraint whose matrix has the entries `matrix` on its `support`, unless that is empty.
    pub fn push(&mut self, constraint: usize, support: &[usize], matrix: &[f64]) {
        if support.is_empty() {
            return;
        }
        let mut entries = Vec::new();
        for (column, values) in support.iter().zip(matrix.chunks(support.len())) {
            let start = self.columns.len();
            self.columns.resize(start + self.rows, 0.0);
            for (row, &value) in support.iter().zip(values).filter(|(_, value)| **value != 0.0) {
                self.columns[start + row] = value;
                entries.push((column * self.rows + row, value));
            }
        }
        self.terms.push(Term { constraint, support: support.into(), entries });
    }

    /// Adds Σ `y_i` `A_i` to the entries `sum`.
    pub fn add_to(&self, sum: &mut [f64], multipliers: &[f64]) {
        for term in &self.terms {
            let y = multipliers[term.constraint];
            term.entries.iter().for_each(|&(place, value)| sum[place] += y * value);
        }
    }

    /// Adds ⟨`A_i`, `other`⟩ to `sums[i]`.
    pub fn add_dots(&self, sums: &mut [f64], other: &[f64]) {
        for term in &self.terms {
            sums[term.constraint] += term.entries.iter().map(|&(place, value)| value * other[place]).sum::<f64>();
        }
    }

    /// Adds ⟨`A_i`, `left`·`A_j`·`right`⟩ to the lower triangle of `schur`. That is the trace of
    /// (`right`·`A_i`)(`left`·`A_j`), to which only the two supports contribute.
    pub fn add_schur_terms(&self, schur: &mut Matrix, left: &Matrix, right: &Matrix) {
        let rows = self.rows;
        let columns = View::new(&self.columns, rows, self.columns.len() / rows);
        let (left, right) = (product(left, columns), product(right, columns));
        let (mut left, mut right) = (left.as_slice(), right.as_slice());
        for (position, term) in self.terms.iter().enumerate() {
            let mut later = right;
            for other in &self.terms[position..] {
                let mut trace = 0.0;
                for (k, &a) in other.support.iter().enumerate() {
                    let column = &later[k * rows..][..rows];
                    trace += term.support.iter().enumerate().map(|(l, &b)| column[b] * left[l * rows + a]).sum::<f64>();
                }
                schur[(other.constraint, term.constraint)] += trace;
                later = &later[other.support.len() * rows..];
            }
            (left, right) = (&left[term.support.len() * rows..], &right[term.support.len() * rows..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A symmetric matrix of small whole numbers, whose sums are exact in any order.
    fn symmetric(rows: usize, seed: usize) -> Matrix {
        Matrix::from_fn(rows, rows, |i, j| ((seed + 3 * (i + j) + i * j * seed) % 7) as f64 - 3.0)
    }

    #[test]
    fn sums_and_products_are_those_of_the_full_matrices() {
        let supports: [&[usize]; 5] = [&[4], &[], &[0, 2, 5], &[1, 2], &[0, 1, 2, 3, 4, 5]];
        let (mut sparse, mut full) = (SparseConstraints::new(6), Vec::new());
        for (constraint, support) in supports.into_iter().enumerate() {
            let part = symmetric(support.len(), constraint + 1);
            sparse.push(constraint, support, part.as_slice());
            let selection = Matrix::identity(6, 6).select_columns(support);
            full.push(&selection * part * selection.transpose());
        }
        let (left, right, multipliers) = (symmetric(6, 2), symmetric(6, 5), [2.0, 9.0, -1.0, 3.0, 5.0]);

        let (mut sum, mut dots, mut schur) = (left.clone(), [1.0; 5], Matrix::zeros(5, 5));
        sparse.add_to(sum.as_mut_slice(), &multipliers);
        assert_eq!(sum, full.iter().zip(multipliers).fold(left.clone(), |sum, (term, y)| sum + term * y));
        sparse.add_dots(&mut dots, right.as_slice());
        assert_eq!(dots, core::array::from_fn(|i| 1.0 + full[i].dot(&right)));
        sparse.add_schur_terms(&mut schur, &left, &right);
        assert_eq!(schur, Matrix::from_fn(5, 5, |i, j| full[i].dot(&(&left * &full[j] * &right))).lower_triangle());
    }
}
