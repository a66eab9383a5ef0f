//! Solvers and their checks. They know matrices, and no physics.

pub mod cholesky;
pub mod entropy;
pub mod linear;
pub mod product;
pub mod view;
