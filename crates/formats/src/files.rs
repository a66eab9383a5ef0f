//! Opens a run's files, and tells whose values each holds from how it was given.

use std::io::Read;

use super::binary::npy::{self, Npy};
use super::binary::{self, gzip, headerless, mat, mat4, npz, sigmf, wav};
use super::columns::{Flags, Hint, Reading, names};
use super::format::{Format, SNIFFED_BYTES};
use super::input::{self, FileRole, Input};
use super::text::{self, Text};
use super::track::Track;
use crate::role::{Party, Role};
use crate::{Cause, Error, Result, SigmfFault};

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
    let (inputs, layouts) = read_sigmf_metadata(inputs)?;
    let sniff = |input: Input<'a>| {
        let layout = layouts.iter().find(|(recording, _)| sigmf::of_data(&input.name) == Some(recording));
        File::sniff(input, layout.map(|(_, layout)| *layout), reading)
    };
    let mut files = inputs.into_iter().map(sniff).collect::<Result<Vec<_>>>()?;
    hint_by_names(&mut files);
    for given in [FileRole::Alice, FileRole::Bob, FileRole::Test, FileRole::Vacuum, FileRole::Dark] {
        let own: Vec<&mut File> = files.iter_mut().filter(|file| file.input.given == given).collect();
        let has_axes = own.len().is_multiple_of(2);
        for (index, file) in own.into_iter().enumerate() {
            let axis = has_axes.then_some(index % 2);
            file.hint = Hint { party: given.party(), axis, is_stated: true, ..Hint::default() };
        }
    }
    hint_at_flags(&mut files, reading)?;
    let (mut exports, others): (Vec<_>, Vec<_>) = files.into_iter().partition(File::is_export);
    exports.extend(others);
    Ok(exports)
}

/// The name of a SigMF recording, and how its samples are stored.
type Recording = (String, sigmf::Layout);

/// Reads the files of SigMF metadata, and returns the other inputs with what those files say.
fn read_sigmf_metadata(inputs: Vec<Input>) -> Result<(Vec<Input>, Vec<Recording>)> {
    let (metas, mut inputs): (Vec<_>, Vec<_>) =
        inputs.into_iter().partition(|input| sigmf::of_meta(&input.name).is_some());
    let mut recordings = Vec::new();
    for Input { name, given, mut reader } in metas {
        let (shown, recording) = (input::shown_name(&name), sigmf::of_meta(&name));
        let layout = sigmf::Layout::read(&mut reader).map_err(|error| error.in_file(&shown))?;
        let mut samples: Vec<&mut Input> =
            inputs.iter_mut().filter(|input| sigmf::of_data(&input.name) == recording).collect();
        match &mut samples[..] {
            [] => return Err(Cause::Sigmf(SigmfFault::NoData).in_file(&shown)),
            // Either of the two files may say whose the recording is.
            [only] if only.given == FileRole::Data => only.given = given,
            _ => {}
        }
        recordings.push((recording.unwrap_or_default().into(), layout));
    }
    Ok((inputs, recordings))
}

/// Tells each file what it has to do with the test flags.
fn hint_at_flags(files: &mut [File], reading: &Reading) -> Result<()> {
    let apart = files.iter().find(|file| file.given() == FileRole::Test);
    if let Some(file) = apart.filter(|_| !reading.has_plan) {
        return Err(Cause::FlagsWithoutPlan.in_file(&input::shown_name(&file.input.name)));
    }
    let of_rounds = if apart.is_some() { Flags::Beside } else { Flags::Own };
    for file in files.iter_mut().filter(|file| reading.has_plan && !file.given().is_calibration()) {
        file.hint.flags = if file.given() == FileRole::Test { Flags::Only } else { of_rounds };
    }
    Ok(())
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
            Some(Role::Quadrature(party, axis)) => Hint { party: Some(party), axis: Some(axis), ..Hint::default() },
            _ => Hint { party, ..Hint::default() },
        };
    }

    let is_array = |file: &File| file.input.given == FileRole::Data && file.format.is_bare_array();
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

impl<'a> File<'a> {
    /// Tells an input's format from its first bytes, and unpacks gzip. Samples of SigMF come with their `layout`.
    fn sniff(
        Input { name, given, reader }: Input<'a>,
        layout: Option<sigmf::Layout>,
        reading: &Reading,
    ) -> Result<Self> {
        let shown = input::shown_name(&name);
        let peek = |reader: Box<dyn Read + 'a>| -> Result<(Vec<u8>, Box<dyn Read + 'a>)> {
            let (start, reader) =
                input::peek(reader, SNIFFED_BYTES).map_err(|error| Error::from(error).in_file(&shown))?;
            Ok((start, Box::new(reader)))
        };
        let (mut start, mut reader) = peek(reader)?;
        // Bare samples can begin with any bytes.
        let is_bare = layout.is_some() && name.ends_with(sigmf::DATA);
        if start.starts_with(gzip::MAGIC) && !is_bare {
            (start, reader) = peek(Box::new(gzip::GzipReader::new(reader)))?;
        }
        let format = match layout {
            Some(layout) if !start.is_empty() => Format::Sigmf(layout),
            None if sigmf::of_data(&name).is_some() && reading.dtype.is_none() => {
                return Err(Cause::Sigmf(SigmfFault::NoMeta).in_file(&shown));
            }
            _ => Format::of(&start, given, reading).map_err(|cause| cause.in_file(&shown))?,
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
        let members =
            |container: Result<_>| binary::tracks_of(container.map_err(broken)?, &shown, given, hint, reading);
        let single = |array: Result<binary::Array<'a>>| {
            Ok(vec![array.map_err(broken)?.into_track(shown.clone(), hint, Some(reading))?])
        };
        let tracks = match self.format {
            Format::Export | Format::Text => match text::open(reader, &shown, hint, reading)? {
                Text::Whole(rows) => return Ok(Content::Table { name: shown, rows }),
                Text::Part(track) => Ok(vec![track]),
            },
            Format::Npy => match npy::open(reader).map_err(broken)? {
                Npy::Array(array) => single(Ok(array)),
                Npy::Records(records) => Ok(vec![records.into_track(shown, hint, reading)?]),
            },
            Format::Raw => Ok(vec![headerless::open(reader, shown, hint, reading)?]),
            Format::Wav => single(wav::open(reader)),
            Format::Sigmf(layout) => single(layout.array(reader)),
            Format::Npz => members(npz::open(reader)),
            Format::Mat4 => members(mat4::open(reader)),
            Format::Mat5 => members(mat::open(reader)),
            Format::Tar => members(sigmf::open_archive(reader)),
        };
        tracks.map(Content::Tracks)
    }
}
