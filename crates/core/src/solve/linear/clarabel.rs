//! The second solver: the primal program, whole, as a conic problem.

use alloc::vec::Vec;
use core::f64::consts::SQRT_2;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};

use super::Status;
use super::program::Program;
use super::repair::BlockRepair;
use crate::special::flush;
use crate::{Matrix, Vector};

/// The iterations that Clarabel is allowed.
pub const MAX_ITERATIONS: u32 = 200;
/// The residual below which an unfinished run's X has shown the constraints to be feasible.
const FEASIBLE_RESIDUAL: f64 = 1e-6;

/// Solves the program with Clarabel, and repairs its dual point so that it passes the check.
pub fn solve(program: &Program, max_iterations: u32) -> Status {
    let (count, signs) = (program.bounds.len(), program.inequalities());
    let objective = flatten(program, 1.0, &Vector::zeros(count));
    let unknowns = objective.len();

    // Clarabel wants h − G·x in the cones: first each block of X, then the constraints' slacks.
    // From about R = 7 it eliminates rows in the order given. Constraints first, as the dual form
    // has them, would fill in all blocks at once and take far longer.
    let offsets: Vec<f64> = core::iter::repeat_n(0.0, unknowns).chain(program.bounds.iter().copied()).collect();
    let blocks = program.blocks.iter().map(|block| SupportedConeT::PSDTriangleConeT(block.rows()));
    let slacks = [SupportedConeT::NonnegativeConeT(signs), SupportedConeT::ZeroConeT(count - signs)];
    let cones: Vec<_> = blocks.chain(slacks).collect();

    let settings = DefaultSettings {
        verbose: false,
        max_iter: max_iterations,
        // The blocks make the linear system dense, which suits a supernodal factorisation.
        direct_solve_method: "faer".into(),
        max_threads: 1,
        // With it, these programs end in a numerical error.
        chordal_decomposition_enable: false,
        ..DefaultSettings::default()
    };
    let (no_quadratic, map) = (CscMatrix::zeros((unknowns, unknowns)), cone_map(program, unknowns));
    let Ok(mut solver) = DefaultSolver::new(&no_quadratic, &objective, &map, &offsets, &cones, settings) else {
        return Status::NumericalError;
    };
    solver.solve();
    let solution = solver.solution;
    let is_feasible = match solution.status {
        SolverStatus::Solved | SolverStatus::AlmostSolved => true,
        SolverStatus::PrimalInfeasible => return Status::Infeasible { capped: None },
        SolverStatus::AlmostPrimalInfeasible => false,
        _ => solution.r_prim < FEASIBLE_RESIDUAL,
    };
    if !solution.z.iter().all(|entry| entry.is_finite()) {
        return Status::NumericalError;
    }

    // Any point can be repaired into a bound, if only a weak one.
    let mut multipliers = Vector::from_row_slice(&solution.z[unknowns..]);
    multipliers.rows_mut(0, signs).apply(|y| *y = y.max(0.0));
    let repairs = BlockRepair::for_each_block(program);
    let Some(repaired) = BlockRepair::apply_all(&repairs, &multipliers, 1e-11) else { return Status::NumericalError };
    multipliers += &program.interior * repaired.iter().map(|block| block.step).fold(0.0, f64::max);
    // Without an X to compare with, the gap is as large as the value.
    let primal = if solution.obj_val.is_finite() { solution.obj_val } else { 0.0 };
    let gap = (primal - program.value(&multipliers)).abs();
    if is_feasible { Status::Solved { multipliers, gap } } else { Status::Undecided { multipliers, gap } }
}

/// Builds Clarabel's matrix G: −I, above one row for each `A_i`.
fn cone_map(program: &Program, unknowns: usize) -> CscMatrix {
    let count = program.bounds.len();
    let row = |constraint| flatten(program, 0.0, &Vector::from_fn(count, |index, _| f64::from(index == constraint)));
    let rows: Vec<Vec<f64>> = (0..count).map(row).collect();
    let starts = (0..=unknowns).map(|unknown| unknown * (count + 1)).collect();
    let indices = (0..unknowns).flat_map(|unknown| [unknown].into_iter().chain(unknowns..unknowns + count));
    let entries = (0..unknowns).flat_map(|unknown| [-1.0].into_iter().chain(rows.iter().map(move |row| row[unknown])));
    CscMatrix::new(unknowns + count, unknowns, starts, indices.collect(), entries.collect())
}

/// Writes `objective`·C + Σ `y_i` `A_i` as one vector.
fn flatten(program: &Program, objective: f64, multipliers: &Vector) -> Vec<f64> {
    let entries = program.blocks.iter().flat_map(|block| triangle(&block.combine(objective, multipliers, 0.0)));
    entries.map(|entry| flush(entry, 1e-30)).collect()
}

/// The upper triangle by columns, scaled to keep inner products.
fn triangle(matrix: &Matrix) -> Vec<f64> {
    let cells = (0..matrix.ncols()).flat_map(|column| (0..=column).map(move |row| (row, column)));
    cells.map(|(row, column)| matrix[(row, column)] * if row == column { 1.0 } else { SQRT_2 }).collect()
}
