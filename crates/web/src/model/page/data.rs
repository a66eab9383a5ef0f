//! Files: measured data and certificates.

use cvrate_formats::FileRole;
use cvrate_study::figure::Overlay;
use cvrate_study::query::Query;
use cvrate_study::run::example;
use js_sys::{Array, Uint8Array};
use web_sys::File;

use super::{App, Mode};
use crate::model::action::{Data, Edit, Wanted};
use crate::model::message::{Job, RunFile};
use crate::model::pool::Purpose;
use crate::model::{Problem, Run};
use crate::view::dom;
use crate::view::notice;

const EXAMPLE: &str = include_str!("../../../assets/simulated-qpsk-counts.csv");
const EXAMPLE_QUERY: &str = "proof=paper&modulation=qpsk&alpha=0.5&range=7&bins=16";

impl App {
    pub fn handle_data(&mut self, action: Data) {
        match action {
            _ if self.mode == Mode::Embedded => {}
            Data::Show(data) => self.switch(if data { Mode::Data } else { Mode::Figure }),
            Data::Dropped => self.wanted = Wanted::Anything,
            Data::Browse(wanted) => {
                self.wanted = wanted;
                dom::by_id("files").click();
            }
            Data::Small(file, bytes) if self.wanted == Wanted::Overlay || Overlay::is_meant(&bytes) => {
                self.wanted = Wanted::Anything;
                self.add_overlay(&file.name(), &bytes);
            }
            Data::Small(file, _) => self.handle_data(Data::Open(vec![file])),
            Data::Open(_) | Data::Certificate(..) if self.wanted == Wanted::Overlay => {
                self.wanted = Wanted::Anything;
                notice::warn("overlay", "An overlay is one file of up to 10 MB: two columns, or an exported CSV.");
            }
            Data::Open(files) => {
                if self.run.is_example {
                    // The example's amplitude says nothing about another run.
                    let draft = self.run_draft.as_mut().filter(|_| self.mode != Mode::Data);
                    draft.unwrap_or(&mut self.draft).forget_run();
                }
                if self.run.open(files, std::mem::take(&mut self.wanted) != Wanted::Anything) > 0 {
                    notice::inform("files", "A file that is already in this run was not added again.", []);
                }
                self.switch(Mode::Data);
            }
            Data::Certificate(file, with_data) if with_data || self.wanted != Wanted::Anything => {
                self.wanted = Wanted::Anything;
                self.run.change(|run| run.plan = Some(file));
                self.switch(Mode::Data);
                self.edit(Edit::Set { key: "proof".into(), value: "entropy".into() });
            }
            Data::RemovePlan => {
                self.run.change(|run| run.plan = None);
                self.switch(Mode::Data);
            }
            Data::Certificate(file, _) => self.errands.push_back((Purpose::Verify, Job::Verify(file.into()))),
            Data::Example => {
                self.load_example([("simulated-qpsk-counts.csv", FileRole::Data, EXAMPLE.into())], EXAMPLE_QUERY);
            }
            Data::RawExample => self.load_example(example::files(), example::QUERY),
            Data::Give(index, given) => {
                self.run.change(|run| run.files.iter_mut().skip(index).take(1).for_each(|file| file.given = given));
                self.switch(Mode::Data);
            }
            Data::Remove(index) => {
                self.run.change(|run| drop((index < run.files.len()).then(|| run.files.remove(index))));
                self.switch(Mode::Data);
            }
            Data::Simulate => {
                let Some(fitted) = self.run.counted().and_then(|counted| counted.fitted.clone()) else { return };
                let Ok(query) = fitted.figure(&Query::default()) else { return };
                self.follow(&format!("?{query}"), Mode::Figure);
                fitted.warning.inspect(|warning| notice::inform("simulation", warning, []));
            }
        }
    }

    fn load_example(&mut self, files: impl IntoIterator<Item = (&'static str, FileRole, Vec<u8>)>, query: &str) {
        let file = |(name, given, bytes): (&str, FileRole, Vec<u8>)| {
            let content = Array::of1(&Uint8Array::from(bytes.as_slice()));
            Some(RunFile { file: File::new_with_u8_array_sequence(&content, name).ok()?, given })
        };
        self.halt();
        self.run = Run::default();
        (self.run.files, self.run.is_example) = (files.into_iter().filter_map(file).collect(), true);
        self.follow(&format!("?{query}"), Mode::Data);
    }

    fn switch(&mut self, mode: Mode) {
        self.halt();
        self.put_run_aside();
        if mode == Mode::Data
            && let Some(draft) = self.run_draft.take()
        {
            self.draft = draft;
        }
        self.mode = mode;
        self.commit(None);
    }

    pub fn restart_data(&mut self) -> Result<(), Vec<Problem>> {
        if let Some(job) = self.run.analyse(self.draft.data_settings()?) {
            self.cancel(|purpose| matches!(purpose, Purpose::Measure | Purpose::Forecast(_)));
            self.errands.push_back((Purpose::Measure, job));
        }
        Ok(())
    }
}
