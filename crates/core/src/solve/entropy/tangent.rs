//! The tangent of `coherence`, with every rounding charged against it.
//!
//! φ falls as an operator, so a matrix known to be below G gives a V φ V† that is too large, and one
//! above a block of G gives one that is too small. The eigenvalues are shifted by the residual
//! that they really have, so nothing rests on the eigenvalue solver.

use alloc::vec::Vec;
use core::ops::Range;

use libm::log;

use super::coherence::log_ratio;
use super::split::{Split, eigen};
use crate::special::{ROUNDOFF, sqrt};
use crate::{Matrix, Vector};

/// A bound on R·L·φ(G)·Lᵀ·R from above or from below, as Σ weight · image · image†.
struct OneSidedBound {
    vectors: Split,
    weights: Vector,
    /// How far `vectors` may be from unitary.
    skew: f64,
}

impl OneSidedBound {
    /// Diagonalises `gram`, and shifts its eigenvalues by all that they may err. `shift` is −1 for a bound from above,
    /// and 1 for one from below.
    fn new(gram: &Split, error: f64, floor: f64, shift: f64) -> Option<Self> {
        let (values, vectors) = eigen(gram.joined())?;
        let vectors = Split::of(&vectors);
        let size = values.len();
        let norm = |matrix: &Split| sqrt(matrix.re.norm_squared() + matrix.im.norm_squared());
        let rounding = 4.0 * (size + 4) as f64 * ROUNDOFF * sqrt(size as f64);
        let mut square = vectors.adjoint().times(&vectors);
        square.re -= Matrix::identity(size, size);
        let skew = norm(&square) + rounding * sqrt(size as f64);
        let scaled = vectors.map(|part| part.map_with_location(|_, column, entry| entry * values[column]));
        let rebuilt = scaled.times(&vectors.adjoint());
        let residual = norm(&Split { re: rebuilt.re - &gram.re, im: rebuilt.im - &gram.im });
        let margin = error + residual + (3.0 * skew + rounding) * values.abs().sum();
        let shifted = values.add_scalar(shift * margin);
        let is_sound = skew < 1e-9 && shifted.iter().all(|value| *value > -floor / 2.0);
        is_sound.then(|| Self {
            vectors,
            weights: shifted.map(|value| log_ratio(value, floor) * (1.0 - shift * 1e-14)),
            skew,
        })
    }
}

/// An upper bound on the real part of R·L·(φ(G) − φ(Gₖ))·Lᵀ·R on each block k.
pub struct Tangent {
    whole: OneSidedBound,
    parts: Vec<(Range<usize>, OneSidedBound)>,
    /// A bound on ‖ln τ − ln τₖ‖.
    pub norm: f64,
}

impl Tangent {
    /// Bounds the tangent at one state. `gram` is G to within `error` in norm, and `spans` are its blocks. `None` if
    /// the floor is too low for that.
    pub fn new(gram: &Split, error: f64, spans: &[Range<usize>], floor: f64) -> Option<Self> {
        let part = |span: &Range<usize>| {
            let block = gram.map(|part| part.view_range(span.clone(), span.clone()).into());
            Some((span.clone(), OneSidedBound::new(&block, error, floor, 1.0)?))
        };
        let count = spans.len() as f64;
        Some(Self {
            whole: OneSidedBound::new(gram, error, count * floor, -1.0)?,
            parts: spans.iter().map(part).collect::<Option<_>>()?,
            norm: 1.01 * log(count + (gram.re.trace() + error * gram.re.nrows() as f64) / floor),
        })
    }

    /// Evaluates the bound on one block. `images` holds R·L on the rows of `block`, and its entry (i, j) errs by at
    /// most the product of `errors`. Returns A and c for `weight` times the bound as Re(A · diag c · A†), and adds what
    /// its errors can do to `error_bound`.
    pub fn on_block(
        &self,
        block: usize,
        images: &Split,
        errors: (&Vector, &Vector),
        weight: f64,
        error_bound: &mut DiagonalErrorBound,
    ) -> [(Split, Vector); 2] {
        let (span, part) = &self.parts[block];
        [(&self.whole, 0..errors.1.len(), weight), (part, span.clone(), -weight)].map(|(bound, columns, weight)| {
            let images = images.map(|part| part.columns_range(columns.clone()).into());
            let (turned, scales) = (images.times(&bound.vectors), &bound.weights * weight.abs());
            let squares = |matrix: &Split| matrix.re.zip_map(&matrix.im, |re, im| re * re + im * im);
            let spread = squares(&bound.vectors).map(sqrt).tr_mul(&errors.1.rows_range(columns.clone()));
            let inherited = errors.0 * sqrt(spread.map(|error| error * error).dot(&scales));
            let relative = bound.skew + 4.0 * (columns.len() + 4) as f64 * ROUNDOFF * sqrt(columns.len() as f64);
            let rounded =
                squares(&images).column_sum().map(sqrt) * relative * sqrt(scales.iter().fold(0.0, |a, b| b.max(a)));
            error_bound.add(&(squares(&turned) * &scales).map(sqrt), &(inherited + rounded));
            (turned, &bound.weights * weight)
        })
    }
}

/// A diagonal that covers the errors of products of rows, by Gershgorin's argument.
pub struct DiagonalErrorBound {
    pub diagonal: Vector,
    /// Any positive numbers will do. Rows with small ones, which have slack to spare, take more.
    pub weights: Vector,
}

impl DiagonalErrorBound {
    /// Covers a matrix whose entry (i, j) errs by at most sᵢeⱼ + eᵢsⱼ + eᵢeⱼ, and by its own rounding.
    fn add(&mut self, sizes: &Vector, errors: &Vector) {
        let errors = errors + sizes * (4096.0 * ROUNDOFF);
        let (size, error) = (sizes.dot(&self.weights), errors.dot(&self.weights));
        let mut head = self.diagonal.rows_mut(0, sizes.len());
        head += (sizes * error + errors * (size + error)).component_div(&self.weights);
    }
}
