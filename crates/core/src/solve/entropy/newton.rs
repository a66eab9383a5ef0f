//! Newton's system, in the coordinates ρ = L(I + Y)Lᵀ:
//!
//! ```text
//! (H + D∘)Y − JᵀΔx = b        JY + CΔx = r
//! ```
//!
//! H is χ's curvature and D the slack. Both are nearly diagonal when L's columns are orthogonal, so
//! their diagonal leaves one equation for each row of J, and conjugate gradients do the rest.

use nalgebra::{Cholesky, Dyn};

use super::gram::{Metric, gram};
use super::jacobian::Jacobian;
use crate::Vector;
use crate::solve::cholesky::{factorise, solve};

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
    rows: &'a Jacobian<'a>,
    /// The inverse of that diagonal.
    weights: &'a Vector,
    schur: Cholesky<f64, Dyn>,
}

impl<'a> System<'a> {
    /// Factorises the Schur complement. `rows` is J, and `compliance` is C.
    pub fn new(rows: &'a Jacobian, metric: &'a Metric, compliance: &Vector) -> Option<Self> {
        let gram = gram(rows, metric);
        let schur = [0.0, 1e-14, 1e-12, 1e-10].into_iter().find_map(|ridge| {
            let mut raised = gram.clone();
            raised.set_diagonal(&(gram.diagonal() * (1.0 + ridge) + compliance));
            factorise(raised)
        })?;
        Some(Self { rows, weights: &metric.weights, schur })
    }

    /// The solution if the diagonal were exact.
    pub fn approximate(&self, force: &Vector, residual: Option<&Vector>) -> Step {
        let mut multipliers = -self.rows.image(&force.component_mul(self.weights));
        if let Some(residual) = residual {
            multipliers += residual;
        }
        solve(&self.schur, multipliers.as_mut_slice());
        Step { state: (self.rows.pull_back(&multipliers) + force).component_mul(self.weights), multipliers }
    }

    /// Corrects `step` until the force that is left has a norm below `enough`. `excess` applies H + D∘ less the
    /// diagonal.
    pub fn refine(&self, mut step: Step, excess: impl Fn(&Vector) -> Vector, enough: f64) -> Step {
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
