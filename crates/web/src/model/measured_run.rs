//! The files of a measured run, and what they gave.

use cvrate_formats::{FileRole, Preview};
use cvrate_study::Error;
use cvrate_study::query::{Query, Settings};
use cvrate_study::run::{FittedChannel, Forecast, Tally};
use js_sys::Array;
use web_sys::File;

use crate::model::message::{Counted, Job, RunFile};

#[derive(Default)]
pub struct Run {
    pub files: Vec<RunFile>,
    /// A certificate of the entropy proof. It outlasts a new drop.
    pub plan: Option<File>,
    /// Those of `result`, or of the analysis under way.
    pub settings: Option<Settings>,
    pub result: Option<Result<Box<Counted>, Error>>,
    /// For a short run, each proof's answer once it has come, if it has one.
    forecasts: [Option<Forecast>; FittedChannel::PROOFS.len()],
    /// The files' count table and what it depends on, so that a slider does not read them again.
    table: Option<(String, File)>,
    /// What the files last added to the typed settings.
    pub in_force: Option<Settings>,
    pub is_example: bool,
}

fn has_word(file: &File, words: &[&str]) -> bool {
    file.name().to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// The list of files shows this guess, and the user can change it.
fn guessed(file: File) -> RunFile {
    let given = match (has_word(&file, &["vacuum", "vac"]), has_word(&file, &["dark"])) {
        (true, false) => FileRole::Vacuum,
        (false, true) => FileRole::Dark,
        _ => FileRole::Data,
    };
    RunFile { file, given }
}

/// Whether one party's values wait for the other's.
fn is_half(files: &[RunFile]) -> bool {
    let is_one_sided = |RunFile { file, given }: &&RunFile| match given {
        FileRole::Data => has_word(file, &["npy"]) || has_word(file, &["alice"]) != has_word(file, &["bob"]),
        FileRole::Alice | FileRole::Bob => true,
        FileRole::Vacuum | FileRole::Dark | FileRole::Plan | FileRole::Snapshot => false,
    };
    files.iter().filter(is_one_sided).count() % 2 == 1
}

impl Run {
    /// New files are a new run, unless they and the old ones need each other. Returns how many were
    /// there already.
    pub fn open(&mut self, files: Vec<File>, adding: bool) -> usize {
        let files: Vec<RunFile> = files.into_iter().map(guessed).collect();
        let has_no_rounds = |files: &[RunFile]| files.iter().all(|own| own.given.is_calibration());
        let completes_pair = is_half(&self.files) && is_half(&files) && self.counted().is_none();
        let belong_together = completes_pair || has_no_rounds(&files) || has_no_rounds(&self.files);
        let kept =
            if adding || belong_together && !self.is_example { std::mem::take(&mut self.files) } else { Vec::new() };
        let identity = |RunFile { file, .. }: &RunFile| (file.name(), file.size(), file.last_modified());
        let (repeated, new): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| kept.iter().any(|other| identity(other) == identity(file)));
        self.change(|run| run.files = [kept, new].concat());
        repeated.len()
    }

    /// Changes the files or the plan, and forgets what followed from them.
    pub fn change(&mut self, change: impl FnOnce(&mut Self)) {
        change(self);
        *self = Self { files: std::mem::take(&mut self.files), plan: self.plan.take(), ..Self::default() };
    }

    fn basis(&self, settings: &Settings) -> String {
        Tally::counted_with(settings, self.files.iter().any(|own| own.given.is_calibration()))
    }

    /// The work that `settings` call for, if any.
    pub fn analyse(&mut self, settings: Settings) -> Option<Job> {
        if self.files.is_empty() || self.settings.as_ref() == Some(&settings) {
            return None;
        }
        let mut files = match &self.table {
            Some((basis, table)) if *basis == self.basis(&settings) => {
                vec![RunFile { file: table.clone(), given: FileRole::Snapshot }]
            }
            _ => self.files.clone(),
        };
        files.extend(self.plan.clone().map(|file| RunFile { file, given: FileRole::Plan }));
        let job = Job::Measure(settings.to_string(), files);
        (self.settings, self.result, self.forecasts) = (Some(settings), None, Default::default());
        Some(job)
    }

    /// Returns the jobs that say what a longer run would give.
    pub fn finish(&mut self, result: Result<Box<Counted>, Error>) -> Vec<Job> {
        if let (Ok(counted), Some(settings)) = (&result, &self.settings) {
            let name = self.files.first().map(|own| own.file.name()).unwrap_or_default();
            let table = File::new_with_blob_sequence(&Array::of1(&counted.snapshot), &name);
            self.table = table.ok().map(|table| (self.basis(settings), table));
            self.in_force = Query::parse(&counted.settings).and_then(|query| Settings::of(&query, true)).ok();
        }
        self.result = Some(result);
        let short = self.counted().filter(|counted| counted.is_short && !self.lacks_alpha());
        let jobs = |fitted: &FittedChannel| {
            (0..FittedChannel::PROOFS.len()).map(|index| Job::Forecast(fitted.clone(), index)).collect()
        };
        short.and_then(|counted| counted.fitted.as_ref()).map(jobs).unwrap_or_default()
    }

    pub fn finish_forecast(&mut self, index: usize, forecast: Option<Forecast>) {
        self.forecasts[index] = forecast;
        let known: Vec<Forecast> = self.forecasts.iter().flatten().cloned().collect();
        if let Some(Ok(counted)) = &mut self.result
            && let (Some(fitted), Ok(report)) = (&counted.fitted, &mut counted.outcome)
        {
            fitted.describe(&known, report);
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.settings.is_some() && self.result.is_none()
    }

    pub fn counted(&self) -> Option<&Counted> {
        self.result.as_ref()?.as_deref().ok()
    }

    /// Without Alice's amplitude, which no data shows, a key length would be a guess.
    pub fn lacks_alpha(&self) -> bool {
        self.counted().is_some() && self.in_force.as_ref().is_some_and(|settings| !settings.is_given("alpha"))
    }

    pub fn error(&self) -> Option<&Error> {
        let result = self.result.as_ref()?.as_ref();
        result.map_or_else(Some, |counted| counted.outcome.as_ref().err())
    }

    /// The top of a file whose columns are unclear.
    pub fn preview(&self) -> Option<&Preview> {
        self.error()?.preview()
    }
}
