//! From a run's files to its tally.

use cvrate_formats::{Bundle, Content, File, FileRole, Input, Party, Reading, bundles, identify};

use super::checks::shape;
use super::frame::delay::MOST_DELAY;
use super::frame::means;
use super::noise_record::NoiseRecord;
use super::plan::Plan;
use super::rounds::Rounds;
use super::tally::Tally;
use super::{calibration, metadata, table_reader};
use crate::Result;
use crate::error::{Cause, Place};
use crate::query::{InExport, Key, Settings, Unused, Value};
use crate::result::{Level, Remark};

/// How many of Bob's first values two records must share to be taken for the same one.
const OPENING_ROUNDS: usize = 64;

impl Tally {
    /// Adds up the files of one run.
    pub fn read(settings: &Settings, inputs: Vec<Input>) -> Result<Self> {
        let (mut plans, inputs): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|input| input.given == FileRole::Plan);
        let (plan, planned) = plans.pop().map(|plan| Plan::read(plan, settings)).transpose()?.unzip();
        let mut tally = Self::new(planned.as_ref().unwrap_or(settings), plan)?;
        // The files may show larger errors than a plan allowed for.
        for key in [Key::ShotNoiseError, Key::AlphaError].into_iter().filter(|key| !settings.is_given(*key)) {
            tally.asked.remove(key);
        }
        let reading = tally.reading();

        let files = identify(inputs, &reading)?;
        // A snapshot holds the remarks of the first reading, in which the keys had their use.
        let is_snapshot = files.iter().any(|file| file.given() == FileRole::Snapshot);
        if is_snapshot {
            // The first reading may have had cause to widen it.
            tally.asked.remove(Key::ShotNoiseError);
        } else if !files.iter().any(File::is_raw) {
            tally.drop_unused(Key::Dtype, Unused::NoRawSamples);
        }
        let (records, files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| file.given().is_calibration());
        let (has_records, only_exports) = (!records.is_empty(), files.iter().all(File::is_export));
        tally.read_calibration(records, &reading)?;
        let calibrated = tally.settings.clone();
        tally.read_rounds(files, &reading)?;

        if let Some(named) = reading.idle_columns().filter(|_| !only_exports) {
            return Err(Cause::ColumnsFitNoFile { named }.at(Key::Columns));
        }
        if only_exports && has_records && !tally.settings.agrees_with(&calibrated, Key::ShotNoise) {
            let [counted, found] = [&tally.settings, &calibrated].map(|settings| settings.spelled(Key::ShotNoise));
            return Err(Cause::VacuumDiffersFromTable { counted, found }.into());
        }
        if only_exports && !is_snapshot {
            metadata::keys(InExport::Applied).for_each(|key| tally.drop_unused(key, Unused::AlreadyCounted));
        }
        if tally.labels.is_none() && !is_snapshot {
            tally.drop_unused(Key::Labels, Unused::NoSymbolNumbers);
        }
        for parts in reading.unread() {
            tally.remarks.push(Remark::UnreadParts { parts });
        }
        tally.drop_saturated_bins()?;
        if !only_exports {
            tally.check()?;
        }
        Ok(tally)
    }

    /// Remarks on what the whole run shows, now that all of it is counted.
    fn check(&mut self) -> Result<()> {
        self.remarks.extend(self.checks.findings(self.scenario.constellation.points())?);
        self.remarks.extend(means::faults(self));
        if self.stated_frame.is_some() {
            self.remarks.push(Remark::StatedFrame);
        }
        // Signal that a wrong frame leaves in the residuals has light tails too.
        if self.remarks.at(Level::Fault).next().is_none()
            && let Some(finding) = shape::finding(self)
        {
            self.remarks.push(finding);
        }
        calibration::charge_for_fit(self)
    }

    /// What its settings say about reading files.
    fn reading(&self) -> Reading {
        let columns =
            if let Some(Value::Columns(roles)) = self.settings.get(Key::Columns) { Some(roles.clone()) } else { None };
        let dtype =
            if let Some(Value::SampleType(dtype)) = self.settings.get(Key::Dtype) { Some(*dtype) } else { None };
        Reading::new(columns, dtype, self.announcement().is_some(), self.scenario.constellation.points().len())
    }

    /// Reads the vacuum and the dark record, if there are any, and takes in what they give.
    fn read_calibration(&mut self, files: Vec<File>, reading: &Reading) -> Result<()> {
        let (vacuum, dark): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| file.given() == FileRole::Vacuum);
        calibration::apply(self.read_record(vacuum, reading)?, self.read_record(dark, reading)?, self)
    }

    /// Sums Bob's values in the `files` of one record of the calibration.
    fn read_record(&mut self, files: Vec<File>, reading: &Reading) -> Result<Option<NoiseRecord>> {
        let mut tracks = Vec::new();
        for file in files {
            if let Content::Tracks(own) = file.open(reading)? {
                tracks.extend(own);
            }
        }
        let mut record = None;
        for mut bundle in bundles(tracks, Some(Party::Bob))? {
            let (record, mut opening) = (record.get_or_insert_with(NoiseRecord::default), Vec::new());
            while let Some(chunk) = bundle.next_chunk(0)? {
                let values = chunk.rounds[..chunk.bob].iter().map(|&[.., q, p]| [q, p]);
                opening.extend(values.clone().take(OPENING_ROUNDS - opening.len()));
                record.add(values);
            }
            self.calibration_openings.push(opening);
            self.remark_on_tracks(&bundle);
        }
        Ok(record)
    }

    /// Counts the files of the run itself: each table by itself, and then the others side by side.
    fn read_rounds(&mut self, files: Vec<File>, reading: &Reading) -> Result<()> {
        let mut tracks = Vec::new();
        for file in files {
            match file.open(reading)? {
                Content::Table { name, rows } => {
                    table_reader::count(*rows, self, &name).map_err(|error| error.in_file(&name))?;
                }
                Content::Tracks(own) => tracks.extend(own),
            }
        }
        bundles(tracks, None)?.into_iter().try_for_each(|bundle| self.count_bundle(bundle))
    }

    /// Counts the rounds of tracks that belong together.
    fn count_bundle(&mut self, mut bundle: Bundle) -> Result<()> {
        let (name, has_symbols) = (bundle.name(), bundle.has_symbols());
        let (mut rounds, mut index) = (Rounds::default(), 0);
        let slack = if self.is_aligning() { 2 * MOST_DELAY } else { 2 * self.stated_delay() } as u64;
        rounds.is_announced = bundle.is_announced();
        while let Some(chunk) = bundle.next_chunk(slack)? {
            let mut add = || -> Result<()> {
                for (place, &[a, b, q, p]) in chunk.rounds[..chunk.alice].iter().enumerate() {
                    let letter = if chunk.is_key[place] {
                        rounds.alice.of_key_round(has_symbols, [a, b])
                    } else if has_symbols {
                        rounds.alice.symbol(self, a, Place::Index(index + place as u64))?
                    } else {
                        rounds.alice.amplitude([a, b])?
                    };
                    if place < chunk.bob { rounds.add(self, letter, [q, p])? } else { rounds.add_sent(letter) }
                }
                for &[.., q, p] in chunk.rounds.get(chunk.alice..chunk.bob).unwrap_or_default() {
                    rounds.add_got(self, [q, p]);
                }
                Ok(())
            };
            add().map_err(|error| error.in_file(&name))?;
            index += chunk.alice as u64;
        }
        self.remark_on_tracks(&bundle);
        rounds.finish(self, &name).map_err(|error| error.in_file(&name))
    }

    /// Remarks on how the files of a bundle were read, once they have ended.
    fn remark_on_tracks(&mut self, bundle: &Bundle) {
        for track in &bundle.tracks {
            if let Some(columns) = track.guessed_columns.clone() {
                self.remarks.push(Remark::GuessedColumns { file: track.name.clone(), columns });
            }
            table_reader::warn_of_comments(self, &track.name, track.commented_rows());
        }
    }
}
