//! Tells each file's format from its first bytes, and whose values it holds from how it was given.

use std::io::Read;

use super::binary::{self, gzip, headerless, mat, npy, npz};
use super::columns::{Hint, Reading, names};
use super::input::{self, FileRole, Input};
use super::metadata;
use super::text::{self, Text};
use super::track::Track;
use crate::role::{Party, Role};
use crate::{Cause, Error, Result};

/// How many bytes at the start of a file decide its format.
const SNIFFED_BYTES: u64 = 400;

/// How a file is stored, once any gzip is unpacked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    /// A count table that cvrate wrote. These are read first, since they say how the rest must be counted.
    Export,
    Text,
    Npy,
    /// Samples with no header, whose type the setting `dtype` gives.
    Raw,
    Npz,
    Mat,
}

/// An input whose format is known, and that has not been read yet.
pub struct File<'a> {
    input: Input<'a>,
    format: Format,
    hint: Hint,
}

/// What a file holds.
pub enum Content<'a> {
    /// Text with both parties, which can be counted by itself.
    Table {
        /// The file's name, quoted.
        name: String,
        /// Its lines.
        rows: Box<text::Rows<'a>>,
    },
    /// Parts of rounds, which other files may complete.
    Tracks(Vec<Track<'a>>),
}

/// Finds the format of each input, and returns the files in the order in which they are to be read.
pub fn identify<'a>(inputs: Vec<Input<'a>>, reading: &Reading) -> Result<Vec<File<'a>>> {
    let mut files = inputs.into_iter().map(|input| File::sniff(input, reading)).collect::<Result<Vec<_>>>()?;
    hint_by_names(&mut files);
    for given in [FileRole::Alice, FileRole::Bob, FileRole::Vacuum, FileRole::Dark] {
        let own: Vec<&mut File> = files.iter_mut().filter(|file| file.input.given == given).collect();
        let has_axes = own.len().is_multiple_of(2);
        for (index, file) in own.into_iter().enumerate() {
            file.hint = Hint { party: given.party(), axis: has_axes.then_some(index % 2), is_stated: true };
        }
    }
    let (mut exports, others): (Vec<_>, Vec<_>) = files.into_iter().partition(File::is_export);
    exports.extend(others);
    Ok(exports)
}

/// Guesses each file's party from its name. Names that say "alice" and "bob" decide the pairs; otherwise each Alice's
/// array comes before her Bob's.
fn hint_by_names(files: &mut [File]) {
    let stems: Vec<String> = files.iter().map(|file| input::base_name(&file.input.name).to_lowercase()).collect();
    let bare: Vec<&str> = stems.iter().map(|stem| stem.split('.').next().unwrap_or_default()).collect();
    for ((file, stem), role) in files.iter_mut().zip(&stems).zip(names::loose(&bare, None)) {
        let party = match (stem.contains("alice"), stem.contains("bob")) {
            (true, false) => Some(Party::Alice),
            (false, true) => Some(Party::Bob),
            _ => None,
        };
        file.hint = match role {
            Some(Role::Quadrature(party, axis)) => Hint { party: Some(party), axis: Some(axis), is_stated: false },
            _ => Hint { party, ..Hint::default() },
        };
    }

    let is_array = |file: &File| file.input.given == FileRole::Data && matches!(file.format, Format::Npy | Format::Raw);
    let places: Vec<usize> = (0..files.len()).filter(|place| is_array(&files[*place])).collect();
    if places.iter().all(|place| files[*place].hint.party.is_some()) {
        for (done, place) in places.iter().enumerate() {
            let first = places[done..].iter().min_by_key(|other| &files[**other].input.name).unwrap_or(place);
            files.swap(*place, *first);
        }
    } else if places.len() > 1 {
        for (place, party) in places.into_iter().zip([Party::Alice, Party::Bob].into_iter().cycle()) {
            files[place].hint = Hint { party: Some(party), ..Hint::default() };
        }
    }
}

/// Whether a file that starts with these bytes is text. Samples can be printable by chance, but then hardly in lines of
/// numbers.
fn is_text(start: &[u8]) -> bool {
    let is_plain = |byte: &&u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    20 * start.iter().filter(is_plain).count() >= 19 * start.len() && start.iter().any(|byte| b"\r\n".contains(byte))
}

impl<'a> File<'a> {
    /// Tells an input's format from its first bytes, and unpacks gzip.
    fn sniff(Input { name, given, reader }: Input<'a>, reading: &Reading) -> Result<Self> {
        let shown = input::shown_name(&name);
        let peek = |reader: Box<dyn Read + 'a>| -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
            let (start, reader) =
                input::peek(reader, SNIFFED_BYTES).map_err(|error| Error::from(error).in_file(&shown))?;
            Ok((start, Box::new(reader)))
        };
        let (mut start, mut reader) = peek(reader)?;
        if start.starts_with(gzip::MAGIC) {
            (start, reader) = peek(Box::new(gzip::GzipReader::new(reader)))?;
        }
        // Without the zeros of UTF-16.
        let letters: Vec<u8> = start.iter().copied().filter(|byte| *byte != 0).collect();
        let format = match start[..] {
            _ if start.starts_with(npy::MAGIC) => Format::Npy,
            _ if start.starts_with(npz::MAGIC) => Format::Npz,
            _ if start.starts_with(mat::MAGIC) => Format::Mat,
            _ if start.starts_with(b"\x89HDF") || start.starts_with(b"MATLAB 7.3") => {
                return Err(Cause::Hdf5.in_file(&shown));
            }
            _ if String::from_utf8_lossy(&letters).contains(metadata::MARK) => Format::Export,
            _ if reading.dtype.is_some() && !is_text(&letters) => Format::Raw,
            [0x80, 2..=5, ..] => return Err(Cause::Pickle.in_file(&shown)),
            _ => Format::Text,
        };
        Ok(Self { input: Input { name, given, reader }, format, hint: Hint::default() })
    }

    /// What the user says that it is.
    pub fn given(&self) -> FileRole {
        self.input.given
    }

    /// Whether it is a count table that cvrate wrote.
    pub fn is_export(&self) -> bool {
        self.format == Format::Export
    }

    /// Whether it is samples with no header.
    pub fn is_raw(&self) -> bool {
        self.format == Format::Raw
    }

    /// Reads its header and finds its columns. The rows or values are read later, through what it returns.
    pub fn open(self, reading: &Reading) -> Result<Content<'a>> {
        let (Input { name, given, reader }, hint) = (self.input, self.hint);
        let shown = input::shown_name(&name);
        let broken = |error: Error| error.in_file(&shown);
        let tracks = match self.format {
            Format::Export | Format::Text => match text::open(reader, &shown, hint, reading)? {
                Text::Whole(rows) => return Ok(Content::Table { name: shown, rows }),
                Text::Part(track) => Ok(vec![track]),
            },
            Format::Npy => Ok(vec![npy::open(reader).map_err(broken)?.into_track(shown, hint, Some(reading))?]),
            Format::Raw => Ok(vec![headerless::open(reader, shown, hint, reading)?]),
            Format::Npz => binary::tracks_of(npz::open(reader).map_err(broken)?, &shown, given, hint, reading),
            Format::Mat => binary::tracks_of(mat::open(reader).map_err(broken)?, &shown, given, hint, reading),
        };
        tracks.map(Content::Tracks)
    }
}
