//! Unpacks as it is read, and gives up on a file that is packed tighter than a record can be.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::StreamFault;

/// The first bytes of a gzip file.
pub const MAGIC: &[u8] = b"\x1f\x8b\x08";
/// The most that a file may grow by unpacking. Even Alice's four values, printed in full, pack less.
pub const MAX_RATIO: u64 = 250;
/// How many bytes any file may unpack to, whatever its ratio.
const ALLOWANCE_BYTES: u64 = 16_000_000;

/// A reader that unpacks gzip, within those limits.
pub struct GzipReader<R> {
    /// The decoder, whose `Take` counts the packed bytes.
    decoder: MultiGzDecoder<io::Take<R>>,
    length: u64,
}

impl<R: Read> GzipReader<R> {
    /// Wraps a stream of gzip.
    pub fn new(packed: R) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), length: 0 }
    }
}

impl<R: Read> Read for GzipReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| io::Error::other(StreamFault::DamagedGzip { detail: error.to_string() });
        let read = self.decoder.read(buffer).map_err(damaged)?;
        self.length += read as u64;
        if self.length > ALLOWANCE_BYTES + MAX_RATIO * (u64::MAX - self.decoder.get_ref().limit()) {
            return Err(io::Error::other(StreamFault::PackedTooTightly));
        }
        Ok(read)
    }
}
