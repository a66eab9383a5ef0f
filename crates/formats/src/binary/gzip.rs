//! Unpacks as it is read, and gives up on a file that is packed tighter than a record can be.

use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use crate::StreamFault;

pub const MAGIC: &[u8] = b"\x1f\x8b\x08";
/// Even Alice's four values, printed in full, pack less.
pub const MAX_RATIO: u64 = 250;
const FREE_BYTES: u64 = 16_000_000;

pub struct Unpacked<R> {
    /// `Take` counts the packed bytes.
    decoder: MultiGzDecoder<io::Take<R>>,
    length: u64,
}

impl<R: Read> Unpacked<R> {
    pub fn new(packed: R) -> Self {
        Self { decoder: MultiGzDecoder::new(packed.take(u64::MAX)), length: 0 }
    }
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| io::Error::other(StreamFault::DamagedGzip { detail: error.to_string() });
        let read = self.decoder.read(buffer).map_err(damaged)?;
        self.length += read as u64;
        if self.length > FREE_BYTES + MAX_RATIO * (u64::MAX - self.decoder.get_ref().limit()) {
            return Err(io::Error::other(StreamFault::PackedTooTightly));
        }
        Ok(read)
    }
}
