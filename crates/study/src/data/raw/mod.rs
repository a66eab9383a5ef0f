//! What stands between a receiver's raw record and rounds in shot-noise units and in Alice's frame.

pub mod calibration;
pub mod delay;
pub mod drift;
pub mod frame;
pub mod head;
pub mod means;
