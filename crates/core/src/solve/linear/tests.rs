use alloc::vec;

use super::*;
use crate::Matrix;

const ROWS: usize = 30;

/// min ⟨C, X⟩ with Tr X = 1 and X₀₀ ≤ `corner`, where C is minus a path graph.
fn path_program(corner: f64) -> Program {
    let dense = |matrix: Matrix| Dense::new(matrix.clone(), &matrix.abs().column_sum());
    let block = Block {
        objective: dense(Matrix::from_fn(ROWS, ROWS, |row, column| -f64::from(row.abs_diff(column) == 1))),
        inequalities: vec![dense(Matrix::from_fn(ROWS, ROWS, |row, column| f64::from(row + column == 0)))],
        equalities: vec![(0..ROWS).map(|row| (row, row, 1.0)).collect()],
        head: 3,
    };
    Program {
        blocks: vec![block],
        bounds: Vector::from_vec(vec![corner, 1.0]),
        interior: Vector::from_vec(vec![1.0, 1.0]),
    }
}

fn lowest_eigenvalue() -> f64 {
    -2.0 * libm::cos(core::f64::consts::PI / (ROWS + 1) as f64)
}

#[test]
fn the_subspace_grows_to_an_optimum_far_from_its_start() {
    let program = path_program(1.0);
    let Status::Solved { multipliers, gap } = Solver::Structured.solve(&program, 3e-9) else { panic!("not solved") };
    assert_eq!(program.check(&multipliers), Ok(()));
    let shortfall = lowest_eigenvalue() - program.value(&multipliers);
    assert!((0.0..=gap).contains(&shortfall) && gap < 1e-8, "{shortfall:e}, gap {gap:e}");
}

#[test]
fn an_infeasible_program_has_no_value() {
    assert!(matches!(Solver::Structured.solve(&path_program(-1e-6), 3e-9), Status::Infeasible { .. }));
}

#[test]
fn the_check_refuses_points_that_are_feasible_only_to_rounding() {
    let check = |sign: f64, trace: f64| path_program(1.0).check(&Vector::from_vec(vec![sign, trace]));
    assert!(check(0.0, -lowest_eigenvalue() + 1e-11).is_ok());
    assert!(check(0.0, -lowest_eigenvalue() + 1e-14).is_err());
    assert!(check(-1e-9, 3.0).is_err());
    assert!(check(0.0, f64::NAN).is_err());
    assert!(check(0.0, f64::INFINITY).is_err());
}

#[cfg(feature = "clarabel")]
#[test]
fn a_point_from_an_unfinished_run_of_clarabel_is_repaired_into_a_bound() {
    let (feasible, infeasible) = (path_program(1.0), path_program(-1e-3));
    let shortfalls = [1, 3, 5].map(|iterations| {
        let (Status::Solved { multipliers, .. } | Status::Undecided { multipliers, .. }) =
            clarabel::solve(&feasible, iterations)
        else {
            panic!("the point of {iterations} iterations is dropped")
        };
        assert_eq!(feasible.check(&multipliers), Ok(()));
        assert!(matches!(clarabel::solve(&infeasible, iterations), Status::Undecided { .. }));
        lowest_eigenvalue() - feasible.value(&multipliers)
    });
    assert!(shortfalls.is_sorted_by(|early, late| early > late) && shortfalls[2] > 0.0, "{shortfalls:?}");
    assert!(matches!(clarabel::solve(&infeasible, clarabel::MAX_ITERATIONS), Status::Infeasible { .. }));
}
