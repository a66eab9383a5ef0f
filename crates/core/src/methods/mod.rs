//! One file or folder for each kind of proof.

pub mod covariance;
pub mod reference;
