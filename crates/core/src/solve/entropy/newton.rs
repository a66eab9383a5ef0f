//! Newton's system, in the coordinates ρ = L(I + Y)Lᵀ:
//!
//! ```text
//! (H + D∘)Y − JᵀΔx = b        JY + CΔx = r
//! ```
//!
//! H is χ's curvature and D the slack. Both are nearly diagonal when L's columns are orthogonal, so
//! their diagonal leaves one equation for each row of J, and conjugate gradients do the rest.

use nalgebra::{Cholesky, DMatrixView, Dyn};

use crate::solve::cholesky::factorise;
use crate::{Matrix, Vector};

/// The rows of `JJᵀ` in one product; only its lower triangle is needed.
const PANEL: usize = 48;
/// The most steps of conjugate gradients in one refinement.
const MAX_CORRECTIONS: usize = 20;

/// A solution (Y, Δx) of the system.
#[derive(Clone)]
pub struct Step {
    /// Y, packed.
    pub state: Vector,
    pub multipliers: Vector,
}

/// Newton's system with a diagonal in place of H + D∘, factorised.
pub struct System<'a> {
    /// J, with its columns times `scales`.
    rows: &'a Matrix,
    scales: Vector,
    schur: Cholesky<f64, Dyn>,
}

impl<'a> System<'a> {
    /// Scales `rows`, which is J, and factorises the Schur complement. `diagonal` stands for H + D∘, and `compliance`
    /// is C.
    pub fn new(rows: &'a mut Matrix, diagonal: &Vector, compliance: &Vector) -> Option<Self> {
        let scales = diagonal.map(|entry| 1.0 / libm::sqrt(entry));
        rows.column_iter_mut().zip(&scales).for_each(|(mut column, scale)| column *= *scale);
        let (count, length) = rows.shape();
        let mut gram = Matrix::zeros(count, count);
        for first in (0..count).step_by(PANEL) {
            let width = PANEL.min(count - first);
            let across = DMatrixView::from_slice_with_strides(rows.as_slice(), length, count, count, 1);
            gram.view_mut((first, first), (count - first, width)).gemm(
                1.0,
                &rows.rows_range(first..),
                &across.columns(first, width),
                0.0,
            );
        }
        let schur = [0.0, 1e-14, 1e-12, 1e-10].into_iter().find_map(|ridge| {
            let mut raised = gram.clone();
            raised.set_diagonal(&(gram.diagonal() * (1.0 + ridge) + compliance));
            factorise(raised)
        })?;
        Some(Self { rows, scales, schur })
    }

    /// The product JY.
    pub fn image(&self, state: &Vector) -> Vector {
        self.rows * state.component_div(&self.scales)
    }

    /// The solution if the diagonal were exact.
    pub fn approximate(&self, force: &Vector, residual: Option<&Vector>) -> Step {
        let mut state = force.component_mul(&self.scales);
        let mut multipliers = residual.cloned().unwrap_or_else(|| Vector::zeros(self.rows.nrows()));
        multipliers.gemv(-1.0, self.rows, &state, 1.0);
        self.schur.solve_mut(&mut multipliers);
        state.gemv_tr(1.0, self.rows, &multipliers, 1.0);
        Step { state: state.component_mul(&self.scales), multipliers }
    }

    /// Corrects `step` until the force that is left has a norm below `enough`. `exact` applies H + D∘.
    pub fn refine(&self, mut step: Step, exact: impl Fn(&Vector) -> Vector, enough: f64) -> Step {
        let excess =
            |state: &Vector| exact(state) - state.zip_map(&self.scales, |entry, scale| entry / (scale * scale));
        let mut left = -excess(&step.state);
        let enough = enough.max(0.03 * left.norm());
        // A direction, what the approximate system makes of it, and the last squared residual.
        let mut last: Option<(Step, Vector, f64)> = None;
        for _ in 0..MAX_CORRECTIONS {
            if left.norm() < enough {
                break;
            }
            let (mut direction, mut image) = (self.approximate(&left, None), left.clone());
            let square = left.dot(&direction.state);
            if let Some((earlier, earlier_image, earlier_square)) = last {
                let ratio = square / earlier_square;
                direction.state.axpy(ratio, &earlier.state, 1.0);
                direction.multipliers.axpy(ratio, &earlier.multipliers, 1.0);
                image.axpy(ratio, &earlier_image, 1.0);
            }
            let response = &image + excess(&direction.state);
            let length = square / response.dot(&direction.state);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            step.state.axpy(length, &direction.state, 1.0);
            step.multipliers.axpy(length, &direction.multipliers, 1.0);
            left.axpy(-length, &response, 1.0);
            last = Some((direction, image, square));
        }
        step
    }
}
