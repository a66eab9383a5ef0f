//! Bob's frame against Alice's: its offset, phase, mirror and delay, found and corrected.

pub mod alignment;
pub mod correction;
pub mod delay;
pub mod drift;
pub mod means;
pub mod stated;
