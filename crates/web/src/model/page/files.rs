//! Files that the user opens: measured data, certificates and overlays.

use cvrate_formats::FileRole;
use cvrate_study::certificate::proof_of_plan;
use cvrate_study::figure::Overlay;
use cvrate_study::query::{Key, Query};
use cvrate_study::run::example;

use super::{Mode, Page};
use crate::model::task::{Task, TaskId};
use crate::model::{BrowseFor, Edit, Effect, File, FileAction, MeasuredRun, Notice, Request};

/// A simulated count table, for trying the page without data.
const EXAMPLE: &str = include_str!("../../../assets/simulated-qpsk-counts.csv");
/// The settings that it was simulated with.
const EXAMPLE_QUERY: &str = "proof=paper&modulation=qpsk&alpha=0.5&range=7&bins=16";

impl Page {
    /// Applies an action on files. An embedded plot takes none.
    pub(super) fn handle_files(&mut self, action: FileAction) {
        match action {
            _ if self.mode == Mode::Embedded => {}
            FileAction::Show(mode) => self.switch_to(mode),
            FileAction::Dropped => self.browsing_for = BrowseFor::Anything,
            FileAction::Browse(wanted) => {
                self.browsing_for = wanted;
                self.effects.push(Effect::BrowseFiles);
            }
            FileAction::OpenSmall(file, bytes)
                if self.browsing_for == BrowseFor::Overlay || Overlay::is_meant(&bytes) =>
            {
                self.browsing_for = BrowseFor::Anything;
                self.open_overlay(&file.name, &bytes);
            }
            FileAction::Open(_) | FileAction::OpenCertificate { .. } if self.browsing_for == BrowseFor::Overlay => {
                self.browsing_for = BrowseFor::Anything;
                self.notify(Notice::OverlayNotOneFile);
            }
            FileAction::OpenSmall(file, _) => self.open_data(vec![file]),
            FileAction::Open(files) => self.open_data(files),
            FileAction::OpenCertificate { file, bytes, came_with_data } => {
                self.open_certificate(file, &bytes, came_with_data);
            }
            FileAction::RemovePlan => {
                self.run.plan = None;
                self.show_changed_run();
            }
            FileAction::LoadExample => {
                self.load_example(&[("simulated-qpsk-counts.csv", FileRole::Data, EXAMPLE.into())], EXAMPLE_QUERY);
            }
            FileAction::LoadRawExample => self.load_example(&example::files(), example::QUERY),
            FileAction::LoadQamExample => self.load_example(&example::qam_files(), example::QAM_QUERY),
            FileAction::SetRole(index, role) if index < self.run.files.len() => {
                self.run.files[index].role = role;
                self.show_changed_run();
            }
            FileAction::Remove(index) if index < self.run.files.len() => {
                self.run.files.remove(index);
                self.show_changed_run();
            }
            FileAction::SetRole(..) | FileAction::Remove(_) => {}
            FileAction::Simulate => self.simulate_run(),
        }
    }

    /// Takes files of data, as a new run or as more of the last one.
    fn open_data(&mut self, files: Vec<File>) {
        if self.run.is_example {
            // The example's amplitude says nothing about another run.
            let saved = self.run_draft.as_mut().filter(|_| self.mode != Mode::Data);
            saved.unwrap_or(&mut self.draft).forget_run();
        }
        let is_adding = std::mem::take(&mut self.browsing_for) != BrowseFor::Anything;
        if self.run.open(files, is_adding) {
            self.notify(Notice::FileRepeated);
        }
        self.switch_to(Mode::Data);
    }

    /// Takes a certificate as the run's plan if it was meant as one, and otherwise has it checked.
    fn open_certificate(&mut self, file: File, bytes: &[u8], came_with_data: bool) {
        if std::mem::take(&mut self.browsing_for) == BrowseFor::Anything && !came_with_data {
            return self.urgent_tasks.push_back(Task { id: TaskId::Verify, request: Request::Verify(file.content) });
        }
        self.run.plan = Some(file);
        self.show_changed_run();
        // If it is no plan, the analysis says why.
        if let Some(proof) = proof_of_plan(bytes) {
            self.edit(Edit::Set { key: Key::Proof, value: proof.info().word.into() });
        }
    }

    /// Replaces the run by a simulated one: its files' names, roles and bytes, and its settings.
    fn load_example(&mut self, contents: &[(&str, FileRole, Vec<u8>)], query: &str) {
        let mut files = Vec::new();
        for (name, role, bytes) in contents {
            let (name, size) = (name.to_string(), bytes.len() as f64);
            files.push(File { name, size, modified: 0.0, role: *role, content: self.browser.store(bytes) });
        }
        self.stop_computing();
        self.run = MeasuredRun::example(files);
        self.follow(&format!("?{query}"), Mode::Data);
    }

    /// Shows the channel that fits the run as a figure.
    fn simulate_run(&mut self) {
        let Some(fitted) = self.run.result().and_then(|result| result.fitted.clone()) else { return };
        let Ok(query) = fitted.figure(&Query::default()) else { return };
        self.follow(&format!("?{query}"), Mode::Figure);
        if let Some(warning) = fitted.warning {
            self.notify(Notice::SimulationDiffers(warning.text));
        }
    }

    /// Analyses the run anew, after a change to its files or its plan.
    fn show_changed_run(&mut self) {
        self.run.forget_analysis();
        self.switch_to(Mode::Data);
    }

    /// Shows another view. The run and the design come back with the settings that they were left with.
    fn switch_to(&mut self, mode: Mode) {
        self.stop_computing();
        self.save_run_draft();
        self.exchange_drafts(mode);
        if mode == Mode::Data
            && let Some(draft) = self.run_draft.take()
        {
            self.draft = draft;
        }
        self.mode = mode;
        self.commit(None);
    }
}
