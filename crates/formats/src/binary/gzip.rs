//! Unpacks as it is read, and gives up on a file that is packed tighter than a record can be.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;

use crate::StreamFault;

/// The first bytes of a gzip file.
pub const MAGIC: &[u8] = b"\x1f\x8b\x08";
/// The most that a file may grow by unpacking. Even Alice's four values, printed in full, pack less.
pub const MAX_RATIO: u64 = 250;
/// How many bytes any file may unpack to, whatever its ratio.
const ALLOWANCE_BYTES: u64 = 16_000_000;

/// A reader that unpacks gzip, within those limits.
pub struct GzipReader<R> {
    /// The decoder of the current member, whose `Take` counts the packed bytes. It is `None` after the last.
    decoder: Option<GzDecoder<io::Take<BufReader<R>>>>,
    length: u64,
}

impl<R: Read> GzipReader<R> {
    /// Wraps a stream of gzip.
    pub fn new(packed: R) -> Self {
        let packed = BufReader::with_capacity(1 << 15, packed).take(u64::MAX);
        Self { decoder: Some(GzDecoder::new(packed)), length: 0 }
    }

    /// Goes on to the next member, if there is one. Tapes and some recorders pad a member with zeros.
    fn next_member(&mut self) -> io::Result<()> {
        let Some(mut packed) = self.decoder.take().map(GzDecoder::into_inner) else { return Ok(()) };
        loop {
            // Going past the `Take`, so that padding earns no allowance.
            let bytes = packed.get_mut().fill_buf()?;
            match bytes.iter().take_while(|byte| **byte == 0).count() {
                0 if bytes.is_empty() => return Ok(()),
                0 => break,
                zeros => packed.get_mut().consume(zeros),
            }
        }
        self.decoder = Some(GzDecoder::new(packed));
        Ok(())
    }
}

impl<R: Read> Read for GzipReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged = |error: io::Error| io::Error::other(StreamFault::DamagedGzip { detail: error.to_string() });
        while let Some(decoder) = self.decoder.as_mut().filter(|_| !buffer.is_empty()) {
            let read = decoder.read(buffer).map_err(damaged)?;
            self.length += read as u64;
            if self.length > ALLOWANCE_BYTES + MAX_RATIO * (u64::MAX - decoder.get_ref().limit()) {
                return Err(io::Error::other(StreamFault::PackedTooTightly));
            }
            if read > 0 {
                return Ok(read);
            }
            self.next_member()?;
        }
        Ok(0)
    }
}
