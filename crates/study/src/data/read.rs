//! From a run's files to its tally.

use super::columns::Reading;
use super::files::{self, File};
use super::input::{Given, Input};
use super::plan::Plan;
use super::raw::calibration::{self, Record};
use super::raw::delay::MOST_DELAY;
use super::raw::means;
use super::rounds::Rounds;
use super::tally::Tally;
use super::text::whole;
use super::track::{self, Bundle};
use crate::role::Party;
use crate::settings::Settings;
use crate::{Error, Result};

/// Two records that agree on this many of Bob's first values are one.
const OPENING_ROUNDS: usize = 64;

impl Tally {
    /// Adds up the files of one run.
    pub fn read(settings: &Settings, inputs: Vec<Input>) -> Result<Self> {
        let (mut plans, inputs): (Vec<_>, Vec<_>) = inputs.into_iter().partition(|input| input.given == Given::Plan);
        let (plan, planned) = plans.pop().map(|plan| Plan::read(plan, settings)).transpose()?.unzip();
        let mut tally = Self::new(planned.as_ref().unwrap_or(settings), plan)?;
        let reading = Reading::new(settings, tally.plan.is_some(), tally.scenario.constellation.points().len());

        let files = files::identify(inputs, &reading)?;
        let is_snapshot = files.iter().any(|file| file.given() == Given::Snapshot);
        if !is_snapshot && !files.iter().any(File::is_raw) {
            tally.drop_unused("dtype", "no file holds raw samples");
        }
        let (records, files): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| file.given().is_calibration());
        let only_exports = files.iter().all(File::is_export);
        let (vacuum, dark): (Vec<_>, Vec<_>) = records.into_iter().partition(|file| file.given() == Given::Vacuum);
        let [vacuum, dark] = [record(vacuum, &reading, &mut tally)?, record(dark, &reading, &mut tally)?];
        let has_vacuum = vacuum.is_some();
        calibration::apply(vacuum, dark, &mut tally)?;
        let calibrated = tally.settings.clone();

        let mut tracks = Vec::new();
        for file in files {
            tracks
                .extend(file.open(&reading, |rows, name| whole::count(rows, &mut tally, name).map_err(within(name)))?);
        }
        for bundle in track::bundles(tracks, None)? {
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
        track.note.iter().for_each(|note| tally.note(note.clone()));
        track.feed.warning().into_iter().for_each(|warning| tally.warn(format!("{} {warning}", track.name)));
    }
}

fn count(mut bundle: Bundle, tally: &mut Tally) -> Result<()> {
    let (name, has_symbols) = (bundle.name(), bundle.has_symbols());
    let (mut rounds, mut index) = (Rounds::default(), 0);
    let slack = if tally.is_aligning() { 2 * MOST_DELAY as u64 } else { 0 };
    while let Some(chunk) = bundle.next(slack)? {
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
fn record(files: Vec<File>, reading: &Reading, tally: &mut Tally) -> Result<Option<Record>> {
    let mut tracks = Vec::new();
    for file in files {
        tracks.extend(file.open(reading, |_, _| Ok(()))?);
    }
    let mut record = None;
    for mut bundle in track::bundles(tracks, Some(Party::Bob))? {
        let record = record.get_or_insert_with(Record::default);
        let mut opening = Vec::new();
        while let Some(chunk) = bundle.next(0)? {
            let values = chunk.rounds[..chunk.bob].iter().map(|&[.., q, p]| [q, p]);
            opening.extend(values.clone().take(OPENING_ROUNDS - opening.len()));
            values.for_each(|value| record.add(value));
        }
        tally.calibration_openings.push(opening);
        take_remarks(&bundle, tally);
    }
    Ok(record)
}
