//! The files of a measured run, and what they gave.

use cvrate_formats::{FileRole, Preview, sigmf_partner};
use cvrate_study::Error;
use cvrate_study::query::{Key, Query, Settings};
use cvrate_study::run::{Tally, Trace};
use cvrate_study::schedule::{OutlookSchedule, Reply, Schedule, Ticket};

use super::task::{Task, TaskId};
use super::{File, Request, RunResult};

/// A run's count table, kept so that moving a slider does not read the files again.
struct Snapshot {
    /// The settings that the counts depend on, as a query.
    counted_with: String,
    file: File,
}

/// A run's files, and their analysis.
#[derive(Default)]
pub struct MeasuredRun {
    /// The files of rounds and of the calibration.
    pub files: Vec<File>,
    /// A certificate of the entropy proof or of the general one. It outlasts a new drop.
    pub plan: Option<File>,
    /// The typed settings of the result, or of the analysis under way. `None` if that was stopped.
    pub settings: Option<Settings>,
    /// The same with what the files last added to them.
    pub in_force: Option<Settings>,
    /// Whether the files are a simulated run that the page supplied.
    pub is_example: bool,
    /// The run in time, as the files last gave it. Their snapshot has lost the order of the rounds.
    pub trace: Trace,
    result: Option<Result<Box<RunResult>, Error>>,
    /// For a short run, the forecasts that are still to come.
    outlook: Option<OutlookSchedule>,
    snapshot: Option<Snapshot>,
}

/// Whether one of `words` stands by itself in the file's name.
fn has_word(file: &File, words: &[&str]) -> bool {
    file.name.to_lowercase().split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word))
}

/// Guesses from its name what a file holds. The list of files shows the guess, and the user can change it.
fn guess_role(file: &File) -> FileRole {
    match (has_word(file, &["vacuum", "vac"]), has_word(file, &["dark"])) {
        (true, false) => FileRole::Vacuum,
        (false, true) => FileRole::Dark,
        _ => FileRole::Data,
    }
}

/// Whether one party's values wait for the other's.
fn lacks_partner(files: &[File]) -> bool {
    let is_one_sided = |file: &&File| match file.role {
        _ if file.name.ends_with(".sigmf-meta") => false,
        FileRole::Data if sigmf_partner(&file.name).is_some() => true,
        FileRole::Data => {
            has_word(file, &["npy", "wav", "bin"]) || has_word(file, &["alice"]) != has_word(file, &["bob"])
        }
        FileRole::Alice | FileRole::Bob => true,
        FileRole::Test | FileRole::Vacuum | FileRole::Dark | FileRole::Plan | FileRole::Snapshot => false,
    };
    files.iter().filter(is_one_sided).count() % 2 == 1
}

/// Whether one of the `new` files is the other half of a SigMF recording among the `old`.
fn completes_recording(old: &[File], new: &[File]) -> bool {
    new.iter().filter_map(|file| sigmf_partner(&file.name)).any(|partner| old.iter().any(|file| file.name == partner))
}

/// Whether the files hold no rounds, but only a calibration or nothing.
fn lacks_rounds(files: &[File]) -> bool {
    files.iter().all(|file| file.role.is_calibration())
}

impl MeasuredRun {
    /// A simulated run that the page supplies.
    pub fn example(files: Vec<File>) -> Self {
        Self { files, is_example: true, ..Self::default() }
    }

    /// Takes new files. They are a new run, unless the user is `adding` or they and the old ones need each
    /// other. Returns whether any was there already.
    pub fn open(&mut self, mut files: Vec<File>, adding: bool) -> bool {
        for file in &mut files {
            file.role = guess_role(file);
        }
        let completes_pair = lacks_partner(&self.files) && lacks_partner(&files) && self.result().is_none();
        let completes_recording = completes_recording(&self.files, &files) && self.result().is_none();
        let belong_together =
            completes_pair || completes_recording || lacks_rounds(&files) || lacks_rounds(&self.files);
        if !adding && (self.is_example || !belong_together) {
            self.files.clear();
        }
        let offered = files.len();
        files.retain(|file| !self.files.iter().any(|old| old.is_same_as(file)));
        let has_repeats = files.len() < offered;
        self.files.append(&mut files);
        self.forget_analysis();
        has_repeats
    }

    /// Forgets all that followed from the files and the plan. It must be called when either changes.
    pub fn forget_analysis(&mut self) {
        *self = Self { files: std::mem::take(&mut self.files), plan: self.plan.take(), ..Self::default() };
    }

    /// Those of `settings` that the counts of these files depend on, as a query.
    fn counted_with(&self, settings: &Settings) -> String {
        Tally::counted_with(settings, self.files.iter().any(|file| file.role.is_calibration()))
    }

    /// Begins the analysis that `settings` call for, and returns its task. `None` if there is nothing new to do.
    pub fn analyse(&mut self, settings: Settings) -> Option<Task> {
        if self.files.is_empty() || self.settings.as_ref() == Some(&settings) {
            return None;
        }
        let mut files = match &self.snapshot {
            Some(snapshot) if snapshot.counted_with == self.counted_with(&settings) => vec![snapshot.file.clone()],
            _ => self.files.clone(),
        };
        if let Some(plan) = &self.plan {
            files.push(File { role: FileRole::Plan, ..plan.clone() });
        }
        let request = Request::Measure(settings.to_string(), files);
        (self.settings, self.result, self.outlook) = (Some(settings), None, None);
        Some(Task { id: TaskId::Measure, request })
    }

    /// Takes the result of the analysis, and schedules the outlook if the run is too short for a key.
    pub fn finish(&mut self, result: Result<Box<RunResult>, Error>) {
        if let (Ok(result), Some(settings)) = (&result, &self.settings) {
            self.snapshot = Some(Snapshot { counted_with: self.counted_with(settings), file: result.snapshot.clone() });
            if !result.trace.power.points.is_empty() {
                self.trace = result.trace.clone();
            }
            self.in_force = Query::parse(&result.settings).and_then(|query| Settings::of(&query, true)).ok();
        }
        self.result = Some(result);
        let short = self.result().filter(|result| result.is_short && !self.lacks_alpha());
        self.outlook = short.and_then(|result| result.fitted.clone()).map(OutlookSchedule::new);
    }

    /// The next forecast of the outlook.
    pub fn next_task(&mut self) -> Option<Task> {
        Task::next_of(self.outlook.as_mut()?, TaskId::Forecast)
    }

    /// Adds a forecast to the result.
    pub fn finish_forecast(&mut self, ticket: Ticket, reply: Result<Reply, Error>) {
        let (Some(outlook), Some(Ok(result))) = (&mut self.outlook, &mut self.result) else { return };
        outlook.finish(ticket, reply);
        if let Ok(report) = &mut result.outcome {
            outlook.describe(report);
        }
        self.outlook.take_if(|outlook| outlook.is_done());
    }

    /// Whether the analysis or the outlook is under way.
    pub fn is_waiting(&self) -> bool {
        self.settings.is_some() && self.result.is_none() || self.outlook.is_some()
    }

    /// Gives up on work under way, so that the same settings start it again.
    pub fn stop(&mut self) {
        if self.is_waiting() {
            (self.settings, self.outlook) = (None, None);
        }
    }

    /// Whether there are files whose analysis was stopped.
    pub fn is_stopped(&self) -> bool {
        self.settings.is_none() && !self.files.is_empty()
    }

    /// What the files gave, if they could be read.
    pub fn result(&self) -> Option<&RunResult> {
        self.result.as_ref()?.as_deref().ok()
    }

    /// Whether Alice's amplitude is unknown. No data shows it, so a key length would be a guess.
    pub fn lacks_alpha(&self) -> bool {
        self.result().is_some() && self.in_force.as_ref().is_some_and(|settings| !settings.is_given(Key::Alpha))
    }

    /// Why the files could not be read, or gave no rate.
    pub fn error(&self) -> Option<&Error> {
        match self.result.as_ref()? {
            Ok(result) => result.outcome.as_ref().err(),
            Err(error) => Some(error),
        }
    }

    /// The top of a file whose columns are unclear.
    pub fn preview(&self) -> Option<&Preview> {
        self.error()?.preview()
    }
}
