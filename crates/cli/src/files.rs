//! Reading with progress, and writing all or nothing.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use cvrate_formats::{FileRole, Input, sigmf_partner};
use cvrate_study::query::Settings;
use cvrate_study::run::Tally;

use crate::failure::Failure;
use crate::pool::Progress;

/// Opens a file to read. `-` is standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read>, Failure> {
    if path == Path::new("-") {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).map_err(|error| Failure::Read(path.into(), error))?))
}

/// The whole file, or if it has over `most` bytes, enough to show that.
pub fn start(path: &Path, most: usize) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    open(path)?.take(most as u64 + 1).read_to_end(&mut bytes).map_err(|error| Failure::Read(path.into(), error))?;
    Ok(bytes)
}

/// A reader that moves a progress bar.
struct Watched<'a>(Box<dyn Read>, &'a Progress);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|bytes| self.1.advance(*bytes as u64))
    }
}

/// Counts the files of a run, with a progress bar.
pub fn tally(settings: &Settings, files: &[(FileRole, &PathBuf)]) -> Result<Tally, Failure> {
    // The two files of a SigMF recording lie side by side, so naming one is enough.
    let partner = |&(given, path): &(FileRole, &PathBuf)| {
        let partner = PathBuf::from(sigmf_partner(path.to_str()?)?);
        (partner.is_file() && files.iter().all(|(_, other)| **other != partner)).then_some((given, partner))
    };
    let partners: Vec<Option<(FileRole, PathBuf)>> = files.iter().map(partner).collect();
    let mut all = Vec::new();
    for (file, partner) in files.iter().zip(&partners) {
        all.push(*file);
        all.extend(partner.as_ref().map(|(given, path)| (*given, path)));
    }
    let files = all;
    let bytes = files.iter().filter_map(|(_, path)| fs::metadata(path).ok()).map(|file| file.len()).sum();
    let progress = Progress::new(bytes, "{bar:40} {bytes}/{total_bytes}, {eta} left");
    let input = |&(given, path): &(FileRole, &PathBuf)| {
        Ok(Input { name: path.to_string_lossy().into(), given, reader: Box::new(Watched(open(path)?, &progress)) })
    };
    Ok(Tally::read(settings, files.iter().map(input).collect::<Result<_, Failure>>()?)?)
}

/// A file that takes its name only once it is complete. Opening it first reports a bad path
/// before the work is done.
pub struct Export {
    path: PathBuf,
    /// `None` for a device or a pipe, which must be written, not replaced.
    draft: Option<tempfile::NamedTempFile>,
}

impl Export {
    /// Opens a draft beside `path`.
    pub fn begin(path: &Path) -> Result<Self, Failure> {
        let fail = |error| Failure::Write(path.into(), error);
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return Err(fail(io::ErrorKind::IsADirectory.into()));
        }
        if existing.is_some_and(|file| !file.is_file()) {
            return Ok(Self { path: path.into(), draft: None });
        }
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        // `File::create_new` gives the usual permissions; a temporary file's are private.
        let draft =
            tempfile::Builder::new().prefix(".cvrate").make_in(folder, |name| File::create_new(name)).map_err(fail)?;
        Ok(Self { path, draft: Some(draft) })
    }

    /// Writes `text`, and gives the draft its name.
    pub fn finish(self, text: &str) -> Result<(), Failure> {
        let written = match self.draft {
            Some(mut draft) => draft
                .write_all(text.as_bytes())
                .and_then(|()| draft.persist(&self.path).map(drop).map_err(|failed| failed.error)),
            None => fs::write(&self.path, text),
        };
        written.map_err(|error| Failure::Write(self.path, error))
    }
}
