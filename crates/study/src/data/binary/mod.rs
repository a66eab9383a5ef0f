//! Arrays of numbers.

pub mod npy;
