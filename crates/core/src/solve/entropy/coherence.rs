//! One class's χ near a state, from the few columns of its factor that hold any weight.
//!
//! With V = √R·L and G = V†V, ln(δ + VV†) = ln δ + V φ(G) V† for φ(g) = ln(1 + g/δ)/g. So the tangent
//! at τₖ = δ + `VₖVₖ†` and τ = Σ τₖ needs only the eigenvalues of the small matrix G and of its diagonal blocks.

use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

use libm::{log, log1p};

use super::curvature::Curvature;
use super::program::{BLOCKS, Blocks, Class, Program};
use super::split::{Split, eigen, scaled};
use crate::solve::product::{add_product, product};
use crate::solve::view::{View, part, part_mut};
use crate::{Complex, ComplexMatrix, Matrix};

/// The function φ(g) = ln(1 + g/δ)/g, where δ is `floor`. It falls with g, as an operator too.
pub fn log_ratio(value: f64, floor: f64) -> f64 {
    if value.abs() < 1e-8 * floor { 1.0 / floor } else { log1p(value / floor) / value }
}

/// Which columns of the factors count.
pub struct Columns {
    /// In each block, those that enter G.
    pub active: [usize; BLOCKS],
    /// In each block, those on which the curvature is exact.
    pub leading: usize,
}

/// The factors of a state, laid out for all classes.
pub struct Frame {
    pub columns: Columns,
    /// Their transposes.
    turned: Blocks,
    /// Their leading columns, in the whole space.
    spread: Matrix,
}

impl Frame {
    /// Lays out these `columns` of the `factors`.
    pub fn new(program: &Program, factors: &Blocks, columns: Columns) -> Self {
        let mut spread = Matrix::zeros(BLOCKS * program.size, BLOCKS * columns.leading);
        for (block, factor) in factors.iter().enumerate() {
            for (row, place) in program.places[program.span(block)].iter().enumerate() {
                for column in 0..columns.leading {
                    spread[(*place, block * columns.leading + column)] = factor[(row, column)];
                }
            }
        }
        Self { columns, turned: factors.each_ref().map(Matrix::transpose), spread }
    }
}

/// `LᵀRL` between all columns and the leading ones.
struct Sandwich<'a> {
    /// The real part, and on its right the imaginary part.
    parts: Matrix,
    size: usize,
    columns: &'a Columns,
}

/// Tr g ln g, smoothed by a floor, of G or of one of its blocks.
struct Term {
    /// The entropy −Σ g ln g of the eigenvalues, in nats.
    entropy: f64,
    /// LᵀR·L·(G's eigenvectors): the real part, and on its right the imaginary part.
    images: Matrix,
    /// The same, with each column times φ of its eigenvalue.
    weighted: Matrix,
    /// `None` if no eigenvalue is large enough to matter.
    curvature: Option<Curvature>,
}

impl<'a> Sandwich<'a> {
    /// Puts `operator` between the factors of `frame`.
    fn new(program: &Program, operator: &Split, frame: &'a Frame) -> Self {
        let (rows, levels) = (BLOCKS * program.size, operator.re.nrows());
        let on_second = View::new(frame.spread.as_slice(), levels, frame.spread.len() / levels);
        let mut right = Vec::with_capacity(2 * frame.spread.len());
        for part in [&operator.re, &operator.im] {
            for column in product(part, on_second).as_slice().chunks_exact(rows) {
                right.extend(program.places.iter().map(|place| column[*place]));
            }
        }
        let right = View::new(&right, rows, 2 * frame.spread.ncols());
        let mut parts = Matrix::zeros(rows, right.columns);
        for (block, turned) in frame.turned.iter().enumerate() {
            let target = part_mut(&mut parts, program.span(block), 0..right.columns);
            add_product(target, 1.0, turned, right.rows(program.span(block)));
        }
        Self { parts, size: program.size, columns: &frame.columns }
    }

    /// The term of these `blocks` together. Returns `None` if it is not finite.
    fn term(&self, blocks: Range<usize>, floor: f64) -> Option<Term> {
        let (size, leading, width) = (self.size, self.columns.leading, blocks.len() * self.columns.leading);
        let rows = blocks.start * size..blocks.end * size;
        let own = |first: usize| part(&self.parts, rows.clone(), first * leading..first * leading + width);
        let (re, im) = (own(blocks.start), own(BLOCKS + blocks.start));
        // The row of each leading column, and the leading columns that are active.
        let head: Vec<usize> = (0..width).map(|column| column / leading * size + column % leading).collect();
        let active: Vec<usize> = (0..width)
            .filter(|column| column % leading < self.columns.active[blocks.start + column / leading])
            .collect();
        let count = active.len();
        let gram = ComplexMatrix::from_fn(count, count, |i, j| {
            Complex::new(re.at(head[active[i]], active[j]), im.at(head[active[i]], active[j]))
        });
        let (values, vectors) = eigen(gram)?;
        let values = values.map(|value| value.max(0.0));

        // The eigenvectors on all leading columns, as minus the imaginary part, the real part and the imaginary part.
        let mut spread = Matrix::zeros(width, 3 * count);
        for (j, vector) in vectors.column_iter().enumerate() {
            for (&row, entry) in active.iter().zip(&vector) {
                (spread[(row, j)], spread[(row, count + j)], spread[(row, 2 * count + j)]) =
                    (-entry.im, entry.re, entry.im);
            }
        }
        let mut images = product(re, View::from(&spread).columns(count..3 * count));
        add_product(&mut images, 1.0, im, View::from(&spread).columns(0..2 * count));
        let ratios: Vec<f64> = values.iter().map(|value| log_ratio(*value, floor)).collect();
        Some(Term {
            entropy: values.iter().filter(|value| **value > 0.0).map(|value| -value * log(*value)).sum(),
            weighted: scaled(images.clone(), &ratios.repeat(2)),
            curvature: Curvature::new([re, im], &images, &head, values.as_slice(), floor),
            images,
        })
    }
}

impl Term {
    /// Adds `sign` times the real part of the tangent, on these `rows`, to `slope`.
    fn add_slope(&self, rows: Range<usize>, sign: f64, slope: &mut Matrix) {
        add_product(
            slope,
            sign,
            View::from(&self.weighted).rows(rows.clone()),
            View::from(&self.images).rows(rows).transposed(),
        );
    }
}

/// One class's χ at a state, with its first and second derivatives.
pub struct Coherence {
    /// χ of the active columns, which is not above that of the state.
    pub value: f64,
    /// The tangent less ln 4·R, between the factors.
    pub slope: Blocks,
    /// The curvature on the leading columns of all blocks.
    whole: Option<Curvature>,
    /// The same for each block.
    parts: Vec<Option<Curvature>>,
}

impl Coherence {
    /// Evaluates `class` at the state of `frame`. Returns `None` if that is not finite.
    pub fn new(program: &Program, class: &Class, frame: &Frame, floor: f64) -> Option<Self> {
        let (sandwich, size) = (Sandwich::new(program, &class.operator, frame), program.size);
        let whole = sandwich.term(0..BLOCKS, BLOCKS as f64 * floor)?;
        let parts: Vec<Term> =
            (0..BLOCKS).map(|block| sandwich.term(block..block + 1, floor)).collect::<Option<_>>()?;
        let slope = from_fn(|block| {
            let mut slope = Matrix::zeros(size, size);
            whole.add_slope(program.span(block), 1.0, &mut slope);
            parts[block].add_slope(0..size, -1.0, &mut slope);
            slope
        });
        let value = parts.iter().map(|part| part.entropy).sum::<f64>() - whole.entropy;
        Some(Self {
            value,
            slope,
            whole: whole.curvature,
            parts: parts.into_iter().map(|part| part.curvature).collect(),
        })
    }

    /// Adds `weight` times minus χ's second derivative along `step`. Both hold the leading columns
    /// of all blocks, and only their diagonal blocks count.
    pub fn add_curvature(&self, step: &Matrix, weight: f64, sum: &mut Matrix, scratch: &mut Vec<f64>) {
        if let Some(curvature) = &self.whole {
            curvature.apply(step.into(), -weight, (&mut *sum).into(), scratch);
        }
        let size = step.nrows() / BLOCKS;
        for (block, curvature) in self.parts.iter().enumerate() {
            let own = || block * size..(block + 1) * size;
            if let Some(curvature) = curvature {
                curvature.apply(part(step, own(), own()), weight, part_mut(sum, own(), own()), scratch);
            }
        }
    }
}
