//! One class's χ near a state, from the few columns of its factor that hold any weight.
//!
//! With V = √R·L and G = V†V, ln(δ + VV†) = ln δ + V φ(G) V† for φ(g) = ln(1 + g/δ)/g. So the tangent
//! at τₖ = δ + `VₖVₖ†` and τ = Σ τₖ needs only the eigenvalues of the small matrix G and of its diagonal blocks.

use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

use libm::{log, log1p};

use super::program::{BLOCKS, Blocks, Class, Program};
use super::split::Split;
use crate::{Matrix, Vector};

/// The function φ(g) = ln(1 + g/δ)/g, where δ is `floor`. It falls with g, as an operator too.
pub fn log_ratio(value: f64, floor: f64) -> f64 {
    if value.abs() < 1e-8 * floor { 1.0 / floor } else { log1p(value / floor) / value }
}

/// Tr g ln g, smoothed by `floor`, of G or of one of its blocks.
struct Term {
    values: Vector,
    /// LᵀR·L·(G's eigenvectors).
    images: Split,
    floor: f64,
}

/// A term's second derivative on the leading columns of each block.
struct Curvature {
    images: Split,
    adjoint: Split,
    within: Matrix,
    across: Vector,
}

impl Term {
    /// Diagonalises `gram`, and turns `columns` to its eigenvectors. Returns `None` if it is not finite.
    fn new(gram: &Split, columns: &Split, floor: f64) -> Option<Self> {
        let (values, vectors) = gram.eigen()?;
        Some(Self { values: values.map(|value| value.max(0.0)), images: columns.times(&vectors), floor })
    }

    /// φ of each eigenvalue.
    fn ratios(&self) -> Vector {
        self.values.map(|value| log_ratio(value, self.floor))
    }

    /// The entropy −Σ g ln g of the eigenvalues, in nats.
    fn entropy(&self) -> f64 {
        self.values.iter().filter(|value| **value > 0.0).map(|value| -value * log(*value)).sum()
    }

    /// Its second derivative on these `rows`. Returns `None` if no eigenvalue is large enough to matter.
    fn curvature(&self, rows: &[usize]) -> Option<Curvature> {
        let kept: Vec<usize> = (0..self.values.len()).filter(|index| self.values[*index] > 0.05 * self.floor).collect();
        let values = self.values.select_rows(&kept);
        let ratios = values.map(|value| log_ratio(value, self.floor));
        let within = Matrix::from_fn(kept.len(), kept.len(), |a, b| {
            let difference = log_ratio((values[a] - values[b]).abs(), self.floor + values[a].min(values[b]));
            (difference - ratios[a] - ratios[b]) / (values[a] * values[b])
        });
        let images = self.images.map(|part| part.select_rows(rows).select_columns(&kept));
        (!kept.is_empty()).then(|| Curvature {
            adjoint: images.adjoint(),
            images,
            within,
            across: ratios.component_div(&values),
        })
    }
}

impl Curvature {
    /// Adds `weight` times its product with the block-diagonal `step` to the blocks of `sum`.
    fn apply(&self, operator: &Split, step: &Matrix, weight: f64, sum: &mut Matrix) {
        let moved = self.images.map(|part| step * part);
        let inner = self.adjoint.times(&moved).map(|part| part.component_mul(&self.within));
        let mut total = self.images.times(&inner);
        let outer = operator.times(&moved);
        for (total, outer) in [(&mut total.re, &outer.re), (&mut total.im, &outer.im)] {
            for (index, mut column) in total.column_iter_mut().enumerate() {
                column.axpy(2.0 * self.across[index], &outer.column(index), 1.0);
            }
        }
        sum.gemm(weight, &total.re, &self.adjoint.re, 1.0);
        sum.gemm(-weight, &total.im, &self.adjoint.im, 1.0);
    }
}

/// Which columns of the factors count.
pub struct Columns {
    /// In each block, those that enter G.
    pub active: [usize; BLOCKS],
    /// In each block, those on which the curvature is exact.
    pub leading: usize,
}

/// One class's χ at a state, with its first and second derivatives.
pub struct Coherence {
    /// χ of the active columns, which is not above that of the state.
    pub value: f64,
    /// The tangent less ln 4·R, between the factors.
    pub slope: Blocks,
    /// R between the leading columns, and the curvature on them: of all blocks, then of each.
    whole: (Split, Option<Curvature>),
    parts: Vec<(Split, Option<Curvature>)>,
}

impl Coherence {
    /// Evaluates `class` at the state with these `factors`. Returns `None` if that is not finite.
    pub fn new(program: &Program, class: &Class, factors: &Blocks, columns: &Columns, floor: f64) -> Option<Self> {
        let (size, leading) = (program.size, columns.leading);
        let sandwich = |part: &Matrix| {
            let (mut right, mut both) =
                (Matrix::zeros(BLOCKS * size, BLOCKS * leading), Matrix::zeros(BLOCKS * size, BLOCKS * leading));
            for (block, factor) in factors.iter().enumerate() {
                let source = part.columns_range(program.span(block));
                right.columns_mut(block * leading, leading).gemm(1.0, &source, &factor.columns(0, leading), 0.0);
            }
            for (block, factor) in factors.iter().enumerate() {
                both.rows_range_mut(program.span(block)).gemm(
                    1.0,
                    &factor.transpose(),
                    &right.rows_range(program.span(block)),
                    0.0,
                );
            }
            both
        };
        let operator = class.operator.map(sandwich);
        let pick = |rows: &[usize], columns: &[usize]| {
            operator.map(|part| Matrix::from_fn(rows.len(), columns.len(), |i, j| part[(rows[i], columns[j])]))
        };
        let indices = |blocks: Range<usize>, stride: usize, count: &dyn Fn(usize) -> usize| -> Vec<usize> {
            blocks.flat_map(|block| block * stride..block * stride + count(block)).collect()
        };
        let term = |blocks: Range<usize>| {
            let is_active = |block: usize| columns.active[block];
            let active = indices(blocks.clone(), leading, &is_active);
            let gram = pick(&indices(blocks.clone(), size, &is_active), &active);
            let term = Term::new(
                &gram,
                &pick(&indices(blocks.clone(), size, &|_| size), &active),
                floor * blocks.len() as f64,
            )?;
            let head =
                pick(&indices(blocks.clone(), size, &|_| leading), &indices(blocks.clone(), leading, &|_| leading));
            let curvature = term.curvature(&indices(0..blocks.len(), size, &|_| leading));
            Some((term, (head, curvature)))
        };
        let (whole, of_whole) = term(0..BLOCKS)?;
        let (parts, of_parts): (Vec<Term>, _) =
            (0..BLOCKS).map(|block| term(block..block + 1)).collect::<Option<Vec<_>>>()?.into_iter().unzip();
        let ratios = whole.ratios();
        let slope = from_fn(|block| {
            let mut slope = Matrix::zeros(size, size);
            whole.images.add_outer(program.span(block), &ratios, &mut slope);
            parts[block].images.add_outer(0..size, &-parts[block].ratios(), &mut slope);
            slope
        });
        let value = parts.iter().map(Term::entropy).sum::<f64>() - whole.entropy();
        Some(Self { value, slope, whole: of_whole, parts: of_parts })
    }

    /// Adds `weight` times minus χ's second derivative along `step`. Both hold the leading columns
    /// of all blocks, and only their diagonal blocks count.
    pub fn add_curvature(&self, step: &Matrix, weight: f64, sum: &mut Matrix) {
        if let (operator, Some(curvature)) = &self.whole {
            curvature.apply(operator, step, -weight, sum);
        }
        let size = step.nrows() / BLOCKS;
        for (block, (operator, curvature)) in self.parts.iter().enumerate() {
            let Some(curvature) = curvature else { continue };
            let (corner, mut own) = ((block * size, block * size), Matrix::zeros(size, size));
            curvature.apply(operator, &step.view(corner, (size, size)).into(), weight, &mut own);
            sum.view_mut(corner, (size, size)).zip_apply(&own, |sum, own| *sum += own);
        }
    }
}
