//! Arrays in the bytes that other programs write, made without the readers' own code.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

/// `numbers` in a type of NumPy, such as `<f8`.
pub fn encoded(kind: &str, numbers: &[f64]) -> Vec<u8> {
    let width: usize = kind[2..].parse().unwrap();
    let encode = |number: &f64| {
        let mut bytes = match &kind[1..] {
            "f4" => (*number as f32).to_le_bytes().to_vec(),
            "f8" => number.to_le_bytes().to_vec(),
            _ => (*number as i64).to_le_bytes()[..width].to_vec(),
        };
        if kind.starts_with('>') {
            bytes.reverse();
        }
        bytes
    };
    numbers.iter().flat_map(encode).collect()
}

/// A `.npy` file with this `description` of its type, and this `shape`, both as NumPy spells them.
pub fn npy(description: &str, shape: &str, bytes: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {description}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), bytes].concat()
}

/// A `.npy` file of doubles with so many columns.
pub fn doubles(columns: usize, numbers: &[f64]) -> Vec<u8> {
    npy("'<f8'", &format!("({}, {columns})", numbers.len() / columns), &encoded("<f8", numbers))
}

/// `bytes` packed with gzip.
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// A variable of a MAT file.
#[derive(Clone, Debug)]
pub enum Variable {
    /// A column of numbers: its real parts, and perhaps its imaginary ones.
    Numbers(Vec<Vec<f64>>),
    Cells(Vec<Variable>),
    /// An array of structs: the names of the fields, and each struct's values in turn.
    Structs(Vec<&'static str>, Vec<Variable>),
}

/// A column of real numbers.
pub fn list(numbers: Vec<f64>) -> Variable {
    Variable::Numbers(vec![numbers])
}

/// A MAT file of format 5 in the byte `order` `<` or `>`, under a heading that is not MATLAB's.
pub fn mat5(order: char, variables: &[(&str, Variable)]) -> Vec<u8> {
    let mut file = format!("{:124}", "Saved by an instrument").into_bytes();
    file.extend(encoded(&format!("{order}u2"), &[256.0, f64::from(0x4d49)]));
    file.extend(variables.iter().flat_map(|(name, variable)| matrix(order, name, variable)));
    file
}

/// The element of one variable.
fn matrix(order: char, name: &str, variable: &Variable) -> Vec<u8> {
    let words =
        |words: &[usize]| encoded(&format!("{order}u4"), &words.iter().map(|word| *word as f64).collect::<Vec<_>>());
    let element = |kind: usize, content: &[u8]| {
        let padding = vec![0; content.len().next_multiple_of(8) - content.len()];
        [&words(&[kind, content.len()]), content, &padding].concat()
    };
    let inner = |all: &[Variable]| all.iter().flat_map(|own| matrix(order, "", own)).collect::<Vec<u8>>();
    let (flags, length, content) = match variable {
        Variable::Numbers(parts) => {
            let content = parts.iter().flat_map(|part| element(9, &encoded(&format!("{order}f8"), part))).collect();
            (if parts.len() == 2 { 0x806 } else { 6 }, parts[0].len(), content)
        }
        Variable::Cells(cells) => (1, cells.len(), inner(cells)),
        Variable::Structs(fields, values) => {
            let names: Vec<String> = fields.iter().map(|field| format!("{field:\0<32}")).collect();
            let content = [element(5, &words(&[32])), element(1, names.concat().as_bytes()), inner(values)];
            (2, values.len() / fields.len(), content.concat())
        }
    };
    let head = [element(6, &words(&[flags, 0])), element(5, &words(&[length, 1])), element(1, name.as_bytes())];
    element(14, &[head.concat(), content].concat())
}

/// One column in a MAT file of format 4, in a type of NumPy: its real `parts`, and perhaps its imaginary ones.
pub fn mat4(kind: &str, name: &str, parts: &[Vec<f64>]) -> Vec<u8> {
    let tens = ["f8", "f4", "i4", "i2"].iter().position(|code| kind.ends_with(code)).unwrap();
    let mark = 10 * tens + if kind.starts_with('>') { 1000 } else { 0 };
    let header = [mark, parts[0].len(), 1, parts.len() - 1, name.len() + 1].map(|word| word as f64);
    [&encoded(&format!("{}i4", &kind[..1]), &header), name.as_bytes(), &[0], &encoded(kind, &parts.concat())].concat()
}
