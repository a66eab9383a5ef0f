//! The files of a measured run, and what they gave.

use cvrate_study::Error;
use cvrate_study::frontend::{Query, Settings, Tally};
use js_sys::Array;
use web_sys::File;

use crate::messages::{Counted, Job};

#[derive(Default)]
pub struct Run {
    pub files: Vec<File>,
    /// A certificate of the entropy proof. It outlasts a new drop.
    pub plan: Option<File>,
    /// Those of `result`, or of the analysis under way.
    pub settings: Option<Settings>,
    pub result: Option<Result<Box<Counted>, Error>>,
    /// The files' count table and what it depends on, so that a slider does not read them again.
    table: Option<(String, File)>,
    /// What the files last added to the typed settings.
    pub in_force: Option<Settings>,
    pub is_example: bool,
}

impl Run {
    /// New files are a new run, unless they complete a pair of arrays. Returns how many were
    /// there already.
    pub fn open(&mut self, files: Vec<File>, adding: bool) -> usize {
        let arrays = |files: &[File]| files.iter().filter(|file| file.name().to_lowercase().ends_with(".npy")).count();
        let completes_pair = arrays(&self.files) % 2 == 1 && arrays(&files) % 2 == 1;
        let kept = if adding || completes_pair { std::mem::take(&mut self.files) } else { Vec::new() };
        let identity = |file: &File| (file.name(), file.size(), file.last_modified());
        let (repeated, new): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| kept.iter().any(|other| identity(other) == identity(file)));
        *self = Self { files: [kept, new].concat(), plan: self.plan.take(), ..Self::default() };
        repeated.len()
    }

    pub fn remove(&mut self, index: usize) {
        let files = self.files.drain(..).enumerate().filter(|(own, _)| *own != index).map(|(_, file)| file).collect();
        *self = Self { files, plan: self.plan.take(), ..Self::default() };
    }

    pub fn set_plan(&mut self, plan: Option<File>) {
        *self = Self { files: std::mem::take(&mut self.files), plan, ..Self::default() };
    }

    /// The work that `settings` call for, if any.
    pub fn analyse(&mut self, settings: Settings) -> Option<Job> {
        if self.files.is_empty() || self.settings.as_ref() == Some(&settings) {
            return None;
        }
        let files = match &self.table {
            Some((basis, table)) if *basis == Tally::counted_with(&settings) => Array::of1(table),
            _ => self.files.iter().collect(),
        };
        let job = Job::Measure(settings.to_string(), files, self.plan.iter().collect());
        (self.settings, self.result) = (Some(settings), None);
        Some(job)
    }

    pub fn finish(&mut self, result: Result<Box<Counted>, Error>) {
        if let (Ok(counted), Some(settings)) = (&result, &self.settings) {
            let table = File::new_with_blob_sequence(
                &Array::of1(&counted.snapshot),
                self.files.first().map(File::name).unwrap_or_default().as_str(),
            );
            self.table = table.ok().map(|table| (Tally::counted_with(settings), table));
            self.in_force = Query::parse(&counted.settings).and_then(|query| Settings::of(&query, true)).ok();
        }
        self.result = Some(result);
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
}
