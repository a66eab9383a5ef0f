//! From a run's files to its tally.

use super::calibration::{self, NoiseRecord};
use super::frame::delay::MOST_DELAY;
use super::frame::means;
use super::plan::Plan;
use super::rounds::Rounds;
use super::table_reader;
use super::tally::Tally;
use crate::query::Settings;
use crate::{Error, Result};
use cvrate_formats::Party;
use cvrate_formats::{Bundle, Content, File, FileRole, Input, Reading, Role, SampleType, bundles, identify};

/// Two records that agree on this many of Bob's first values are one.
const OPENING_ROUNDS: usize = 64;

impl Tally {
    /// Adds up the files of one run.
    pub fn read(settings: &Settings, inputs: Vec<Input>) -> Result<Self> {
        let (mut plans, inputs): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|input| input.given == FileRole::Plan);
        let (plan, planned) = plans.pop().map(|plan| Plan::read(plan, settings)).transpose()?.unzip();
        let mut tally = Self::new(planned.as_ref().unwrap_or(settings), plan)?;
        let word = |key| settings.get(key).map(|value| value.to_string());
        let columns = word("columns").map(|words| words.split('~').map(Role::named).collect());
        let dtype = word("dtype").and_then(|word| SampleType::named(&word));
        let reading = Reading::new(columns, dtype, tally.plan.is_some(), tally.scenario.constellation.points().len());

        let files = identify(inputs, &reading)?;
        let is_snapshot = files.iter().any(|file| file.given() == FileRole::Snapshot);
        if !is_snapshot && !files.iter().any(File::is_raw) {
            tally.drop_unused("dtype", "no file holds raw samples");
        }
        let (records, files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| file.given().is_calibration());
        let only_exports = files.iter().all(File::is_export);
        let (vacuum, dark): (Vec<_>, Vec<_>) = records.into_iter().partition(|file| file.given() == FileRole::Vacuum);
        let [vacuum, dark] = [record(vacuum, &reading, &mut tally)?, record(dark, &reading, &mut tally)?];
        let has_vacuum = vacuum.is_some();
        calibration::apply(vacuum, dark, &mut tally)?;
        let calibrated = tally.settings.clone();

        let mut tracks = Vec::new();
        for file in files {
            match file.open(&reading)? {
                Content::Table { name, rows } => {
                    table_reader::count(*rows, &mut tally, &name).map_err(within(&name))?
                }
                Content::Tracks(own) => tracks.extend(own),
            }
        }
        for bundle in bundles(tracks, None)? {
            count(bundle, &mut tally)?;
        }
        if let Some(named) = reading.idle_columns().filter(|_| !only_exports) {
            return Err(Error::at("columns", format!("it names {named} columns, and fits none of the files")));
        }
        if only_exports && has_vacuum && !tally.settings.agrees_with(&calibrated, "shot_noise") {
            return Err(Error::new(format!(
                "the table was counted with {}, but the vacuum record gives {}; give the rounds with it, or leave it out",
                tally.settings.spelled("shot_noise"),
                calibrated.spelled("shot_noise")
            )));
        }
        if only_exports && !is_snapshot {
            for key in ["align", "columns", "labels"] {
                tally.drop_unused(key, "an exported table is counted already");
            }
        }
        if tally.labels.is_none() && !is_snapshot {
            tally.drop_unused("labels", "no file numbers Alice's symbols");
        }
        tally.drop_saturated_bins().map_err(Error::new)?;
        if !only_exports {
            for fault in means::faults(&tally) {
                tally.fault(fault);
            }
        }
        Ok(tally)
    }
}

fn within(name: &str) -> impl Fn(String) -> Error {
    move |cause| Error::new(format!("{name}: {cause}"))
}

fn take_remarks(bundle: &Bundle, tally: &mut Tally) {
    for track in &bundle.tracks {
        if let Some(columns) = &track.guessed_columns {
            tally.note(format!("{} is read as columns={columns}.", track.name));
        }
        table_reader::warn_of_comments(tally, &track.name, track.commented_rows());
    }
}

fn count(mut bundle: Bundle, tally: &mut Tally) -> Result<()> {
    let (name, has_symbols) = (bundle.name(), bundle.has_symbols());
    let (mut rounds, mut index) = (Rounds::default(), 0);
    let slack = if tally.is_aligning() { 2 * MOST_DELAY as u64 } else { 0 };
    while let Some(chunk) = bundle.next_chunk(slack)? {
        let mut add = |tally: &mut Tally| {
            for (place, &[a, b, q, p]) in chunk.rounds[..chunk.alice].iter().enumerate() {
                let letter = if has_symbols {
                    rounds.sender.symbol(tally, a, ("index", index + place as u64))?
                } else {
                    rounds.sender.amplitude([a, b])?
                };
                if place < chunk.bob { rounds.add(tally, letter, [q, p])? } else { rounds.add_sent(letter) }
            }
            let unpaired = chunk.rounds.get(chunk.alice..chunk.bob).unwrap_or_default();
            for &[.., q, p] in unpaired {
                rounds.add_got(tally, [q, p]);
            }
            Ok(())
        };
        add(tally).map_err(within(&name))?;
        index += chunk.alice as u64;
    }
    take_remarks(&bundle, tally);
    rounds.finish(tally, &name).map_err(within(&name))
}

/// Bob's values in the `files` of one record of the calibration.
fn record(files: Vec<File>, reading: &Reading, tally: &mut Tally) -> Result<Option<NoiseRecord>> {
    let mut tracks = Vec::new();
    for file in files {
        if let Content::Tracks(own) = file.open(reading)? {
            tracks.extend(own);
        }
    }
    let mut record = None;
    for mut bundle in bundles(tracks, Some(Party::Bob))? {
        let record = record.get_or_insert_with(NoiseRecord::default);
        let mut opening = Vec::new();
        while let Some(chunk) = bundle.next_chunk(0)? {
            let values = chunk.rounds[..chunk.bob].iter().map(|&[.., q, p]| [q, p]);
            opening.extend(values.clone().take(OPENING_ROUNDS - opening.len()));
            values.for_each(|value| record.add(value));
        }
        tally.calibration_openings.push(opening);
        take_remarks(&bundle, tally);
    }
    Ok(record)
}
