//! The proofs that bound Eve through a covariance matrix.

pub mod argument;
mod paper;
pub mod programs;
mod tight;
