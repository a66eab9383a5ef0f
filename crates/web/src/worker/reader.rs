//! A file of any size as a stream, one slice in memory at a time.

use std::io::{self, Read};

use js_sys::Uint8Array;
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync};

use crate::model::Failure;

/// How much of the file is in memory at a time.
const SLICE_BYTES: f64 = 4e6;

/// Reads a blob from its start to its end.
pub struct BlobReader<F> {
    blob: Blob,
    /// Where the next slice starts.
    offset: f64,
    unread: Uint8Array,
    /// Told the length of each slice.
    advance: F,
}

impl<F: Fn(f64)> BlobReader<F> {
    /// A reader that tells `advance` how many bytes each slice has.
    pub fn new(blob: Blob, advance: F) -> Self {
        Self { blob, offset: 0.0, unread: Uint8Array::new_with_length(0), advance }
    }

    /// Fetches the next slice into `unread`.
    fn next_slice(&mut self) -> Result<(), JsValue> {
        let end = (self.offset + SLICE_BYTES).min(self.blob.size());
        let slice = self.blob.slice_with_f64_and_f64(self.offset, end)?;
        self.unread = Uint8Array::new(&FileReaderSync::new()?.read_as_array_buffer(&slice)?.into());
        (self.advance)(end - self.offset);
        self.offset = end;
        Ok(())
    }
}

impl<F: Fn(f64)> Read for BlobReader<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.unread.length() == 0 && self.offset < self.blob.size() {
            self.next_slice().map_err(|_| io::Error::other(Failure::UnreadableFile.to_string()))?;
        }
        let length = self.unread.length().min(buffer.len() as u32);
        self.unread.subarray(0, length).copy_to(&mut buffer[..length as usize]);
        self.unread = self.unread.subarray(length, self.unread.length());
        Ok(length as usize)
    }
}
