//! A program with its physical meaning: turns a solver's point into a storable one, and a stored
//! one into a bound.

use alloc::format;
use alloc::vec::Vec;

use super::alice::Alice;
use crate::solve::linear::Program;
use crate::special::ROUNDOFF;
use crate::witness::{DualPoint, Target};
use crate::{Complex, Error, Result, Vector};

/// A semidefinite program, with what is needed to undo its scaling and its choice of basis.
pub struct Problem {
    pub target: Target,
    pub program: Program,
    pub alice: Alice,
    /// p′, the bound on ⟨𝒪⟩.
    pub outside: f64,
    /// What the last inequality, ⟨𝒪⟩ ≤ p′, was divided by.
    pub outside_unit: f64,
}

impl Problem {
    /// Turns a solver's multipliers into a dual point that any machine can check.
    pub fn store(&self, multipliers: &Vector) -> DualPoint {
        let (inequalities, marginal) = multipliers.as_slice().split_at(self.program.inequalities());
        let mut inequalities = inequalities.to_vec();
        inequalities[self.program.inequalities() - 1] /= self.outside_unit;

        let mut marginal = self.alice.in_symbol_basis(marginal);
        // Room for the rounding of the change of basis, there and back, on any machine.
        let room = 32.0 * ROUNDOFF * marginal.nrows() as f64 * marginal.norm();
        marginal.set_diagonal(&marginal.diagonal().add_scalar(room.into()));
        let marginal = marginal.iter().map(|entry| [entry.re, entry.im]).collect();

        let mut point = DualPoint { program: self.target, inequalities, marginal, value: 0.0 };
        point.value = self.read(&point).map_or(f64::NAN, |multipliers| self.value(&multipliers).0);
        point
    }

    /// Checks `point`, and returns the lower bound on the optimum that it proves.
    pub fn prove(&self, point: &DualPoint) -> Result<f64> {
        let reject =
            |reason: &str| Error::Rejected(format!("the dual point for {} is rejected: {reason}", self.target));
        let multipliers =
            self.read(point).ok_or_else(|| reject("its multipliers do not have this program's size and symmetry"))?;
        self.program.check(&multipliers).map_err(reject)?;
        let (value, magnitude) = self.value(&multipliers);
        if (value - point.value).abs() <= 1e-13 * magnitude {
            return Ok(value);
        }
        Err(reject(&format!("its multipliers give the value {value:?}, not the recorded {:?}", point.value)))
    }

    /// The inverse of [`Self::store`], for a point of the right size and symmetry.
    fn read(&self, point: &DualPoint) -> Option<Vector> {
        let mut multipliers = point.inequalities.clone();
        if multipliers.len() != self.program.inequalities() {
            return None;
        }
        *multipliers.last_mut()? *= self.outside_unit;
        let entries: Vec<Complex> = point.marginal.iter().map(|&[re, im]| Complex::new(re, im)).collect();
        multipliers.extend(self.alice.read_coordinates(&entries)?);
        Some(Vector::from_vec(multipliers))
    }

    /// The dual value −b·y rounded down, and the size of its terms.
    fn value(&self, multipliers: &Vector) -> (f64, f64) {
        let mut bounds = self.program.bounds.clone();
        bounds[self.program.inequalities() - 1] = self.outside / self.outside_unit;
        let magnitude = bounds.abs().dot(&multipliers.abs());
        (-bounds.dot(multipliers) - 64.0 * ROUNDOFF * magnitude, magnitude)
    }
}
