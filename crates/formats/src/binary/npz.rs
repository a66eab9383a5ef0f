//! NumPy's `.npz`: a zip archive of `.npy` files.

use std::io::{Cursor, Read};

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::container::{Container, Member};
use super::npy::{self, Npy};
use super::numbers::{MAX_MEMORY_BYTES, read_to_memory};
use crate::{Cause, Result};

/// The first bytes of a zip archive.
pub const MAGIC: &[u8] = b"PK\x03\x04";

/// Unpacks every `.npy` file of an archive, and checks its checksum.
pub fn open(reader: impl Read) -> Result<Container> {
    let damaged = |error: &dyn std::fmt::Display| Cause::DamagedArchive { detail: error.to_string() };
    let archive = ZipArchive::from_slice(read_to_memory(reader)?).map_err(|error| damaged(&error))?;
    let entries = archive.entries().collect::<std::result::Result<Vec<_>, _>>().map_err(|error| damaged(&error))?;
    let arrays = || {
        entries.iter().filter_map(|entry| {
            let path = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            Some((path.strip_suffix(".npy")?.to_owned(), entry))
        })
    };
    if arrays().next().is_none() {
        return Err(Cause::ForeignArchive.into());
    }
    if arrays().fold(0_u64, |sum, (_, entry)| sum.saturating_add(entry.uncompressed_size_hint())) > MAX_MEMORY_BYTES {
        return Err(Cause::UnpackedTooLarge.into());
    }

    let mut container = Container::default();
    for (name, entry) in arrays() {
        let stored = archive.get_entry(entry.wayfinder()).map_err(|error| damaged(&error))?;
        let unpacked: Box<dyn Read> = match entry.compression_method() {
            CompressionMethod::STORE => Box::new(stored.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(stored.data())),
            _ => return Err(Cause::UnsupportedCompression.into()),
        };
        let mut bytes = Vec::new();
        // One byte more than is claimed fails the archive's own check.
        let mut checked = stored.verifying_reader(unpacked.take(entry.uncompressed_size_hint() + 1));
        checked.read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        container.add(Member::new(name, npy::open(Cursor::new(bytes)).and_then(Npy::into_array)))?;
    }
    Ok(container)
}
