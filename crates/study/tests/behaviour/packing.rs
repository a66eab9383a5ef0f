//! Arrays in the bytes that NumPy and MATLAB write, made without the readers' own code.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder, ZlibEncoder};

/// `descr` is such as `<f8`. Complex numbers come as two `numbers` each.
pub fn npy(descr: &str, shape: &[usize], is_fortran: bool, numbers: &[f64]) -> Vec<u8> {
    let sides: Vec<String> = shape.iter().map(|side| format!("{side},")).collect();
    let order = if is_fortran { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({}), }}", sides.concat());
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &samples(descr, numbers)].concat()
}

pub fn samples(descr: &str, numbers: &[f64]) -> Vec<u8> {
    let encode = |number: &f64| {
        let mut bytes = match &descr[1..] {
            "i1" => (*number as i8).to_le_bytes().to_vec(),
            "u1" => (*number as u8).to_le_bytes().to_vec(),
            "i2" => (*number as i16).to_le_bytes().to_vec(),
            "u2" => (*number as u16).to_le_bytes().to_vec(),
            "i4" => (*number as i32).to_le_bytes().to_vec(),
            "i8" => (*number as i64).to_le_bytes().to_vec(),
            "f4" | "c8" => (*number as f32).to_le_bytes().to_vec(),
            _ => number.to_le_bytes().to_vec(),
        };
        if descr.starts_with('>') {
            bytes.reverse();
        }
        bytes
    };
    numbers.iter().flat_map(encode).collect()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn npz(members: &[(&str, Vec<u8>)], is_compressed: bool) -> Vec<u8> {
    let (mut file, mut directory) = (Vec::new(), Vec::new());
    for (name, array) in members {
        let (name, mut checksum, mut encoder) =
            (format!("{name}.npy"), flate2::Crc::new(), DeflateEncoder::new(Vec::new(), Compression::default()));
        checksum.update(array);
        encoder.write_all(array).unwrap();
        let stored = if is_compressed { encoder.finish().unwrap() } else { array.clone() };
        let sizes = [checksum.sum(), stored.len() as u32, array.len() as u32, name.len() as u32].map(u32::to_le_bytes);
        let entry = [&[20, 0, 0, 0, 8 * u8::from(is_compressed), 0, 0, 0, 33, 0], sizes.as_flattened()].concat();
        let offset = (file.len() as u32).to_le_bytes();
        directory.extend([b"PK\x01\x02\x14\x00", &entry[..], &[0; 10], &offset, name.as_bytes()].concat());
        file.extend([b"PK\x03\x04", &entry[..], name.as_bytes(), &stored].concat());
    }
    let end = [0, members.len() as u32 * 0x1_0001, directory.len() as u32, file.len() as u32].map(u32::to_le_bytes);
    [&file[..], &directory, b"PK\x05\x06", end.as_flattened(), &[0; 2]].concat()
}

fn element(kind: u32, content: &[u8]) -> Vec<u8> {
    let padding = vec![0; content.len().next_multiple_of(8) - content.len()];
    [&kind.to_le_bytes(), &(content.len() as u32).to_le_bytes(), content, &padding].concat()
}

fn variable(flags: u32, shape: [usize; 2], name: &str, rest: &[u8]) -> Vec<u8> {
    let words = |kind, words: [u32; 2]| element(kind, words.map(u32::to_le_bytes).as_flattened());
    let parts = [words(6, [flags, 0]), words(5, shape.map(|side| side as u32)), element(1, name.as_bytes())];
    element(14, &[&parts.concat(), rest].concat())
}

/// Of doubles. `parts` are the real numbers by columns, and perhaps the imaginary ones.
pub fn matrix(name: &str, shape: [usize; 2], parts: &[Vec<f64>]) -> Vec<u8> {
    let numbers: Vec<u8> = parts.iter().flat_map(|part| element(9, &samples("<f8", part))).collect();
    variable(if parts.len() == 2 { 0x806 } else { 6 }, shape, name, &numbers)
}

/// Each field is a [`matrix`] with no name.
pub fn structure(name: &str, fields: &[(&str, Vec<u8>)]) -> Vec<u8> {
    let names: Vec<String> = fields.iter().map(|(field, _)| format!("{field:\0<32}")).collect();
    let values = fields.iter().map(|(_, value)| value.clone());
    let rest = [element(5, &32_u32.to_le_bytes()), element(1, names.concat().as_bytes())].into_iter().chain(values);
    variable(2, [1, 1], name, &rest.collect::<Vec<_>>().concat())
}

pub fn mat(variables: &[Vec<u8>], is_compressed: bool) -> Vec<u8> {
    let mut file = format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file").into_bytes();
    for variable in variables {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(variable).unwrap();
        let packed = encoder.finish().unwrap();
        let tagged = [&15_u32.to_le_bytes(), &(packed.len() as u32).to_le_bytes(), &packed[..]].concat();
        file.extend(if is_compressed { &tagged } else { variable });
    }
    file
}
