//! The second solver: the dual program, whole, as a conic problem.

use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use super::Status;
use super::program::Program;
use super::repair::Mender;
use crate::special::flush;
use crate::{Matrix, Vector};

pub fn solve(program: &Program) -> Status {
    let (count, signs) = (program.bounds.len(), program.inequalities());
    // Clarabel wants s = h − G·y in the cones: first y itself, then each block's Z.
    let cone_vector = |objective: f64, multipliers: &Vector| -> Vec<f64> {
        let blocks = program.blocks.iter().flat_map(|block| triangle(&block.combine(objective, multipliers, 0.0)));
        multipliers.iter().take(signs).copied().chain(blocks).map(|entry| flush(entry, 1e-30)).collect()
    };
    let offsets = cone_vector(1.0, &Vector::zeros(count));
    // Zeros are stored too. Clarabel would eliminate a sparse column first, which fills in all
    // blocks at once and divides by a pivot near zero.
    let column = |constraint| cone_vector(0.0, &Vector::from_fn(count, |index, _| -f64::from(index == constraint)));
    let starts = (0..=count).map(|constraint| constraint * offsets.len()).collect();
    let rows = (0..count).flat_map(|_| 0..offsets.len()).collect();
    let constraints = CscMatrix::new(offsets.len(), count, starts, rows, (0..count).flat_map(column).collect());
    let blocks = program.blocks.iter().map(|block| SupportedConeT::PSDTriangleConeT(block.rows()));
    let cones: Vec<_> = [SupportedConeT::NonnegativeConeT(signs)].into_iter().chain(blocks).collect();

    let settings = DefaultSettings {
        verbose: false,
        // With it, these programs end in a numerical error.
        chordal_decomposition_enable: false,
        ..DefaultSettings::default()
    };
    let no_quadratic = CscMatrix::zeros((count, count));
    let Ok(mut solver) =
        DefaultSolver::new(&no_quadratic, program.bounds.as_slice(), &constraints, &offsets, &cones, settings)
    else {
        return Status::NumericalError;
    };
    solver.solve();
    let solution = solver.solution;
    match solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => {}
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => {
            return Status::Infeasible { capped: None };
        }
        _ => return Status::NumericalError,
    }

    let mut multipliers = Vector::from_vec(solution.x);
    multipliers.rows_mut(0, signs).apply(|y| *y = y.max(0.0));
    let mut step = 0.0_f64;
    for mender in Mender::for_each_block(program) {
        let Some(mended) = mender.mend(&multipliers, 1e-11) else { return Status::NumericalError };
        step = step.max(mended.step);
    }
    multipliers += &program.interior * step;
    let gap = (-solution.obj_val_dual - program.value(&multipliers)).abs();
    Status::Solved { multipliers, gap }
}

/// The upper triangle by columns, scaled to keep inner products.
fn triangle(matrix: &Matrix) -> Vec<f64> {
    let cells = (0..matrix.ncols()).flat_map(|column| (0..=column).map(move |row| (row, column)));
    cells.map(|(row, column)| matrix[(row, column)] * if row == column { 1.0 } else { SQRT_2 }).collect()
}
