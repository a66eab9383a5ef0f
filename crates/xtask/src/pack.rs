//! Compresses the WebAssembly module, better than a server would, and also for servers that would not.
//!
//! gzip sees only the last 32 kB, so functions that are alike are first put next to each other. Their instructions do
//! not change.

use std::convert::Infallible;

use anyhow::Result;
use libdeflater::{CompressionLvl, Compressor};
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{CodeSectionReader, FunctionSectionReader, Parser, Payload, TypeRef};

/// Functions are alike if they share runs of this many bytes.
const RUN_BYTES: usize = 6;
/// A run that is in more functions than this says nothing about them.
const COMMON_RUN: usize = 100;
/// How much of a function's pull on the others is left after each further function.
const FADING: f64 = 0.6;

/// Reorders the functions of `module`, and returns it as gzip.
pub fn pack(module: &[u8]) -> Result<Vec<u8>> {
    let module = reorder(module)?;
    let mut compressor = Compressor::new(CompressionLvl::best());
    let mut packed = vec![0; compressor.gzip_compress_bound(module.len())];
    let length = compressor.gzip_compress(&module, &mut packed)?;
    packed.truncate(length);
    Ok(packed)
}

/// The same module, with functions that are alike next to each other.
fn reorder(module: &[u8]) -> Result<Vec<u8>> {
    let (mut imported, mut bodies) = (0, Vec::new());
    for payload in Parser::new(0).parse_all(module) {
        match payload? {
            Payload::ImportSection(section) => {
                for import in section.into_imports() {
                    imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::CodeSectionEntry(body) => bodies.push(body.as_bytes()),
            _ => {}
        }
    }
    let order = order_by_likeness(&bodies);
    let mut indices: Vec<u32> = (0..imported + order.len() as u32).collect();
    for (new, old) in (imported..).zip(&order) {
        indices[imported as usize + old] = new;
    }
    let mut reordered = Module::new();
    Reordering { order, indices }.parse_core_module(&mut reordered, Parser::new(0), module)?;
    Ok(reordered.finish())
}

/// Orders `bodies` greedily: next comes the one that shares most rare runs, for its size, with the last few.
fn order_by_likeness(bodies: &[&[u8]]) -> Vec<usize> {
    const HASH_BITS: u32 = 22;
    let mut holders = vec![Vec::new(); 1 << HASH_BITS];
    let mut runs = vec![Vec::new(); bodies.len()];
    for (index, body) in bodies.iter().enumerate() {
        let mut run = 0_u64;
        for &byte in *body {
            run = (run << 8) | (u64::from(byte) << (64 - 8 * RUN_BYTES));
            let hash = ((run >> (64 - 8 * RUN_BYTES)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - HASH_BITS)) as usize;
            if holders[hash].last() != Some(&index) {
                holders[hash].push(index);
                runs[index].push(hash);
            }
        }
    }
    let weights: Vec<f64> = runs.iter().map(|own| (own.len() as f64 + 20.0).powf(-0.7)).collect();
    let (mut pulls, mut order) = (vec![0.0_f64; bodies.len()], Vec::new());
    let mut waiting: Vec<usize> = (0..bodies.len()).collect();
    while let Some(place) = (0..waiting.len()).max_by(|&a, &b| pulls[waiting[a]].total_cmp(&pulls[waiting[b]])) {
        let next = waiting.swap_remove(place);
        order.push(next);
        for &other in &waiting {
            pulls[other] *= FADING;
        }
        for sharing in runs[next].iter().map(|&hash| &holders[hash]).filter(|sharing| sharing.len() <= COMMON_RUN) {
            for &other in sharing {
                pulls[other] += weights[other] / sharing.len() as f64;
            }
        }
    }
    order
}

/// Copies a module with its own functions in a new order.
struct Reordering {
    /// The old place of each of the module's own functions.
    order: Vec<usize>,
    /// The new index of each function. The imported ones come first, and stay.
    indices: Vec<u32>,
}

impl Reencode for Reordering {
    type Error = Infallible;

    fn function_index(&mut self, old: u32) -> Result<u32, Error> {
        Ok(self.indices[old as usize])
    }

    fn parse_function_section(&mut self, new: &mut FunctionSection, old: FunctionSectionReader) -> Result<(), Error> {
        let types = old.into_iter().collect::<Result<Vec<_>, _>>()?;
        for &place in &self.order {
            new.function(types[place]);
        }
        Ok(())
    }

    fn parse_code_section(&mut self, new: &mut CodeSection, old: CodeSectionReader) -> Result<(), Error> {
        let bodies = old.into_iter().collect::<Result<Vec<_>, _>>()?;
        self.order.clone().into_iter().try_for_each(|place| self.parse_function_body(new, bodies[place].clone()))
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_function_comes_once_and_beside_those_like_it() {
        let bodies =
            ["the first kind of body", "ANOTHER SORT ENTIRELY", "the first kind of code", "ANOTHER SORT AGAIN"];
        let order = super::order_by_likeness(&bodies.map(str::as_bytes));
        let mut pairs: Vec<_> = order.chunks(2).map(|pair| (pair[0].min(pair[1]), pair[0].max(pair[1]))).collect();
        pairs.sort_unstable();
        assert_eq!(pairs, [(0, 2), (1, 3)]);
    }
}
