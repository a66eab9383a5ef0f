//! What stands between a receiver's raw record and rounds in shot-noise units and in Alice's frame.

pub mod alignment;
pub mod correction;
pub mod delay;
pub mod drift;
pub mod means;
