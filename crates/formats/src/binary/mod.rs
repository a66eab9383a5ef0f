//! Arrays of numbers, alone or in a container.

mod array;
pub mod gzip;
pub mod headerless;
pub mod mat;
mod members;
pub mod npy;
pub mod npz;
mod numbers;

pub use members::tracks_of;
pub use numbers::MAX_MEMORY_BYTES;
