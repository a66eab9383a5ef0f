//! Arrays of numbers, alone or in a container.

mod array;
mod container;
pub mod gzip;
pub mod headerless;
pub mod mat;
pub mod mat4;
mod members;
pub mod npy;
pub mod npz;
mod numbers;
mod place;
mod records;
mod sample_type;
pub mod sigmf;
pub mod tar;
pub mod wav;

pub use array::Array;
pub use container::MAX_MEMBERS;
pub use members::tracks_of;
pub use numbers::MAX_MEMORY_BYTES;
pub use records::MAX_RECORD_BYTES;
pub use sample_type::SampleType;
