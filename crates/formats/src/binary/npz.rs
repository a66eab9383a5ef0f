//! NumPy's `.npz`: a zip archive of `.npy` files.

use std::io::{Cursor, Read};

use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::members::Member;
use super::npy;
use super::numbers::{MAX_HELD_BYTES, held, too_large};

pub const MAGIC: &[u8] = b"PK\x03\x04";

pub fn open(reader: impl Read) -> Result<Vec<Member>, String> {
    let damaged = |error: &dyn std::fmt::Display| format!("the archive is damaged: {error}");
    let archive = ZipArchive::from_slice(held(reader)?).map_err(|error| damaged(&error))?;
    let entries = archive.entries().collect::<Result<Vec<_>, _>>().map_err(|error| damaged(&error))?;
    let arrays = || {
        entries.iter().filter_map(|entry| {
            let path = String::from_utf8_lossy(entry.file_path().as_ref()).into_owned();
            Some((path.strip_suffix(".npy")?.to_owned(), entry))
        })
    };
    if arrays().next().is_none() {
        return Err("this is an archive or a workbook; unpack it, or save it as CSV or .npy".into());
    }
    if arrays().fold(0_u64, |sum, (_, entry)| sum.saturating_add(entry.uncompressed_size_hint())) > MAX_HELD_BYTES {
        return Err(too_large("it unpacks to"));
    }

    let mut members = Vec::new();
    for (name, entry) in arrays() {
        let stored = archive.get_entry(entry.wayfinder()).map_err(|error| damaged(&error))?;
        let unpacked: Box<dyn Read> = match entry.compression_method() {
            CompressionMethod::STORE => Box::new(stored.data()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(stored.data())),
            _ => return Err("it is packed in a way that NumPy does not write; save it with numpy.savez".into()),
        };
        let mut bytes = Vec::new();
        // One byte more than is claimed fails the archive's own check.
        let mut checked = stored.verifying_reader(unpacked.take(entry.uncompressed_size_hint() + 1));
        checked.read_to_end(&mut bytes).map_err(|error| damaged(&error))?;
        members.push(Member { name, array: npy::open(Cursor::new(bytes)) });
    }
    Ok(members)
}
