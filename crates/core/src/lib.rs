//! Secret-key rates for discrete-modulation continuous-variable QKD with a heterodyne detector
//! of finite range and resolution, after Lupo and Ouyang (PRX Quantum 3, 010341).
//!
//! ```
//! use cvrate_core::{Calculator, Scenario};
//!
//! let mut scenario = Scenario::default(); // the paper's QPSK link at 1 dB
//! scenario.block_size = Some(1e11);
//!
//! let mut calculator = Calculator::default();
//! let budget = calculator.rate(&scenario, None)?;
//! assert!(budget.rate() > 0.06);
//!
//! // The dual points prove the rate again, with no solver.
//! let witness = budget.witness.as_ref().expect("the paper's proof has dual points");
//! assert_eq!(calculator.verify(&scenario, None, witness)?.rate(), budget.rate());
//! # Ok::<(), cvrate_core::Error>(())
//! ```

#![no_std]

extern crate alloc;
#[cfg(any(test, feature = "clarabel"))]
extern crate std;

mod budget;
mod cache;
mod calculator;
mod defaults;
mod error;
pub mod limits;
mod lru;
mod measured;
mod methods;
mod order;
mod physics;
mod proof;
mod scenario;
mod solve;
mod special;
mod witness;

pub use budget::{Budget, ConfidenceLimits};
pub use calculator::Calculator;
pub use error::Error;
pub use measured::{Cell, Run};
pub use physics::constellation::{Constellation, Point, Shaping};
pub use physics::statistics::Statistics;
pub use proof::Proof;
pub use scenario::{Bound, Scenario};
pub use solve::linear::Solver;
pub use witness::Witness;

/// What cvrate's own crates are built from. Not public API: it changes with them.
#[doc(hidden)]
pub mod internal {
    /// The values that settings have unless they are given.
    pub mod defaults {
        pub use crate::defaults::*;
    }
    pub use crate::measured::{Analysis, Calibration, DataError, Finding, Fit, common_factor};
    pub use crate::methods::{AnnouncedRun, CHOICE_BITS, Protocol, Records, ScoredRun, Summary, bins_needed};
    pub use crate::order::sort_by_number;
    pub use crate::proof::{Attacks, Cost, Detection, Ingredient, ProofInfo, ResultKind};
    pub use crate::special::{normal_between, poisson_surprise};
}

type Matrix = nalgebra::DMatrix<f64>;
type Vector = nalgebra::DVector<f64>;
type Complex = nalgebra::Complex<f64>;
type ComplexMatrix = nalgebra::DMatrix<Complex>;
type Result<T> = core::result::Result<T, Error>;
